#include "tests/support/refereed_flight.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "planner/core/chance.h"

namespace sunward::test {
namespace {

class RefereedFlight {
 public:
  RefereedFlight(const Policy& policy, const Referee& referee, int number, RefereedFlights& tally)
      : policy_(policy),
        schedule_(policy.table().world()),
        referee_(referee),
        mission_(referee.mission()),
        chance_(41, number),
        tally_(tally) {}

  bool is_survived() {
    const JobControl control;
    const auto pilot = policy_.new_pilot(control);
    for (RoverState told = *real_; real_ && real_->time <= mission_.end_time;) {
      const Action action = pilot->decide(told, std::exchange(halt_, std::nullopt)).action;
      if (action.kind == ActionKind::end) return referee_.is_safe(*real_);
      const RoverState expected = schedule_.after(told, action, policy_.inputs().itinerary);
      take(action, expected);
      // Between faults the rover decides as if it had only the charge that the policy expects.
      if (real_) told = halt_ || schedule_.is_lost(expected) ? *real_ : expected;
    }
    return false;
  }

 private:
  void object(const char* rule) {
    tally_.objection = rule;
    real_.reset();
  }

  void spend_until(UnixTime time, double load_w) {
    if (real_ && time < real_->time - 1e-3) return object("the rover cannot keep the pace");
    if (real_) real_ = referee_.spend(real_, time - real_->time, load_w);
    if (real_) real_->time = time;
  }

  void take(const Action& action, const RoverState& expected) {
    RoverState& state = *real_;
    if (action.kind == ActionKind::drive) return drive(action.direction, expected.cell);
    if (action.kind == ActionKind::sleep) {
      real_ =
          referee_.sleep(state, action.until - state.time - mission_.rover.sleep.value().wake_s);
    } else if (action.kind == ActionKind::science) {
      state.waypoints_done = action.waypoint;
      if (!referee_.may_do_science(state)) return object("the science is not allowed");
      real_ = referee_.science(state);
      if (real_) ++tally_.waypoint_shares[action.waypoint];
    }
    spend_until(expected.time, mission_.rover.wait_w);
  }

  void drive(int direction, CellIndex to) {
    const CellIndex from = real_->cell;
    if (std::ranges::count(referee_.ways_from(from), to) == 0)
      return object("the drive is not allowed");
    const Referee::DriveFacts facts = referee_.facts_of(from, to);
    if (is_struck(from, facts.length_m / 2)) return;
    const auto halves = schedule_.drive_spells(from, real_->time, direction);
    for (const int half : {0, 1}) {
      if (!real_) return;
      real_->cell = half == 0 ? from : to;
      const double half_s = half == 0 ? facts.first_s : facts.second_s;
      if (mission_.rover.drive_needs_earth &&
          !referee_.has_link(real_->cell, real_->time, real_->time + half_s - 1e-5)) {
        return object("the drive lacks the link");
      }
      real_ = referee_.spend(real_, half_s, facts.load_w, facts.heading_deg);
      spend_until(halves.at(half).to, mission_.rover.wait_w);
    }
    if (real_) is_struck(to, facts.length_m / 2);
  }

  // The kind whose own distance to its next fault is the shortest.
  bool is_struck(CellIndex cell, double distance_m) {
    std::optional<std::size_t> struck;
    for (std::size_t kind = 0; kind < mission_.faults.size(); ++kind) {
      const double next_m = -std::log(chance_.uniform()) / referee_.fault_rate(kind, cell);
      if (next_m < std::exchange(distance_m, std::min(distance_m, next_m))) struck = kind;
    }
    if (!struck) return false;
    const FaultKind& fault = mission_.faults[*struck];
    if (fault.fatal) real_.reset();
    if (real_) spend_until(real_->time + fault.recovery_s, fault.power_w);
    halt_ = schedule_.drives().halt_of(int(*struck));
    return true;
  }

  const Policy& policy_;
  const World& schedule_;
  const Referee& referee_;
  const Mission& mission_;
  Chance chance_;
  RefereedFlights& tally_;
  Referee::Result real_ = referee_.start();
  std::optional<int> halt_;
};

}  // namespace

RefereedFlights fly_refereed(const Policy& policy, const Referee& referee, int count) {
  RefereedFlights tally{.waypoint_shares = std::vector<double>(referee.mission().waypoints.size())};
  for (int number = 0; number < count; ++number) {
    tally.lost += !RefereedFlight(policy, referee, number, tally).is_survived();
  }
  for (double& share : tally.waypoint_shares) share /= count;
  return tally;
}

}  // namespace sunward::test
