#pragma once

#include <vector>

#include "planner/plan/plan.h"
#include "planner/plan/traverse.h"

namespace sunward {

/// For each long rest and each detour: what goes wrong when the traverse is flown without it.
/// Waypoints are numbered as the mission's.
std::vector<Reason> reasons_for(const World& world, const Traverse& traverse,
                                const Itinerary& itinerary);

/// The quickest drives that the ground allows, with both ends.
std::vector<CellIndex> direct_way(const World& world, CellIndex from, CellIndex to);

}  // namespace sunward
