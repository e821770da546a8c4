#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "planner/core/csv.h"

// What each column of a table of waypoints means, as far as its title tells.
namespace sunward {

enum class ColumnRole {
  unused,
  name,
  latitude,
  longitude,
  x,
  y,
  place,  ///< Both coordinates, as text or WKT.
  duration,
  energy,
  earliest,
  latest,
  needs_sun,
  needs_earth,
  value,
  pinned,
  may_be_skipped,
};
inline constexpr int kColumnRoleCount = int(ColumnRole::may_be_skipped) + 1;

struct ColumnUnit {
  const char* label;
  double factor;           ///< To degrees north or east, metres, seconds or watt-hours.
  std::string_view words;  ///< Its spellings, parted by spaces.
};

/// Indices into `units_of`, for the roles whose units are told apart.
enum : int {
  kUnknownUnit = -1,
  kUsualUnit = 0,
  kSouthOrWest = 1,
  kRadians = 2,
  kKilometres = 1,
  kLonLat = 1,
  kLatLon = 2
};

struct ColumnMeaning {
  ColumnRole role = ColumnRole::unused;
  int unit = kUsualUnit;
  bool operator==(const ColumnMeaning&) const = default;
};
using ColumnMeanings = std::vector<ColumnMeaning>;

const char* label_of(ColumnRole role);
/// Empty for a role without a unit.
std::span<const ColumnUnit> units_of(ColumnRole role);
/// `word` is spelt as by `column_name`.
std::optional<int> unit_named(ColumnRole role, std::string_view word);

/// Of several columns that could give the name or the place, only the best has that role.
ColumnMeanings meanings_of(const std::vector<std::string>& columns);

std::optional<std::size_t> column_with(const ColumnMeanings& meanings, ColumnRole role);
bool gives_place(const ColumnMeanings& meanings);

/// Moves a row of units, below the header or in a comment, into the columns' names.
void take_up_units_row(CsvTable& table);

}  // namespace sunward
