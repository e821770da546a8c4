#pragma once

#include "planner/policy/strategy.h"
#include "planner/trials/policy.h"

namespace sunward {

/// Flies the policy with one first fault after another, and gathers those that end alike.
std::vector<Contingency> likeliest_contingencies(const Policy& policy, const Strategy& strategy,
                                                 const JobControl& control);

}  // namespace sunward
