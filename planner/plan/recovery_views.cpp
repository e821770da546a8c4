#include "planner/plan/recovery_views.h"

#include "planner/core/parallel.h"
#include "planner/table/retreat.h"

namespace sunward {
namespace {

template <typename Value, typename OfCell>
Layer<Value> over_open_cells(const World& world, Value if_blocked, OfCell of_cell) {
  Layer<Value> layer(world.cell_count(), if_blocked);
  parallel_for(0, world.cell_count(), [&](CellIndex cell) {
    if (world.drives().is_open(cell)) layer[cell] = Value(of_cell(cell));
  });
  return layer;
}

// The table knows nothing of times before the mission, and no battery holds more than it can.
RoverState within_table(const World& world, CellIndex cell, UnixTime time, double energy_wh) {
  return {cell, std::max(time, world.start_time()),
          std::min(energy_wh, world.battery().capacity_wh)};
}

RecoveryAdvice advice_from(const RecoveryTable& table, const RoverState& state,
                           const auto& action_in) {
  const World& world = table.world();
  if (world.is_lost(state) || !world.drives().is_open(state.cell) ||
      state.time < world.start_time()) {
    return {1, ActionKind::lost, state.cell};
  }
  const RoverState held = within_table(world, state.cell, state.time, state.energy_wh);
  const Action action = action_in(held);
  RecoveryAdvice advice{table.risk(held), action.kind, state.cell};
  if (action.kind == ActionKind::drive) {
    advice.to += world.drives().toward(action.direction).cell_offset;
  } else if (action.is_rest()) {
    advice.wait_s = world.spells_of(held, action, {}).front().to - held.time;
  }
  return advice;
}

}  // namespace

RecoveryAdvice recovery_advice(const RecoveryTable& table, const RoverState& state) {
  return advice_from(table, state, [&](const RoverState& at) { return Retreat(table).next(at); });
}

Layer<float> recovery_risk_layer(const RecoveryTable& table, UnixTime time, double energy_wh) {
  return over_open_cells<float>(table.world(), NAN, [&](CellIndex cell) {
    return table.risk(within_table(table.world(), cell, time, energy_wh));
  });
}

Layer<float> charge_needed_layer(const RecoveryTable& table, UnixTime time, double risk_bound) {
  const World& world = table.world();
  return over_open_cells<float>(world, NAN, [&](CellIndex cell) {
    const RiskCurve risks = table.curve(cell, std::max(time, world.start_time()));
    const auto is_enough = [&](double energy_wh) { return risks.at(energy_wh) <= risk_bound; };
    double too_little_wh = world.battery().reserve_wh;
    double enough_wh = world.battery().capacity_wh;
    if (!is_enough(enough_wh)) return kInfinity;
    if (is_enough(too_little_wh)) return too_little_wh;
    for (int halving = 0; halving < 14; ++halving) {
      const double middle_wh = (too_little_wh + enough_wh) / 2;
      (is_enough(middle_wh) ? enough_wh : too_little_wh) = middle_wh;
    }
    return enough_wh;
  });
}

Layer<RecoveryAdvice> recovery_advice_layer(const RecoveryTable& table, UnixTime time,
                                            double energy_wh) {
  return over_open_cells<RecoveryAdvice>(table.world(), {}, [&](CellIndex cell) {
    // Looking ahead for waits to join into a sleep would take too long in every cell.
    return advice_from(table, within_table(table.world(), cell, time, energy_wh),
                       [&](const RoverState& state) { return table.safest_move(state).action; });
  });
}

}  // namespace sunward
