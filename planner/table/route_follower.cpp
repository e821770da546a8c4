#include "planner/table/route_follower.h"

namespace sunward {

RouteFollower::RouteFollower(const World& world, const RouteGraph& graph, const TableAxes& axes,
                             UnixTime time, RouteCopy taken)
    : route_(std::move(taken)) {
  const Route route = route_.route();
  if (route.drive_count() == 0) return;
  const double duration_s = route.duration_s(world.drives());
  const auto expect = [&](UnixTime arrival) {
    if (arrival == kInfinity) return;
    expected_slots_.push_back(axes.slot_from(arrival + kRouteSlackS));
    last_expected_ = axes.time_of(expected_slots_.back());
  };
  expect(time + duration_s);
  const Delays& delays = graph.delays();
  for (int delay = 0; delay < delays.count(); ++delay) {
    expect(time + duration_s + delays.halted_s(delay) +
           delays.link_wait_s(route, time, duration_s, delay));
  }
}

std::optional<Action> RouteFollower::next(const World& world, const RoverState& state) {
  const Route route = route_.route();
  if (driven_ < route.drive_count() && state.cell == route.cells[driven_ + 1]) ++driven_;
  if (driven_ == route.drive_count()) return std::nullopt;

  const int direction = route.directions[driven_];
  const UnixTime start =
      world.can_drive(state.cell, state.time, direction)
          ? state.time
          : world.link().next_clear_time(
                route.cells.subspan(driven_, 2), state.time,
                world.drives().toward(direction).duration_s(state.cell) + kRouteSlackS / 2);
  if (start > last_expected_) return std::nullopt;
  return start > state.time ? Action::wait(start) : Action::drive(direction);
}

}  // namespace sunward
