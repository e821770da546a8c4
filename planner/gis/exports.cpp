#include "planner/gis/exports.h"

#include <cpl_json.h>
#include <gdal_priv.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include "planner/core/atomic_file.h"
#include "planner/core/csv.h"
#include "planner/core/export_marks.h"
#include "planner/core/text_file.h"
#include "planner/core/warning_log.h"
#include "planner/gis/plan_table.h"
#include "planner/mission/json_text.h"
#include "planner/plan/activities.h"
#include "planner/terrain/archives.h"
#include "planner/terrain/geotiff.h"

namespace sunward {
namespace {

using Shape = FeatureTable::Shape;

constexpr const char* kOwnLayerDescription = "Part of a plan by Sunward";

// Runs counter-clockwise, as GeoJSON asks, and ends where it began.
std::vector<MapPoint> closed_ring(std::vector<MapPoint> corners) {
  if (corners.front() != corners.back()) corners.push_back(corners.front());
  double area = 0;
  for (std::size_t i = 1; i < corners.size(); ++i) {
    area += corners[i - 1].x_m * corners[i].y_m - corners[i].x_m * corners[i - 1].y_m;
  }
  if (area < 0) std::reverse(corners.begin(), corners.end());
  return corners;
}

std::unique_ptr<OGRGeometry> geometry_of(Shape shape, const std::vector<MapPoint>& points) {
  if (shape == Shape::point) return std::make_unique<OGRPoint>(points[0].x_m, points[0].y_m);
  auto line = std::make_unique<OGRLineString>();
  for (const MapPoint& point : shape == Shape::line ? points : closed_ring(points)) {
    line->addPoint(point.x_m, point.y_m);
  }
  if (shape == Shape::line) return line;
  OGRLinearRing ring;
  ring.addSubLineString(line.get());
  auto polygon = std::make_unique<OGRPolygon>();
  polygon->addRing(&ring);
  return polygon;
}

bool is_missing(const FieldValue& value) {
  const auto* number = std::get_if<double>(&value);
  return number && !std::isfinite(*number);
}

void require_written(bool is_written) {
  if (!is_written) CPLError(CE_Failure, CPLE_FileIO, "a feature was not taken");
}

void add_layer(GDALDataset& dataset, OGRSpatialReference& crs, const FeatureTable& table) {
  constexpr std::array kGeometryTypes{wkbPoint, wkbLineString, wkbPolygon};
  constexpr std::array kFieldTypes{OFTInteger, OFTReal, OFTString};
  CPLStringList options;
  options.SetNameValue("DESCRIPTION", kOwnLayerDescription);
  OGRLayer* layer = dataset.CreateLayer(table.name.c_str(), &crs, kGeometryTypes[int(table.shape)],
                                        options.List());
  if (!layer) return require_written(false);
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    OGRFieldDefn field(table.columns[i].c_str(), kFieldTypes[table.rows[0].values[i].index()]);
    require_written(layer->CreateField(&field) == OGRERR_NONE);
  }
  for (const FeatureRow& row : table.rows) {
    OGRFeature feature(layer->GetLayerDefn());
    for (int i = 0; i < std::ssize(row.values); ++i) {
      const FieldValue& value = row.values[i];
      if (const auto* text = std::get_if<std::string>(&value)) {
        feature.SetField(i, text->c_str());
      } else if (const auto* count = std::get_if<int>(&value)) {
        feature.SetField(i, *count);
      } else if (!is_missing(value)) {
        feature.SetField(i, std::get<double>(value));
      }
    }
    feature.SetGeometryDirectly(geometry_of(table.shape, row.shape).release());
    require_written(layer->CreateFeature(&feature) == OGRERR_NONE);
  }
}

// A copy of the GeoPackage `file` under the name `copy`, open for changes. Null if it is none.
GDALDatasetUniquePtr copy_of_geopackage(const std::filesystem::path& file,
                                        const std::string& copy) {
  require_not_being_edited(file);
  constexpr std::string_view kSqliteMark = "SQLite format 3";
  if (first_bytes(file, kSqliteMark.size()) != kSqliteMark) return nullptr;
  const auto open = [&file](const std::string& name) {
    const std::array<const char*, 2> drivers{"GPKG", nullptr};
    GDALDatasetUniquePtr dataset(GDALDataset::Open(
        name.c_str(), GDAL_OF_VECTOR | GDAL_OF_RASTER | GDAL_OF_UPDATE, drivers.data()));
    if (dataset) return dataset;
    throw InputError(file.string(), "",
                     "cannot be opened as a GeoPackage, so its other layers could not be kept. "
                     "Remove it, or choose another name.");
  };
  // Opening it takes in the edits that a GIS left in its log when it crashed.
  if (has_logged_edits(file)) open(std::filesystem::canonical(file));
  require_written(CPLCopyFile(copy.c_str(), std::filesystem::absolute(file).c_str()) == 0);
  // A file in memory can have no such log, so these bytes of its header must not ask for one.
  constexpr int kJournalModeAt = 18;
  vsi_l_offset size = 0;
  GByte* bytes = VSIGetMemFileBuffer(copy.c_str(), &size, FALSE);
  if (size >= kJournalModeAt + 2) std::fill_n(bytes + kJournalModeAt, 2, 1);
  return open(copy);
}

// Nothing of an earlier plan may pass for a part of this one. But users have havens and keep-out
// areas of their own, and keep an earlier plan's layer by renaming it.
void remove_earlier_plan(GDALDataset& dataset, const std::vector<FeatureTable>& tables) {
  std::set<std::string> names{"sleeps", "contingencies"};
  for (const FeatureTable& table : tables) names.insert(table.name);
  const std::set<std::string> if_ours{"route",        "waypoints", "havens", "keep_out",
                                      "flight_rules", "ways_out",  "track"};
  for (int i = dataset.GetLayerCount() - 1; i >= 0; --i) {
    OGRLayer& layer = *dataset.GetLayer(i);
    const std::string name = lower_case(layer.GetName());
    const char* description = layer.GetMetadataItem("DESCRIPTION");
    const bool is_ours = description && EQUAL(description, kOwnLayerDescription);
    if (names.contains(name) || (is_ours && if_ours.contains(name))) {
      require_written(dataset.DeleteLayer(i) == OGRERR_NONE);
    }
  }
}

void write_geopackage(const std::vector<FeatureTable>& tables, const MapProjection& projection,
                      const std::vector<std::string>& warnings, const std::filesystem::path& file) {
  write_through_gdal(file, [&](const std::string& name) {
    OGRSpatialReference crs = registered_crs(projection);
    GDALDatasetUniquePtr dataset = copy_of_geopackage(file, name);
    if (!dataset) {
      // An older GIS warns of the newer versions.
      const std::array<const char*, 2> options{"VERSION=1.2", nullptr};
      dataset.reset(GetGDALDriverManager()->GetDriverByName("GPKG")->Create(
          name.c_str(), 0, 0, 0, GDT_Unknown, const_cast<char**>(options.data())));
    }
    if (!dataset) return;
    remove_earlier_plan(*dataset, tables);
    set_warnings(*dataset, warnings);
    require_written(dataset->StartTransaction() == OGRERR_NONE);
    for (const FeatureTable& table : tables) add_layer(*dataset, crs, table);
    require_written(dataset->CommitTransaction() == OGRERR_NONE);
  });
}

/// Puts one file's shapes in degrees. Longitude runs on past ±180° within a shape, so that it stays
/// in one piece; and each shape begins on the same turn as the nearest line before it.
class InDegrees {
 public:
  explicit InDegrees(const MapProjection& projection) : projection_(projection) {}

