#pragma once

#include <string>
#include <vector>

#include "planner/mission/mission.h"

// A mission's criteria of success, in terms of its waypoints.
namespace sunward {

/// Indices into `waypoints`. Via points have none.
std::vector<int> waypoints_named(const Mission& mission, const std::string& name);

/// A criterion for the rest of a valid mission.
struct Requirement {
  std::vector<bool> counts;  ///< By waypoint. Those that are already done do not.
  int needed = 0;            ///< 0 if it is already met.
};
Requirement requirement_of(const Criterion& criterion, const Mission& mission);

/// After an edit that left the criteria alone: they follow a renamed waypoint, and lose a deleted
/// one. None asks for fewer waypoints than it did, so the result may be invalid.
void follow_waypoints(const Mission& before, Mission& after);

}  // namespace sunward
