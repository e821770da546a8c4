#pragma once

#include <string>

#include "planner/mission/mission.h"
#include "planner/solve/plan.h"

namespace sunward {

/// Why the plan is not complete, in English; empty if it is.
std::string plan_reason(const Plan& plan, const Mission& mission);

}  // namespace sunward
