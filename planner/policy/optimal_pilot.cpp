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

  OptimalPilot(const Strategy& strategy, const Rules& rules, const Itinerary& itinerary)
      : strategy_(strategy),
        rules_(rules),
        itinerary_(itinerary),
        world_(strategy.table()->world()) {}

  Decision decide(const RoverState& state) override {
    const Mode before = mode_;
    std::optional<Decision> decision;
    if (mode_ == Mode::traverse) decision = on_traverse(state);
    if (mode_ == Mode::playbook) decision = by_playbook(state);
    if (mode_ == Mode::table) decision = by_table(state);
    if (!decision) decision = {retreat_->next(state), Phase::retreat};
    decision->is_new_plan = std::exchange(has_new_plan_, false) || mode_ != before;
    return *decision;
  }

  UnixTime release(const Halted& halted) override {
    has_new_plan_ = mode_ != Mode::retreat;
    if (mode_ == Mode::traverse) return after_first_fault(halted);
    if (mode_ == Mode::playbook) return after_later_fault(halted);
    if (mode_ == Mode::retreat) return retreat_->release(halted);
    follower_ = {};
    return halted.free_at;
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

  UnixTime retreat_after(const Halted& halted, const RecoveryTable& table,
                         UnixTime counted_from = -kInfinity) {
    begin_retreat(table);
    return retreat_->release(halted, counted_from);
  }

  // A rover that has no hope if it is left halted goes on as soon as it can.
  UnixTime go_to(Playbook::Index play, const Halted& halted) {
    const UnixTime foreseen = halted.foreseen_end(world_);
    mode_ = Mode::playbook;
    play_ = play;
    is_under_way_ = false;
    const bool is_hopeless =
        play == Playbook::kLost || ((*book_)[play].is_retreat() && (*book_)[play].risk >= 1);
    return is_hopeless && halted.free_at < foreseen ? retreat_after(halted, *book_->retreats())
                                                    : foreseen;
  }

  UnixTime after_first_fault(const Halted& halted) {
    const std::vector<TraverseStep>& steps = strategy_.traverse().steps;
    int step = step_ - int(halted.state.cell != steps[step_].state.cell);
    int halt = halted.halt;
    if (halted.was_standing()) {
      step = std::max(0, step_ - 1);
      const std::optional<int> strike =
          strike_at(world_, steps[step].state, steps[step].action, itinerary_, halted.state.time);
      if (!strike) return retreat_after(halted, *strategy_.table());
      halt = strike_code(*strike, halt);
    }
    const Continuation& continuation = strategy_.first_fault(step, halt).continuation();
    if (!continuation.book) return retreat_after(halted, *strategy_.table());
    book_ = continuation.book.get();
    return go_to(book_->root(continuation.root), halted);
  }

  UnixTime after_later_fault(const Halted& halted) {
    const Playbook::Play& play = (*book_)[play_];
    if (!is_under_way_) {
      const Faults& faults = world_.faults();
      return retreat_after(halted, *book_->retreats(),
                           faults.end_of_piece(faults.piece_at(play.state.time)));
    }
    if (halted.was_standing()) {
      const std::optional<int> strike =
          strike_at(world_, play.state, play.action, itinerary_, halted.state.time);
      return strike && play.stops_to_think
                 ? go_to(book_->after_strike(play, *strike, halted.halt), halted)
                 : retreat_after(halted, *book_->retreats());
    }
    if (!play.stops_to_think) {
      halted_s_ = halted_s_.value_or(0) + world_.halts()[halted.halt].duration_s;
      return halted.foreseen_end(world_);
    }
    const std::span<const CellIndex> cells = route_.route().cells;
    const auto place = int(std::ranges::find(cells, halted.state.cell) - cells.begin());
    return go_to(book_->after_halt(play, place, halted.halt), halted);
  }

  std::optional<Decision> on_traverse(const RoverState& state) {
    const Traverse& traverse = strategy_.traverse();
    const TraverseStep& step = traverse.steps[step_];
    const Phase phase = step_ < traverse.first_retreat_step ? Phase::science : Phase::retreat;
    if (!keeps_up(state, step.state)) return std::nullopt;
    if (state.time < step.state.time) return Decision{Action::wait(step.state.time), phase};
    if (step.action.kind != ActionKind::end) ++step_;
    return Decision{step.action, phase};
  }

  std::optional<Decision> by_playbook(const RoverState& state) {
    if (is_under_way_) {
      if (const std::optional<Action> action = go_on(state)) return Decision{*action, phase_};
    }
    const RecoveryTable& retreats = *book_->retreats();
    if (play_ == Playbook::kLost) return begin_retreat(retreats);
    const Playbook::Play& play = (*book_)[play_];
    if (!keeps_up(state, play.state)) return std::nullopt;
    const bool seeks_science = play.state.waypoints_done < std::ssize(itinerary_);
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
  std::optional<Action> go_on(const RoverState& state) {
    if (const std::optional<Action> action = follower_.next(world_, state)) return action;
    const Playbook::Play& play = (*book_)[play_];
    play_ = state.cell != route_.route().end() ? Playbook::kLost
            : halted_s_                        ? book_->after_delay(play, *halted_s_)
                                               : book_->after_no_fault(play);
    is_under_way_ = false;
    return std::nullopt;
  }

  std::optional<Decision> by_table(const RoverState& state) {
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
  const Itinerary& itinerary_;
  const World& world_;
  Mode mode_ = Mode::traverse;
  int step_ = 0;
  const Playbook* book_ = nullptr;
  Playbook::Index play_ = Playbook::kLost;
  Phase phase_ = Phase::science;
  bool has_new_plan_ = false;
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
    return std::make_unique<OptimalPilot>(*strategy_, rules_, inputs().itinerary);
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
