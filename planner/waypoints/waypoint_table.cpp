#include "planner/waypoints/waypoint_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/mission/limits.h"

namespace sunward {
namespace {

constexpr std::size_t kMostTableErrors = 20;

bool flag_in_cell(std::string_view cell) {
  static const std::set<std::string> kYes = {"true", "yes", "y", "t", "1", "x"};
  static const std::set<std::string> kNo = {"false", "no", "n", "f", "0"};
  const std::string word = lower_case(cell);
  if (kYes.contains(word) || kNo.contains(word)) return kYes.contains(word);
  refuse_text(cell, "must be yes or no.");
}

// Our own exports guard a name such as =1+1 with an apostrophe.
std::string name_in_cell(std::string_view cell) {
  const bool is_guarded = cell.starts_with('\'') && cell.find_first_of("=+-@") == 1;
  return std::string(cell.substr(is_guarded ? 1 : 0));
}

// What follows the last digit.
std::string_view unit_in_cell(std::string_view cell) {
  return cell.substr(cell.find_last_of("0123456789.,") + 1);
}

bool has_own_unit(std::string_view cell, ColumnRole role) {
  return unit_named(role, column_name(unit_in_cell(cell))) ||
         (role == ColumnRole::duration && cell.find(':') != std::string::npos);
}

// 1:30 or 1:30:00.
double clock_duration_s(std::string_view cell, ColumnMeaning meaning) {
  const auto colons = std::ranges::count(cell, ':');
  const bool may_be_minutes =
      meaning.unit != kUnknownUnit && units_of(meaning.role)[meaning.unit].factor < kSecondsPerHour;
  if (colons > 2 || (colons == 1 && may_be_minutes))
    refuse_text(cell, "is ambiguous. Write it as hours:minutes:seconds.");
  double seconds = 0;
  double unit_s = kSecondsPerHour;
  for (std::string_view rest = cell; !rest.empty(); unit_s /= 60) {
    const std::string_view part = rest.substr(0, rest.find(':'));
    if (part.find('-') != std::string::npos) refuse_text(cell, "is negative.");
    seconds += unit_s * parse_number(part);
    rest.remove_prefix(std::min(rest.size(), part.size() + 1));
  }
  return seconds;
}

// A unit in the cell outranks the column's.
double quantity_in_cell(std::string_view cell, ColumnMeaning meaning, DecimalMark mark) {
  const std::span<const ColumnUnit> units = units_of(meaning.role);
  double value = 0;
  if (meaning.role == ColumnRole::duration && cell.find(':') != std::string::npos) {
    value = clock_duration_s(cell, meaning);
  } else if (const auto unit = unit_named(meaning.role, column_name(unit_in_cell(cell)))) {
    value = units[*unit].factor *
            parse_number(cell.substr(0, cell.size() - unit_in_cell(cell).size()), mark);
  } else {
    value = parse_number(cell, mark) *
            (units.empty() || meaning.unit < 0 ? 1 : units[meaning.unit].factor);
  }
  if (!std::isfinite(value)) refuse_text(cell, "is too large.");
  return value;
}

double amount_in_cell(std::string_view cell, ColumnMeaning meaning, DecimalMark mark) {
  const double value = quantity_in_cell(cell, meaning, mark);
  if (value < 0) refuse_text(cell, "is negative.");
  return value;
}

double angle_in_cell(std::string_view cell, ColumnMeaning meaning) {
  const bool is_latitude = meaning.role == ColumnRole::latitude;
  const auto parse = is_latitude ? parse_latitude : parse_longitude;
  if (meaning.unit == kRadians) {
    return parse(number_text(units_of(meaning.role)[kRadians].factor * parse_longitude(cell)));
  }
  const double degrees = parse(cell);
  const std::string text = lower_case(cell);
  const bool has_hemisphere = text.find_first_of(is_latitude ? "ns" : "ew") == 0 ||
                              std::string_view("nsewht").find(text.back()) != std::string::npos;
  if (meaning.unit != kSouthOrWest || has_hemisphere) return degrees;
  // No one means the north by a negative number under "°S".
  return is_latitude ? -std::abs(degrees) : -degrees;
}

Position position_in_cell(std::string_view cell, int unit) {
  std::string text = lower_case(cell);
  Position position;
  if (const std::size_t point = text.find("point"); point != std::string::npos) {
    const std::size_t open = text.rfind('(');
    const std::string inner =
        open == std::string::npos
            ? ""
            : std::string(trimmed(text.substr(open + 1, text.find(')', open) - open - 1)));
    const std::size_t gap = inner.find(' ');
    if (gap == std::string::npos || text.find(',') != std::string::npos ||
        text.find(')') == std::string::npos)
      refuse_text(cell, "is not one point.");
    const std::string_view rest = trimmed(std::string_view(inner).substr(gap));
    const double first = parse_number(inner.substr(0, gap), DecimalMark::point);
    position = MapPoint{first, parse_number(rest.substr(0, rest.find(' ')), DecimalMark::point)};
  } else {
    position = parse_position(cell);
  }
  const auto* pair = std::get_if<MapPoint>(&position);
  if (!pair || unit == kUsualUnit) return position;
  const double lat_deg = parse_latitude(number_text(unit == kLatLon ? pair->x_m : pair->y_m));
  return LatLon{lat_deg, parse_longitude(number_text(unit == kLatLon ? pair->y_m : pair->x_m))};
}

template <typename Form>
Form& in_form(Position& position) {
  return std::holds_alternative<Form>(position) ? std::get<Form>(position)
                                                : position.emplace<Form>();
}

// False for a column of another kind.
bool read_coordinate(std::string_view cell, ColumnMeaning meaning, DecimalMark mark, Position& at) {
  using enum ColumnRole;
  if (meaning.role == latitude) in_form<LatLon>(at).lat_deg = angle_in_cell(cell, meaning);
  if (meaning.role == longitude) in_form<LatLon>(at).lon_deg = angle_in_cell(cell, meaning);
  if (meaning.role == x) in_form<MapPoint>(at).x_m = quantity_in_cell(cell, meaning, mark);
  if (meaning.role == y) in_form<MapPoint>(at).y_m = quantity_in_cell(cell, meaning, mark);
  if (meaning.role == place) at = position_in_cell(cell, meaning.unit);
  return meaning.role >= latitude && meaning.role <= place;
}

bool is_total_row(const CsvRow& row) {
  const std::string first = lower_case(row.cell(0));
  return first == "total" || first == "totals" || first == "sum";
}

class SheetReader {
 public:
  SheetReader(const WaypointSheet& sheet, const ImportTarget& target)
      : sheet_(sheet), table_(sheet.table), target_(target) {}

