#include "planner/study/optimal_policy.h"

#include <utility>

#include "planner/solve/retreat.h"
#include "planner/study/contingencies.h"
#include "planner/study/price_search.h"
#include "planner/study/reward_grid.h"

namespace sunward {
namespace {

/// Follows a strategy: its traverse, then the playbook of its first fault, and at last a retreat.
/// Only under stress does the rover fall behind what those assume, and then it asks the table.
class OptimalPilot : public Pilot {
 public:
  OptimalPilot(const PricedStrategy& found, const RecoveryTable& table)
      : found_(found), table_(table), retreats_(found.ground->retreats()), world_(table.world()) {}

  Decision decide(const RoverState& state, std::optional<int> halt) override {
    const Stage before = stage_;
    std::optional<Decision> decision;
    if (stage_ == Stage::traverse) decision = on_traverse(state, std::exchange(halt, {}));
    if (stage_ == Stage::playbook) decision = by_playbook(state, halt);
    if (stage_ == Stage::table) decision = by_table(state, halt.has_value());
    if (!decision) decision = {retreat_->next(state), Phase::retreat};
    decision->is_new_plan = before != Stage::retreat && (stage_ != before || halt.has_value());
    return *decision;
  }

 private:
  enum class Stage { traverse, playbook, table, retreat };

  std::nullopt_t begin_retreat(const RecoveryTable& table) {
    stage_ = Stage::retreat;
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
    stage_ = Stage::table;
    errand_ = {};
    return false;
  }

  std::optional<Decision> on_traverse(const RoverState& state, std::optional<int> halt) {
    const Traverse& traverse = found_.strategy->traverse();
    if (halt) {
      const bool has_arrived = state.cell == traverse.steps[step_].state.cell;
      const Course& course =
          found_.strategy->first_fault(step_ - int(!has_arrived), *halt).course();
      if (!course.book) return begin_retreat(table_);
      stage_ = Stage::playbook;
      book_ = course.book.get();
      play_ = book_->root(course.root);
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
    if (play_ == Playbook::kLost) return begin_retreat(retreats_);
    const Playbook::Play& play = (*book_)[play_];
    if (!keeps_up(state, play.state)) return std::nullopt;
    const bool seeks_science = play.state.waypoints_done < found_.ground->waypoint_count();
    phase_ = seeks_science && !play.is_retreat() ? Phase::science : Phase::retreat;
    if (state.time < play.state.time) return Decision{Action::wait(play.state.time), phase_};
    if (play.is_retreat()) return begin_retreat(retreats_);

    is_under_way_ = play.action.kind != ActionKind::end;
    halted_s_.reset();
    route_ = book_->route_of(play);
    errand_ =
        Errand(world_, retreats_.graph(), retreats_.axes(), state, {play.action, {}, play.route});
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
      if (const std::optional<Action> action = errand_.next(world_, state)) return action;
      play_ = state.cell != cells.back() ? Playbook::kLost
              : halted_s_                ? book_->after_delay(play, *halted_s_)
                                         : book_->after_no_fault(play);
    }
    is_under_way_ = false;
    return std::nullopt;
  }

  std::optional<Decision> by_table(const RoverState& state, bool after_fault) {
    if (after_fault) errand_ = {};
    if (const auto action = errand_.next(world_, state)) return Decision{*action, Phase::science};
    const std::optional<Outlook::Move> move = found_.rule->best_move(state);
    if (!move) return begin_retreat(retreats_);
    errand_ = Errand(world_, retreats_.graph(), retreats_.axes(), state, *move);
    return Decision{move->action, Phase::science};
  }

  const PricedStrategy& found_;
  const RecoveryTable& table_;
  const RecoveryTable& retreats_;
  const World& world_;
  Stage stage_ = Stage::traverse;
  int step_ = 0;
  const Playbook* book_ = nullptr;
  Playbook::Index play_ = Playbook::kLost;
  Phase phase_ = Phase::science;
  bool is_under_way_ = false;
  std::optional<double> halted_s_;  ///< On the route so far; nothing without a halt.
  RouteCopy route_;
  Errand errand_;
  std::optional<Retreat> retreat_;
};

Recommendation recommendation_of(const PricedStrategy& found, const RoverState& start) {
  const Strategy& strategy = *found.strategy;
  const Itinerary& itinerary = found.ground->itinerary();
  Prospect prospect{.waypoint_chances = strategy.waypoint_chances(),
                    .mission_risk = strategy.expectation().risk,
                    .value_upper_bound = found.value_upper_bound};
  for (int waypoint = 0; waypoint < std::ssize(itinerary); ++waypoint) {
    if (waypoint < start.waypoints_done) {
      prospect.waypoint_chances[waypoint] = 1;
      prospect.value_upper_bound += itinerary[waypoint].value;
    }
    prospect.expected_waypoints += prospect.waypoint_chances[waypoint];
    prospect.expected_value += prospect.waypoint_chances[waypoint] * itinerary[waypoint].value;
  }
  prospect.value_upper_bound = std::max(prospect.value_upper_bound, prospect.expected_value);
  return {strategy.traverse(), std::move(prospect), found.ground->retreats().resolution()};
}

class OptimalPolicy : public Policy {
 public:
  OptimalPolicy(const PolicyInputs& inputs, PricedStrategy found, const JobControl& control)
      : Policy(inputs), found_(std::move(found)) {
    Prospect& prospect =
        recommendation.emplace(recommendation_of(found_, inputs.request.start)).prospect;
    forecast.predicted_risk = prospect.mission_risk;
    forecast.expected_reward = prospect.expected_waypoints - mean_action_cost(control);
    forecast.optimality_gap = prospect.value_upper_bound - prospect.expected_value;
    prospect.contingencies = likeliest_contingencies(*this, *found_.strategy, control);
  }

  std::unique_ptr<Pilot> new_pilot(const JobControl& /*control*/) const final {
    return std::make_unique<OptimalPilot>(found_, table());
  }

 private:
  // A small part of the reward, and no part of the aim, so a few flights tell it well enough.
  double mean_action_cost(const JobControl& control) const {
    const TrialSummary flown =
        run_trials(*this, {.count = 64, .seed = 0, .terrains = Terrains::none}, control.quiet());
    return flown.mean_waypoints - flown.mean_reward;
  }

  PricedStrategy found_;
};

}  // namespace

std::unique_ptr<Policy> make_optimal_policy(const PolicyInputs& inputs, const Traverse& known,
                                            const JobControl& control) {
  const RoverState& start = inputs.request.start;
  PricedStrategy found = search_prices(
      inputs, reward_ground(inputs.table, inputs.mission, start, inputs.options, control), known,
      control);
  return std::make_unique<OptimalPolicy>(inputs, std::move(found), control);
}

}  // namespace sunward
