#pragma once

#include "planner/trials/policy.h"

namespace sunward {

/// What a rover does instead of a drive that proves too steep.
struct Detour {
  /// Where it drives by the quickest way that is really open, and until when it rests there.
  RoverState goal;
  bool gives_up = false;  ///< From there on it only retreats.
};

/// Leads the pilot on as if the drive were open, up to the first cell that the rover can reach. A
/// waypoint before that cell is lost, and with it the later ones unless it is optional. For a haven
/// before that cell, the nearest cell of any haven stands in.
Detour detour_for(Pilot& pilot, const Policy& policy, const DriveMap& true_drives,
                  const RoverState& state, int direction);

}  // namespace sunward
