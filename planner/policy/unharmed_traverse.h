#pragma once

#include "planner/policy/regret_table.h"

namespace sunward {

/// What the rule does from the start while nothing breaks, less the rests and turns that do not pay
/// their tolls. It gives up after `most_science` waypoints. Not survived if that loses the rover.
Traverse unharmed_traverse(const RegretTable& rule, int most_science, const JobControl& control);

/// The most by which, on that way, the best real move is worse than what the table promised.
double worst_disappointment(const RegretTable& rule, const JobControl& control);

}  // namespace sunward
