#pragma once

#include <optional>
#include <string>
#include <vector>

#include "planner/core/errors.h"
#include "planner/core/time_number.h"
#include "planner/mission/mission.h"
#include "planner/terrain/map_projection.h"
#include "planner/waypoints/waypoint_columns.h"

namespace sunward {

/// What the mission that takes the waypoints tells about them.
struct ImportTarget {
  Waypoint defaults;  ///< For what no column gives.
  std::optional<MapBounds> region;
  MapProjection projection;
  std::optional<DateRange> dates;

  /// True without a region.
  bool holds(const Position& position) const;
};

/// Waypoints as a file or the clipboard has them, with what each column is taken to mean.
struct WaypointSheet {
  std::string source;  ///< Names it in messages.
  CsvTable table;
  ColumnMeanings meanings;
  std::vector<Problem> warnings;  ///< About the file.
  std::vector<Problem> guesses;   ///< About the meanings, for as long as they are not changed.
  std::string row_noun = "line";
  std::vector<Area> areas;  ///< For each row of a vector file; empty for a point.
};

struct WaypointTable {
  std::vector<Waypoint> waypoints;  ///< A name that the table does not give is empty.
  std::vector<Problem> warnings;    ///< Such as a column that was left out.
};

/// Throws `InputError` with the line of every bad cell.
WaypointTable waypoints_in(const WaypointSheet& sheet, const ImportTarget& target);

/// Absent if its cells give none.
std::optional<Position> place_in(const CsvRow& row, const ColumnMeanings& meanings,
                                 DecimalMark mark);

/// Takes out, with a warning, the waypoints that would stop all planning. Throws `InputError` if
/// none would be left.
void leave_out_strays(WaypointTable& table, const std::string& source, const ImportTarget& target);

}  // namespace sunward
