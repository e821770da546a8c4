#include "planner/trials/flight.h"

#include <algorithm>
#include <utility>

#include "planner/trials/detour.h"
#include "planner/trials/retreat_policy.h"

namespace sunward {
namespace {

// The reward of a waypoint is 1, and of any other action minus this.
constexpr double kActionCost = 0.001;

/// In a world that is kinder than the policy's, the rover keeps the policy's pace, and between
/// faults decides as if it had only the charge that the policy expects. So it does just what it
/// would do in the policy's world, and with no less charge.
class Flight {
 public:
  Flight(const Policy& policy, const Truth& truth, FaultClock faults, TrialLog* log)
      : policy_(policy),
        planned_(policy.table().world()),
        truth_(*truth.world),
        itinerary_(truth.itinerary),
        waypoints_(policy.inputs().mission.waypoints),
        faults_(std::move(faults)),
        state_(truth.start),
        seen_(truth.start),
        log_(log) {}

  TrialOutcome run(const JobControl& control) {
    if (log_) log_->energy_curve = {{state_.time, state_.energy_wh}};
    if (truth_.is_lost(state_)) {
      outcome_.loss = state_.time > truth_.end_time() ? LossCause::time : LossCause::battery;
    }
    pilot_ = policy_.new_pilot(control);
    while (is_alive()) {
      was_halted_ = false;
      decision_ = pilot_->decide(seen_);
      const Action action = decision_.action;
      if (action.kind == ActionKind::end && truth_.is_safe(state_)) break;
      // Only under stress: the rover finds that it has no link, or too little charge to stop.
      if (!act(action)) rest(grid_wait(policy_.table().axes(), state_.time));
      seen_ = state_as_planned_after(action);
    }
    record(is_alive() ? ActionKind::end : ActionKind::lost);
    outcome_.last = state_;
    count_as_the_mission_does();
    outcome_.reward = outcome_.last.waypoints_done - kActionCost * other_actions_;
    return outcome_;
  }

 private:
  bool is_alive() const { return outcome_.loss == LossCause::none; }

  int index_of(int stage) const {
    return stage < std::ssize(itinerary_) ? itinerary_[stage].index : int(waypoints_.size());
  }

  void count_as_the_mission_does() {
    const std::vector<int> skipped_stages = std::exchange(outcome_.skipped, {});
    int done = 0;
    int next_index = 0;
    for (int index = 0, stage = 0; index < std::ssize(waypoints_); ++index) {
      bool is_done = waypoints_[index].done;
      if (!is_done) {
        is_done =
            stage < state_.waypoints_done && !std::ranges::binary_search(skipped_stages, stage);
        ++stage;
      }
      if (!is_done || waypoints_[index].via) continue;
      while (next_index < index) outcome_.skipped.push_back(next_index++);
      ++next_index;
      ++done;
    }
    outcome_.last.waypoints_done = done;
  }

  RoverState state_as_planned_after(const Action& action) const {
    if (&planned_ == &truth_ || was_halted_ || !is_alive()) return state_;
    const RoverState planned = planned_.after(seen_, action, policy_.inputs().itinerary);
    const bool keeps_up = planned.cell == state_.cell && planned.time == state_.time &&
                          planned.waypoints_done == state_.waypoints_done &&
                          planned.energy_wh <= state_.energy_wh + kEnergyToleranceWh;
    return keeps_up && !planned_.is_lost(planned) ? planned : state_;
  }

  /// False if the action cannot be taken now.
  bool act(const Action& action) {
    if (action.kind == ActionKind::drive) {
      if (!truth_.drives().toward(action.direction).is_open[state_.cell]) {
        go_round(action.direction);
        return true;
      }
      return drive(action.direction,
                   planned_.drive_spells(state_.cell, state_.time, action.direction));
    }
    if (!truth_.is_allowed(state_, action, itinerary_)) return false;
    if (action.is_rest()) {
      rest(action);
      return true;
    }
    const int stage = state_.waypoints_done;
    const std::size_t skips = outcome_.skipped.size();
    skip_to(action.waypoint);
    if (!itinerary_[action.waypoint].is_via) record(ActionKind::science);
    const std::optional<Outcome> fault =
        stand(World::science_spell(itinerary_[action.waypoint], state_.cell, state_.time));
    if (!fault) {
      state_.waypoints_done += int(is_alive());
      return true;
    }
    // Interrupted science is lost, and nothing was skipped for it.
    state_.waypoints_done = stage;
    outcome_.skipped.resize(skips);
    suffer(*fault, kParked);
    return true;
  }

  void skip_to(int waypoint) {
    while (state_.waypoints_done < waypoint) outcome_.skipped.push_back(state_.waypoints_done++);
  }

  void rest(const Action& action) {
    ++other_actions_;
    record(action.kind);
    std::optional<Outcome> fault;
    if (action.kind == ActionKind::wait) {
      fault = stand(truth_.wait_spell(state_.cell, state_.time, action.until));
    } else {
      const auto [sleep, wake] = truth_.sleep_spells(state_.cell, state_.time, action.until);
      fault = stand(sleep);
      if (!fault && is_alive()) {
        record(ActionKind::wake);
        fault = stand(wake);
      }
    }
    if (fault) suffer(*fault, kParked);
  }

  /// Spends the spell, up to the fault by time that ends it, if one does.
  std::optional<Outcome> spend_exposed(Spell spell, bool stands) {
    if (!is_alive()) return std::nullopt;
    const std::optional<FaultClock::TimedFault> fault = faults_.fault_in(truth_, spell, stands);
    if (fault) spell.to = fault->time;
    spend(spell);
    return fault && is_alive() ? std::optional(fault->outcome) : std::nullopt;
  }

