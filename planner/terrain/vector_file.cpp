#include "planner/terrain/vector_file.h"

#include <fmt/core.h>
#include <gdal_priv.h>
#include <ogr_p.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>
#include <span>

#include "planner/core/number_text.h"
#include "planner/core/text_file.h"
#include "planner/terrain/advice.h"
#include "planner/terrain/archives.h"
#include "planner/terrain/data_names.h"
#include "planner/terrain/kml.h"
#include "planner/terrain/xml_tree.h"

namespace sunward {
namespace {

// A larger file is no table of waypoints and was not edited by hand, so GDAL reads it.
constexpr std::size_t kMostGeoJsonTextBytes = 2'000'000;
constexpr std::size_t kMostVertices = 5'000'000;

// Its `crs` comes before or after its features.
bool states_a_crs(const std::string& file) {
  constexpr std::streamoff kEndBytes = 4096;
  std::ifstream in(file, std::ios::binary | std::ios::ate);
  const std::streamoff size = in.tellg();
  const std::streamoff count = std::clamp<std::streamoff>(size, 0, kEndBytes);
  std::string ends(2 * count, ' ');
  in.seekg(0).read(ends.data(), count);
  in.seekg(size - count).read(ends.data() + count, count);
  return ends.find("\"crs\"") != std::string::npos && ends.find("CRS84") == std::string::npos;
}

bool is_kml_name(const std::string& name) {
  return lower_case(name).ends_with(".kml") || lower_case(name).ends_with(".kml.gz");
}

bool is_text_name(const std::string& name) {
  if (is_network_name(name)) return false;
  if (is_kml_name(name)) return true;
  return lower_case(name).ends_with("json") &&
         first_bytes(name, kMostGeoJsonTextBytes).value_or("").size() < kMostGeoJsonTextBytes;
}

std::string label_among(const VectorFile::Attributes& attributes) {
  for (const char* wanted : {"name", "label", "title", "id"}) {
    for (const auto& [name, value] : attributes) {
      if (lower_case(name) == wanted) return value;
    }
  }
  return "";
}

// GDAL would sort the features by their ids, and guess each attribute's type from its values. So
// it gets to see only a number in their place.
VectorFile::Attributes take_attributes(Json& feature, std::size_t number) {
  VectorFile::Attributes attributes;
  const auto add = [&](const std::string& name, const Json& value) {
    if (value.is_null() || (value.is_string() && value.get<std::string>().empty())) return;
    attributes.emplace_back(name,
                            value.is_string() ? value.get<std::string>() : one_line_json(value));
  };
  if (const auto properties = feature.find("properties");
      properties != feature.end() && properties->is_object()) {
    for (auto item = properties->begin(); item != properties->end(); ++item) add(item.key(), *item);
  }
  if (feature.contains("id") && feature["id"].is_string() && label_among(attributes).empty())
    add("id", feature["id"]);
  feature.erase("id");
  feature["properties"] = Json::object({{"number", number}});
  return attributes;
}

std::string field_text(const OGRFeature& feature, int field) {
  const OGRFieldType type = feature.GetFieldDefnRef(field)->GetType();
  if (type == OFTReal) return number_text(feature.GetFieldAsDouble(field));
  if (type != OFTDateTime) return feature.GetFieldAsString(field);
  const std::unique_ptr<char, void (*)(void*)> time(
      OGRGetXMLDateTime(feature.GetRawFieldRef(field)), VSIFree);
  return time.get();
}

// Most programs mark a Shapefile as Latin-1 whatever they write into it, and GDAL believes them.
bool was_taken_for_latin_1(OGRLayer& layer) {
  const char* encoding = layer.GetMetadataItem("SOURCE_ENCODING", "SHAPEFILE");
  return encoding && EQUAL(encoding, CPL_ENC_ISO8859_1) &&
         !layer.GetMetadataItem("CPG_VALUE", "SHAPEFILE");
}

class ShapeReader {
 public:
  ShapeReader(const DataSource& source, const MapProjection& projection)
      : source_(source), projection_(projection) {}

