#include "planner/waypoints/route_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "planner/core/archive_path.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/mission/limits.h"
#include "planner/terrain/vector_file.h"
#include "planner/waypoints/waypoint_file.h"

namespace sunward {
namespace {

[[noreturn]] void refuse(const std::string& key, const std::string& message) {
  throw InputError("", key, message);
}

// A time that lies outside the mission was counted from something else, or is for another mission.
UnixTime time_in(std::string_view text, const std::string& key, const ImportTarget& target) {
  UnixTime time = 0;
  try {
    time = parse_time(text);
  } catch (const InputError& error) {
    refuse(key, error.what());
  }
  if (target.dates && (time < target.dates->from - 1 || time > target.dates->to)) {
    refuse(key, fmt::format("{} is {}, which lies outside the mission, {} to {}. Write times like "
                            "2029-08-30T12:33:20Z, "
                            "or as seconds since 1970; or leave them out.",
                            in_quotes(text), iso_time(time), iso_time(target.dates->from),
                            iso_time(target.dates->to)));
  }
  return time;
}

std::string attribute_of(const MapShape& line, std::string_view wanted) {
  for (const auto& [name, value] : line.attributes) {
    if (column_name(name) == wanted) return value;
  }
  return {};
}

double metres_apart(MapPoint one, MapPoint other) {
  return std::hypot(one.x_m - other.x_m, one.y_m - other.y_m);
}

RoutePoints points_of_lines(std::vector<MapShape> lines, const ImportTarget& target) {
  const auto is_named_route = [](const MapShape& line) {
    return lower_case(line.layer) == "route" || attribute_of(line, "layer") == "route";
  };
  if (std::ranges::any_of(lines, is_named_route)) std::erase_if(lines, std::not_fn(is_named_route));
  const auto time_of = [&](const MapShape& line, const char* key) {
    const std::string text = attribute_of(line, key);
    return text.empty() ? std::nullopt : std::optional(time_in(text, key, target));
  };
  if (std::ranges::all_of(
          lines, [&](const MapShape& line) { return time_of(line, "start_time").has_value(); }))
    std::ranges::stable_sort(lines, {},
                             [&](const MapShape& line) { return time_of(line, "start_time"); });
  double length_m = 0;
  for (const MapShape& line : lines) {
    for (std::size_t i = 1; i < line.parts[0].size(); ++i)
      length_m += metres_apart(line.parts[0][i - 1], line.parts[0][i]);
  }
  constexpr double kWidestGap = 0.01;
  RoutePoints points;
  for (const MapShape& line : lines) {
    const std::size_t first = points.size();
    const double gap_m =
        first == 0 ? 0 : metres_apart(std::get<MapPoint>(points.back().at), line.parts[0].front());
    if (gap_m > kWidestGap * length_m) {
      refuse("", fmt::format("it has {} lines, and line {} begins {:.0f} m from where the one "
                             "before it ends. Join them in "
                             "the order of driving, or keep only the route's.",
                             lines.size(), &line - lines.data() + 1, gap_m));
    }
    for (const MapPoint& corner : line.parts[0]) points.push_back({corner});
    points[first].time = time_of(line, "start_time");
    points.back().time = time_of(line, "end_time");
  }
  return points;
}

class PlaceTable {
 public:
  PlaceTable(const WaypointSheet& sheet, const ImportTarget& target)
      : sheet_(sheet),
        table_(sheet.table),
        target_(target),
        date_(table_.column({"date", "day", "date_utc"})),
        arrival_(table_.column({"time", "utc", "time_utc", "utc_time", "timestamp", "datetime",
                                "date_time", "arrival", "arrival_time", "arrival_utc", "arrive",
                                "unix_time_s", "unix_timestamp_s"})),
        departure_(
            table_.column({"departure", "departure_time", "departure_utc", "depart", "leave"})),
        elapsed_s_(table_.column({"elapsed_s"})),
        elapsed_h_(table_.column({"elapsed_h"})),
        action_(table_.column({"action"})) {}

  RoutePoints points() const {
    if (has_error(sheet_.guesses)) throw InputError(sheet_.guesses);
    if (!gives_place(sheet_.meanings))
      refuse("", "it needs the columns lat and lon, or x_m and y_m.");
    require_known_times();
    RoutePoints points;
    for (const CsvRow& row : table_.rows) {
      const std::string key = fmt::format("{} {}", sheet_.row_noun, row.line);
      const std::optional<Position> at = place_in(row, sheet_.meanings, table_.decimal_mark);
      if (!at) refuse(key, "its place cannot be read.");
      const std::string action = lower_case(cell(row, action_));
      // A sleep lasts until the rover is awake.
      if (action == "wake") continue;
      points.push_back({*at, arrival_in(row, key),
                        action == "drive"     ? RouteAction::drive
                        : action == "wait"    ? RouteAction::wait
                        : action == "sleep"   ? RouteAction::sleep
                        : action == "science" ? RouteAction::science
                                              : RouteAction::any});
      if (!cell(row, departure_).empty())
        points.push_back({*at, time_in(dated(row, departure_), key, target_)});
    }
    return points;
  }

