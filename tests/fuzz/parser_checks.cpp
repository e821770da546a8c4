#include "tests/fuzz/parser_checks.h"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>

#include "planner/core/number_text.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/mission/json_comments.h"
#include "planner/mission/light_index.h"
#include "planner/mission/mission_file.h"
#include "planner/radio/orbit_file.h"
#include "planner/terrain/archives.h"
#include "planner/terrain/kml.h"
#include "planner/terrain/pds_label.h"
#include "planner/terrain/whole_file.h"
#include "planner/waypoints/waypoint_text.h"
#include "planner/waypoints/workbook.h"

namespace sunward::test {
namespace {

void expect(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

auto unless_refused(const auto& parse) -> std::optional<decltype(parse())> {
  try {
    return parse();
  } catch (const InputError& error) {
    expect(*error.what() != '\0', "a refusal has no message");
    return std::nullopt;
  }
}

void expect_saved_whole(const std::optional<Mission>& mission) {
  if (!mission) return;
  expect(parse_mission(mission_text(*mission), "").mission == *mission, "a save changes a mission");
}

void check_mission(std::string_view bytes) {
  const auto mission = unless_refused([&] { return parse_mission(bytes, "").mission; });
  expect_saved_whole(mission);
  if (!mission) return;
  const std::string commented = with_comments_of(decode_text(bytes), mission_text(*mission));
  expect(parse_mission(commented, "").mission == *mission, "its comments change a mission");
}

void check_setting(std::string_view bytes) {
  Mission mission{.site = {.elevation = "a.tif", .bounds_m = {0, 0, 9, 9}},
                  .rover = {.speed_m_s = 1, .battery_wh = 9},
                  .faults = {{.mean_distance_m = 1, .recovery_s = 1}},
                  .end_time = 9,
                  .waypoints = {{.at = MapPoint(), .duration_s = 1}}};
  expect(validate(mission).empty(), "the mission to change is not valid");
  expect_saved_whole(unless_refused([&] { return with_settings(mission, {std::string(bytes)}); }));
}

void check_time(std::string_view bytes) {
  const std::optional<UnixTime> time = unless_refused([&] { return parse_time(bytes); });
  if (!time || std::abs(*time) > 1e10) return;
  expect(parse_time(exact_iso_time(*time)) == *time, "a time does not read back");
}

void check_coordinates(std::string_view bytes) {
  if (const auto number = unless_refused([&] { return parse_number(bytes); })) {
    expect(parse_number(number_text(*number)) == *number, "a number does not read back");
  }
  const auto longitude = unless_refused([&] { return parse_longitude(bytes); });
  expect(std::abs(longitude.value_or(0)) <= 360, "a longitude is out of range");
  const Position position =
      unless_refused([&] { return parse_position(bytes); }).value_or(Position());
  const auto* angles = std::get_if<LatLon>(&position);
  expect(!angles || std::abs(angles->lat_deg) <= 90, "a latitude is out of range");
}

void check_table(std::string_view bytes) {
  const ImportTarget target{{}, MapBounds{-2e5, 1e4, -1e4, 2e5}, {}, DateRange{1.88e9, 1.89e9}};
  const auto read = [&] { return waypoints_in(parse_waypoint_sheet(bytes, "", target), target); };
  for (const Waypoint& waypoint : unless_refused(read).value_or(WaypointTable()).waypoints) {
    expect(std::isfinite(waypoint.duration_s + 0 * waypoint.energy_wh), "a value is not finite");
  }
  if (const auto rows = unless_refused([&] { return parse_light_index(decode_text(bytes), ""); })) {
    expect(std::ranges::is_sorted(*rows, {}, &LightIndexRow::time), "an index is out of order");
  }
}

void check_kml(std::string_view bytes) {
  const auto json = unless_refused([&] { return kml_as_geojson(decode_text(bytes)); });
  expect(!json || json->at("features").is_array(), "KML gives no list of features");
}

// One text stands for every part, each of which looks only for its own elements.
void check_workbook(std::string_view bytes) {
  const auto part = [&](const std::string& /*name*/) { return std::string(bytes); };
  for (const Worksheet& sheet :
       unless_refused([&] { return worksheets_in(part); }).value_or(std::vector<Worksheet>())) {
    expect(std::ranges::count(sheet.csv, '"') % 2 == 0, "a cell's quotes are not closed");
  }
}

void check_raster_header(std::string_view bytes) {
  const std::optional<PdsLabel> label = parse_pds_label(bytes);
  expect(!label || label->unit.size() <= 4 * bytes.size(), "a label's unit is not from its text");
  expect(!(netcdf_length(bytes).value_or(0) < 0), "a netCDF file has a negative length");
}

void check_orbit(std::string_view bytes) {
  const auto arcs = unless_refused([&] { return lunar_arcs(parse_orbit_file(bytes)); });
  for (const OrbitArc& arc : arcs.value_or(std::vector<OrbitArc>())) {
    for (const double km : arc.position_km((arc.from + arc.to) / 2).value_or(Celestial()))
      expect(std::abs(km) < 1e7, "a position lies far from all of its states");
  }
}

// GDAL remembers an archive's contents by its name.
void check_archive(std::string_view bytes) {
  static int count = 0;
  const DataSource source{.location = std::filesystem::temp_directory_path() /
                                      ("sunward-fuzz-" + std::to_string(getpid()) + '-' +
                                       std::to_string(++count) + ".zip")};
  std::ofstream(source.location, std::ios::binary) << bytes;
  const GdalScope scope(source);
  const auto member = unless_refused(
      [&] { return unpacked_bytes(source, gdal_name_of(source, DataKind::either), 1000); });
  std::filesystem::remove(source.location);
  expect(!member || member->size() <= 1000, "a member passes its limit");
}

}  // namespace

void check_parser(std::string_view parser, std::string_view bytes) {
  static const std::map<std::string_view, void (*)(std::string_view)> kChecks = {
      {"mission", check_mission},   {"setting", check_setting},
      {"time", check_time},         {"coordinates", check_coordinates},
      {"table", check_table},       {"kml", check_kml},
      {"workbook", check_workbook}, {"header", check_raster_header},
      {"archive", check_archive},   {"orbit", check_orbit}};
  kChecks.at(parser)(bytes);
}

}  // namespace sunward::test

/// libFuzzer's way in; see scripts/fuzz.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const kParser = std::getenv("SUNWARD_PARSER");
  sunward::test::check_parser(kParser ? kParser : "mission",
                              {reinterpret_cast<const char*>(data), size});
  return 0;
}
