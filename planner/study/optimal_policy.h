#pragma once

#include "planner/study/policy.h"

namespace sunward {

/// The policy with the most expected science within the bound. `known` is a traverse that keeps it.
std::unique_ptr<Policy> make_optimal_policy(const PolicyInputs& inputs, const Traverse& known,
                                            const JobControl& control);

}  // namespace sunward
