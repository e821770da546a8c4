#pragma once

#include <string>

#include "planner/model/science.h"
#include "planner/solve/plan.h"

namespace sunward {

/// Why the plan is not complete, in English; empty if it is. A `risk_bound` of 1 ignores faults.
std::string reason_for(const Plan& plan, const Itinerary& itinerary, double risk_bound);

}  // namespace sunward
