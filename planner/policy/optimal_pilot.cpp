#include "planner/policy/optimal_pilot.h"

#include <algorithm>
#include <utility>

#include "planner/table/retreat.h"

namespace sunward {
namespace {

/// Follows a strategy: its traverse, then the playbook of its first fault, and at last a retreat.
/// Only under stress does the rover fall behind what those assume, and then it asks the table.
class OptimalPilot : public Pilot {
 public:
  using Rules = std::vector<std::shared_ptr<const RegretTable>>;

  OptimalPilot(const Strategy& strategy, const Rules& rules, int last_stage)
      : strategy_(strategy),
        rules_(rules),
        last_stage_(last_stage),
        world_(strategy.table()->world()) {}

  Decision decide(const RoverState& state, std::optional<int> halt) override {
    const Mode before = mode_;
    std::optional<Decision> decision;
    if (mode_ == Mode::traverse) decision = on_traverse(state, std::exchange(halt, {}));
    if (mode_ == Mode::playbook) decision = by_playbook(state, halt);
    if (mode_ == Mode::table) decision = by_table(state, halt.has_value());
    if (!decision) decision = {retreat_->next(state), Phase::retreat};
    decision->is_new_plan = before != Mode::retreat && (mode_ != before || halt.has_value());
    return *decision;
  }

 private:
  enum class Mode { traverse, playbook, table, retreat };

  std::nullopt_t begin_retreat(const RecoveryTable& table) {
    mode_ = Mode::retreat;
    retreat_.emplace(table);
    return std::nullopt;
  }

  /// Leaves for the table if the rover is too late or too low for the state that was assumed.
  bool keeps_up(const RoverState& state, const RoverState& assumed) {
    if (state.cell == assumed.cell && state.time <= assumed.time &&
        world_.after_wait(state, assumed.time).energy_wh + kEnergyToleranceWh >=
            assumed.energy_wh) {
      return true;
    }
    mode_ = Mode::table;
    follower_ = {};
    return false;
  }

  std::optional<Decision> on_traverse(const RoverState& state, std::optional<int> halt) {
    const Traverse& traverse = strategy_.traverse();
    if (halt) {
      const bool has_arrived = state.cell == traverse.steps[step_].state.cell;
      const Continuation& continuation =
          strategy_.first_fault(step_ - int(!has_arrived), *halt).continuation();
      if (!continuation.book) return begin_retreat(*strategy_.table());
      mode_ = Mode::playbook;
      book_ = continuation.book.get();
      play_ = book_->root(continuation.root);
      return std::nullopt;
    }
    const TraverseStep& step = traverse.steps[step_];
    const Phase phase = step_ < traverse.first_retreat_step ? Phase::science : Phase::retreat;
    if (!keeps_up(state, step.state)) return std::nullopt;
    if (state.time < step.state.time) return Decision{Action::wait(step.state.time), phase};
    if (step.action.kind != ActionKind::end) ++step_;
    return Decision{step.action, phase};
  }

  std::optional<Decision> by_playbook(const RoverState& state, std::optional<int> halt) {
    if (is_under_way_) {
      if (const std::optional<Action> action = go_on(state, halt)) return Decision{*action, phase_};
    }
    const RecoveryTable& retreats = *book_->retreats();
    if (play_ == Playbook::kLost) return begin_retreat(retreats);
    const Playbook::Play& play = (*book_)[play_];
    if (!keeps_up(state, play.state)) return std::nullopt;
    const bool seeks_science = play.state.waypoints_done < last_stage_;
    phase_ = seeks_science && !play.is_retreat() ? Phase::science : Phase::retreat;
    if (state.time < play.state.time) return Decision{Action::wait(play.state.time), phase_};
    if (play.is_retreat()) return begin_retreat(retreats);

    is_under_way_ = play.action.kind != ActionKind::end;
    halted_s_.reset();
    route_ = book_->route_of(play);
    follower_ = play.route < 0
                    ? RouteFollower()
                    : RouteFollower(world_, retreats.graph(), retreats.axes(), state.time, route_);
    return Decision{play.action, phase_};
  }

  /// The next action of the play that is under way; or nothing, once it has turned to the next
  /// play.
  std::optional<Action> go_on(const RoverState& state, std::optional<int> halt) {
    const Playbook::Play& play = (*book_)[play_];
    const std::span<const CellIndex> cells = route_.route().cells;
    if (halt && play.stops_to_think) {
      play_ =
          book_->after_halt(play, int(std::ranges::find(cells, state.cell) - cells.begin()), *halt);
    } else {
      if (halt) halted_s_ = halted_s_.value_or(0) + world_.drives().halts()[*halt].duration_s;
      if (const std::optional<Action> action = follower_.next(world_, state)) return action;
      play_ = state.cell != cells.back() ? Playbook::kLost
              : halted_s_                ? book_->after_delay(play, *halted_s_)
                                         : book_->after_no_fault(play);
    }
    is_under_way_ = false;
    return std::nullopt;
  }

  std::optional<Decision> by_table(const RoverState& state, bool after_fault) {
    if (after_fault) follower_ = {};
    if (const auto action = follower_.next(world_, state)) return Decision{*action, Phase::science};
    std::optional<RegretTable::Advice> best;
    const PolicyGrid* grid = nullptr;
    for (const auto& rule : rules_) {
      const auto advice = rule->best_move(state);
      // The first pass's table serves only where the finer one knows of no science.
      if (advice && (!best || advice->stage < best->stage)) {
        best = advice;
        grid = &rule->grid();
      }
      if (best && best->stage < grid->last_stage()) break;
    }
    if (!best || best->stage == grid->last_stage()) return begin_retreat(*strategy_.table());
    follower_ = RouteFollower(world_, grid->graph(), grid->axes(), state, best->move);
    return Decision{best->move.action, Phase::science};
  }

  const Strategy& strategy_;
  const Rules& rules_;
  int last_stage_;
  const World& world_;
  Mode mode_ = Mode::traverse;
  int step_ = 0;
  const Playbook* book_ = nullptr;
  Playbook::Index play_ = Playbook::kLost;
  Phase phase_ = Phase::science;
  bool is_under_way_ = false;
  std::optional<double> halted_s_;  ///< On the route so far; nothing without a halt.
  RouteCopy route_;
  RouteFollower follower_;
  std::optional<Retreat> retreat_;
};

class StrategyPolicy : public Policy {
 public:
  StrategyPolicy(PolicyInputs inputs, std::shared_ptr<const Strategy> strategy,
                 OptimalPilot::Rules rules)
      : Policy(std::move(inputs)), strategy_(std::move(strategy)), rules_(std::move(rules)) {}

  std::unique_ptr<Pilot> new_pilot(const JobControl& /*control*/) const final {
    return std::make_unique<OptimalPilot>(*strategy_, rules_, int(inputs().itinerary.size()));
  }

 private:
  std::shared_ptr<const Strategy> strategy_;
  OptimalPilot::Rules rules_;
};

}  // namespace

std::shared_ptr<Policy> strategy_policy(PolicyInputs inputs,
                                        std::shared_ptr<const Strategy> strategy,
                                        std::vector<std::shared_ptr<const RegretTable>> rules) {
  return std::make_shared<StrategyPolicy>(std::move(inputs), std::move(strategy), std::move(rules));
}

}  // namespace sunward
