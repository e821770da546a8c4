#pragma once

#include <filesystem>

#include "planner/core/run_options.h"
#include "planner/waypoints/waypoint_table.h"

namespace sunward {

/// From a text table, a workbook, or the points and polygons of a GeoPackage, GeoJSON, KML or
/// Shapefile, zipped or not. Throws `InputError`.
WaypointSheet read_waypoint_sheet(const std::filesystem::path& file, const ImportTarget& target);

/// Whether its name is that of one of those GIS formats.
bool is_vector_name(const std::filesystem::path& file);

/// Its sheet, with every guess taken.
WaypointTable read_waypoint_file(const std::filesystem::path& file,
                                 const ImportTarget& target = {});

/// With the mission's region, pole and dates. Reads no more of the elevation than its frame.
ImportTarget import_target(const Mission& mission, const Waypoint& defaults,
                           const RunOptions& options);

}  // namespace sunward