  WaypointTable read() {
    if (has_error(sheet_.guesses)) throw InputError(in_file(sheet_.guesses, sheet_.source));
    check_columns();
    if (has_error(problems_)) throw InputError(in_file(std::move(problems_), sheet_.source));
    std::vector<Waypoint> waypoints;
    for (const CsvRow& row : table_.rows) {
      if (is_total_row(row)) {
        add(Severity::warning, key_of(row), "is a total, and was left out.");
      } else if (error_count_ < kMostTableErrors) {
        Waypoint& waypoint = waypoints.emplace_back(read_row(row));
        if (!sheet_.areas.empty()) waypoint.area = sheet_.areas[&row - table_.rows.data()];
        if (!waypoint.area.empty()) waypoint.at.reset();
      }
    }
    problems_.insert(problems_.begin(), sheet_.guesses.begin(), sheet_.guesses.end());
    problems_.insert(problems_.begin(), sheet_.warnings.begin(), sheet_.warnings.end());
    problems_ = in_file(std::move(problems_), sheet_.source);
    if (has_error(problems_)) throw InputError(std::move(problems_));
    return {std::move(waypoints), std::move(problems_)};
  }

 private:
  void add(Severity severity, std::string key, std::string message) {
    problems_.push_back({severity, "", std::move(key), std::move(message)});
  }
  std::string key_of(const CsvRow& row) const {
    return fmt::format("{} {}", sheet_.row_noun, row.line);
  }
  std::string name_of(std::size_t column) const {
    return table_.columns[column].empty() ? std::to_string(column + 1) : table_.columns[column];
  }
  bool has_cell(std::size_t column, const auto& is_such) const {
    return std::ranges::any_of(table_.rows,
                               [&](const CsvRow& row) { return is_such(row.cell(column)); });
  }

