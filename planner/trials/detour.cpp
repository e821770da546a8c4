#include "planner/trials/detour.h"

#include <algorithm>
#include <utility>

namespace sunward {
namespace {

// Those that look safe with the present charge come first.
CellIndex nearest_haven_cell(const World& world, const RoverState& state,
                             const Layer<double>& reach_s) {
  CellIndex nearest = state.cell;
  std::pair least(true, kInfinity);
  for (int haven = 0; haven < world.safety().haven_count(); ++haven) {
    for (const CellIndex cell : world.safety().usable_cells(haven)) {
      const UnixTime arrival = state.time + reach_s[cell];
      if (arrival > world.safety().deadline(haven)) continue;
      const std::pair rank(!world.is_safe({cell, arrival, state.energy_wh}), arrival);
      if (rank < std::exchange(least, std::min(least, rank))) nearest = cell;
    }
  }
  return nearest;
}

}  // namespace

Detour detour_for(Pilot& pilot, const Policy& policy, const DriveMap& true_drives,
                  const RoverState& state, int direction) {
  const World& world = policy.table().world();
  const Itinerary& itinerary = policy.inputs().itinerary;
  const Layer<double> reach_s = true_drives.driving_time_s_from({state.cell});
  RoverState led = world.after_drive(state, direction);
  while (!world.is_lost(led)) {
    if (reach_s[led.cell] < kInfinity) return {led};
    const Action action = pilot.decide(led).action;
    if (action.kind == ActionKind::end) break;
    if (action.kind == ActionKind::science && !itinerary[action.waypoint].is_optional) {
      return {state, true};
    }
    led = world.after(led, action, itinerary);
  }
  RoverState goal = state;
  goal.cell = nearest_haven_cell(world, state, reach_s);
  // With nowhere better to go, it lets time pass before it looks again.
  if (goal.cell == state.cell) goal.time = grid_wait(policy.table().axes(), state.time).until;
  return {goal, true};
}

}  // namespace sunward
