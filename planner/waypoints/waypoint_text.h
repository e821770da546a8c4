#pragma once

#include <string>
#include <string_view>

#include "planner/waypoints/waypoint_table.h"

namespace sunward {

/// Finds the table in CSV or a pasted spreadsheet range, and guesses what its columns mean: by
/// their titles, and by where their values would fall. `source` names the text in messages.
/// Throws `InputError` if there is no table; one without a place is for `waypoints_in` to refuse.
WaypointSheet parse_waypoint_sheet(std::string_view bytes, const std::string& source,
                                   const ImportTarget& target);

}  // namespace sunward
