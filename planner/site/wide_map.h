#pragma once

#include "planner/core/run_options.h"
#include "planner/mission/mission.h"
#include "planner/terrain/map_projection.h"

// Each pole has one wide, coarse map, which gives far shadows to any site that it covers.
namespace sunward {

inline constexpr const char* kSouthWideMapName = "south_pole_240m.tif";
inline constexpr const char* kNorthWideMapName = "north_pole_480m.tif";

const char* wide_map_name(MapProjection::Pole pole);

/// The mission with its pole's wide map as the last of `site.horizon_elevation`; unless that is not
/// installed or is named already, or the mission's ground is made up or has an open sky.
Mission with_wide_map(Mission mission, const RunOptions& options);

/// Throws `InputError` if the ground, which reaches so far from the region, lacks shadows that may
/// fall on it. That is a `MissingFileError` if installing the wide map would help.
void require_far_ground(const Mission& mission, const MapProjection& projection, double reach_m);

}  // namespace sunward
