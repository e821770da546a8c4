#include "planner/table/look_ahead.h"

#include "planner/core/tuning.h"

namespace sunward {

RouteOutcomes::RouteOutcomes(const World& world, const RouteGraph& graph, const ValueTable& table,
                             const Route& route, UnixTime time)
    : world_(world),
      table_(table),
      end_(graph.node_at(route.end())),
      route_(route),
      time_(time),
      duration_s_(route.duration_s(world.drives())),
      odds_(graph.delays().odds_of(route)),
      late_(world, graph.delays(), route, time, duration_s_),
      late_count_(graph.delays().count()) {}

RouteOutcomes::Outcome RouteOutcomes::at_grid_time(double chance, double unspoilt, Leg leg,
                                                   UnixTime arrival) const {
  const int slot = table_.slot_from(end_, arrival + kRouteSlackS);
  if (slot < table_.axes().slot_count) {
    world_.append(leg, world_.idle_spell(leg.cell, leg.time, table_.time_of(end_, slot)));
  }
  const double kept = chance * unspoilt * world_.faults().survival(leg.time - time_);
  return {kept, slot, leg.stretch, chance - kept};
}

RouteOutcomes::Outcome RouteOutcomes::nominal() const {
  return at_grid_time(odds_.nominal, 1, route_.leg_from(world_, time_), time_ + duration_s_);
}

std::optional<RouteOutcomes::Outcome> RouteOutcomes::next_late() {
  if (next_late_ == late_count_) return std::nullopt;
  const Leg leg = late_.next();
  return at_grid_time(odds_.late[next_late_++], late_.unspoilt(), leg, leg.time);
}

double CostCurve::at(double energy_wh) const {
  double least = table_->lost_value();
  for (const Way& way : ways_) {
    const double start_wh = way.before.after(energy_wh);
    double cost = way.fixed_cost;
    for (auto term = way.terms.begin(); term != way.terms.end() && cost < least; ++term) {
      cost += term->chance * table_->at(*term->row, term->stretch.after(start_wh));
    }
    least = std::min(least, cost);
  }
  return least;
}

Action grid_wait(const TableAxes& axes, UnixTime time) {
  const int slot = axes.slot_from(time);
  return Action::wait(axes.time_of(axes.time_of(slot) > time ? slot : slot + axes.slots_per_wait));
}

std::optional<Action> LookAhead::rest_before(const Route& route, UnixTime time) const {
  if (!world_.drive_needs_earth()) return Action::end();
  const UnixTime clear = world_.link().next_clear_time(
      route.cells, time, route.duration_s(world_.drives()) + kRouteSlackS);
  if (clear == time) return Action::end();
  const CellIndex cell = route.cells.front();
  if (clear > world_.end_time() || graph_.node_at(cell) != kNoNode) return std::nullopt;
  // Chosen for a full battery, so that it is the same rest for every charge.
  return world_.best_rest({cell, time, world_.battery().capacity_wh}, clear);
}

double LookAhead::cost_along(const Route& route, const RoverState& state, double to_beat,
                             double enough) const {
  const NodeIndex end = graph_.node_at(route.end());
  RouteOutcomes outcomes = outcomes_of(route, state.time);
  double cost = fixed_cost(outcomes) + worth(outcomes.nominal(), end, state.energy_wh);
  if (moves_ == Moves::likely && cost > to_beat * outcomes.p_nominal() + fixed_cost(outcomes))
    return kInfinity;
  while (cost <= to_beat) {
    if (const double most = cost + outcomes.p_left() * table_.lost_value(); most < enough)
      return most;
    const auto late = outcomes.next_late();
    if (!late) break;
    const double of_late = worth(*late, end, state.energy_wh);
    cost += of_late;
    // The longest delays take the longest to work out, and seldom decide a choice.
    if (moves_ == Moves::likely && world_.faults().has_families() && late->chance > 0 &&
        outcomes.p_left() < tuning::kDelaysWorthALook)
      return cost + outcomes.p_left() * of_late / (late->chance + late->spoilt);
  }
  return cost;
}

double LookAhead::fault_cost(const Route& route, const RoverState& state) const {
  const NodeIndex end = graph_.node_at(route.end());
  RouteOutcomes outcomes = outcomes_of(route, state.time);
  double cost =
      fixed_cost(outcomes) + outcomes.p_nominal() * table_.lost_value() *
                                 (1 - world_.faults().survival(route.duration_s(world_.drives())));
  while (const auto late = outcomes.next_late()) cost += worth(*late, end, state.energy_wh);
  return cost;
}

double LookAhead::cost_by_ramps(const RoverState& state, double enough) const {
  double least = table_.lost_value();
  graph_.for_each_route(state.cell, [&](const Route& route) {
    if (least <= enough) return;
    if (const std::optional<Action> rest = rest_before(route, state.time)) {
      const RoverState start = world_.after(state, *rest, {});
      least = std::min(least, exposure_of_wait(start.time - state.time)
                                  .with(cost_along(route, start, least,
                                                   world_.faults().has_families() ? enough : 0)));
    }
  });
  return least;
}

CostCurve LookAhead::curve(CellIndex cell, UnixTime time) const {
  CostCurve curve;
  curve.table_ = &table_;
  if (const NodeIndex node = graph_.node_at(cell); node != kNoNode) {
    const int slot = table_.axes().slot_from(time);
    Leg wait = world_.begin(cell, time);
    world_.append(wait, world_.idle_spell(cell, time, table_.axes().time_of(slot)));
    const Exposure exposure = exposure_of_wait(wait.time - time, table_.axes().time_step_s);
    curve.ways_.push_back({world_.battery().idle(),
                           exposure.fixed_cost,
                           {{exposure.kept, wait.stretch, &table_.row(node, slot)}}});
    return curve;
  }
  graph_.for_each_route(cell, [&](const Route& route) {
    const std::optional<Action> rest = rest_before(route, time);
    if (!rest) return;
    const Leg before = world_.leg_of({cell, time}, *rest, {});
    RouteOutcomes outcomes = outcomes_of(route, before.time);
    const Exposure exposure = exposure_of_wait(before.time - time);
    CostCurve::Way way{before.stretch, exposure.with(fixed_cost(outcomes))};
    for (std::optional outcome = outcomes.nominal(); outcome; outcome = outcomes.next_late()) {
      way.fixed_cost += exposure.kept * outcome->spoilt * table_.lost_value();
      way.terms.push_back({exposure.kept * outcome->chance, outcome->stretch,
                           &table_.row(graph_.node_at(route.end()), outcome->slot)});
    }
    curve.ways_.push_back(std::move(way));
  });
  return curve;
}

std::optional<LookAhead::Move> LookAhead::move_along(const Route& route, int index,
                                                     const RoverState& state,
                                                     double to_beat) const {
  const std::optional<Action> rest = rest_before(route, state.time);
  if (!rest) return std::nullopt;
  const RoverState start = world_.after(state, *rest, {});
  const double cost = std::min<double>(
      exposure_of_wait(start.time - state.time).with(cost_along(route, start, to_beat)),
      table_.lost_value());
  if (cost > to_beat) return std::nullopt;
  const Leg leg = route.leg_from(world_, start.time);
  const RoverState next{leg.cell, leg.time, leg.stretch.after(start.energy_wh),
                        state.waypoints_done};
  if (rest->is_rest()) return Move{*rest, next, -1, cost};
  return Move{Action::drive(route.directions[0]), next, index, cost};
}

// The row is a mix of this and the struck row, unless that is the lower.
double LookAhead::settled_cost(NodeIndex node, int slot, double energy_wh) const {
  const double mixed = table_.at(table_.row(node, slot), energy_wh);
  const ValueTable* const struck = table_.struck();
  if (!struck) return mixed;
  const double chance = world_.faults().strike_chance(table_.axes().time_step_s);
  const double excess = std::max(0.0, struck->at(struck->row(node, slot), energy_wh) - mixed);
  return std::max(0.0, mixed - excess * chance / std::max(1 - chance, 1e-3));
}

void LookAhead::expose(Exposure& so_far, NodeIndex node, const RoverState& state, UnixTime until,
                       int slot) const {
  const Faults& faults = world_.faults();
  if (!faults.go_by_time()) return;
  const double survival = faults.survival(until - state.time);
  const double chance = faults.strike_chance(until - state.time);
  double if_struck = table_.lost_value();
  if (const ValueTable* const struck = table_.struck(); struck && node != kNoNode) {
    if_struck = struck->at(struck->row(node, slot),
                           world_.after_idling(state, table_.time_of(node, slot)).energy_wh);
  }
  so_far.fixed_cost +=
      so_far.kept * ((1 - survival) * table_.lost_value() + survival * chance * if_struck);
  so_far.kept *= survival * (1 - chance);
}

Exposure LookAhead::exposure_of(RoverState state, const Action& action,
                                const Itinerary& itinerary) const {
  Exposure exposure;
  if (!world_.faults().go_by_time()) return exposure;
  const NodeIndex node = graph_.node_at(state.cell);
  for (Spell spell : world_.spells_of(state, action, itinerary)) {
    for (const UnixTime end = spell.to; spell.from < end; spell.from = spell.to) {
      const bool goes_by_steps = table_.struck() && node != kNoNode;
      const int slot = goes_by_steps ? table_.slot_from(node, spell.from + kRouteSlackS) : 0;
      spell.to = goes_by_steps && slot < table_.axes().slot_count
                     ? std::min(end, table_.time_of(node, slot))
                     : end;
      expose(exposure, node, state, spell.to, slot);
      state = world_.after(state, spell);
    }
  }
  return exposure;
}

// The sweep keeps no values for a sleeping rover, so this tries one time of waking after another.
// It has the true charge, which is at least the table's, so one of them is as good as the table.
std::optional<LookAhead::Move> LookAhead::sleep_if_needed(const RoverState& state,
                                                          double least_cost) const {
  const TableAxes& axes = table_.axes();
  const NodeIndex node = graph_.node_at(state.cell);
  const int now = axes.slot_from(state.time);
  if (!world_.can_sleep() || node == kNoNode || axes.time_of(now) != state.time) {
    return std::nullopt;
  }
  const double promised = settled_cost(node, now, state.energy_wh) * kEqualCost;
  std::optional<Move> best;
  RoverState asleep = state;
  Exposure exposure;
  for (int slot = now + 1; slot < axes.slot_count && least_cost > promised; ++slot) {
    expose(exposure, node, asleep, axes.time_of(slot), slot);
    asleep = world_.after(asleep, world_.sleep_spell(state.cell, asleep.time, axes.time_of(slot)));
    if (world_.is_lost(asleep) || exposure.fixed_cost >= least_cost) break;
    Spell waking = world_.wake_spell(state.cell, asleep.time, asleep.time + world_.wake_s());
    waking.load_w = std::max(waking.load_w, world_.faults().strike_w());
    const RoverState awake = world_.after(asleep, waking);
    const int woken = axes.slot_from(awake.time);
    const double cost = exposure.with(
        exposure_of_wait(world_.wake_s(), axes.time_step_s - (axes.time_of(woken) - awake.time))
            .with(after_waiting(node, awake, woken)));
    if (cost >= least_cost) continue;
    least_cost = cost;
    best = Move{Action::sleep(awake.time), awake, -1, cost};
  }
  return best;
}

}  // namespace sunward
