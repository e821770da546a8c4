#pragma once

#include "planner/plan/plan.h"
#include "planner/plan/traverse.h"

namespace sunward {

/// The plan that a traverse from `start` amounts to, apart from what stops a waypoint that it
/// leaves undone. Its least energies keep `bound` at every step, with a retreat after any fault.
/// `mission_risks` has one for each step of the traverse, unless the policy is that retreat.
Plan described(const RecoveryTable& table, const Itinerary& itinerary, const RoverState& start,
               const Traverse& traverse, double bound, const JobControl& control,
               const std::vector<double>& mission_risks = {});

/// The engine counts along the itinerary, which lacks what is done and has via points as science.
/// This turns its plan into one that counts as the mission does.
Plan renumbered(Plan plan, const Itinerary& itinerary, const Mission& mission);

}  // namespace sunward
