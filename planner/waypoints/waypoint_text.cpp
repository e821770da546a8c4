#include "planner/waypoints/waypoint_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "planner/core/text_file.h"

namespace sunward {
namespace {

constexpr std::size_t kMostRowsTried = 30;
constexpr std::size_t kMostColumnsTried = 12;

/// One way to take a place from two columns, or from one if both are the same.
struct PlaceReading {
  ColumnMeaning first;
  ColumnMeaning second;
  const char* words;
  /// A stray point could fall in the region by this mirror, so it is only suggested.
  bool is_mirror = false;

  ColumnMeanings applied_to(ColumnMeanings meanings, std::size_t one, std::size_t other) const {
    meanings[other] = second;
    meanings[one] = first;
    return meanings;
  }
};

// For columns that are named x and y, or longitude and latitude, or not at all. The likelier first.
std::vector<PlaceReading> place_readings(bool is_one_column) {
  using enum ColumnRole;
  if (is_one_column) {
    return {{{place}, {}, "a position"},
            {{place, kLonLat}, {}, "longitude and latitude in degrees"},
            {{place, kLatLon}, {}, "latitude and longitude in degrees"}};
  }
  return {{{longitude}, {latitude}, "longitude and latitude in degrees"},
          {{latitude}, {longitude}, "latitude and longitude in degrees"},
          {{x}, {y}, "x and y in metres"},
          {{x, kKilometres}, {y, kKilometres}, "x and y in kilometres"},
          {{longitude}, {latitude, kSouthOrWest}, "longitude and degrees south"},
          {{latitude, kSouthOrWest}, {longitude}, "degrees south and longitude"},
          {{longitude, kRadians}, {latitude, kRadians}, "longitude and latitude in radians"},
          {{longitude, kSouthOrWest}, {latitude}, "degrees west and latitude", true},
          {{y}, {x}, "y and x in metres", true}};
}

struct Fit {
  int inside = 0;
  int near = 0;
  int polar = 0;  ///< Given in degrees, and within 30° of a pole.
  int tried = 0;

