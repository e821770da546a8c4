#pragma once

#include <optional>
#include <vector>

#include "planner/mission/mission.h"
#include "planner/terrain/data_source.h"
#include "planner/terrain/map_projection.h"

// Each pole has one wide, coarse map, which gives far shadows to any site that it covers.
namespace sunward {

inline constexpr const char* kSouthWideMapName = "south_pole_240m.tif";
inline constexpr const char* kNorthWideMapName = "north_pole_480m.tif";

const char* wide_map_name(MapProjection::Pole pole);

/// The wide map for a mission with these rasters of its own. Nothing if it is among them or is not
/// installed, or if the mission's ground is made up or has an open sky.
std::optional<DataSource> wide_map_for(const Mission& mission, const std::vector<DataSource>& own);

/// Throws `InputError` if the ground, which reaches so far from the region, lacks shadows that may
/// fall on it. That is a `MissingFileError` if installing the wide map would help.
void require_far_ground(const Mission& mission, const MapProjection& projection, double reach_m);

}  // namespace sunward
