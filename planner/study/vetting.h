#pragma once

#include "planner/study/policy.h"

// What flying a policy adds to what its tables prove.
namespace sunward {

/// The risk of a retreat from the start of `inputs`, where `proven` is known to be no lower. If
/// that is needlessly high, flights give a closer figure, which is too low in under one case in a
/// million.
double close_retreat_risk(const PolicyInputs& inputs, double proven, const JobControl& control);

}  // namespace sunward
