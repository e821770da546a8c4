#include "planner/solve/errand.h"

namespace sunward {

Errand::Errand(const World& world, const RouteGraph& graph, const TableAxes& axes,
               const RoverState& state, const Outlook::Move& move) {
  if (move.route < 0) return;
  route_ = graph.route_from(state.cell, move.route);
  const Route route = route_.route();
  const double duration_s = route.duration_s(world.drives());
  const auto expect = [&](UnixTime arrival) {
    if (arrival == kInfinity) return;
    expected_slots_.push_back(axes.slot_from(arrival + kRouteSlackS));
    last_expected_ = axes.time_of(expected_slots_.back());
  };
  expect(state.time + duration_s);
  const Delays& delays = graph.delays();
  for (int delay = 0; delay < delays.count(); ++delay) {
    expect(state.time + duration_s + delays.halted_s(delay) +
           delays.link_wait_s(route, state.time, duration_s, delay));
  }
}

std::optional<Action> Errand::next(const World& world, const RoverState& state) {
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