  std::vector<MapPoint> of(Shape shape, const std::vector<MapPoint>& points) {
    if (shape != Shape::polygon) return line(points, shape == Shape::line);
    std::vector<MapPoint> ring = line(closed_ring(points), false);
    if (std::abs(ring.back().x_m - ring.front().x_m) > 180) {  // It goes around the pole.
      const double pole_deg = projection_.to_lat_lon({}).lat_deg;
      ring.insert(ring.end(), {{ring.back().x_m, pole_deg}, {ring.front().x_m, pole_deg}});
    } else {
      ring.pop_back();
    }
    return ring;
  }

 private:
  double longitude_near(MapPoint point) const {
    if (longitudes_deg_.empty()) return projection_.to_lat_lon(point).lon_deg;
    if (const auto same = longitudes_deg_.find({point.x_m, point.y_m});
        same != longitudes_deg_.end())
      return same->second;
    return std::ranges::min_element(longitudes_deg_, {},
                                    [&](const auto& known) {
                                      return std::hypot(known.first.first - point.x_m,
                                                        known.first.second - point.y_m);
                                    })
        ->second;
  }

  // A straight edge on the map is a curve in longitude and latitude.
  std::vector<MapPoint> line(const std::vector<MapPoint>& points, bool is_remembered) {
    constexpr double kMostTurnDeg = 1;
    std::vector<MapPoint> angles;
    const auto add = [&](MapPoint point) {
      const LatLon place = projection_.to_lat_lon(point);
      const double before_deg = angles.empty() ? longitude_near(point) : angles.back().x_m;
      angles.push_back(
          {before_deg + std::remainder(place.lon_deg - before_deg, 360), place.lat_deg});
    };
    add(points.front());
    for (std::size_t i = 1; i < points.size(); ++i) {
      if (is_remembered && i == 1)
        longitudes_deg_.try_emplace({points[0].x_m, points[0].y_m}, angles[0].x_m);
      const double turn_deg =
          std::remainder(projection_.to_lat_lon(points[i]).lon_deg - angles.back().x_m, 360);
      const int parts = 1 + int(std::abs(turn_deg) / kMostTurnDeg);
      for (int part = 1; part <= parts; ++part) {
        add({std::lerp(points[i - 1].x_m, points[i].x_m, double(part) / parts),
             std::lerp(points[i - 1].y_m, points[i].y_m, double(part) / parts)});
      }
      if (is_remembered)
        longitudes_deg_.try_emplace({points[i].x_m, points[i].y_m}, angles.back().x_m);
    }
    return angles;
  }

