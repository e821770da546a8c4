#include "planner/policy/regret_table.h"

#include <algorithm>
#include <utility>

#include "planner/core/tuning.h"

namespace sunward {

RegretTable::RegretTable(std::shared_ptr<const PolicyGrid> grid, double loss_price,
                         const Calm& calm, const JobControl& control, double steps_forgiven)
    : grid_(std::move(grid)),
      world_(grid_->retreats().table_world()),
      loss_price_(loss_price),
      calm_(calm),
      all_value_(grid_->reach().value_left(grid_->reach().problem().start.waypoints_done)),
      noise_((kEqualCost - 1) * all_value_ / 2),
      // A loss must not be a way round the tolls.
      stages_(sweep({.world = &world_,
                     .graph = &grid_->graph(),
                     .axes = grid_->axes(),
                     .stop_cost = float(all_value_),
                     .lost_cost = float(all_value_ + loss_price + calm.most_in_all),
                     .tolls = calm.tolls,
                     .forgiven_s = steps_forgiven * grid_->axes().time_step_s,
                     .tail_tolerance = float(calm.tolls.per_rest / 100),
                     .goals = grid_->goals(),
                     .options = grid_->reach().problem().options},
                    control)) {}

double RegretTable::regret(const RoverState& state) const {
  if (world_.is_lost(state)) return regret_of_loss();
  const double by_table = look_ahead(state.waypoints_done).cost(state);
  if (by_table <= all_value_) return by_table;
  // The last table has times of its own, which tell better whether a retreat is still in time.
  if (world_.is_safe(state)) return std::min(by_table, regret_of_retreat(state, 0));
  const int last = grid_->last_stage();
  return state.waypoints_done == last ? by_table : std::min(by_table, look_ahead(last).cost(state));
}

double RegretTable::regret_of_science(int waypoint, UnixTime time) const {
  const double value = grid_->itinerary()[waypoint].value;
  return value > 0 ? time_toll(time) * value / all_value_ - value : 0;
}

std::optional<RegretTable::Advice> RegretTable::best_move(const RoverState& state,
                                                          const Habit& habit) const {
  Advice best{state.waypoints_done, best_in_stage(state, habit)};
  const auto least_in = [&](int stage) { return grid_->goals()[stage].least_cost; };
  const auto consider = [&](int stage) {
    RoverState turned = state;
    turned.waypoints_done = stage;
    const bool is_last = stage == grid_->last_stage();
    const bool is_in_run = grid_->reach().run_of(stage) != stage;
    if (is_in_run && !grid_->itinerary()[stage].holds(state.cell)) return;
    // A stage's table holds all later ones too, so it seems as good as the best of those.
    if (!is_last && regret(turned) > best.move.cost + calm_.tolls.per_rest) return;
    const LookAhead::Move move = best_in_stage(turned, habit);
    // Going on with no hope of science is giving up.
    if (move.cost < best.move.cost + (is_last ? noise_ : -noise_)) best = {stage, move};
  };
  for (int stage = state.waypoints_done + 1;
       stage < grid_->last_stage() && grid_->itinerary()[stage - 1].is_optional &&
       least_in(stage) < best.move.cost;
       ++stage) {
    consider(stage);
  }
  if (state.waypoints_done < grid_->last_stage() && all_value_ <= best.move.cost + noise_) {
    consider(grid_->last_stage());
  }
  return best.move.cost * kEqualCost < regret_of_loss() ? std::optional(best) : std::nullopt;
}

LookAhead::Move RegretTable::best_in_stage(const RoverState& state, const Habit& habit) const {
  const int stage = state.waypoints_done;
  if (stage == grid_->last_stage() && world_.is_safe(state)) {
    return {Action::end(), state, -1, regret_of_retreat(state, 0)};
  }
  LookAhead::Move best =
      science_move(state).value_or(LookAhead::Move{.route = -1, .cost = regret_of_loss()});
  if (grid_->reach().run_of(stage) == stage) {
    const auto [drive, least] = best_drive(state, habit, best.cost);
    if (least < best.cost - noise_) {
      best = drive;
      best.cost = least;
    }
  }
  return best_rest(state, best.cost).value_or(best);
}

std::optional<LookAhead::Move> RegretTable::science_move(const RoverState& state) const {
  const int stage = state.waypoints_done;
  if (stage == grid_->last_stage() || !grid_->itinerary()[stage].holds(state.cell)) return {};
  // Whether science may begin is for the true light to say.
  const World& world = grid_->world();
  const UnixTime start = world.next_science_time(grid_->itinerary()[stage], state.cell, state.time);
  if (start > state.time + grid_->axes().time_step_s) return std::nullopt;
  const RoverState ready = world.after_wait(state, start);
  const RoverState next = world.after_science(ready, grid_->itinerary(), stage);
  if (world.is_lost(next)) return std::nullopt;
  return LookAhead::Move{start > state.time ? Action::wait(start) : Action::science(stage), next,
                         -1,
                         exposure_of(ready, Action::science(stage))
                             .with(regret(next) + regret_of_science(stage, state.time))};
}

std::pair<LookAhead::Move, double> RegretTable::best_drive(const RoverState& state,
                                                           const Habit& habit,
                                                           double to_beat) const {
  const int stage = state.waypoints_done;
  const RouteGraph& graph = grid_->graph();
  const LookAhead ahead = look_ahead(stage);
  const double leaving = !habit.route ? 0
                                      : std::min(calm_.leaving_route,
                                                 tuning::kBoundsWorthLeavingRoute * loss_price_ *
                                                     grid_->reach().problem().settings.risk_bound);
  LookAhead::Move best{.route = -1, .cost = regret_of_loss()};
  double least = kInfinity;
  double least_with_habit = kInfinity;
  const auto consider = [&](const LookAhead::Move& move, const Route& route, double dislike) {
    const double cost = move.cost + calm_.tolls.of_route(world_.drives(), route);
    dislike += calm_.toll_of_turn(habit.heading, route.directions[0]);
    least = std::min(least, cost);
    to_beat = std::min(to_beat, cost + dislike);
    if (cost + dislike <
        std::exchange(least_with_habit, std::min(least_with_habit, cost + dislike)))
      best = move;
  };

  unsigned planned_directions = 0;
  const auto is_on_route = [&](CellIndex cell) {
    bool is_on = false;
    habit.route->for_each_drive(stage, cell, habit.next_drive,
                                [&](int /*drive*/) { is_on = true; });
    return is_on;
  };
  if (habit.route) {
    habit.route->for_each_drive(stage, state.cell, habit.next_drive, [&](int drive) {
      const Route route = habit.route->route_from(drive, graph);
      if (route.drive_count() == 0) return;
      planned_directions |= 1U << route.directions[0];
      if (graph.has_every_cell()) return;
      const auto move = ahead.move_along(route, PlannedRoute::kFirstIndex + drive, state, to_beat);
      if (move) consider(*move, route, 0);
    });
  }
  ahead.for_each_move(
      state, [this](const RoverState& next) { return regret(next); }, to_beat,
      [&](const LookAhead::Move& move, const Route& route) {
        const bool is_planned = graph.has_every_cell() && route.drive_count() == 1 &&
                                (planned_directions >> route.directions[0] & 1) != 0;
        const bool rejoins = habit.route && planned_directions == 0 && is_on_route(route.end());
        consider(move, route, is_planned || rejoins ? 0 : leaving);
      });
  return {best, least};
}

// The table keeps no values for a rover at rest, so this tries one end after another, until one is
// as good as the table says or no later one can be.
std::optional<LookAhead::Move> RegretTable::best_rest(const RoverState& state,
                                                      double to_beat) const {
  const NodeIndex node = grid_->graph().node_at(state.cell);
  if (node == kNoNode) return std::nullopt;
  const ValueTable& table = stages_[state.waypoints_done];
  const double toll = calm_.tolls.per_rest;
  const LookAhead ahead = look_ahead(state.waypoints_done);
  const double good_enough = ahead.cost(state) + toll / 8 + noise_;
  std::optional<LookAhead::Move> best;
  for (const bool sleeps : {false, true}) {
    if (sleeps && !world_.can_sleep()) break;
    RoverState rested = state;
    Exposure exposure;
    for (int slot = table.slot_from(node, state.time);
         slot < grid_->axes().slot_count && to_beat > good_enough; ++slot) {
      const UnixTime time = table.time_of(node, slot);
      if (time <= state.time + kRouteSlackS) continue;
      ahead.expose(exposure, node, rested, time, slot);
      rested = world_.after(rested, sleeps ? world_.sleep_spell(state.cell, rested.time, time)
                                           : world_.wait_spell(state.cell, rested.time, time));
      double cost = exposure.with(ahead.settled_cost(node, slot, rested.energy_wh));
      if (cost >= to_beat) break;
      RoverState end = rested;
      if (sleeps) {
        end = world_.after(rested, world_.wake_spell(state.cell, time, time + world_.wake_s()));
        cost = exposure.with(regret(end));
      }
      if (cost + toll >= to_beat - noise_) continue;
      to_beat = cost + toll;
      best =
          LookAhead::Move{sleeps ? Action::sleep(end.time) : Action::wait(time), end, -1, to_beat};
    }
  }
  return best;
}

}  // namespace sunward
