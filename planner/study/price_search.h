#pragma once

#include "planner/study/policy.h"
#include "planner/study/strategy.h"

namespace sunward {

/// The best strategy that was found for a mission's bound.
struct PricedStrategy {
  std::shared_ptr<const RewardGround> ground;
  std::shared_ptr<Strategy> strategy;
  double value_upper_bound = 0;
  /// A table at about the right price, for a rover that the strategy did not foresee.
  std::shared_ptr<const RewardTable> rule;
};

/// Tries prices of loss until the best strategy is close to the bound that they prove. That is
/// never worse than following `known`, a traverse within the bound, and retreating after a fault.
PricedStrategy search_prices(const PolicyInputs& inputs, std::shared_ptr<const RewardGround> ground,
                             const Traverse& known, const JobControl& control);

}  // namespace sunward