  void check_columns() {
    using enum ColumnRole;
    if (table_.rows.empty())
      return add(Severity::error, "", "the table has a header but no waypoints.");
    if (table_.rows.size() > kMaxWaypoints) {
      return add(Severity::error, "",
                 fmt::format("the table has {} waypoints; the limit is {}.", table_.rows.size(),
                             kMaxWaypoints));
    }
    int coordinates = 0;
    for (std::size_t column = 0; column < sheet_.meanings.size(); ++column) {
      const ColumnRole role = sheet_.meanings[column].role;
      coordinates += role == place ? 2 : int(role >= latitude && role < place);
      const std::size_t first = column_with(sheet_.meanings, role).value_or(column);
      if (role != unused && first != column) {
        return add(Severity::error, "",
                   fmt::format("the columns {} and {} mean the same. Remove one.",
                               in_quotes(name_of(first)), in_quotes(name_of(column))));
      }
      check_column(column);
    }
    if (coordinates != 2 || !gives_place(sheet_.meanings)) {
      add(Severity::error, "",
          "the place must come from a latitude and a longitude, from x and y, or from one "
          "position.");
    }
  }

  void check_column(std::size_t column) {
    const ColumnMeaning meaning = sheet_.meanings[column];
    const std::string key = "column " + name_of(column);
    const auto is_filled = [](std::string_view cell) { return !cell.empty(); };
    if (meaning.role == ColumnRole::unused) {
      const bool is_numbering =
          column == 0 && table_.columns[column].empty() && table_.titles != table_.columns;
      if (!is_numbering && has_cell(column, is_filled))
        add(Severity::warning, key, "is not a waypoint's value, and was left out.");
    }
    if (meaning.role != ColumnRole::duration && meaning.role != ColumnRole::energy) return;
    const auto lacks_unit = [&](std::string_view cell) {
      return !cell.empty() && !has_own_unit(cell, meaning.role);
    };
    if (meaning.unit == kUnknownUnit && has_cell(column, lacks_unit)) {
      add(Severity::error, key,
          "its unit is not known. Choose one in the window's preview, or name the column "
          "duration_s, duration_min, duration_h, energy_wh or energy_kwh.");
    } else if (has_cell(column, std::not_fn(is_filled))) {
      add(Severity::warning, key, "its empty cells were given the default.");
    }
  }

  Waypoint read_row(const CsvRow& row) {
    Waypoint waypoint = target_.defaults;
    waypoint.name.clear();
    waypoint.at = MapPoint();
    for (std::size_t column = 0; column < sheet_.meanings.size(); ++column) {
      try {
        const std::string_view cell = row.cell(column);
        if (read_coordinate(cell, sheet_.meanings[column], table_.decimal_mark, *waypoint.at))
          continue;
        if (!cell.empty()) read_value(cell, column, waypoint);
      } catch (const InputError& error) {
        ++error_count_;
        add(Severity::error,
            key_of(row) + ", " + (table_.columns[column].empty() ? "column " : "") +
                name_of(column),
            error.what());
      }
    }
    if (sheet_.row_noun == "line" && row.cell(0).starts_with('#') &&
        row.cell(0).find_first_of("0123456789") != 1) {
      add(Severity::warning, key_of(row),
          "begins with #, and was read as a waypoint. A comment needs a space after the #.");
    }
    return waypoint;
  }

