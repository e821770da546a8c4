#pragma once

#include "planner/plan/flight_rules.h"
#include "planner/plan/traverse.h"
#include "planner/trials/policy.h"

namespace sunward {

/// Rules for a traverse that keep the bound with nearly the `expected_value` of its policy; or else
/// the best that were found. Without a fault they give that traverse, to the minute.
FlightRules find_flight_rules(const PolicyInputs& inputs, const Traverse& traverse,
                              double expected_value, const JobControl& control);

}  // namespace sunward
