#pragma once

#include <optional>
#include <string>
#include <vector>

#include "planner/core/run_options.h"
#include "planner/gis/nasa_terrain.h"
#include "planner/mission/mission.h"

// What a mission lacks of NASA's terrain, and how it uses a window of it.
namespace sunward {

/// Whether the mission would find a data file of this name.
bool is_installed(const std::string& name, const Mission& mission = {});

/// The files that the mission names, lacks and can have made. The wide map of their pole comes
/// first if it is missing too, since they are checked against it.
std::vector<TerrainFile> missing_terrain(Mission mission);

struct TerrainNeeds {
  std::vector<TerrainFile> missing;  ///< In the order in which to fetch them.
  /// The mission on a fine window, if its own elevation is coarse or missing.
  std::optional<Mission> refined;
  std::vector<std::string> warnings;
};

/// With `pixel_m`, the window is of that map, however fine the mission's own elevation is. Reads no
/// pixels. Throws `InputError`.
TerrainNeeds terrain_needs(const Mission& mission, std::optional<double> pixel_m,
                           const RunOptions& options);

/// The window becomes the elevation. The mission keeps a cell size and a height error of its own.
Mission on_window(Mission mission, const TerrainFile& window);

}  // namespace sunward