  void add(const OGRGeometry& geometry, const LunarCrs& crs, const std::string& label) {
    if (geometry.IsEmpty()) return;
    const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
    if (OGR_GT_IsNonLinear(type)) {
      const std::unique_ptr<OGRGeometry> linear(geometry.getLinearGeometry());
      if (linear) add(*linear, crs, label);
    } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection)) {
      for (const OGRGeometry* part : *geometry.toGeometryCollection()) add(*part, crs, label);
    } else if (type == wkbPoint) {
      const OGRPoint& point = *geometry.toPoint();
      shapes.push_back({MapShape::Kind::point, {{on_map(crs, point.getX(), point.getY())}}, label});
    } else if (type == wkbLineString) {
      shapes.push_back({MapShape::Kind::line, {line_on_map(*geometry.toLineString(), crs)}, label});
    } else if (type == wkbPolygon) {
      MapShape polygon{MapShape::Kind::polygon, {}, label};
      for (const OGRLinearRing* ring : *geometry.toPolygon()) {
        polygon.parts.push_back(line_on_map(*ring, crs));
      }
      shapes.push_back(std::move(polygon));
    }
  }

  std::vector<MapShape> shapes;

 private:
  MapPoint on_map(const LunarCrs& crs, double x, double y) {
    if (++vertex_count_ > kMostVertices) {
      source_.refuse(fmt::format(
          "it has more than {} vertices. Cut it down to the region in a GIS.", kMostVertices));
    }
    const std::optional<MapPoint> point = crs.to_map(projection_, x, y);
    if (!point) {
      source_.refuse(fmt::format("{:g}, {:g} is not a place in {}.", x, y, crs.description()));
    }
    return *point;
  }

  // An edge along a parallel is an arc on the map.
  std::vector<MapPoint> line_on_map(const OGRSimpleCurve& curve, const LunarCrs& crs) {
    std::vector<MapPoint> points;
    for (int i = 0; i < curve.getNumPoints(); ++i) {
      const int before = std::max(0, i - 1);
      double dx = curve.getX(i) - curve.getX(before);
      const double dy = curve.getY(i) - curve.getY(before);
      const double period = crs.x_period();
      if (period > 0 && std::abs(dx) < 0.999 * period) dx = std::remainder(dx, period);
      const int parts = period > 0 ? 1 + int(std::min(360.0, 360 * std::abs(dx) / period)) : 1;
      for (int left = parts - 1; left >= 0; --left) {
        points.push_back(
            on_map(crs, curve.getX(i) - dx * left / parts, curve.getY(i) - dy * left / parts));
      }
    }
    return points;
  }

  const DataSource& source_;
  const MapProjection& projection_;
  std::size_t vertex_count_ = 0;
};

}  // namespace

bool is_vector_text(const DataSource& source) {
  const GdalScope scope(source);
  return is_text_name(gdal_name_of(source, DataKind::either));
}

VectorFile::VectorFile(const DataSource& source) : source_(source) {
  const GdalScope scope(source_);
  const std::string name = gdal_name_of(source_, DataKind::vector);
  is_text_ = is_text_name(name);
  if (is_text_) {
    open_text(name);
    return;
  }
  dataset_ = open_dataset(source_, DataKind::vector);
  format_ = dataset_->GetDriverName();
  states_crs_ = format_ != "GeoJSON" || states_a_crs(source_.location);
}

// Read as text like any other, since people edit it by hand.
void VectorFile::open_text(const std::string& name) {
  const std::string bytes = unpacked_bytes(source_, name, kMostXmlBytes);
  format_ = is_kml_name(name) ? "KML" : "GeoJSON";
  Json json;
  try {
    const std::string text = decode_text(bytes, &warnings);
    json = is_kml_name(name) ? kml_as_geojson(text) : parse_json(text);
  } catch (const InputError& error) {
    throw InputError(in_file(error.problems(), source_.location));
  }
  warnings = in_file(std::move(warnings), source_.location);
  if (is_kml_name(name)) {
    warnings.push_back(
        source_.warning("KML has no lunar coordinate system. Its degrees are read as longitude and "
                        "latitude on the Moon."));
  }
  // GDAL takes any other text for a name or an address.
  if (!json.is_object()) source_.refuse("it is not GeoJSON.");
  states_crs_ = json.contains("crs") && !json["crs"].is_null() &&
                one_line_json(json["crs"]).find("CRS84") == std::string::npos;
  if (json.contains("features") && json["features"].is_array()) {
    for (Json& feature : json["features"]) {
      if (feature.is_object())
        text_attributes_.push_back(take_attributes(feature, text_attributes_.size()));
    }
  } else if (json.contains("geometry")) {
    text_attributes_.push_back(take_attributes(json, 0));
  }
  const GdalScope scope(source_);
  const std::array<const char*, 2> drivers{"GeoJSON", nullptr};
  dataset_.reset(GDALDataset::Open(one_line_json(json).c_str(), GDAL_OF_VECTOR, drivers.data()));
  if (!dataset_) scope.fail("it is not GeoJSON");
  scope.check("its features cannot be read");
}

