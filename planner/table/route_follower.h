#pragma once

#include <optional>
#include <vector>

#include "planner/table/look_ahead.h"

namespace sunward {

/// A route of several drives that a rover has set out on. It keeps to it even after a fault, for
/// that is the rover whose cost the table holds.
class RouteFollower {
 public:
  RouteFollower() = default;
  RouteFollower(const World& world, const RouteGraph& graph, const TableAxes& axes, UnixTime time,
                RouteCopy taken);
  /// Nothing to do, unless the move begins one of the graph's routes.
  RouteFollower(const World& world, const RouteGraph& graph, const TableAxes& axes,
                const RoverState& state, const LookAhead::Move& move)
      : RouteFollower(world, graph, axes, state.time,
                      move.route < 0 ? RouteCopy() : graph.route_from(state.cell, move.route)) {}

  /// The next drive, or a wait until the link allows it. Nothing once the rover has arrived, or is
  /// later than any outcome that the table counts on.
  std::optional<Action> next(const World& world, const RoverState& state);

  bool is_following() const { return driven_ < route_.route().drive_count(); }

  /// The grid times at which the table expects the rover at the route's end: one for each outcome.
  const std::vector<int>& expected_slots() const { return expected_slots_; }

 private:
  RouteCopy route_;
  int driven_ = 0;
  std::vector<int> expected_slots_;
  UnixTime last_expected_ = 0;
};

}  // namespace sunward
