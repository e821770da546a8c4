#pragma once

#include "planner/policy/strategy.h"
#include "planner/trials/policy.h"

namespace sunward {

/// Flies the policy with every first fault in turn, as a what-if does, and gathers neighbours that
/// end alike. Waypoints count as in the mission.
std::vector<Contingency> contingencies_of(const Policy& policy, const Strategy& strategy,
                                          const JobControl& control);

}  // namespace sunward
