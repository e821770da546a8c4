#pragma once

#include "planner/mission/mission.h"
#include "planner/terrain/grid_geometry.h"

namespace sunward {

/// 0, 1 or 2: the Sun's and Earth's are one set if they are seen from the same height.
int horizon_set_count(const Mission& mission);

/// The most that `load_site` holds at once. `pixels` is `grid`, unless they are finer.
double site_bytes(const Mission& mission, const GridGeometry& grid, const GridGeometry& pixels,
                  int sample_count);

}  // namespace sunward
