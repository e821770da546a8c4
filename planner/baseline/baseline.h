#pragma once

#include <memory>

#include "planner/baseline/planning.h"
#include "planner/trials/policy.h"

// The paper's plans and online policies. The recommended plan depends on none of this.
namespace sunward {

struct BaselinePlan {
  Planned planned;
  std::shared_ptr<const RecoveryTable> table;  ///< A finer one than it was given, if that helped.
};

BaselinePlan risk_bounded_plan(const PolicyInputs& inputs, const JobControl& control);

/// Never slower than `bounded`. `inputs` has the table of that.
BaselinePlan risk_agnostic_plan(const PolicyInputs& inputs, const Traverse& bounded,
                                const JobControl& control);

/// A policy that sets out on `first`, which was made with the table of `inputs`.
std::shared_ptr<const Policy> baseline_policy(PolicyKind kind, const PolicyInputs& inputs,
                                              Traverse first, const JobControl& control);

/// The search's part of the inputs.
PlanRequest request_of(const PolicyInputs& inputs);

}  // namespace sunward
