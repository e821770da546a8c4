#pragma once

#include "planner/trials/fault_clock.h"
#include "planner/trials/truths.h"

namespace sunward {

/// Flies a policy in continuous time and energy. `log` may be null.
TrialOutcome fly(const Policy& policy, const Truth& truth, FaultClock faults,
                 const JobControl& control, TrialLog* log);

}  // namespace sunward
