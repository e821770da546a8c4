#pragma once

#include <optional>
#include <vector>

#include "planner/solve/outlook.h"

namespace sunward {

/// A route of several drives that a rover has set out on. It keeps to it even after a fault, for
/// that is the rover whose cost the table holds.
class Errand {
 public:
  Errand() = default;
  /// Nothing to do, unless the move begins such a route.
  Errand(const World& world, const RouteGraph& graph, const TableAxes& axes,
         const RoverState& state, const Outlook::Move& move);

  /// The next drive, or a wait until the link allows it. Nothing once the rover has arrived, or is
  /// later than any outcome that the table counts on.
  std::optional<Action> next(const World& world, const RoverState& state);

  /// The grid times at which the table expects the rover at the route's end: one for each outcome.
  const std::vector<int>& expected_slots() const { return expected_slots_; }

 private:
  RouteCopy route_;
  int driven_ = 0;
  std::vector<int> expected_slots_;
  UnixTime last_expected_ = 0;
};

}  // namespace sunward
