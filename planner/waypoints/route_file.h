#pragma once

#include <filesystem>

#include "planner/waypoints/waypoint_table.h"

namespace sunward {

struct RouteFile {
  RoutePoints points;
  std::vector<Problem> warnings;
};

/// From the line of a GIS file, or its lines on end; or else from a table of places, in their
/// order. Throws `InputError`, also for a place outside the target's region.
RouteFile read_route_file(const std::filesystem::path& file, const ImportTarget& target);

}  // namespace sunward
