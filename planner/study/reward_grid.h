#pragma once

#include "planner/solve/reward_table.h"

namespace sunward {

/// The risk that is worth as much as the whole of the mission's time.
inline double risk_of_all_time(double risk_bound) {
  return std::min(0.005 * risk_bound, 1e-4);
}

/// The ground for a mission's reward tables. Its grid is that of `table` where a layer for each
/// waypoint allows, coarser for a large mission and finer in time for a small one. Throws
/// `LimitError` if the tables would not fit in memory.
std::shared_ptr<const RewardGround> reward_ground(const std::shared_ptr<const RecoveryTable>& table,
                                                  const Mission& mission,
                                                  const std::optional<RoverState>& start,
                                                  const RunOptions& options,
                                                  const JobControl& control);

}  // namespace sunward
