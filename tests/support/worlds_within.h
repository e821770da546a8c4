#pragma once

#include <string>
#include <vector>

#include "planner/core/chance.h"
#include "planner/trials/truths.h"

// Worlds that differ from the stated one, built without the engine's own worst case.
namespace sunward::test {

/// No error, the worst corner, three other corners and two points inside. Below 0 is kinder.
std::vector<Margins> errors_within(const Margins& margins, Chance& chance);

Truth wrong_by(const Margins& error, const Policy& policy);

/// Empty if the policy does the same without a fault as in its own world, and loses no more trials
/// than it predicts.
std::string broken_promise(const Policy& policy, const Truth& truth, int trials);

}  // namespace sunward::test
