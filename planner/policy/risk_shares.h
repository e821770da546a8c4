#pragma once

#include "planner/policy/strategy.h"

// Where a policy's risk lies, and what else follows from all its missions.
namespace sunward {

/// Fills in the plan's legs and shadows, whose waypoints are numbered as the mission's.
void add_risk_shares(Plan& plan, const Strategy& strategy, const Itinerary& itinerary);

/// For each of the mission's criteria. Science counts even if the rover is lost later.
std::vector<double> success_chances(const Strategy& strategy, const Itinerary& itinerary,
                                    const Mission& mission);

}  // namespace sunward
