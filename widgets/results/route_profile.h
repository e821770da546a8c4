#pragma once

#include "widgets/results/text_table.h"
#include "widgets/scene/scene.h"

// The ground and the light along the whole plan, as far as its haven.
namespace sunward {

/// A cell that the route enters.
struct ProfilePoint {
  double distance_m = 0;
  double height_m = 0;
  double slope_deg = 0;  ///< The cell's own, which the slope limit applies to.
  UnixTime time = 0;
  int waypoint = -1;  ///< The index of the last one that is done there.
};

std::vector<ProfilePoint> profile_of(const Results& results);

struct ShadowSpell {
  UnixTime from = 0;
  double length_s = 0;
};

/// The longest unbroken time for which the rover is not lit. In a drive it counts as in the cell
/// that it leaves for the first half, and in the one that it enters for the second.
ShadowSpell longest_shadow_of(const Results& results);

/// The distance, the climb, the steepest slope, the longest shadow and the least charge.
TextTable extremes_table(const Results& results);

}  // namespace sunward
