#include "planner/solve/reward_table.h"

#include "planner/core/parallel.h"

namespace sunward {

RewardGround::RewardGround(std::shared_ptr<const RecoveryTable> retreats, Itinerary itinerary,
                           const std::optional<RoverState>& start, const JobControl& control)
    : retreats_(std::move(retreats)),
      itinerary_(std::move(itinerary)),
      values_left_(itinerary_.size() + 1),
      driving_s_(itinerary_.size()),
      quests_(itinerary_.size()) {
  for (int waypoint = waypoint_count() - 1; waypoint >= 0; --waypoint) {
    values_left_[waypoint] = values_left_[waypoint + 1] + itinerary_[waypoint].value;
  }
  const RouteGraph& graph = retreats_->graph();
  const TableAxes& axes = retreats_->axes();
  parallel_for(0, waypoint_count(), [&](int waypoint) {
    control.throw_if_cancelled();
    const Science& science = itinerary_[waypoint];
    driving_s_[waypoint] = retreats_->driving_times().to(science.cells);
    Quest& quest = quests_[waypoint] = {&science, float(values_left_[waypoint])};
    quest.first_slots.resize(graph.node_count());
    for (NodeIndex node = 0; node < graph.node_count(); ++node) {
      const UnixTime last = science.latest - science.duration_s + kRouteSlackS -
                            (*driving_s_[waypoint])[graph.cell_of(node)];
      quest.last_slots.push_back(axes.slot_from(last + kRouteSlackS) - 1);
    }
  });
  if (start) set_first_slots(*start, control);
}

// By driving times and windows alone. A rover that may skip a waypoint has the next one's table
// wherever it has that one's.
void RewardGround::set_first_slots(const RoverState& start, const JobControl& control) {
  const RouteGraph& graph = retreats_->graph();
  Layer<UnixTime> arrivals = world().drives().driving_time_s_from({start.cell});
  for (UnixTime& time : arrivals) time += start.time;
  for (int waypoint = 0; waypoint < waypoint_count(); ++waypoint) {
    control.throw_if_cancelled();
    const bool is_past = waypoint < start.waypoints_done;
    for (NodeIndex node = 0; node < graph.node_count(); ++node) {
      quests_[waypoint].first_slots[node] = retreats_->axes().slot_from(
          is_past ? kInfinity : arrivals[graph.cell_of(node)] - kRouteSlackS);
    }
    if (is_past || waypoint + 1 == waypoint_count()) continue;
    const Science& science = itinerary_[waypoint];
    const UnixTime done =
        world().next_science_time(science, science.least_of(arrivals) - kRouteSlackS) +
        science.duration_s;
    const Layer<double> driving_s = world().drives().driving_time_s_from(science.cells);
    for (std::size_t cell = 0; cell < arrivals.size(); ++cell) {
      arrivals[cell] =
          std::min(done + driving_s[cell], science.is_optional ? arrivals[cell] : kInfinity);
    }
  }
}

double RewardGround::most_bytes() const {
  const TableAxes& axes = retreats_->axes();
  double rows = 0;
  for (const Quest& quest : quests_) {
    for (const int first : quest.first_slots) rows += axes.slot_count - first;
  }
  return rows / axes.slot_count / ValueTable::kBlockNodes *
         ValueTable::most_bytes(axes, ValueTable::kBlockNodes, Precision::single);
}

RewardTable::RewardTable(std::shared_ptr<const RewardGround> ground, double loss_price,
                         double risk_of_all_time, const JobControl& control)
    : ground_(std::move(ground)), loss_price_(loss_price) {
  constexpr double kShareOfValueWorthNoMemory = 2e-6;
  const RecoveryTable& retreats = ground_->retreats();
  const TableAxes& axes = retreats.axes();
  const double slot_cost = loss_price * risk_of_all_time / axes.slot_count;
  cost_per_s_ = slot_cost / axes.time_step_s;
  if (ground_->quests_.empty()) return;
  layers_ = sweep({.world = &ground_->world(),
                   .graph = &retreats.graph(),
                   .axes = axes,
                   .lost_cost = float(loss_price * (1 + risk_of_all_time)),
                   .slot_cost = float(slot_cost),
                   .tail_tolerance = float(
                       std::min(kShareOfValueWorthNoMemory * ground_->value_left(0), slot_cost)),
                   .quests = ground_->quests_,
                   .retreat = {&retreats.values(), float(loss_price)}},
                  control);
}

double RewardTable::regret_of_retreat(const RoverState& state, double risk) const {
  const UnixTime time = std::min(state.time, ground_->world().end_time());
  return ground_->value_left(state.waypoints_done) + loss_price_ * risk +
         cost_per_s_ * (time - ground_->world().start_time());
}

double RewardTable::regret(const RoverState& state) const {
  if (state.waypoints_done == ground_->waypoint_count()) {
    return regret_of_retreat(state, ground_->retreats().risk(state));
  }
  if (ground_->world().is_lost(state)) return layers_[state.waypoints_done].lost_value();
  return outlook(state.waypoints_done).cost(state);
}

double RewardTable::regret_on_grid(NodeIndex node, int slot, const RoverState& state) const {
  const bool retreats = state.waypoints_done == ground_->waypoint_count();
  const ValueTable& table = retreats ? ground_->retreats().values() : layers_[state.waypoints_done];
  return table.at(table.row(node, slot), state.energy_wh) * (retreats ? loss_price_ : 1);
}

double RewardTable::time_to_science_s(const RoverState& state) const {
  double least_s = kInfinity;
  const int end = end_of_choice(ground_->itinerary(), state.waypoints_done);
  for (int waypoint = state.waypoints_done; waypoint < end && least_s == kInfinity; ++waypoint) {
    const Science& science = ground_->itinerary()[waypoint];
    const double driving_s = (*ground_->driving_s_[waypoint])[state.cell];
    if (state.time + driving_s + science.duration_s <= science.latest) least_s = driving_s;
  }
  return least_s;
}

std::optional<Outlook::Move> RewardTable::best_move(const RoverState& state) const {
  const World& world = ground_->world();
  const Itinerary& itinerary = ground_->itinerary();
  const int done = state.waypoints_done;
  if (done == ground_->waypoint_count()) return std::nullopt;
  const double lost = layers_[done].lost_value();

  // Of equal moves it takes science, then the drive that gets it there soonest, then the wait.
  Outlook::Move best{.route = -1, .cost = lost};
  double best_rank = -kInfinity;
  double to_beat = lost;
  const auto consider = [&](const Outlook::Move& move, double rank) {
    if (move.cost > to_beat || (move.cost * kEqualCost >= best.cost && rank >= best_rank)) return;
    best = move;
    best_rank = rank;
    to_beat = std::min(to_beat, move.cost * kEqualCost);
  };
  const Action wait = grid_wait(layers_[done].axes(), state.time);
  for (int waypoint = done; waypoint < end_of_choice(itinerary, done); ++waypoint) {
    if (!itinerary[waypoint].holds(state.cell)) continue;
    const UnixTime start = world.next_science_time(itinerary[waypoint], state.cell, state.time);
    if (start >= wait.until) continue;
    const RoverState next =
        world.after_science(world.after_wait(state, start), itinerary, waypoint);
    const double skipped = ground_->value_left(done) - ground_->value_left(waypoint);
    const Action first = start > state.time ? Action::wait(start) : Action::science(waypoint);
    consider({first, next, -1, regret(next) + (world.is_lost(next) ? 0 : skipped)}, 0);
  }
  const UnixTime waiting_rank = 2 * world.end_time();
  const RoverState waited = world.after_wait(state, wait.until);
  consider({wait, waited, -1, regret(waited)}, waiting_rank);
  const double left_s = time_to_science_s(state);
  outlook(done).for_each_move(
      state, [this](const RoverState& next) { return regret(next); }, to_beat,
      [&](const Outlook::Move& move) {
        const double then_s = time_to_science_s(move.next);
        consider(move, then_s < left_s ? move.next.time + then_s : waiting_rank + move.next.time);
      });
  if (const auto sleep = outlook(done).sleep_if_needed(state, best.cost)) best = *sleep;

  // A regret below all that is left is proof of some hope. Otherwise the retreat decides.
  if (best.cost * kEqualCost < ground_->value_left(done)) return best;
  const double retreating = regret_of_retreat(state, ground_->retreats().safest_move(state).cost);
  return best.cost * kEqualCost * kEqualCost < retreating ? std::optional(best) : std::nullopt;
}

}  // namespace sunward
