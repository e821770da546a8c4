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

/// The size in rows that the passes of a recommended plan are measured against.
double usual_plan_rows(double cell_hours, int waypoint_count);

/// About the most memory that the recommended plan takes, besides the site.
double recommended_plan_bytes(const Mission& mission, const GridGeometry& grid);

inline double cell_hours_of(const Mission& mission, const GridGeometry& grid) {
  return grid.cell_count() * (mission.end_time - mission.start.time) / kSecondsPerHour;
}

}  // namespace sunward
