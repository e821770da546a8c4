#pragma once

#include "planner/plan/plan.h"
#include "planner/plan/traverse.h"

namespace sunward {

/// Follows the plan's traverse in the world as stated, and fills in its nominal charges and its
/// slack. `stated_itinerary` has no margins.
void add_slack(Plan& plan, const Traverse& traverse, const World& planned,
               const Itinerary& stated_itinerary);

}  // namespace sunward
