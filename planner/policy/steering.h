#pragma once

#include "planner/model/science.h"

namespace sunward {

/// The share of the science that a metre in each cell costs the recommended plan: in soft keep-out
/// areas, and far from the mission's own route if it is to stay near that. Empty if none does.
Layer<float> avoided_ground(const Mission& mission, const Site& site);

/// A waypoint of no value is still done where that costs next to nothing, and a via point after
/// the last science where it costs little.
Itinerary with_some_value(Itinerary itinerary);

}  // namespace sunward
