#include "planner/waypoints/waypoint_columns.h"

#include <algorithm>
#include <array>

#include "planner/core/units.h"

namespace sunward {
namespace {

constexpr std::array<ColumnUnit, 3> kLatitudeUnits{
    {{"° north", 1, "n north"},
     {"° south", -1, "s south"},
     {"radians", 1 / kRadiansPerDegree, "rad radians"}}};
constexpr std::array<ColumnUnit, 3> kLongitudeUnits{
    {{"° east", 1, "e east"},
     {"° west", -1, "w west"},
     {"radians", 1 / kRadiansPerDegree, "rad radians"}}};
constexpr std::array<ColumnUnit, 2> kLengthUnits{
    {{"m", 1, "m meter meters metre metres"},
     {"km", 1000, "km kilometer kilometers kilometre kilometres"}}};
constexpr std::array<ColumnUnit, 3> kPlaceUnits{
    {{"x, y in m", 1, "m xy"}, {"lon, lat", 1, "lonlat"}, {"lat, lon", 1, "latlon"}}};
// A Shapefile cuts duration_min to duration_m.
constexpr std::array<ColumnUnit, 4> kDurationUnits{{{"s", 1, "s sec secs second seconds"},
                                                    {"min", 60, "m min mins minute minutes"},
                                                    {"h", kSecondsPerHour, "h hr hrs hour hours"},
                                                    {"days", kSecondsPerDay, "d day days"}}};
constexpr std::array<ColumnUnit, 5> kEnergyUnits{{{"Wh", 1, "wh whr whrs watthours"},
                                                  {"kWh", 1000, "kwh kwhr"},
                                                  {"J", 1 / kSecondsPerHour, "j joule joules"},
                                                  {"kJ", 1e3 / kSecondsPerHour, "kj"},
                                                  {"MJ", 1e6 / kSecondsPerHour, "mj"}}};

struct RoleTitles {
  const char* label;
  std::string_view stems;  ///< The better first.
  std::span<const ColumnUnit> units;
};

// In the order of `ColumnRole`.
constexpr std::array<RoleTitles, kColumnRoleCount> kRoleTitles{{
    {"Not used", ""},
    {"Name",
     "name waypointname targetname sitename stationname featurename waypoint target label site "
     "station title id"},
    {"Latitude", "lat latitude", kLatitudeUnits},
    {"Longitude", "lon long lng longitude", kLongitudeUnits},
    {"x", "x easting xcoord east", kLengthUnits},
    {"y", "y northing ycoord north", kLengthUnits},
    {"Position", "wkt geometry geom wktgeom thegeom position coordinates at place location",
     kPlaceUnits},
    {"Duration", "duration dwell dwelltime", kDurationUnits},
    {"Energy", "energy", kEnergyUnits},
    {"Not before", "earliest notbefore"},
    {"Done by", "latest doneby"},
    {"Needs sunlight", "needssun needssunlight"},
    {"Needs Earth", "needsearth needseart"},
    {"Value", "value"},
    {"Pinned", "pinned"},
    {"May be skipped", "optional maybeskipped"},
}};

// Types as JMARS and others append them, and words that change nothing.
constexpr std::string_view kIdleWords =
    "string str text double float real int integer number numeric boolean bool date datetime "
    "deg degree degrees dd decimal planetocentric ocentric center centre point coord coordinate "
    "map in positive pos 0 180 360 to utc iso science";

// Its place in the list.
std::optional<std::size_t> word_among(std::string_view words, std::string_view word) {
  const std::size_t at = (' ' + std::string(words) + ' ').find(' ' + std::string(word) + ' ');
  return at == std::string::npos || word.empty() ? std::nullopt : std::optional(at);
}

std::vector<std::string> telling_words(std::string_view column) {
  std::vector<std::string> words;
  while (!column.empty()) {
    const std::string_view word = column.substr(0, column.find('_'));
    if (!word_among(kIdleWords, word)) words.emplace_back(word);
    column.remove_prefix(std::min(column.size(), word.size() + 1));
  }
  return words;
}

struct TitleReading {
  ColumnMeaning meaning;
  std::size_t rank = 0;
};

// A stem, perhaps with a unit after or before it. Spaces within either do not count.
TitleReading read_title(const std::string& column) {
  constexpr std::size_t kLongestTitle = 60;
  std::string joined;
  for (const std::string& word : telling_words(column.substr(0, kLongestTitle))) joined += word;
  for (std::size_t cut = joined.size(); cut > 0; --cut) {
    const std::string head = joined.substr(0, cut);
    const std::string tail = joined.substr(cut);
    for (int index = 0; index < kColumnRoleCount; ++index) {
      const auto role = ColumnRole(index);
      const std::string_view stems = kRoleTitles[index].stems;
      const bool needs_unit = role == ColumnRole::duration || role == ColumnRole::energy;
      if (const auto rank = word_among(stems, head)) {
        if (tail.empty()) return {{role, needs_unit ? kUnknownUnit : kUsualUnit}, *rank};
        // "lats" and "lons" are plurals.
        const bool is_set_off =
            tail.size() > 1 || needs_unit || column.find('_') != std::string::npos;
        if (const auto unit = unit_named(role, tail); unit && is_set_off)
          return {{role, *unit}, *rank};
        if (tail == "s" && !is_set_off && head.size() > 2) return {{role}, *rank};
      }
      const auto unit = unit_named(role, head);
      if (unit && tail.size() > 2 && word_among(stems, tail)) return {{role, *unit}};
    }
  }
  // These must not fall back on the default unnoticed.
  if (column.starts_with("duration")) return {{ColumnRole::duration, kUnknownUnit}};
  if (column.starts_with("energy")) return {{ColumnRole::energy, kUnknownUnit}};
  return {};
}

bool is_units_row(const CsvRow& row, const ColumnMeanings& meanings, std::size_t first_cell) {
  bool has_unit = false;
  for (std::size_t column = 0; column < meanings.size(); ++column) {
    const ColumnRole role = meanings[column].role;
    const std::string_view cell = row.cell(first_cell + column);
    if (units_of(role).empty() || cell.empty()) continue;
    if (cell.find_first_of("123456789") != std::string::npos || cell.starts_with('0')) return false;
    const std::vector<std::string> words = telling_words(column_name(cell));
    if (words.size() > 1 || (words.size() == 1 && !unit_named(role, words[0]))) return false;
    has_unit = has_unit || !words.empty() || cell.find("°") != std::string::npos ||
               column_name(cell).starts_with("deg");
  }
  return has_unit;
}

}  // namespace

const char* label_of(ColumnRole role) {
  return kRoleTitles[int(role)].label;
}

std::span<const ColumnUnit> units_of(ColumnRole role) {
  return kRoleTitles[int(role)].units;
}

std::optional<int> unit_named(ColumnRole role, std::string_view word) {
  const std::span<const ColumnUnit> units = units_of(role);
  for (int unit = 0; unit < std::ssize(units); ++unit) {
    if (word_among(units[unit].words, word)) return unit;
  }
  return std::nullopt;
}

std::optional<std::size_t> column_with(const ColumnMeanings& meanings, ColumnRole role) {
  const auto found = std::ranges::find(meanings, role, &ColumnMeaning::role);
  return found == meanings.end() ? std::nullopt
                                 : std::optional(std::size_t(found - meanings.begin()));
}

bool gives_place(const ColumnMeanings& meanings) {
  using enum ColumnRole;
  const auto has = [&](ColumnRole role) { return column_with(meanings, role).has_value(); };
  return (has(latitude) && has(longitude)) || (has(x) && has(y)) || has(place);
}

ColumnMeanings meanings_of(const std::vector<std::string>& columns) {
  using enum ColumnRole;
  ColumnMeanings meanings;
  std::array<std::size_t, kColumnRoleCount> best_rank{};
  best_rank.fill(std::string::npos);
  std::vector<std::size_t> ranks;
  for (const std::string& column : columns) {
    const auto [meaning, rank] = read_title(column);
    meanings.push_back(meaning);
    ranks.push_back(rank);
    best_rank[int(meaning.role)] = std::min(best_rank[int(meaning.role)], rank);
  }
  const bool has_angles = column_with(meanings, latitude) && column_with(meanings, longitude);
  const bool has_metres = !has_angles && column_with(meanings, x) && column_with(meanings, y);
  for (std::size_t column = 0; column < meanings.size(); ++column) {
    const ColumnRole role = meanings[column].role;
    const bool is_outranked =
        (role == name || role == place) && ranks[column] > best_rank[int(role)];
    if (is_outranked || ((role == latitude || role == longitude) && !has_angles) ||
        ((role == x || role == y) && !has_metres) ||
        (role == place && (has_angles || has_metres))) {
      meanings[column] = {};
    }
  }
  return meanings;
}

void take_up_units_row(CsvTable& table) {
  const ColumnMeanings meanings = meanings_of(table.columns);
  for (std::vector<CsvRow>* rows : {&table.rows, &table.remarks}) {
    for (auto row = rows->begin(); row != rows->end(); ++row) {
      const bool has_lone_mark = rows == &table.remarks && row->cells.size() == meanings.size() + 1;
      const std::size_t first_cell = has_lone_mark ? 1 : 0;
      if (row->cells.size() > meanings.size() + first_cell ||
          !is_units_row(*row, meanings, first_cell)) {
        if (rows == &table.rows) break;
        continue;
      }
      for (std::size_t column = 0; column < meanings.size(); ++column) {
        const ColumnRole role = meanings[column].role;
        const std::vector<std::string> words =
            telling_words(column_name(row->cell(first_cell + column)));
        if (units_of(role).empty() || words.empty() ||
            unit_named(role, words[0]) == meanings[column].unit)
          continue;
        table.columns[column] += '_' + words[0];
        table.titles[column] += " (" + words[0] + ')';
      }
      rows->erase(row);
      return;
    }
  }
}

}  // namespace sunward