  const MapProjection& projection_;
  std::map<std::pair<double, double>, double> longitudes_deg_;  ///< By the lines' x and y.
};

std::string geojson_feature(const FeatureTable& table, const FeatureRow& row, InDegrees& degrees) {
  CPLJSONObject properties;
  properties.Add("layer", table.name);
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (is_missing(row.values[i])) continue;
    std::visit([&](const auto& value) { properties.Add(table.columns[i], value); }, row.values[i]);
  }
  const std::array<const char*, 2> precision{"COORDINATE_PRECISION=9", nullptr};
  const auto geometry = geometry_of(table.shape, degrees.of(table.shape, row.shape));
  const std::unique_ptr<char, void (*)(void*)> shape(
      OGR_G_ExportToJsonEx(OGRGeometry::ToHandle(geometry.get()),
                           const_cast<char**>(precision.data())),
      VSIFree);
  return R"({"type": "Feature", "properties": )" +
         properties.Format(CPLJSONObject::PrettyFormat::Plain) + R"(, "geometry": )" + shape.get() +
         "}";
}

// GDAL's own writer would drop a coordinate system that is not Earth's.
std::string geojson_text(const std::vector<FeatureTable>& tables, const MapProjection& projection,
                         const std::vector<std::string>& warnings) {
  std::string text = R"json({"type": "FeatureCollection",
"description": "Coordinates are on the Moon, not on Earth: planetocentric longitude (east) and latitude in degrees, on a sphere of 1737.4 km.",
"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:IAU_2015::30100"}},
"warnings": )json";
  text +=
      Json(warnings).dump(-1, ' ', false, Json::error_handler_t::replace) + ",\n\"features\": [";
  InDegrees degrees(projection);
  const char* separator = "\n";
  for (const FeatureTable& table : tables) {
    for (const FeatureRow& row : table.rows) {
      text += std::exchange(separator, ",\n") + geojson_feature(table, row, degrees);
    }
  }
  return text + "\n]}\n";
}

