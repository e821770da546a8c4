#pragma once

#include <optional>
#include <vector>

#include "planner/sky/ephemeris.h"

namespace sunward {

struct OrbitState {
  UnixTime time = 0;
  Celestial position_km{};
  Celestial velocity_km_s{};
};

/// Under the Moon's gravity alone. The state must be that of a closed orbit.
Celestial two_body_position_km(const OrbitState& state, UnixTime time);

/// A run of states without a manoeuvre between them.
struct OrbitArc {
  UnixTime from = 0;  ///< It may be used only from this time to that.
  UnixTime to = 0;
  std::vector<OrbitState> states;  ///< At least two, in order of time.

  /// On the cubic through the two states around that time. Nothing if they are so far apart that
  /// the orbit turns by much between them.
  std::optional<Celestial> position_km(UnixTime time) const;
};

}  // namespace sunward
