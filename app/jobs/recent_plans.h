#pragma once

#include <optional>

#include "planner/core/job_control.h"
#include "planner/core/run_options.h"
#include "planner/mission/mission.h"
#include "planner/plan/plan.h"

// The latest plans wait in the cache, so that one shows at once after an undo and on reopening.
// Trouble with the disk is never an error: the plan is just absent.

namespace sunward {

void remember_plan(const Mission& mission, const Plan& plan, const RunOptions& options);

/// Only one that this very program made from the same mission and files.
std::optional<Plan> recent_plan(const Mission& mission, PlanMethod method,
                                const RunOptions& options);

/// One that the mission keeps, and that this version made from it as it is now.
std::optional<Plan> plan_kept_as_is(const Mission& mission, PlanMethod method,
                                    const RunOptions& options, const JobControl& control);

}  // namespace sunward
