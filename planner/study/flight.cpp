#include "planner/study/flight.h"

#include <cmath>
#include <utility>

namespace sunward {
namespace {

// The reward of a waypoint is 1, and of any other action minus this.
constexpr double kActionCost = 0.001;

class Flight {
 public:
  Flight(const Policy& policy, const Truth& truth, TrialLog* log)
      : policy_(policy),
        truth_(*truth.world),
        itinerary_(truth.itinerary),
        state_(truth.start),
        log_(log) {}

  TrialOutcome run(FaultClock& faults, const JobControl& control) {
    if (log_) log_->energy_curve = {{state_.time, state_.energy_wh}};
    if (truth_.is_lost(state_)) {
      outcome_.loss = state_.time > truth_.end_time() ? LossCause::time : LossCause::battery;
    }
    const std::unique_ptr<Pilot> pilot = policy_.new_pilot(control);
    while (outcome_.loss == LossCause::none) {
      decision_ = pilot->decide(state_, std::exchange(halt_, std::nullopt));
      if (!act(faults)) break;
    }
    record(outcome_.loss == LossCause::none ? ActionKind::end : ActionKind::lost);
    outcome_.last = state_;
    outcome_.last.waypoints_done -= int(outcome_.skipped.size());
    outcome_.reward = outcome_.last.waypoints_done - kActionCost * other_actions_;
    return outcome_;
  }

 private:
  /// False if the rover stops for good.
  bool act(FaultClock& faults) {
    Action action = decision_.action;
    if (!truth_.is_allowed(state_, action, itinerary_)) {
      // Only under stress: the rover finds that it has no link, or too little charge to stop.
      action = grid_wait(policy_.table().axes(), state_.time);
    }
    if (action.kind == ActionKind::end) return false;
    if (action.kind == ActionKind::science) {
      while (state_.waypoints_done < action.waypoint)
        outcome_.skipped.push_back(state_.waypoints_done++);
      record(ActionKind::science);
      spend(World::science_spell(itinerary_[action.waypoint], state_.cell, state_.time));
      if (outcome_.loss == LossCause::none) ++state_.waypoints_done;
      return true;
    }
    ++other_actions_;
    if (action.kind == ActionKind::drive) {
      drive(action.direction, faults);
    } else if (action.kind == ActionKind::sleep) {
      const auto [sleep, wake] = truth_.sleep_spells(state_.cell, state_.time, action.until);
      record(ActionKind::sleep);
      spend(sleep);
      if (outcome_.loss == LossCause::none) record(ActionKind::wake);
      spend(wake);
    } else {
      record(ActionKind::wait);
      spend(truth_.wait_spell(state_.cell, state_.time, action.until));
    }
    return true;
  }

  void drive(int direction, FaultClock& faults) {
    const double length_m = truth_.drives().toward(direction).length_m[state_.cell];
    const auto [first, second] = truth_.drive_spells(state_.cell, state_.time, direction);
    std::optional<int> fault = faults.drive(truth_.drives(), first.cell, length_m / 2);
    if (!fault) {
      record(ActionKind::drive);
      if (log_) log_->steps.back().drive_m = length_m;
      spend(first);
      spend(second);
      distance_m_ += length_m;
      fault = faults.drive(truth_.drives(), second.cell, length_m / 2);
    }
    if (!fault || outcome_.loss != LossCause::none) return;

    ++outcome_.faults;
    record(ActionKind::fault);
    if (log_) log_->steps.back().fault_kind = *fault;
    distance_m_ = 0;
    const int halt = truth_.drives().halt_of(*fault);
    if (halt < 0) {
      outcome_.loss = LossCause::fatal_fault;
    } else {
      halt_ = halt;
      spend(truth_.halt_spell(state_.cell, state_.time, halt));
    }
  }

  void spend(const Spell& spell) {
    if (outcome_.loss != LossCause::none) return;
    const RoverState next = truth_.after(state_, spell);
    const bool is_lost = truth_.is_lost(next);
    if (is_lost || log_) {
      std::vector<EnergySample> unused;
      const RoverState traced = truth_.trace(state_, spell, log_ ? log_->energy_curve : unused);
      if (is_lost) {
        outcome_.loss = traced.time < truth_.end_time() ? LossCause::battery : LossCause::time;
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
  }

  const Policy& policy_;
  const World& truth_;
  const Itinerary& itinerary_;
  RoverState state_;
  TrialLog* log_;
  Decision decision_;
  std::optional<int> halt_;  ///< Of the fault that struck the last action.
  TrialOutcome outcome_;
  int other_actions_ = 0;
  double distance_m_ = 0;
};

}  // namespace

FaultClock::FaultClock(std::uint64_t seed, std::int64_t trial) : chance_(Chance(seed, trial)) {
  wind();
}

FaultClock::FaultClock(FaultProfile chosen) : chosen_(std::move(chosen)) {
  wind();
}

void FaultClock::wind() {
  if (chance_) {
    left_ = -std::log(chance_->uniform());
  } else {
    left_ = struck_ < chosen_.size() ? chosen_[struck_].distance_m : kInfinity;
  }
}

std::optional<int> FaultClock::drive(const DriveMap& drives, CellIndex cell, double distance_m) {
  const double total_rate = drives.total_fault_rate_per_m(cell);
  left_ -= chance_ ? total_rate * distance_m : distance_m;
  if (left_ >= 0) return std::nullopt;

  int kind = 0;
  if (chance_) {
    double share = chance_->uniform() * total_rate;
    while (kind + 1 < drives.fault_kind_count() &&
           (share -= drives.fault_rate_per_m(kind, cell)) > 0)
      ++kind;
  } else {
    kind = chosen_[struck_].kind;
  }
  ++struck_;
  wind();
  return kind;
}

Truth truth_of(const PolicyInputs& inputs) {
  return {{inputs.table, &inputs.table->world()}, inputs.itinerary, inputs.request.start};
}

TrialOutcome fly(const Policy& policy, const Truth& truth, FaultClock faults,
                 const JobControl& control, TrialLog* log) {
  TrialOutcome outcome = Flight(policy, truth, log).run(faults, control);
  if (log) log->outcome = outcome;
  return outcome;
}

}  // namespace sunward
