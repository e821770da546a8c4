#include "planner/policy/unharmed_traverse.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <optional>
#include <span>
#include <utility>

#include "planner/core/tuning.h"
#include "planner/table/retreat.h"

namespace sunward {
namespace {

/// `on_move` gets the regret that each move is expected to leave.
std::optional<std::vector<Action>> actions_of(
    const RegretTable& rule, int most_science, const JobControl& control,
    const std::function<void(const RoverState&, double)>& on_move = {}) {
  const PolicyGrid& grid = rule.grid();
  const World& world = grid.world();
  std::vector<Action> actions;
  RoverState state = grid.reach().problem().start;
  Habit habit;
  const auto take = [&](const Action& action) {
    actions.push_back(action);
    state = world.after(state, action, grid.itinerary());
    most_science -= int(action.kind == ActionKind::science);
    if (!action.is_rest()) habit.heading = heading_after(action);
  };
  std::ranges::for_each(grid.reach().problem().locked, take);
  while (!world.is_lost(state)) {
    control.throw_if_cancelled();
    if (most_science <= 0) state.waypoints_done = grid.last_stage();
    const auto advice = rule.best_move(state, habit);
    if (on_move) on_move(state, advice ? advice->move.cost : rule.regret_of_loss());
    if (!advice || advice->move.action.kind == ActionKind::end) break;
    state.waypoints_done = advice->stage;
    if (advice->move.route < 0) {
      take(advice->move.action);
      continue;
    }
    const RouteCopy copy = grid.graph().route_from(state.cell, advice->move.route);
    for (const int direction : copy.route().directions) take(Action::drive(direction));
  }
  for (Retreat retreat(grid.retreats()); !world.is_safe(state); take(retreat.next(state))) {
    if (world.is_lost(state)) return std::nullopt;
  }
  return actions;
}

/// Tries simpler forms of a traverse. The table rounds times and charges, which can make a wait or
/// a turn seem to pay. Here only the faults are valued by the table, and the rest is exact.
class Calming {
 public:
  Calming(const RegretTable& rule, const std::vector<Action>& actions, const JobControl& control)
      : rule_(rule), grid_(rule.grid()), world_(grid_.world()), control_(control) {
    steps_.push_back({grid_.reach().problem().start, Action::end(), kParked, 0, 1, kInfinity});
    replace(0, 0, actions);
  }

  std::vector<Action> run() {
    for (int round = 0; round < 2; ++round) {
      for (std::size_t i = 0; i < steps_.size(); ++i) cut_loop(i);
      for (std::size_t i = 0; i < steps_.size(); ++i) {
        while (i < steps_.size() && steps_[i].action.is_rest() && simplify_rest(i)) {
        }
      }
      if (round == 0 && grid_.graph().has_every_cell()) straighten_all();
    }
    return actions_between(0, steps_.size() - 1);
  }

 private:
  struct Step {
    RoverState state;
    Action action;
    int heading;
    double own_cost;  ///< Its toll, its science and its faults, as regret beyond that of a stop.
    double p_nominal;
    double cost = 0;  ///< From here on.
  };

  std::vector<Action> actions_between(std::size_t first, std::size_t end) const {
    std::vector<Action> actions;
    for (std::size_t i = first; i < end; ++i) actions.push_back(steps_[i].action);
    return actions;
  }

  Action calm_rest(const RoverState& state, UnixTime until) const {
    const Action rest = world_.best_rest(state, until);
    return is_short_rest(world_, state.time, rest) ? Action::wait(until) : rest;
  }

  bool simplify_rest(std::size_t i) {
    control_.throw_if_cancelled();
    const Step step = steps_[i];
    const Action& next = steps_[i + 1].action;
    if (next.is_rest() && replace(i, i + 2, {calm_rest(step.state, next.until)})) return true;
    if (replace(i, i + 1, {})) return true;

    // An earlier rest may take over its time, or it may come before the drives that led to it.
    const double length_s = step.action.until - step.state.time;
    std::size_t earlier = i;
    while (earlier > 0 && !steps_[earlier - 1].action.is_rest()) --earlier;
    if (earlier > 0) {
      std::vector<Action> actions = actions_between(earlier - 1, i);
      actions[0] = calm_rest(steps_[earlier - 1].state, actions[0].until + length_s);
      if (replace(earlier - 1, i + 1, actions)) return true;
    }
    if (!is_short_rest(world_, step.state.time, step.action)) return false;
    const UnixTime time = step.state.time;
    const UnixTime wait_end = std::max(step.action.until, time + tuning::kShortestWaitS + 1);
    return replace(i, i + 1, {Action::wait(wait_end)}) ||
           (world_.can_sleep() &&
            replace(i, i + 1,
                    {Action::sleep(time + tuning::kShortestSleepS + 1 + world_.wake_s())}));
  }

