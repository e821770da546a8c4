#pragma once

#include "planner/mission/mission.h"
#include "planner/terrain/grid_geometry.h"

namespace sunward {

struct PlanCost {
  double memory_bytes = 0;  ///< At most; real tables often take a third of it.
  double duration_s = 0;    ///< Roughly, on two cores.
};

/// What the recovery table will cost, as if the ground were flat. Instant.
PlanCost estimate_plan_cost(const Mission& mission, const GridGeometry& grid);

}  // namespace sunward