// A GIS shows the route's attributes more readily than the file's metadata, and keeps them in a
// copy.
std::vector<FeatureTable> with_warnings_on_route(std::vector<FeatureTable> tables,
                                                 const std::vector<std::string>& warnings) {
  const auto route = std::ranges::find(tables, "route", &FeatureTable::name);
  if (route == tables.end()) return tables;
  route->columns.emplace_back("warnings");
  route->rows.front().values.emplace_back(in_one_line(warnings));
  return tables;
}

std::string plan_csv(const Mission& mission, const Terrain& terrain, const Plan& plan) {
  const FeatureTable table = step_table(mission, terrain, plan);
  CsvWriter csv(table.columns);
  for (const FeatureRow& row : table.rows) {
    for (const FieldValue& value : row.values) {
      if (const auto* text = std::get_if<std::string>(&value)) {
        csv.text(*text);
      } else {
        csv.number(std::holds_alternative<int>(value) ? std::get<int>(value)
                                                      : std::get<double>(value));
      }
    }
    csv.end_row();
  }
  return csv.bytes();
}

// Open MCT takes every member for a group of activities, so the warnings are one too.
std::string open_mct_text(const Mission& mission, const Plan& plan,
                          const std::vector<std::string>& warnings) {
  Json groups = Json::object();
  const auto add = [&](const char* group, const std::string& name, Activity activity) {
    groups[group].push_back({{"name", name},
                             {"type", group},
                             {"start", std::llround(1000 * activity.front().state.time)},
                             {"end", std::llround(1000 * activity.back().state.time)}});
  };
  for (const Activity activity : activities_of(plan)) {
    const ActionKind action = activity.front().action;
    add(action == ActionKind::drive     ? "Driving"
        : action == ActionKind::science ? "Science"
                                        : "Resting",
        activity_name(mission, plan, activity.front()), activity);
  }
  for (const std::string& warning : warnings) {
    if (!plan.steps.empty()) add("Warnings", warning, plan.steps);
  }
  return groups.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace

void export_plan(const Mission& mission, const Terrain& terrain, const Plan& plan,
                 const std::filesystem::path& file, const RuleWords& rules,
                 const std::vector<std::string>& warnings) {
  const auto tables = [&] {
    return with_warnings_on_route(plan_tables(mission, terrain, plan, rules), warnings);
  };
  const std::string extension = lower_case(file.extension().string());
  if (extension == ".csv") {
    write_atomically(file, with_warnings_column(plan_csv(mission, terrain, plan), warnings));
  } else if (extension == ".gpkg") {
    write_geopackage(tables(), terrain.projection, warnings, file);
  } else if (extension == ".geojson") {
    write_atomically(file, geojson_text(tables(), terrain.projection, warnings));
  } else if (extension == ".json") {
    write_atomically(file, open_mct_text(mission, plan, warnings));
  } else {
    throw InputError(file.string(), "", "its name must end in .csv, .gpkg, .geojson or .json.");
  }
}

void export_timed_lines(const Mission& mission, const Terrain& terrain, const Plan& plan,
                        const std::filesystem::path& file,
                        const std::vector<std::string>& warnings) {
  write_atomically(
      file, geojson_text({timed_lines(mission, terrain.grid, plan)}, terrain.projection, warnings));
}

void export_layer(const Terrain& terrain, const Layer<float>& values, std::string_view title,
                  std::string_view unit, const std::filesystem::path& file,
                  const std::vector<std::string>& warnings) {
  write_geotiff(file, terrain.projection, terrain.grid, values,
                {std::string(title), std::string(unit), warnings});
}

}  // namespace sunward