  // Where the rover comes back to a cell with no science done, a rest there may do as well.
  void cut_loop(std::size_t first) {
    if (steps_[first].action.kind == ActionKind::science) return;
    std::size_t end = first + 1;
    while (end + 1 < steps_.size() && steps_[end].action.kind != ActionKind::science) ++end;
    const RoverState state = steps_[first].state;
    for (end = std::min(end, steps_.size() - 1); end > first + 1; --end) {
      if (steps_[end].state.cell != state.cell) continue;
      control_.throw_if_cancelled();
      if (replace(first, end, {calm_rest(state, steps_[end].state.time)}) ||
          replace(first, end, {}))
        return;
    }
  }

  void straighten_all() {
    keeps_to_nodes_ = true;
    for (std::size_t end = steps_.size() - 1; end > 0;) {
      std::size_t first = end;
      while (first > 0 && steps_[first - 1].action.kind == ActionKind::drive) --first;
      straighten(first, end);
      end = first - std::min<std::size_t>(first, 1);
    }
  }

  // The shortest routes between two cells have two directions. This tries the two with one turn,
  // and then each half of the way.
  void straighten(std::size_t first, std::size_t end) {
    if (end >= steps_.size() || end < first + 2) return;
    control_.throw_if_cancelled();
    const GridGeometry& cells = world_.site().terrain->grid;
    int across =
        cells.column_of(steps_[end].state.cell) - cells.column_of(steps_[first].state.cell);
    int down = cells.row_of(steps_[end].state.cell) - cells.row_of(steps_[first].state.cell);
    std::vector<Action> drives;
    while (across != 0 || down != 0) {
      const auto sign = [](int count) { return int(count > 0) - int(count < 0); };
      int direction = 0;
      while (kColumnStep[direction] != sign(across) || kRowStep[direction] != sign(down))
        ++direction;
      drives.push_back(Action::drive(direction));
      across -= kColumnStep[direction];
      down -= kRowStep[direction];
    }
    for (int order = 0; order < 2; ++order, std::ranges::reverse(drives)) {
      const bool is_as_now = std::ranges::equal(drives, actions_between(first, end), {},
                                                &Action::direction, &Action::direction);
      if (is_as_now || replace(first, end, drives)) return;
    }
    straighten((first + end) / 2, end);
    straighten(first, (first + end) / 2);
  }

  /// Puts these actions in place of the steps from `first` up to `end`, if that costs less. Later
  /// rests keep their ends.
  bool replace(std::size_t first, std::size_t end, std::vector<Action> actions) {
    const std::size_t locked = grid_.reach().problem().locked.size();
    if (first < locked && steps_.size() > 1) return false;
    const std::size_t new_count = actions.size();
    for (std::size_t i = end; i < steps_.size(); ++i) actions.push_back(steps_[i].action);
    std::vector<int> stages(actions.size(), grid_.last_stage());
    for (std::size_t i = actions.size() - 1; i-- > 0;) {
      stages[i] = actions[i].kind == ActionKind::science ? actions[i].waypoint : stages[i + 1];
    }

    std::vector<Step> tail;
    Step step = steps_[first];
    HaltValues halts;
    for (std::size_t i = 0;; ++i) {
      if (i > new_count && is_same_start(step, steps_[end + i - new_count])) {
        tail.insert(tail.end(), steps_.begin() + std::ptrdiff_t(end + i - new_count), steps_.end());
        break;
      }
      if (stages[i] == grid_.last_stage() && first + i >= locked && world_.is_safe(step.state)) {
        const double toll = rule_.time_toll(step.state.time);
        tail.push_back({step.state, Action::end(), step.heading, toll, 0, toll});
        break;
      }
      step.action = actions[i];
      if (step.action.is_rest() && step.action.until <= step.state.time) continue;
      if (step.action.kind == ActionKind::sleep &&
          !world_.has_time_to_sleep(step.state.time, step.action.until)) {
        step.action = Action::wait(step.action.until);
      }
      if (!world_.is_allowed(step.state, step.action, grid_.itinerary())) return false;
      const RoverState next = world_.after(step.state, step.action, grid_.itinerary());
      if (world_.is_lost(next)) return false;
      // No playbook could follow a straighter way that leaves the band.
      if (i < new_count && step.action.kind == ActionKind::drive && keeps_to_nodes_ &&
          grid_.graph().node_at(next.cell) == kNoNode)
        return false;
      set_costs(step, next, stages[i], halts);
      tail.push_back(step);
      step.state = next;
      if (!step.action.is_rest()) step.heading = heading_after(step.action);
    }

    sum_costs(tail);
    if (tail.front().cost >= steps_[first].cost - rule_.calm().per_turn / 10) return false;
    steps_.resize(first);
    steps_.insert(steps_.end(), tail.begin(), tail.end());
    sum_costs(steps_);
    return true;
  }

