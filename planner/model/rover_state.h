#pragma once

#include "planner/core/units.h"
#include "planner/terrain/grid_geometry.h"

namespace sunward {

struct RoverState {
  CellIndex cell = 0;
  UnixTime time = 0;
  double energy_wh = 0;
  int waypoints_done = 0;  ///< Those that it skipped for a later one count too.
  bool operator==(const RoverState&) const = default;
};

/// `fault` and `lost` occur only in trials. `end` is the stop in a safe state. Every `sleep`
/// is followed by a `wake`.
enum class ActionKind { drive, wait, science, fault, end, lost, sleep, wake };

/// `science` lasts until the last waypoint is done; `retreat` is the way to a haven.
enum class Phase { science, retreat };

struct EnergySample {
  UnixTime time = 0;
  double energy_wh = 0;
};

/// The names that the JSON results use. `Phase::retreat` is "return".
const char* name_of(ActionKind kind);
const char* name_of(Phase phase);

}  // namespace sunward
