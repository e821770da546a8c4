#pragma once

#include <vector>

#include "planner/plan/traverse.h"

namespace sunward {

/// For each step, the least charge with which the remaining steps are survived within `bound`.
std::vector<double> least_energies_wh(const RecoveryTable& table, const Itinerary& itinerary,
                                      const Traverse& traverse, double bound,
                                      const JobControl& control);

}  // namespace sunward
