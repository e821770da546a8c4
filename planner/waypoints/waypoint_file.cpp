#include "planner/waypoints/waypoint_file.h"

#include <fmt/core.h>
#include <gdal_priv.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <set>

#include "planner/core/archive_path.h"
#include "planner/core/text_file.h"
#include "planner/mission/limits.h"
#include "planner/site/site_ground.h"
#include "planner/terrain/archives.h"
#include "planner/terrain/vector_file.h"
#include "planner/terrain/xml_tree.h"
#include "planner/waypoints/waypoint_text.h"
#include "planner/waypoints/workbook.h"

namespace sunward {
namespace {

bool is_point(const OGRGeometry* geometry) {
  if (!geometry || geometry->IsEmpty()) return false;
  const OGRwkbGeometryType type = wkbFlatten(geometry->getGeometryType());
  return type == wkbPoint ||
         (type == wkbMultiPoint && geometry->toMultiPoint()->getNumGeometries() == 1);
}

bool is_polygon(OGRwkbGeometryType type) {
  return wkbFlatten(type) == wkbPolygon || wkbFlatten(type) == wkbMultiPolygon;
}

// An area counts by the even-odd rule, so holes and further parts hang on seams from its first
// corner.
std::vector<OGRRawPoint> corners_of(const OGRGeometry& geometry) {
  if (is_point(&geometry)) {
    OGREnvelope at;
    geometry.getEnvelope(&at);
    return {{at.MinX, at.MinY}};
  }
  const std::unique_ptr<OGRGeometry> parts(
      OGRGeometryFactory::forceToMultiPolygon(geometry.clone()));
  std::vector<OGRRawPoint> corners;
  for (const OGRPolygon* polygon : *parts->toMultiPolygon()) {
    for (const OGRLinearRing* ring : *polygon) {
      const bool is_first = corners.empty();
      for (const OGRPoint& corner : *ring) corners.emplace_back(corner.getX(), corner.getY());
      if (!is_first) corners.push_back(corners.front());
    }
  }
  if (corners.size() > 3) corners.pop_back();
  return corners;
}

bool is_station(const OGRGeometry* geometry) {
  return is_point(geometry) ||
         (geometry && !geometry->IsEmpty() && is_polygon(geometry->getGeometryType()));
}

// Our own GeoJSON has all its tables in one, and names each feature's.
bool is_of_another_table(const VectorFile::Attributes& attributes) {
  static const std::set<std::string> kOthers{"route",        "steps",    "sleeps",
                                             "havens",       "keep_out", "contingencies",
                                             "flight_rules", "ways_out", "track"};
  return std::ranges::any_of(attributes, [](const auto& attribute) {
    return attribute.first == "layer" && kOthers.contains(attribute.second);
  });
}

OGRLayer& layer_of_points(GDALDataset& dataset, const DataSource& source) {
  if (OGRLayer* named = dataset.GetLayerByName("waypoints")) return *named;
  std::vector<OGRLayer*> found;
  for (OGRLayer* layer : dataset.GetLayers()) {
    const OGRwkbGeometryType type = wkbFlatten(layer->GetGeomType());
    if (type == wkbPoint || type == wkbMultiPoint || type == wkbUnknown) found.push_back(layer);
  }
  for (OGRLayer* layer : dataset.GetLayers()) {
    const OGRwkbGeometryType type = wkbFlatten(layer->GetGeomType());
    const bool has_points = !found.empty() && !is_polygon(found.front()->GetGeomType());
    if (is_polygon(type) && !has_points) found.push_back(layer);
  }
  if (found.empty()) source.refuse("it has no layer of points or polygons.");
  if (found.size() > 1) {
    source.refuse(fmt::format(
        "it has several layers of places, such as {} and {}. Name one \"waypoints\", or save it "
        "in a file of its own.",
        in_quotes(found[0]->GetName()), in_quotes(found[1]->GetName())));
  }
  return *found.front();
}

void add_attributes(const VectorFile::Attributes& attributes, CsvTable& table, CsvRow& row) {
  constexpr std::size_t kMostColumns = 1000;
  static const std::set<std::string> kOwnBookkeeping{"layer", "number", "visited", "fid"};
  for (const auto& [title, value] : attributes) {
    const std::string name = column_name(title);
    // The geometry says where a point is, whatever a copy of it among the attributes says.
    const bool is_coordinate =
        gives_place(meanings_of({name, "x"})) || gives_place(meanings_of({name, "y"})) ||
        gives_place(meanings_of({name, "lat"})) || gives_place(meanings_of({name, "lon"}));
    if (kOwnBookkeeping.contains(name) || is_coordinate) continue;
    const auto column = std::size_t(std::ranges::find(table.titles, title) - table.titles.begin());
    if (column == kMostColumns) continue;
    if (column == table.titles.size()) {
      table.titles.push_back(title);
      table.columns.push_back(name);
    }
    row.cells.resize(std::max(row.cells.size(), column + 1));
    row.cells[column] = trimmed(value);
  }
}

// The points are laid out as a table, so that both are read by one set of rules.
WaypointSheet sheet_of_points(const DataSource& source) {
  const VectorFile file(source);
  const GdalScope scope(source);
  OGRLayer& layer = layer_of_points(file.dataset(), source);
  const std::unique_ptr<LunarCrs> crs = file.crs_of(layer);
  WaypointSheet sheet{.warnings = file.warnings, .row_noun = "point"};
  if (EQUAL(file.dataset().GetDriverName(), "ESRI Shapefile") &&
      layer.GetLayerDefn()->GetFieldCount() == 0) {
    sheet.warnings.push_back(source.warning(
        "it has no attributes, so names, durations and times are the defaults. If it should have "
        "some, its .dbf file is missing."));
  }
  CsvTable& table = sheet.table;
  table.columns = table.titles = {"lat", "lon"};
  constexpr int kMostOthers = 100'000;
  int others = 0;
  int passed = 0;
  for (const auto& feature : layer) {
    const VectorFile::Attributes attributes = file.attributes_of(layer, *feature);
    if (table.rows.size() == kMaxWaypoints && is_station(feature->GetGeometryRef()) &&
        !is_of_another_table(attributes)) {
      source.refuse(fmt::format("it has more than {} points, the limit.", kMaxWaypoints));
    }
    if (++passed > kMostOthers)
      source.refuse(fmt::format("it has more than {} features, the limit.", kMostOthers));
    if (is_of_another_table(attributes)) continue;
    if (!is_station(feature->GetGeometryRef())) {
      ++others;
      continue;
    }
    Area& area = sheet.areas.emplace_back();
    for (const OGRRawPoint& corner : corners_of(*feature->GetGeometryRef())) {
      const std::optional<LatLon> place = crs->to_lat_lon(corner.x, corner.y);
      if (!place) {
        source.refuse(fmt::format(
            "{:g}, {:g} is not a place in {}. If these are map metres, the file has lost its "
            "coordinate system, as GeoJSON does: save it as a GeoPackage.",
            corner.x, corner.y, crs->description()));
      }
      area.emplace_back(*place);
    }
    const LatLon place = std::get<LatLon>(area.front());
    if (area.size() == 1) area.clear();
    CsvRow row{int(table.rows.size()) + 1,
               {number_text(place.lat_deg), number_text(place.lon_deg)}};
    add_attributes(attributes, table, row);
    table.rows.push_back(std::move(row));
  }
  scope.check("its features cannot be read");
  if (table.rows.empty()) source.refuse("it has no points or polygons.");
  if (others > 0) {
    sheet.warnings.push_back(source.warning(fmt::format(
        "{} of its features are neither single points nor polygons, and were left out.", others)));
  }
  sheet.meanings = meanings_of(table.columns);
  return sheet;
}

std::vector<Worksheet> worksheets_of(const DataSource& source) {
  const GdalScope scope(source);
  std::size_t bytes_left = 2 * kMostXmlBytes;
  const WorkbookParts read_part = [&](const std::string& part) {
    const std::string name = fmt::format("/vsizip/{{{}}}/{}", source.location, part);
    if (part.empty() || !first_bytes(name, 1)) return std::string();
    std::string bytes = unpacked_bytes(source, name, kMostXmlBytes);
    if (bytes.size() > bytes_left) {
      source.refuse(
          fmt::format("it unpacks to more than {} MB, the limit.", 2 * kMostXmlBytes / 1'000'000));
    }
    bytes_left -= bytes.size();
    return bytes;
  };
  return naming_file(source.location, [&] { return worksheets_in(read_part); });
}

// The sheet that is named for them, or else the first that holds waypoints.
WaypointSheet sheet_of_workbook(const DataSource& source, const ImportTarget& target) {
  std::vector<Worksheet> sheets = worksheets_of(source);
  std::stable_partition(sheets.begin(), sheets.end(), [](const Worksheet& sheet) {
    return lower_case(sheet.name) == "waypoints";
  });
  std::erase_if(sheets, [](const Worksheet& sheet) { return sheet.csv.empty(); });
  if (sheets.empty()) source.refuse("the workbook is empty.");
  const auto holds_waypoints = [&](const Worksheet& sheet) {
    try {
      return gives_place(parse_waypoint_sheet(sheet.csv, "", target).meanings);
    } catch (const InputError&) {
      return false;
    }
  };
  const auto found = lower_case(sheets[0].name) == "waypoints"
                         ? sheets.begin()
                         : std::ranges::find_if(sheets, holds_waypoints);
  const Worksheet& chosen = found == sheets.end() ? sheets.front() : *found;
  WaypointSheet sheet = parse_waypoint_sheet(chosen.csv, source.location, target);
  sheet.row_noun = "row";
  if (sheets.size() > 1) {
    sheet.warnings.push_back(source.warning(
        fmt::format("of its {} sheets, only {} was read. One named \"waypoints\" comes first.",
                    sheets.size(), in_quotes(chosen.name))));
  }
  return sheet;
}

// A table may be compressed. Other bytes that are no text get a message of their own.
std::string table_bytes(const std::filesystem::path& file, const DataSource& source) {
  std::string bytes = read_text_bytes(file);
  if (bytes.starts_with("\x1f\x8b"))
    bytes = unpacked_bytes(source, "/vsigzip/" + source.location, kMaxTextFileBytes);
  // Text in UTF-16 or UTF-32 has zeros too, but no more than five together.
  if (bytes.substr(0, 1000).find(std::string(7, '\0')) != std::string::npos) {
    source.refuse(
        "it is no text, and not named as a workbook, GeoPackage, Shapefile, GeoJSON or KML file. "
        "Save it as one of those, or as CSV.");
  }
  return bytes;
}

}  // namespace

bool is_vector_name(const std::filesystem::path& file) {
  static const std::set<std::string> kVectors{".gpkg", ".geojson", ".json", ".shp",
                                              ".kml",  ".kmz",     ".zip"};
  return lower_case(file.string()).ends_with("json.gz") ||
         kVectors.contains(lower_case(file.extension().string()));
}

WaypointSheet read_waypoint_sheet(const std::filesystem::path& file, const ImportTarget& target) {
  static const std::set<std::string> kWorkbooks{".xlsx", ".xlsm", ".ods"};
  const std::string extension = lower_case(file.extension().string());
  const DataSource source{.location = std::filesystem::absolute(file).string()};
  if (extension == ".xls")
    source.refuse("this old kind of workbook is not read. Save it as .xlsx or CSV.");
  const bool is_workbook = kWorkbooks.contains(extension);
  if (!is_workbook && !is_vector_name(file))
    return parse_waypoint_sheet(table_bytes(file, source), file.string(), target);
  std::error_code ignored;
  if (!is_regular_file(file_on_disk(source.location), ignored))
    source.refuse("there is no such file.");
  WaypointSheet sheet = is_workbook ? sheet_of_workbook(source, target) : sheet_of_points(source);
  sheet.source = file.string();
  return sheet;
}

WaypointTable read_waypoint_file(const std::filesystem::path& file, const ImportTarget& target) {
  return waypoints_in(read_waypoint_sheet(file, target), target);
}

ImportTarget import_target(const Mission& mission, const Waypoint& defaults,
                           const RunOptions& options) {
  ImportTarget target{
      defaults, mission.site.bounds_m, {}, DateRange{mission.start.time, last_time(mission)}};
  const PoleChoice pole = pole_choice(mission);
  try {
    const Raster elevation(elevation_source(mission, options));
    target.projection = projection_for(elevation, pole);
    target.region = planning_grid(elevation, mission.site.bounds_m, mission.site.cell_m).bounds();
  } catch (const InputError&) {
    // Waypoints can be added before the terrain is at hand.
    target.projection.pole = pole.named.value_or(pole.implied.value_or(MapProjection::Pole::south));
  }
  return target;
}

}  // namespace sunward
