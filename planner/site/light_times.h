#pragma once

#include "planner/mission/mission.h"
#include "planner/sky/sample_times.h"
#include "planner/terrain/grid_geometry.h"

namespace sunward {

/// Of light that is computed from the terrain. The least light of a step wastes about half of that
/// step at each sunrise and sunset, so `step_s` is divided as finely as the site's size allows.
SampleTimes light_times(const Mission& mission, const GridGeometry& grid);

}  // namespace sunward
