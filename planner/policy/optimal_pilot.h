#pragma once

#include "planner/policy/strategy.h"
#include "planner/trials/policy.h"

namespace sunward {

/// The policy that flies a strategy. A rover that the strategy did not foresee asks `rules`, the
/// finest first; without any it retreats.
std::shared_ptr<Policy> strategy_policy(PolicyInputs inputs,
                                        std::shared_ptr<const Strategy> strategy,
                                        std::vector<std::shared_ptr<const RegretTable>> rules = {});

}  // namespace sunward
