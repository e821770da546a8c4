#pragma once

#include "planner/policy/solver.h"
#include "planner/trials/policy.h"

namespace sunward {

/// The solution must have a strategy, and outlive the pilot.
std::unique_ptr<Pilot> pilot_for(const Solution& solution);

}  // namespace sunward
