#pragma once

#include <vector>

#include "planner/plan/traverse.h"

namespace sunward {

/// The ground near each leg of a known plan, to which a closer search is confined.
class Corridor {
 public:
  /// The cells within `radius` drives of the science phase, from `first_step` on.
  Corridor(const DriveMap& drives, const Traverse& traverse, int first_step, int radius);

  bool holds(const RoverState& state) const {
    const std::vector<bool>& leg = legs_[state.waypoints_done];
    return !leg.empty() && leg[state.cell];
  }
  /// Summed over the legs.
  int cell_count() const { return cell_count_; }

 private:
  std::vector<std::vector<bool>> legs_;  ///< By the number of waypoints done.
  int cell_count_ = 0;
};

}  // namespace sunward