 private:
  static std::string cell(const CsvRow& row, std::optional<std::size_t> column) {
    return column ? std::string(row.cell(*column)) : "";
  }
  std::string dated(const CsvRow& row, std::optional<std::size_t> column) const {
    const std::string time = cell(row, column);
    const bool is_clock_time = time.find(':') <= 2 || time.empty();
    return is_clock_time ? std::string(trimmed(cell(row, date_) + ' ' + time)) : time;
  }

  // To leave out times would judge a kinder schedule than the one that was meant.
  void require_known_times() const {
    if (date_ || arrival_ || departure_ || elapsed_s_ || elapsed_h_) return;
    for (const std::string& column : table_.columns) {
      const auto holds = [&](const char* word) { return column.find(word) != std::string::npos; };
      if (column != "t" &&
          std::ranges::none_of(std::array{"time", "date", "hour", "utc", "elapsed", "epoch"},
                               holds))
        continue;
      refuse("column " + column,
             "seems to hold times. Name it time for UTC, or elapsed_s or elapsed_h for the time "
             "since the start; or remove it.");
    }
  }

  std::optional<UnixTime> arrival_in(const CsvRow& row, const std::string& key) const {
    if (const std::string text = dated(row, arrival_); !text.empty() && (arrival_ || !departure_))
      return time_in(text, key, target_);
    const std::string elapsed = cell(row, elapsed_s_ ? elapsed_s_ : elapsed_h_);
    if (elapsed.empty() || !target_.dates) return std::nullopt;
    return target_.dates->from +
           parse_number(elapsed, table_.decimal_mark) * (elapsed_s_ ? 1 : kSecondsPerHour);
  }

  const WaypointSheet& sheet_;
  const CsvTable& table_;
  const ImportTarget& target_;
  std::optional<std::size_t> date_, arrival_, departure_, elapsed_s_, elapsed_h_, action_;
};

RouteFile read_points(const std::filesystem::path& file, const ImportTarget& target) {
  std::error_code ignored;
  const DataSource source{.location = std::filesystem::absolute(file).string()};
  if (is_vector_name(file) && is_regular_file(file_on_disk(source.location), ignored)) {
    VectorFile vectors(source);
    std::vector<std::string> facts;
    std::vector<MapShape> lines = vectors.shapes(target.projection, {}, facts);
    std::erase_if(lines, [](const MapShape& shape) { return shape.kind != MapShape::Kind::line; });
    if (!lines.empty()) return {points_of_lines(std::move(lines), target), vectors.warnings};
  }
  const WaypointSheet sheet = read_waypoint_sheet(file, target);
  if (std::ranges::any_of(sheet.areas, [](const Area& area) { return !area.empty(); }))
    refuse("", "it has polygons, but no line.");
  RouteFile route{PlaceTable(sheet, target).points(), sheet.warnings};
  route.warnings.insert(route.warnings.end(), sheet.guesses.begin(), sheet.guesses.end());
  route.warnings = in_file(std::move(route.warnings), file.string());
  return route;
}

}  // namespace

RouteFile read_route_file(const std::filesystem::path& file, const ImportTarget& target) {
  return naming_file(file.string(), [&] {
    RouteFile route = read_points(file, target);
    if (route.points.size() < 2 || route.points.size() > kMaxRoutePoints)
      refuse("", fmt::format("it has {} places, and a route needs from 2 to {}.",
                             route.points.size(), kMaxRoutePoints));
    UnixTime latest = -HUGE_VAL;
    for (const RoutePoint& point : route.points) {
      const std::string key = fmt::format("place {}", &point - route.points.data() + 1);
      const MapPoint at = target.projection.to_map(point.at);
      if (!target.holds(point.at))
        refuse(key, fmt::format("[{:.0f}, {:.0f}] is outside the planning region, site.bounds_m.",
                                at.x_m, at.y_m));
      if (point.time.value_or(latest) < latest)
        refuse(key, fmt::format("its time, {}, is before that of an earlier place.",
                                iso_time(*point.time)));
      latest = point.time.value_or(latest);
    }
    return route;
  });
}

}  // namespace sunward
