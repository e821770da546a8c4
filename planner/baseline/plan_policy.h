#pragma once

#include "planner/baseline/planning.h"
#include "planner/trials/policy.h"

namespace sunward {

/// What a policy that follows plans does after a fault.
enum class Replanning {
  never,        ///< It retreats.
  whole_bound,  ///< It plans again, with all of β for the new plan, as in the paper.
  budgeted,     ///< It plans again, within a share of what the last plan left of its budget.
};

/// Follows `first` and then the recovery policy; from the start if `first` is not survived.
std::unique_ptr<Policy> make_plan_policy(const PolicyInputs& inputs, const PlanRequest& request,
                                         const Traverse& first, Replanning replanning,
                                         const JobControl& control);

}  // namespace sunward
