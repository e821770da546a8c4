#pragma once

#include "planner/advice/why_not.h"

namespace sunward {

/// The waypoints that a plan does, or −1 if it does not even reach a haven as it should.
int progress_of(const Plan& plan, const Mission& mission);

/// The advice without its remedies. `plan` is the mission's own, and not complete.
Advice binding_cause(const Pipeline& pipeline, const Mission& mission, const Plan& plan,
                     const JobControl& control);

}  // namespace sunward
