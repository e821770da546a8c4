#pragma once

#include "planner/radio/relays.h"
#include "planner/sky/surroundings.h"

namespace sunward {

/// 1 for each cell from which an antenna so high sees the lander's, on every one of these grounds,
/// with its skyline `raised_deg` higher. A cell over finer pixels must see it from its corners too.
Layer<std::uint8_t> cells_in_sight(const Relays::Lander& lander,
                                   std::span<const TerrainLevel> grounds, const GridGeometry& cells,
                                   double antenna_height_m, double raised_deg,
                                   const JobControl& control);

}  // namespace sunward
