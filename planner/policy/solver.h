#pragma once

#include <functional>
#include <memory>

#include "planner/policy/strategy.h"

namespace sunward {

/// The policy with the most expected science that was found within the bound.
struct Solution {
  std::shared_ptr<const Reach> reach;
  std::shared_ptr<const Strategy> strategy;    ///< Null if none keeps the bound.
  std::shared_ptr<const RecoveryTable> table;  ///< That of the strategy, or else the finest.
  Resolution resolution;                       ///< Of the last pass.
  double retreat_risk = 1;                     ///< From the start. It is never too low.
  /// For a rover that the strategy did not foresee: the tables of the last pass and of the first.
  std::vector<std::shared_ptr<const RegretTable>> rules;
};

/// Solves the whole mission coarsely, and then again more finely wherever its policies go, until
/// that gains little. `on_rough` gets some of the solutions on the way, each within the bound.
Solution solve(PlanProblem problem, const std::function<void(const Solution&)>& on_rough,
               const JobControl& control);

}  // namespace sunward
