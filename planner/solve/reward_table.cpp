#include "planner/solve/reward_table.h"

namespace sunward {

RewardTable::RewardTable(const RecoveryTable& recovery, const RouteGraph& graph, const Itinerary& itinerary,
                         const TableAxes& axes, double loss_price, const JobControl& control)
    : recovery_(recovery),
      world_(recovery.world()),
      graph_(graph),
      itinerary_(itinerary),
      loss_price_(loss_price) {
  constexpr float kRegretWorthNoMemory = 1e-5F;
  const int count = int(itinerary.size());
  layers_.reserve(count + 1);
  for (int left = 0; left <= count; ++left) {
    layers_.push_back(sweep({.world = &world_,
                             .graph = &graph,
.axes = axes,
                             .lost_cost = float(loss_price + left),
                             .stop_cost = float(left),
                             .action_cost = float(kActionCost),
                             .tail_tolerance = kRegretWorthNoMemory,
                             .science = left > 0 ? &itinerary[count - left] : nullptr,
                             .after_science = left > 0 ? &layers_.back() : nullptr},
                            control));
  }
}

double RewardTable::regret(const RoverState& state) const {
  const ValueTable& table = layer(state);
  if (world_.is_lost(state)) return table.lost_value();
  const double going_on = outlook(state).cost(state);
  if (!world_.is_safe(state)) return going_on;
  return std::min(going_on, double(itinerary_.size()) - state.waypoints_done);
}

Action RewardTable::action(const RoverState& state, Errand& errand) const {
  if (const std::optional<Action> action = errand.next(world_, state)) return *action;

  const double lost = layer(state).lost_value();
  Outlook::Move best{.route = -1, .cost = lost};
  const auto consider = [&](const Outlook::Move& move) {
    if (move.cost < best.cost) best = move;
  };
  const auto consider_action = [&](const Action& action, double cost) {
    consider({action, {}, -1, cost + regret(world_.after(state, action, itinerary_))});
  };
  if (world_.is_safe(state)) {
    consider({Action::end(), state, -1, double(itinerary_.size()) - state.waypoints_done});
  }
  if (world_.is_allowed(state, Action::science(), itinerary_)) {
    consider_action(Action::science(), 0);
  }
  consider_action(grid_wait(layer(state).axes(), state.time), kActionCost);
  outlook(state).for_each_move(
      state, [this](const RoverState& next) { return regret(next); }, best.cost, consider);
  if (const auto sleep = outlook(state).sleep_if_needed(state, best.cost)) consider(*sleep);

  if (best.cost < lost) {
    errand = Errand(world_, graph_, layer(state).axes(), state, best);
  } else {
    best = recovery_.safest_move(state);
    errand = Errand(world_, recovery_.graph(), recovery_.axes(), state, best);
  }
  return best.action;
}

}  // namespace sunward