  std::optional<Outcome> stand(const Spell& spell) {
    const std::optional<Outcome> fault = spend_exposed(spell, true);
    if (fault && log_) log_->steps.back().is_interrupted = true;
    return fault;
  }

  /// A spell of driving or of a halt, in which only a fatal fault can come.
  void endure(const Spell& spell) {
    if (const std::optional<Outcome> fault = spend_exposed(spell, false)) lose_to(*fault);
  }

  /// False if it lacks the link.
  bool drive(int direction, const std::array<Spell, 2>& schedule) {
    const PacedDrive spells = truth_.paced_drive(state_.cell, state_.time, direction, schedule);
    if (!truth_.has_link_for(spells)) return false;
    ++other_actions_;
    const double length_m = truth_.drives().toward(direction).length_m[state_.cell];
    const Outcome outcome =
        faults_.outcome_of(truth_, state_.cell, direction,
                           {spells[1].to - spells[0].from, spells[3].to - spells[2].from});
    if (outcome.is_carried_out) {
      record(ActionKind::drive);
      if (log_) log_->steps.back().drive_m = length_m;
      for (const Spell& spell : spells) {
        if (spell.to > spell.from) endure(spell);
      }
      distance_m_ += length_m;
    }
    if (outcome.is_fault() && is_alive()) suffer(outcome, direction);
    return true;
  }

  void note(const Outcome& fault) {
    ++outcome_.faults;
    record(ActionKind::fault);
    if (log_) log_->steps.back().fault_kind = fault.fault;
    distance_m_ = 0;
  }

  // A halt that is longer than all of its family counts as never ending.
  void lose_to(const Outcome& fault) {
    note(fault);
    outcome_.loss =
        truth_.faults().is_fatal(fault.fault) ? LossCause::fatal_fault : LossCause::time;
  }

  void suffer(const Outcome& fault, int heading) {
    if (fault.is_fatal()) return lose_to(fault);
    note(fault);
    was_halted_ = true;
    const UnixTime free_at = std::min(
        truth_.end_of_halt(state_.cell, state_.time, fault.halt, faults_.halt_s(truth_, fault)),
        truth_.end_time() + 1);
    // The policy knows nothing of a detour or its faults. It finds only that the rover is late.
    const UnixTime until =
        goes_round_ ? free_at : pilot_->release({state_, fault.halt, heading, free_at});
    endure(truth_.halt_spell(state_.cell, heading, state_.time, until, fault.halt));
  }

  void go_round(int direction) {
    ++outcome_.detours;
    goes_round_ = true;
    const Detour detour = detour_for(*pilot_, policy_, truth_.drives(), seen_, direction);
    if (detour.gives_up) {
      pilot_ = std::make_unique<RetreatPilot>(policy_.table());
      decision_.phase = Phase::retreat;
    }
    skip_to(detour.goal.waypoints_done);
    decision_.is_new_plan = true;
    const Layer<double> left_s = truth_.drives().driving_time_s_to({detour.goal.cell});
    while (is_alive() && state_.cell != detour.goal.cell) {
      const int way = truth_.drives().quickest_direction(state_.cell, left_s);
      if (!drive(way, truth_.drive_spells(state_.cell, state_.time, way))) {
        rest(grid_wait(policy_.table().axes(), state_.time));
      }
    }
    if (is_alive() && state_.time < detour.goal.time) {
      rest(planned_.best_rest(state_, detour.goal.time));
    }
    goes_round_ = was_halted_ = false;
  }

  void spend(const Spell& spell) {
    if (!is_alive()) return;
    const RoverState next = truth_.after(state_, spell);
    const bool is_lost = truth_.is_lost(next);
    const bool has_curve = log_ && log_->has_curve;
    if (is_lost || has_curve) {
      std::vector<EnergySample> unused;
      const RoverState traced =
          truth_.trace(state_, spell, has_curve ? log_->energy_curve : unused);
      if (is_lost) {
        outcome_.loss = traced.time >= truth_.end_time() ? LossCause::time
                        : truth_.is_forbidden(traced)    ? LossCause::blackout
                                                         : LossCause::battery;
        state_ = traced;
        return;
      }
    }
    state_ = next;
  }

  void record(ActionKind action) {
    if (!log_) return;
    log_->steps.push_back({.state = state_,
                           .action = action,
                           .phase = decision_.phase,
                           .is_new_plan = std::exchange(decision_.is_new_plan, false),
                           .distance_since_fault_m = distance_m_});
    log_->steps.back().state.waypoints_done = index_of(state_.waypoints_done);
  }

  const Policy& policy_;
  const World& planned_;
  const World& truth_;
  const Itinerary& itinerary_;
  const std::vector<Waypoint>& waypoints_;
  FaultClock faults_;
  std::unique_ptr<Pilot> pilot_;
  RoverState state_;
  RoverState seen_;  ///< What the pilot is told.
  TrialLog* log_;
  Decision decision_;
  bool was_halted_ = false;  ///< In the last action.
  bool goes_round_ = false;
  TrialOutcome outcome_;
  int other_actions_ = 0;
  double distance_m_ = 0;
};

}  // namespace

TrialOutcome fly(const Policy& policy, const Truth& truth, FaultClock faults,
                 const JobControl& control, TrialLog* log) {
  TrialOutcome outcome = Flight(policy, truth, std::move(faults), log).run(control);
  if (log) log->outcome = outcome;
  return outcome;
}

}  // namespace sunward