  bool is_good() const { return 2 * near > tried || (inside > 0 && 2 * inside >= tried); }
};

Fit fit_of(const CsvTable& table, const ColumnMeanings& meanings, const ImportTarget& target) {
  ImportTarget wider = target;
  if (auto& region = wider.region) {
    const double margin_m = region->longer_side_m();
    region = {region->x_min_m - margin_m, region->y_min_m - margin_m, region->x_max_m + margin_m,
              region->y_max_m + margin_m};
  }
  Fit fit;
  for (const CsvRow& row :
       std::span(table.rows).first(std::min(kMostRowsTried, table.rows.size()))) {
    ++fit.tried;
    const std::optional<Position> at = place_in(row, meanings, table.decimal_mark);
    if (!at) continue;
    const auto* degrees = std::get_if<LatLon>(&*at);
    fit.inside += int(target.region && target.holds(*at));
    fit.near += int(target.region && wider.holds(*at));
    fit.polar += int(degrees && std::abs(degrees->lat_deg) >= 60);
  }
  return fit;
}

std::string columns_text(const CsvTable& table, std::size_t one, std::size_t other) {
  const auto name = [&](std::size_t column) {
    return table.titles[column].empty() ? std::to_string(column + 1)
                                        : in_quotes(table.titles[column]);
  };
  return one == other ? "column " + name(one) : "columns " + name(one) + " and " + name(other);
}

// Values that contradict their titles are judged by the mission's region.
void reconsider_place(WaypointSheet& sheet, const ImportTarget& target) {
  using enum ColumnRole;
  const auto either = [&](ColumnRole a, ColumnRole b) {
    return column_with(sheet.meanings, a)
        .value_or(column_with(sheet.meanings, b)
                      .value_or(column_with(sheet.meanings, place).value_or(0)));
  };
  const std::size_t one = either(x, longitude);
  const std::size_t other = either(y, latitude);
  const Fit titled = fit_of(sheet.table, sheet.meanings, target);
  for (const PlaceReading& reading : place_readings(one == other)) {
    const ColumnMeanings meanings = reading.applied_to(sheet.meanings, one, other);
    const Fit fit = fit_of(sheet.table, meanings, target);
    // As metres, polar degrees would all lie within 400 m of the pole.
    const bool are_degrees = titled.polar == 0 && fit.polar == fit.tried && fit.tried > 0 &&
                             !reading.is_mirror && (fit.inside > 0 || !target.region) &&
                             sheet.meanings[one].role != longitude &&
                             (target.region || reading.second.unit == kUsualUnit);
    const bool fits_better =
        fit.is_good() &&
        (reading.is_mirror ? titled.inside == 0 && fit.inside > 0 : titled.near == 0);
    if (!are_degrees && !fits_better) continue;
    if (!reading.is_mirror) sheet.meanings = meanings;
    const std::string guess =
        reading.is_mirror
            ? fmt::format("no point lies in the planning region, but they would as {}.",
                          reading.words)
            : fmt::format("the values are read as {}, since that is how they {}.", reading.words,
                          target.region ? "fit the planning region" : "make sense");
    sheet.guesses.push_back({Severity::warning, "", columns_text(sheet.table, one, other), guess});
    return;
  }
}

// A comment may be a waypoint that was set aside, or say what the numbers mean.
void heed_remarks(WaypointSheet& sheet) {
  constexpr std::size_t kMostRemarks = 10;
  for (CsvRow row : sheet.table.remarks) {
    if (sheet.warnings.size() >= kMostRemarks) return;
    std::string text;
    for (const std::string& cell : row.cells) text += (text.empty() ? "" : " ") + cell;
    const std::string words = '_' + column_name(text) + '_';
    const bool names_unit = std::ranges::any_of(
        std::array{"_km_", "_kilomet", "_radian", "_rad_", "_west_positive", "_positive_west",
                   "_degrees_west", "_feet_", "_local_time"},
        [&](const char* word) { return words.find(word) != std::string::npos; });
    std::string& first = row.cells.front();
    first = trimmed(first.substr(std::min(first.size(), first.find_first_not_of("#%"))));
    if (first.empty() && row.cells.size() > sheet.meanings.size())
      row.cells.erase(row.cells.begin());
    const std::string key = fmt::format("line {}", row.line);
    if (names_unit) {
      sheet.warnings.push_back(
          {Severity::warning, "", key,
           in_quotes(text) +
               " speaks of a unit, but units are taken from the columns' titles. Check them."});
    } else if (place_in(row, sheet.meanings, sheet.table.decimal_mark)) {
      sheet.warnings.push_back(
          {Severity::warning, "", key,
           "holds a place, but is a comment or lies above the header. It was left out."});
    }
  }
}

// Without a region, only letters and signs of degrees tell what the numbers are.
bool states_degrees(const CsvTable& table, std::size_t column) {
  const std::string_view cell = table.rows.back().cell(column);
  return cell.find_first_of("NSEWnsw") != std::string::npos &&
         cell.find("POINT") == std::string::npos;
}

// The first columns in which the points fit; of several readings of them, the best.
bool find_place(WaypointSheet& sheet, const ImportTarget& target) {
  const std::size_t count = std::min(sheet.table.columns.size(), kMostColumnsTried);
  const ColumnMeanings blank(sheet.table.columns.size());
  int best = 0;
  for (std::size_t one = 0; one < count; ++one) {
    for (std::size_t other = one; other < std::min(one + 2, count); ++other) {
      for (const PlaceReading& reading : place_readings(one == other)) {
        const ColumnMeanings meanings = reading.applied_to(blank, one, other);
        const Fit fit = fit_of(sheet.table, meanings, target);
        const bool is_stated = 2 * fit.polar > fit.tried && states_degrees(sheet.table, one) &&
                               states_degrees(sheet.table, other);
        // A point that merely lies near must not outrank one that names its hemispheres.
        const int score = fit.inside + fit.near + (is_stated ? 3 * fit.polar : 0);
        if (reading.is_mirror || !(fit.is_good() || is_stated) || score <= best) continue;
        best = score;
        sheet.meanings = meanings;
        sheet.guesses.clear();
        if (is_stated) continue;
        sheet.guesses.push_back(
            {Severity::warning, "", columns_text(sheet.table, one, other),
             fmt::format("no header names the place. It is read from here, as {}.",
                         reading.words)});
      }
    }
  }
  return best > 0;
}

bool has_digit(std::string_view cell) {
  return cell.find_first_of("0123456789") != std::string::npos;
}

// A first row that holds no place has titles, though none that are known for a place.
void name_other_columns(WaypointSheet& sheet) {
  CsvTable& table = sheet.table;
  ColumnMeanings named(table.columns.size());
  if (table.rows.size() > 1 && std::ranges::none_of(table.rows.front().cells, has_digit)) {
    std::ranges::copy(table.rows.front().cells, table.titles.begin());
    std::ranges::transform(table.titles, table.columns.begin(), column_name);
    table.rows.erase(table.rows.begin());
    named = meanings_of(table.columns);
  }
  for (std::size_t column = 0; column < named.size(); ++column) {
    const ColumnRole role = named[column].role;
    const bool is_place = role >= ColumnRole::latitude && role <= ColumnRole::place;
    if (sheet.meanings[column].role == ColumnRole::unused && !is_place)
      sheet.meanings[column] = named[column];
  }
  for (std::size_t column = 0;
       column < named.size() && !column_with(sheet.meanings, ColumnRole::name); ++column) {
    const std::string_view cell = table.rows.front().cell(column);
    if (sheet.meanings[column].role == ColumnRole::unused &&
        cell.find_first_not_of("0123456789+-.,:eETZ ") != std::string::npos) {
      sheet.meanings[column] = {ColumnRole::name};
    }
  }
}

// If no reading fits, the split with the most columns is left for the user to explain.
WaypointSheet headless_sheet(std::string_view text, const ImportTarget& target) {
  WaypointSheet widest;
  for (const char separator : kCsvSeparators) {
    WaypointSheet sheet{.table = headless_csv_table(text, separator)};
    if (sheet.table.rows.empty()) break;
    sheet.meanings.resize(sheet.table.columns.size());
    if (find_place(sheet, target)) {
      name_other_columns(sheet);
      return sheet;
    }
    if (widest.meanings.size() < 2 && sheet.meanings.size() > widest.meanings.size())
      widest = std::move(sheet);
  }
  const std::vector<CsvRow>& rows = widest.table.rows;
  const Problem refusal{
      Severity::error, "", "",
      "no header was found, and no columns hold places in the planning region. The table needs a "
      "row that names its columns, with lat and lon (degrees north and east) or x and y (map "
      "metres)."};
  if (widest.meanings.size() < 2 || std::ranges::count_if(rows.back().cells, has_digit) < 2)
    throw InputError({refusal});
  name_other_columns(widest);
  widest.guesses = {refusal};
  return widest;
}

WaypointSheet sheet_in(std::string_view text, const ImportTarget& target) {
  std::optional<CsvTable> table = find_csv_table(text, [](const CsvTable& header) {
    const ColumnMeanings meanings = meanings_of(header.columns);
    const auto column = column_with(meanings, ColumnRole::place);
    // These are also words of a title, or of a row.
    const bool is_plain_word = column && !header.columns[*column].starts_with("wkt") &&
                               !header.columns[*column].starts_with("geom");
    return gives_place(meanings) && !is_plain_word;
  });
  if (!table) {
    table = find_csv_table(text, [](const CsvTable& header) {
      return gives_place(meanings_of(header.columns)) &&
             std::ranges::none_of(header.columns, [](const std::string& name) {
               return name.find_first_of("0123456789") == 0;
             });
    });
  }
  if (!table) return headless_sheet(text, target);
  take_up_units_row(*table);
  WaypointSheet sheet{.meanings = meanings_of(table->columns)};
  sheet.table = std::move(*table);
  if (gives_place(sheet.meanings)) reconsider_place(sheet, target);
  return sheet;
}

}  // namespace

WaypointSheet parse_waypoint_sheet(std::string_view bytes, const std::string& source,
                                   const ImportTarget& target) {
  return naming_file(source, [&] {
    std::vector<Problem> warnings;
    WaypointSheet sheet = sheet_in(decode_text(bytes, &warnings), target);
    sheet.source = source;
    sheet.warnings = std::move(warnings);
    heed_remarks(sheet);
    return sheet;
  });
}

}  // namespace sunward
