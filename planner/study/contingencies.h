#pragma once

#include "planner/study/policy.h"
#include "planner/study/strategy.h"

namespace sunward {

/// Flies the policy with one first fault after another, and gathers those that end alike.
std::vector<Contingency> likeliest_contingencies(const Policy& policy, const Strategy& strategy,
                                                 const JobControl& control);

}  // namespace sunward