  static bool is_same_start(const Step& one, const Step& other) {
    return one.state == other.state && one.heading == other.heading;
  }

  static void sum_costs(std::span<Step> steps) {
    for (std::size_t i = steps.size() - 1; i-- > 0;) {
      steps[i].cost = steps[i].own_cost + steps[i].p_nominal * steps[i + 1].cost;
    }
  }

  // Between nodes a halt is taken to be like one at the last node, for a look there is slow.
  void set_costs(Step& step, const RoverState& next, int stage, HaltValues& here) const {
    step.own_cost = rule_.calm().toll_of(world_, step.state, step.action, step.heading);
    if (step.action.kind != ActionKind::drive) {
      RoverState standing = step.state;
      standing.waypoints_done = stage;
      const Exposure exposure = rule_.exposure_of(standing, step.action);
      step.own_cost += exposure.fixed_cost - (1 - exposure.kept) * rule_.regret_of_stop();
      if (step.action.kind == ActionKind::science)
        step.own_cost += exposure.kept * rule_.regret_of_science(stage, step.state.time);
      step.p_nominal = exposure.kept;
      here = {};
      return;
    }
    const bool is_between = grid_.graph().node_at(next.cell) == kNoNode;
    const World& rough_world = grid_.retreats().table_world();
    std::array halting{Halting(rough_world, step.state, step.action.direction),
                       Halting(rough_world, next, step.action.direction)};
    HaltValues at_next;
    const auto after_halt = [&](const Outcome& outcome) {
      const bool has_moved = outcome.is_carried_out && !is_between;
      return (has_moved ? at_next : here).get(outcome.halt, [&] {
        RoverState halted =
            after_leg(has_moved ? next : step.state, halting[has_moved].through(outcome.halt));
        halted.waypoints_done = stage;
        return TimedValue{halted.time, rule_.regret(halted) - rule_.regret_of_stop()};
      });
    };
    step.own_cost += sum_over_faults(world_, step.state, step.action.direction,
                                     rule_.regret_of_loss() - rule_.regret_of_stop(), after_halt);
    step.p_nominal =
        chance_of_no_fault(world_, step.state.cell, step.action, next.time - step.state.time);
    if (!is_between) here = at_next;
  }

  const RegretTable& rule_;
  const PolicyGrid& grid_;
  const World& world_;
  const JobControl& control_;
  bool keeps_to_nodes_ = false;
  std::vector<Step> steps_;  ///< The last is the end.
};

}  // namespace

double worst_disappointment(const RegretTable& rule, const JobControl& control) {
  double worst = 0;
  actions_of(rule, rule.grid().last_stage(), control, [&](const RoverState& state, double regret) {
    worst = std::max(worst, regret - rule.regret(state));
  });
  return worst;
}

Traverse unharmed_traverse(const RegretTable& rule, int most_science, const JobControl& control) {
  const PolicyGrid& grid = rule.grid();
  const std::optional<std::vector<Action>> actions = actions_of(rule, most_science, control);
  if (!actions) return {};
  return play_whole(grid.retreats(), grid.itinerary(), grid.reach().problem().start,
                    Calming(rule, *actions, control).run());
}

}  // namespace sunward