std::vector<std::string> VectorFile::files() const {
  if (is_text_) return {source_.location};
  std::vector<std::string> names = dataset_files(source_, *dataset_);
  // A GIS keeps its latest edits there.
  if (format_ == "GPKG") names.push_back(source_.location + "-wal");
  return names;
}

// GeoJSON has no way to be on the Moon but an old extension, and GDAL takes it for Earth. So
// without a stated system it is lunar degrees.
std::unique_ptr<LunarCrs> VectorFile::crs_of(OGRLayer& layer) const {
  const OGRSpatialReference* crs = layer.GetSpatialRef();
  if (!states_crs_ &&
      (!crs || (crs->IsGeographic() && crs->GetSemiMajor() == SRS_WGS84_SEMIMAJOR))) {
    return std::make_unique<LunarCrs>();
  }
  return std::make_unique<LunarCrs>(crs, source_, [&](const std::string& system) {
    return fmt::format("ogr2ogr -nlt GEOMETRY -a_srs {} {} {}", system,
                       mended_name(source_, ".gpkg"), shell_name(source_));
  });
}

VectorFile::Attributes VectorFile::attributes_of(OGRLayer& layer, const OGRFeature& feature) const {
  if (is_text_) {
    const bool is_numbered = feature.GetFieldCount() == 1 && feature.IsFieldSetAndNotNull(0);
    const auto number =
        is_numbered ? std::size_t(feature.GetFieldAsInteger(0)) : text_attributes_.size();
    return number < text_attributes_.size() ? text_attributes_[number] : Attributes();
  }
  const auto decoded = [is_latin_1 = was_taken_for_latin_1(layer)](const std::string& text) {
    if (!is_latin_1) return decode_text(text);
    const std::unique_ptr<char, void (*)(void*)> bytes(
        CPLRecode(text.c_str(), CPL_ENC_UTF8, CPL_ENC_ISO8859_1), VSIFree);
    return decode_text(bytes.get());
  };
  Attributes attributes;
  for (int field = 0; field < feature.GetFieldCount(); ++field) {
    if (!feature.IsFieldSetAndNotNull(field)) continue;
    std::string value = decoded(field_text(feature, field));
    if (!value.empty())
      attributes.emplace_back(decoded(feature.GetFieldDefnRef(field)->GetNameRef()),
                              std::move(value));
  }
  return attributes;
}

std::vector<MapShape> VectorFile::shapes(const MapProjection& projection, const JobControl& control,
                                         std::vector<std::string>& facts) {
  const GdalScope scope(source_);
  ShapeReader reader(source_, projection);
  int shapeless = 0;
  for (OGRLayer* layer : dataset_->GetLayers()) {
    if (layer->GetGeomType() == wkbNone) continue;
    const std::unique_ptr<LunarCrs> crs = crs_of(*layer);
    const std::size_t before = reader.shapes.size();
    int number = 0;
    for (const auto& feature : *layer) {
      control.throw_if_cancelled();
      ++number;
      const std::size_t count = reader.shapes.size();
      if (const OGRGeometry* geometry = feature->GetGeometryRef()) {
        const Attributes attributes = attributes_of(*layer, *feature);
        reader.add(*geometry, *crs, label_among(attributes));
        for (MapShape& shape : std::span(reader.shapes).subspan(count)) {
          if (shape.kind != MapShape::Kind::line) continue;
          shape.attributes = attributes;
          shape.layer = layer->GetName();
        }
      }
      if (reader.shapes.size() > count) continue;
      ++shapeless;
      // To leave it out would open ground that was meant to be forbidden.
      if (!source_.key.starts_with("keep_out")) continue;
      const std::string label = label_among(attributes_of(*layer, *feature));
      source_.refuse(fmt::format(
          "its feature {}{}{} has no shape, so the ground that it forbids is unknown. Give it a "
          "shape in a GIS, or delete it.",
          number, label.empty() ? "" : " (" + in_quotes(label) + ')',
          is_text_ ? "" : " of layer " + in_quotes(layer->GetName())));
    }
    facts.push_back(fmt::format("{}{}: {} shapes in {}.", format_,
                                is_text_ ? "" : " layer " + in_quotes(layer->GetName()),
                                reader.shapes.size() - before, crs->description()));
  }
  scope.check("its features cannot be read");
  if (reader.shapes.empty()) source_.refuse("it has no points, lines or polygons.");
  if (shapeless > 0) {
    warnings.push_back(source_.warning(
        fmt::format("{} of its features have no shape, and were left out.", shapeless)));
  }
  return std::move(reader.shapes);
}

}  // namespace sunward
