#include <fmt/core.h>
#include <gdal_priv.h>
#include <ogr_p.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <set>

#include "planner/core/csv.h"
#include "planner/core/text_file.h"
#include "planner/gis/user_layers.h"
#include "planner/gis/vector_file.h"
#include "planner/mission/json_text.h"
#include "planner/mission/limits.h"

// The points are laid out as a waypoint table, so that both are read by one set of rules.
namespace sunward {
namespace {

using PointFeatures = std::vector<OGRFeatureUniquePtr>;

bool is_point(const OGRGeometry* geometry) {
  if (!geometry || geometry->IsEmpty()) return false;
  const OGRwkbGeometryType type = wkbFlatten(geometry->getGeometryType());
  return type == wkbPoint ||
         (type == wkbMultiPoint && geometry->toMultiPoint()->getNumGeometries() == 1);
}

// Our own GeoJSON has all its tables in one, and names each feature's.
bool is_of_another_table(const OGRFeature& feature) {
  static const std::set<std::string> kOthers{"route", "steps", "sleeps", "havens", "keep_out"};
  const int field = feature.GetFieldIndex("layer");
  return field >= 0 && kOthers.contains(feature.GetFieldAsString(field));
}

OGRLayer& layer_of_points(GDALDataset& dataset, const DataSource& source) {
  if (OGRLayer* named = dataset.GetLayerByName("waypoints")) return *named;
  std::vector<OGRLayer*> found;
  for (OGRLayer* layer : dataset.GetLayers()) {
    const OGRwkbGeometryType type = wkbFlatten(layer->GetGeomType());
    if (type == wkbPoint || type == wkbMultiPoint || type == wkbUnknown) found.push_back(layer);
  }
  if (found.empty()) source.refuse("it has no layer of points.");
  if (found.size() > 1) {
    source.refuse(fmt::format(
        "it has several layers of points, such as {} and {}. Name one \"waypoints\", or save it "
        "in a file of its own.",
        in_quotes(found[0]->GetName()), in_quotes(found[1]->GetName())));
  }
  return *found.front();
}

PointFeatures read_points(OGRLayer& layer, const DataSource& source,
                          std::vector<Problem>& warnings) {
  PointFeatures points;
  int others = 0;
  layer.ResetReading();
  while (OGRFeatureUniquePtr feature{layer.GetNextFeature()}) {
    if (is_of_another_table(*feature)) continue;
    if (!is_point(feature->GetGeometryRef())) {
      ++others;
      continue;
    }
    points.push_back(std::move(feature));
    if (points.size() > kMaxWaypoints) {
      source.refuse(fmt::format("it has more than {} points, the limit.", kMaxWaypoints));
    }
  }
  if (points.empty()) source.refuse("it has no points.");
  if (others > 0) {
    warnings.push_back(source.warning(
        fmt::format("{} of its features are not single points, and were left out.", others)));
  }
  return points;
}

// The geometry says where a point is, whatever a copy of it among the attributes says.
bool is_left_out(const std::string& column) {
  static const std::set<std::string> kNames{"x",       "y",        "layer", "number", "visited",
                                            "easting", "northing", "lng",   "fid"};
  const std::string first_word = column.substr(0, column.find_first_of("_ ("));
  return kNames.contains(first_word) || first_word.starts_with("lon") || first_word == "lat" ||
         first_word == "latitude" || column == "east_longitude";
}

std::string table_of(const PointFeatures& points, const LunarCrs& crs, const DataSource& source) {
  const OGRFeatureDefn& definition = *points.front()->GetDefnRef();
  std::vector<std::string> columns{"lat", "lon"};
  std::vector<int> fields;
  for (int field = 0; field < definition.GetFieldCount(); ++field) {
    std::string name = lower_case(decode_text(definition.GetFieldDefn(field)->GetNameRef()));
    const bool is_used = std::any_of(points.begin(), points.end(), [&](const auto& point) {
      return point->IsFieldSetAndNotNull(field);
    });
    if (!is_used || is_left_out(name)) continue;
    if (name == "needs_eart") name += "h";  // A Shapefile's names have ten letters at most.
    columns.push_back(name);
    fields.push_back(field);
  }
  CsvWriter table(columns);
  for (const auto& point : points) {
    OGREnvelope at;
    point->GetGeometryRef()->getEnvelope(&at);
    const std::optional<LatLon> place = crs.to_lat_lon(at.MinX, at.MinY);
    if (!place) {
      source.refuse(
          fmt::format("{:g}, {:g} is not a place in {}.", at.MinX, at.MinY, crs.description()));
    }
    table.number(place->lat_deg).number(place->lon_deg);
    for (const int field : fields) {
      if (definition.GetFieldDefn(field)->GetType() == OFTReal &&
          point->IsFieldSetAndNotNull(field)) {
        table.number(point->GetFieldAsDouble(field));
      } else if (definition.GetFieldDefn(field)->GetType() == OFTDateTime &&
                 point->IsFieldSetAndNotNull(field)) {
        const std::unique_ptr<char, void (*)(void*)> time(
            OGRGetXMLDateTime(point->GetRawFieldRef(field)), VSIFree);
        table.text(time.get());
      } else {
        table.text(decode_text(point->GetFieldAsString(field)));
      }
    }
    table.end_row();
  }
  return table.bytes();
}

// The file has no lines. The table's first is its header.
std::vector<Problem> by_point(std::vector<Problem> problems) {
  for (Problem& problem : problems) {
    if (!problem.key.starts_with("line ")) continue;
    std::size_t digits = 0;
    const int line = std::stoi(problem.key.substr(5), &digits);
    problem.key.replace(0, 5 + digits, fmt::format("point {}", line - 1));
  }
  return problems;
}

// Read as text like any other, since people edit it by hand. Given a file, GDAL would also choose
// each attribute's type from the well-formed features alone, and cut the others' decimals off.
Dataset open_geojson(const DataSource& source, std::vector<Problem>& warnings) {
  const std::string bytes = read_text_bytes(source.location);
  Json json;
  try {
    json = parse_json(decode_text(bytes, &warnings));
  } catch (const InputError& error) {
    throw InputError(in_file(error.problems(), source.location));
  }
  warnings = in_file(std::move(warnings), source.location);
  // GDAL takes any other text for a name or an address.
  if (!json.is_object()) source.refuse("it is not GeoJSON.");
  const GdalScope scope(source);
  const std::array<const char*, 2> drivers{"GeoJSON", nullptr};
  Dataset dataset(GDALDataset::Open(json.dump().c_str(), GDAL_OF_VECTOR, drivers.data()));
  if (!dataset) scope.fail("it is not GeoJSON");
  scope.check("its features cannot be read");
  return dataset;
}

}  // namespace

WaypointTable read_waypoint_file(const std::filesystem::path& file, const Waypoint& defaults) {
  static const std::set<std::string> kVectorExtensions{".gpkg", ".geojson", ".json", ".shp"};
  const std::string extension = lower_case(file.extension().string());
  if (!kVectorExtensions.contains(extension)) return read_waypoint_table(file, defaults);
  const DataSource source{.location = std::filesystem::absolute(file).string()};
  std::vector<Problem> warnings;
  const Dataset dataset = extension.ends_with("json") ? open_geojson(source, warnings)
                                                      : open_dataset(source, DataKind::vector);
  const GdalScope scope(source);
  OGRLayer& layer = layer_of_points(*dataset, source);
  const PointFeatures points = read_points(layer, source, warnings);
  scope.check("its features cannot be read");
  try {
    WaypointTable table = parse_waypoint_table(
        table_of(points, *crs_of_layer(*dataset, layer, source), source), file.string(), defaults);
    table.warnings = by_point(std::move(table.warnings));
    table.warnings.insert(table.warnings.end(), warnings.begin(), warnings.end());
    return table;
  } catch (const InputError& error) {
    throw InputError(by_point(error.problems()));
  }
}

}  // namespace sunward
