#pragma once

#include "planner/model/outcomes.h"

namespace sunward {

/// A rover whose halt has begun, as its policy is told. The policy may leave it halted for longer,
/// so that it goes on from a state which was foreseen.
struct Halted {
  RoverState state;  ///< As the halt begins.
  int halt = 0;
  int heading = kParked;  ///< `kParked` if it was struck standing.
  UnixTime free_at = 0;   ///< When the halt really ends.

  bool was_standing() const { return heading == kParked; }
  /// When the halt ends as tables and plans count it.
  UnixTime foreseen_end(const World& world) const {
    const Faults& faults = world.faults();
    return end_from(world,
                    was_standing() ? faults.end_of_piece(faults.piece_at(state.time)) : state.time);
  }
  /// The same if they count it from that time. One that would never end is not made longer.
  UnixTime end_from(const World& world, UnixTime time) const {
    const UnixTime end = world.end_of_halt(state.cell, std::max(time, state.time), halt);
    return end == kInfinity ? free_at : std::max(end, free_at);
  }
};

}  // namespace sunward
