#include "tests/support/refereed_flight.h"

#include <algorithm>
#include <cmath>
#include <numbers>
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
    for (RoverState told = *real_; real_ && real_->time <= mission_.end_time;) {
      was_halted_ = false;
      const Action action = pilot_->decide(told).action;
      if (action.kind == ActionKind::end) return referee_.is_safe(*real_);
      const RoverState expected = schedule_.after(told, action, policy_.inputs().itinerary);
      take(action, expected);
      // Between faults the rover decides as if it had only the charge that the policy expects.
      if (real_) told = was_halted_ || schedule_.is_lost(expected) ? *real_ : expected;
    }
    return false;
  }

 private:
  void object(const char* rule) {
    tally_.objection = rule;
    real_.reset();
  }

  void spend_until(UnixTime time, double load_w, std::optional<double> heading_deg = {}) {
    if (real_ && time < real_->time - 1e-3) return object("the rover cannot keep the pace");
    const double survival = real_ ? referee_.survival(time - real_->time) : 1;
    if (survival < 1 && chance_.uniform() > survival) real_.reset();
    if (real_) real_ = referee_.spend(real_, time - real_->time, load_w, heading_deg);
    if (real_) real_->time = time;
  }

  /// False if a fault cuts it short.
  bool stand_until(UnixTime time, double load_w) {
    const UnixTime from = real_->time;
    double share = 1;
    const std::optional<std::size_t> kind = first_kind(real_->cell, 0, time - from, share);
    spend_until(kind ? std::lerp(from, time, share) : time, load_w);
    if (kind && real_) suffer(*kind, kParked);
    return !kind && real_;
  }

  void take(const Action& action, const RoverState& expected) {
    const Rover& rover = mission_.rover;
    if (action.kind == ActionKind::drive) return drive(action.direction, expected.cell);
    if (action.kind == ActionKind::wait) return void(stand_until(expected.time, rover.wait_w));
    if (action.kind == ActionKind::sleep) {
      const Sleep& sleep = rover.sleep.value();
      if (stand_until(action.until - sleep.wake_s, rover.hibernate_w))
        stand_until(action.until, sleep.wake_wh * 3600 / sleep.wake_s);
      return;
    }
    RoverState ready = *real_;
    ready.waypoints_done = action.waypoint;
    if (!referee_.may_do_science(ready)) return object("the science is not allowed");
    const Waypoint& waypoint = mission_.waypoints[action.waypoint];
    if (!stand_until(ready.time + waypoint.duration_s,
                     waypoint.energy_wh * 3600 / waypoint.duration_s) ||
        real_->time > mission_.end_time)
      return;
    real_->waypoints_done = action.waypoint + 1;
    ++tally_.waypoint_shares[action.waypoint];
  }

  void drive(int direction, CellIndex to) {
    const CellIndex from = real_->cell;
    if (std::ranges::count(referee_.ways_from(from), to) == 0)
      return object("the drive is not allowed");
    const Referee::DriveFacts facts = referee_.facts_of(from, to);
    const auto halves = schedule_.drive_spells(from, real_->time, direction);
    if (is_struck(halves[0], facts.length_m / 2)) return;
    for (const int half : {0, 1}) {
      if (!real_) return;
      real_->cell = half == 0 ? from : to;
      const double half_s = half == 0 ? facts.first_s : facts.second_s;
      if (mission_.rover.drive_needs_earth &&
          !referee_.has_link(real_->cell, real_->time, real_->time + half_s - 1e-5)) {
        return object("the drive lacks the link");
      }
      spend_until(real_->time + half_s, facts.load_w, facts.heading_deg);
      spend_until(halves.at(half).to, mission_.rover.wait_w);
    }
    if (real_) is_struck(halves[1], facts.length_m / 2);
  }

  // The kind whose next fault comes first, and after what share of this distance or time.
  std::optional<std::size_t> first_kind(CellIndex cell, double distance_m, double seconds,
                                        double& share) {
    std::optional<std::size_t> struck;
    for (std::size_t kind = 0; kind < mission_.faults.size(); ++kind) {
      const FaultKind& fault = mission_.faults[kind];
      const double exposure = !fault.mean_time_s ? referee_.fault_rate(kind, cell) * distance_m
                              : fault.fatal      ? 0
                                                 : seconds / *fault.mean_time_s;
      if (exposure == 0 && distance_m == 0) continue;
      const double next = -std::log(chance_.uniform()) / exposure;
      if (next < std::exchange(share, std::min(share, next))) struck = kind;
    }
    return struck;
  }

  bool is_struck(const Spell& half, double distance_m) {
    double share = 1;
    const std::optional<std::size_t> kind =
        first_kind(half.cell, distance_m, half.to - half.from, share);
    if (kind) suffer(*kind, half.heading);
    return kind.has_value();
  }

  void suffer(std::size_t kind, int heading) {
    const FaultKind& fault = mission_.faults[kind];
    was_halted_ = true;
    double seconds = fault.recovery_s;
    if (fault.recovery_p90_s) {
      const double radius = std::sqrt(-2 * std::log(chance_.uniform()));
      const double normal = radius * std::cos(2 * std::numbers::pi * chance_.uniform());
      seconds *= std::pow(*fault.recovery_p90_s / fault.recovery_s, normal / 1.2815516);
    }
    const int halt = schedule_.faults().effect_after(int(kind), seconds).halt;
    if (fault.fatal || halt == Effect::kLoss) return real_.reset();
    const UnixTime free_at = real_->time + referee_.halted_s(*real_, fault, seconds);
    const UnixTime until = pilot_->release({*real_, halt, heading, free_at});
    if (until < free_at) return object("the halt is cut short");
    spend_until(until, fault.power_w,
                heading == kParked ? referee_.best_heading_deg(real_->time) : 45.0 * heading);
  }

  const Policy& policy_;
  const World& schedule_;
  const Referee& referee_;
  const Mission& mission_;
  Chance chance_;
  RefereedFlights& tally_;
  Referee::Result real_ = referee_.start();
  const JobControl control_;
  std::unique_ptr<Pilot> pilot_ = policy_.new_pilot(control_);
  bool was_halted_ = false;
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
