#include "planner/plan/slack.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace sunward {
namespace {

constexpr double kThinShareOfBattery = 0.01;
constexpr double kThinDelayS = 600;

/// A rover in the world as stated, which keeps to a traverse's times unless it is late for them.
class Follower {
 public:
  Follower(const Traverse& traverse, const World& planned, const Itinerary& itinerary)
      : steps_(traverse.steps),
        planned_(planned),
        world_(planned.as_stated()),
        itinerary_(itinerary),
        states_{steps_.front().state},
        curve_{{states_[0].time, states_[0].energy_wh}} {
    for (std::size_t i = 0; i + 1 < steps_.size(); ++i) {
      RoverState state = states_.back();
      take(steps_[i], state,
           [&](const Spell& spell) { state = world_.trace(state, spell, curve_); });
      states_.push_back(state);
    }
  }

  const std::vector<EnergySample>& curve() const { return curve_; }

  EnergySample least_spare() const {
    const EnergySample lowest = std::ranges::min(curve_, {}, &EnergySample::energy_wh);
    const RoverState& end = states_.back();
    const EnergySample spare = std::min(
        EnergySample{lowest.time, lowest.energy_wh - world_.battery().reserve_wh},
        EnergySample{end.time, end.energy_wh - world_.safe_energy_wh(end.cell, end.time)},
        [](const auto& one, const auto& other) { return one.energy_wh < other.energy_wh; });
    return {spare.time, std::max(0.0, spare.energy_wh)};
  }

  // A long hold-up may work where a shorter one fails, so they are tried from the shortest up.
  double absorbed_delay_s() const {
    constexpr double kFinestS = 30;
    const std::vector<std::size_t> places = places_to_try();
    const auto is_absorbed = [&](double delay_s) {
      return std::ranges::all_of(places, [&](std::size_t step) { return absorbs(step, delay_s); });
    };
    double fits_s = 0;
    double too_long_s = kFinestS;
    for (; is_absorbed(too_long_s); too_long_s *= 2) fits_s = too_long_s;
    while (too_long_s - fits_s > std::max(kFinestS, 0.02 * fits_s)) {
      const double middle_s = (fits_s + too_long_s) / 2;
      (is_absorbed(middle_s) ? fits_s : too_long_s) = middle_s;
    }
    return fits_s;
  }

 private:
  // In a long run of drives, neighbouring steps differ little.
  std::vector<std::size_t> places_to_try() const {
    constexpr std::size_t kMostDrivesTried = 48;
    const std::size_t stride = 1 + steps_.size() / kMostDrivesTried;
    const auto drives = [&](std::size_t i) { return steps_[i].action.kind == ActionKind::drive; };
    std::vector<std::size_t> places;
    for (std::size_t i = 0; i + 1 < steps_.size(); ++i) {
      if (i % stride == 0 || !drives(i) || !drives(i - 1) || !drives(i + 1)) places.push_back(i);
    }
    return places;
  }

  /// Calls `spend(spell)` for each spell of the step; that must move `state` on. A late rover cuts
  /// its rests short, and waits for the link or for its science. False if it would wait for ever.
  bool take(const TraverseStep& step, const RoverState& state, const auto& spend) const {
    const Action& action = step.action;
    const auto wait_until = [&](UnixTime time) {
      if (time > world_.end_time()) return false;
      if (time > state.time) spend(world_.wait_spell(state.cell, state.time, time));
      return true;
    };
    if (action.kind == ActionKind::science) {
      const Science& science = itinerary_[action.waypoint];
      if (!wait_until(world_.next_science_time(science, state.cell, state.time))) return false;
      spend(World::science_spell(science, state.cell, state.time));
    } else if (action.kind == ActionKind::drive) {
      const auto schedule = planned_.drive_spells(state.cell, step.state.time, action.direction);
      PacedDrive drive = world_.paced_drive(state.cell, state.time, action.direction, schedule);
      if (!world_.has_link_for(drive)) {
        const std::array cells{drive[0].cell, drive[2].cell};
        if (!wait_until(world_.link().next_clear_time(cells, state.time, drive[3].to - state.time)))
          return false;
        drive = world_.paced_drive(state.cell, state.time, action.direction, schedule);
      }
      for (const Spell& spell : drive) spend(spell);
    } else if (action.kind == ActionKind::sleep &&
               world_.has_time_to_sleep(state.time, action.until)) {
      for (const Spell& spell : world_.sleep_spells(state.cell, state.time, action.until))
        spend(spell);
    } else {
      return wait_until(action.until);
    }
    return true;
  }

  bool absorbs(std::size_t first, double delay_s) const {
    RoverState state = world_.after_wait(states_[first], states_[first].time + delay_s);
    const auto spend = [&](const Spell& spell) { state = world_.after(state, spell); };
    for (std::size_t i = first; i + 1 < steps_.size(); ++i) {
      if (world_.is_lost(state) || !take(steps_[i], state, spend)) return false;
      const RoverState& unhindered = states_[i + 1];
      if (state.time == unhindered.time &&
          state.energy_wh + kEnergyToleranceWh >= unhindered.energy_wh)
        return true;
    }
    return !world_.is_lost(state) && world_.is_safe(state);
  }

  const std::vector<TraverseStep>& steps_;
  const World& planned_;
  const World& world_;
  const Itinerary& itinerary_;
  std::vector<RoverState> states_;
  std::vector<EnergySample> curve_;
};

}  // namespace

void add_slack(Plan& plan, const Traverse& traverse, const World& planned,
               const Itinerary& stated_itinerary) {
  for (PlanStep& step : plan.steps) step.nominal_energy_wh = step.state.energy_wh;
  if (traverse.steps.size() < 2) return;
  const Follower follower(traverse, planned, stated_itinerary);
  if (planned.is_worst_case()) {
    const std::vector<EnergySample>& curve = plan.nominal_energy_curve = follower.curve();
    for (PlanStep& step : plan.steps) {
      // Every step begins at a bend of the curve.
      const auto bend = std::ranges::lower_bound(curve, step.state.time, {}, &EnergySample::time);
      step.nominal_energy_wh = (bend == curve.end() ? curve.back() : *bend).energy_wh;
    }
  }
  const auto [time, spare_wh] = follower.least_spare();
  const double delay_s = follower.absorbed_delay_s();
  const Battery& battery = planned.battery();
  const double thin_wh = kThinShareOfBattery * (battery.capacity_wh - battery.reserve_wh);
  plan.slack = {spare_wh, time, delay_s, spare_wh < thin_wh || delay_s < kThinDelayS};
}

}  // namespace sunward