  void read_value(std::string_view cell, std::size_t column, Waypoint& waypoint) {
    using enum ColumnRole;
    const ColumnMeaning meaning = sheet_.meanings[column];
    const ColumnRole role = meaning.role;
    if (role == name) waypoint.name = name_in_cell(cell);
    if (role == duration) waypoint.duration_s = amount_in_cell(cell, meaning, table_.decimal_mark);
    if (role == energy) waypoint.energy_wh = amount_in_cell(cell, meaning, table_.decimal_mark);
    if (role == value) waypoint.value = amount_in_cell(cell, meaning, table_.decimal_mark);
    if (role == earliest) waypoint.earliest = time_in_cell(cell, column);
    if (role == latest) waypoint.latest = time_in_cell(cell, column);
    if (role == needs_sun) waypoint.needs_sun = flag_in_cell(cell);
    if (role == needs_earth) waypoint.needs_earth = flag_in_cell(cell);
    if (role == pinned) waypoint.pinned = flag_in_cell(cell);
    if (role == may_be_skipped) waypoint.optional = flag_in_cell(cell);
  }

  UnixTime time_in_cell(std::string_view cell, std::size_t column) {
    const std::optional<double> number = number_in_time_cell(cell, table_.decimal_mark);
    const std::optional<NumberTime> meaning =
        number ? time_of_number(*number, target_.dates) : std::nullopt;
    if (number && !meaning && target_.dates) {
      refuse_text(cell,
                  "is no time near the mission's dates, in any usual count. Write it like "
                  "2029-08-30T12:33:20Z.");
    }
    if (!meaning) return parse_time(cell);
    if (!meaning->convention.empty() && explained_.emplace(column, meaning->convention).second) {
      add(Severity::warning, "column " + name_of(column),
          fmt::format("{} is read as {}: {}.", in_quotes(cell), meaning->convention,
                      iso_time(meaning->time)));
    }
    return meaning->time;
  }

  const WaypointSheet& sheet_;
  const CsvTable& table_;
  const ImportTarget& target_;
  std::vector<Problem> problems_;
  std::size_t error_count_ = 0;
  std::set<std::pair<std::size_t, std::string>> explained_;
};

}  // namespace

bool ImportTarget::holds(const Position& position) const {
  const MapPoint at = projection.to_map(position);
  return !region || (at.x_m >= region->x_min_m && at.x_m < region->x_max_m &&
                     at.y_m > region->y_min_m && at.y_m <= region->y_max_m);
}

WaypointTable waypoints_in(const WaypointSheet& sheet, const ImportTarget& target) {
  return SheetReader(sheet, target).read();
}

std::optional<Position> place_in(const CsvRow& row, const ColumnMeanings& meanings,
                                 DecimalMark mark) {
  if (!gives_place(meanings)) return std::nullopt;
  Position at;
  try {
    for (std::size_t column = 0; column < meanings.size(); ++column)
      read_coordinate(row.cell(column), meanings[column], mark, at);
  } catch (const InputError&) {
    return std::nullopt;
  }
  return at;
}

void leave_out_strays(WaypointTable& table, const std::string& source, const ImportTarget& target) {
  std::vector<Waypoint> kept;
  for (std::size_t i = 0; i < table.waypoints.size(); ++i) {
    const Waypoint& waypoint = table.waypoints[i];
    const Area places = waypoint.at ? Area{*waypoint.at} : waypoint.area;
    if (std::ranges::any_of(places, [&](const Position& place) { return target.holds(place); })) {
      kept.push_back(waypoint);
      continue;
    }
    const MapPoint at = target.projection.to_map(places.front());
    table.warnings.push_back(
        {Severity::warning, source,
         fmt::format("waypoint {}{}", i + 1,
                     waypoint.name.empty() ? "" : ", " + in_quotes(waypoint.name)),
         fmt::format("[{:.0f}, {:.0f}] is outside the planning region, and was left out.", at.x_m,
                     at.y_m)});
  }
  if (kept.empty()) {
    table.warnings.push_back({Severity::error, source, "",
                              "none of its waypoints lies in the planning region, site.bounds_m."});
    throw InputError(table.warnings);
  }
  table.waypoints = std::move(kept);
}

}  // namespace sunward
