#pragma once

#include "planner/policy/optimal_policy.h"

namespace sunward {

/// The plan of the mission's own route: with its times, or else with the best schedule along it.
/// After a fault the rover keeps to the line or retreats. It earns the most science within the
/// bound, or is as safe as it can be. The plan has no steps if the route cannot be driven at all.
Recommendation judge(const PolicyInputs& inputs, const JobControl& control);

/// A route of the user's own may leave out any waypoint, and still do the later ones.
Mission with_undone_optional(Mission mission, const Plan& plan);

}  // namespace sunward
