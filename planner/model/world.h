#pragma once

#include <array>
#include <memory>
#include <vector>

#include "planner/core/memo.h"
#include "planner/model/driving_times.h"
#include "planner/model/link.h"
#include "planner/model/power_timeline.h"
#include "planner/model/rover_state.h"
#include "planner/model/safety.h"
#include "planner/model/science.h"

namespace sunward {

struct Action {
  ActionKind kind = ActionKind::end;
  int direction = 0;   ///< Of a drive.
  UnixTime until = 0;  ///< When a wait ends, or when a sleeper has finished waking.
  int waypoint = 0;    ///< Whose science it is.

  static Action drive(int direction) { return {ActionKind::drive, direction, 0}; }
  static Action wait(UnixTime until) { return {ActionKind::wait, 0, until}; }
  static Action sleep(UnixTime until) { return {ActionKind::sleep, 0, until}; }
  static Action science(int waypoint) { return {ActionKind::science, 0, 0, waypoint}; }
  static Action end() { return {}; }

  bool is_rest() const { return kind == ActionKind::wait || kind == ActionKind::sleep; }
};

inline int heading_after(const Action& action) {
  return action.kind == ActionKind::drive ? action.direction : kParked;
}

/// A few spells on end, for any charge: where and when they end, and what they do to the battery.
struct Leg {
  CellIndex cell = 0;
  UnixTime time = 0;
  Stretch stretch;
};

/// An area with more cells than this is not looked through for the sake of an estimate.
inline constexpr std::size_t kFewCells = 64;

inline constexpr double kLongestHaltWithoutLinkS = 20 * kSecondsPerDay;

/// Each half of a drive, and after each a pause that may take no time.
using PacedDrive = std::array<Spell, 4>;

inline RoverState after_leg(const RoverState& state, const Leg& leg) {
  return {leg.cell, leg.time, leg.stretch.after(state.energy_wh), state.waypoints_done};
}

/// The dynamics of a mission: ground, power, faults and safety. It is independent of the waypoints,
/// and of the start's place and charge. With margins or a height error it is their worst case.
class World {
 public:
  World(const Mission& mission, const Site& site);
  /// The same with light in steps of up to `step_s`, each the least of its time. It is quicker to
  /// work with, and never kinder.
  World(const World& exact, double step_s);
  World& operator=(const World&) = delete;

  /// The world without margins or height error.
  const World& as_stated() const { return stated_ ? *stated_ : *this; }
  bool is_worst_case() const { return stated_ != nullptr; }

  const Site& site() const { return fixed_->site; }
  const DriveMap& drives() const { return drives_; }
  const Faults& faults() const { return drives_.faults(); }
  const std::vector<Halt>& halts() const { return faults().halts(); }
  const DrivingTimes& driving_times() const { return fixed_->driving_times; }
  const PowerTimeline& power() const { return power_; }
  const Link& link() const { return link_; }
  const Safety& safety() const { return safety_; }
  const Battery& battery() const { return battery_; }
  UnixTime start_time() const { return start_time_; }
  UnixTime end_time() const { return end_time_; }
  double wait_w() const { return wait_w_; }
  /// What tables and playbooks charge for a wait in which a strike may begin its halt early.
  double idle_w() const { return std::max(wait_w_, faults().strike_w()); }
  double hibernate_w() const { return hibernate_w_; }
  bool can_sleep() const { return wake_s_ > 0; }
  double wake_s() const { return wake_s_; }
  double wake_w() const { return wake_w_; }
  bool drive_needs_earth() const { return drive_needs_earth_; }
  int cell_count() const { return drives_.cell_count(); }
  /// For each cell, the share of the mission's samples that it has in full light.
  Layer<float> light_shares() const;
  /// A lower bound on the driving time to any cell of a haven that can be safe.
  DrivingTimes::Shared driving_time_s_to_havens() const;

  bool is_lost(const RoverState& state) const {
    return state.time > end_time_ || state.energy_wh < battery_.reserve_wh - kEnergyToleranceWh;
  }
  double safe_energy_wh(CellIndex cell, UnixTime time) const {
    if (!safety_.is_haven(cell)) return kInfinity;
    return safety_.need_wh(cell, time, fixed_->power.sample_at(time));
  }
  bool is_safe(const RoverState& state) const {
    return state.energy_wh + kEnergyToleranceWh >= safe_energy_wh(state.cell, state.time);
  }

  bool can_drive(CellIndex cell, UnixTime time, int direction) const {
    return drives_.toward(direction).is_open[cell] && has_link_to_drive(cell, time, direction);
  }
  bool has_link_to_drive(CellIndex cell, UnixTime time, int direction) const {
    return !drive_needs_earth_ || has_link_throughout(drive_spells(cell, time, direction));
  }
  /// The first time from `time` on at which the science may begin; infinity if there is none.
  UnixTime next_science_time(const Science& science, CellIndex cell, UnixTime time) const;
  /// The same in any of its cells. For a large area it heeds only the window, and may be too early.
  UnixTime next_science_time(const Science& science, UnixTime time) const;
  bool is_allowed(const RoverState& state, const Action& action, const Itinerary& itinerary) const;

  std::array<Spell, 2> drive_spells(CellIndex cell, UnixTime time, int direction) const {
    const Drives& drives = drives_.toward(direction);
    const UnixTime halfway = time + drives.first_half_s[cell];
    return {Spell{cell, direction, time, halfway, drives.power_w[cell]},
            Spell{cell + drives.cell_offset, direction, halfway,
                  halfway + drives.second_half_s[cell], drives.power_w[cell]}};
  }
  /// The drive of a rover that is never ahead of `schedule`, which is the same drive in a slower
  /// world. It is then in the same cell, under the same sky, at every moment.
  PacedDrive paced_drive(CellIndex cell, UnixTime time, int direction,
                         const std::array<Spell, 2>& schedule) const;
  bool has_link_for(const PacedDrive& drive) const {
    return !drive_needs_earth_ || has_link_throughout({drive[0], drive[2]});
  }
  Spell wait_spell(CellIndex cell, UnixTime time, UnixTime until) const {
    return {cell, kParked, time, until, wait_w_};
  }
  Spell idle_spell(CellIndex cell, UnixTime time, UnixTime until) const {
    return {cell, kParked, time, until, idle_w()};
  }
  Spell sleep_spell(CellIndex cell, UnixTime time, UnixTime until) const {
    return {cell, kParked, time, until, hibernate_w_};
  }
  Spell wake_spell(CellIndex cell, UnixTime time, UnixTime until) const {
    return {cell, kParked, time, until, wake_w_};
  }
  /// Sleeping and waking, so as to be awake at `until`.
  std::array<Spell, 2> sleep_spells(CellIndex cell, UnixTime time, UnixTime until) const {
    return {sleep_spell(cell, time, until - wake_s_), wake_spell(cell, until - wake_s_, until)};
  }
  bool has_time_to_sleep(UnixTime time, UnixTime until) const {
    return can_sleep() && until - wake_s_ > time;
  }
  /// When a halt ends whose clock must run for so long. Infinity if that is after `end_time`, or
  /// takes more than `kLongestHaltWithoutLinkS` without the link.
  UnixTime end_of_halt(CellIndex cell, UnixTime time, int halt, double duration_s) const {
    const UnixTime end = halts()[halt].needs_link ? link_.time_after_link(cell, time, duration_s)
                                                  : time + duration_s;
    return end > end_time_ || end > time + duration_s + kLongestHaltWithoutLinkS ? kInfinity : end;
  }
  UnixTime end_of_halt(CellIndex cell, UnixTime time, int halt) const {
    return end_of_halt(cell, time, halt, halts()[halt].duration_s);
  }
  /// A halted rover keeps its heading; if that is `kParked`, the one that was best at `time`.
  Spell halt_spell(CellIndex cell, int heading, UnixTime time, UnixTime until, int halt) const {
    return {cell,
            heading,
            time,
            std::min(until, std::max(time, end_time_ + 1)),
            halts()[halt].power_w,
            heading == kParked ? time : kInfinity};
  }
  static Spell science_spell(const Science& science, CellIndex cell, UnixTime time) {
    return {cell, kParked, time, time + science.duration_s,
            science.is_via ? 0 : science.energy_wh * kSecondsPerHour / science.duration_s};
  }

  Leg begin(CellIndex cell, UnixTime time) const { return {cell, time, battery_.idle()}; }
  void append(Leg& leg, const Spell& spell) const {
    leg.cell = spell.cell;
    leg.time = spell.to;
    Stretch stretch = leg.stretch;
    power_.for_each_piece(spell, [&](UnixTime from, UnixTime to, double net_w) {
      battery_.extend(stretch, net_w * ((to - from) * kHoursPerSecond));
    });
    leg.stretch = stretch;
  }
  /// The action without a fault.
  Leg leg_of(const RoverState& state, const Action& action, const Itinerary& itinerary) const;

  /// In the states that these return, a flat battery is a charge of minus infinity.
  RoverState after(const RoverState& state, const Spell& spell) const {
    Leg leg = begin(state.cell, state.time);
    append(leg, spell);
    return after_leg(state, leg);
  }
  RoverState after_drive(const RoverState& state, int direction) const {
    const auto [first, second] = drive_spells(state.cell, state.time, direction);
    return after(after(state, first), second);
  }
  RoverState after_wait(const RoverState& state, UnixTime until) const {
    return after(state, wait_spell(state.cell, state.time, until));
  }
  RoverState after_sleep(const RoverState& state, UnixTime until) const {
    const auto [sleep, wake] = sleep_spells(state.cell, state.time, until);
    return after(after(state, sleep), wake);
  }
  RoverState after_idling(const RoverState& state, UnixTime until) const {
    return after(state, idle_spell(state.cell, state.time, until));
  }
  RoverState after_science(const RoverState& state, const Itinerary& itinerary, int waypoint) const;
  RoverState after(const RoverState& state, const Action& action, const Itinerary& itinerary) const;

  /// Waiting until then, or sleeping if that leaves more charge.
  Action best_rest(const RoverState& state, UnixTime until) const;

  /// The spells of an action without a fault.
  std::vector<Spell> spells_of(const RoverState& state, const Action& action,
                               const Itinerary& itinerary) const;

  /// Appends the charge at each bend of its curve, and returns the state at the spell's end, or at
  /// the instant when the battery reaches the reserve or the clock `end_time`.
  RoverState trace(const RoverState& state, Spell spell, std::vector<EnergySample>& curve) const;
  /// Whether the rule for blackouts forbids a rover to be there and then.
  bool is_forbidden(const RoverState& state) const {
    return power_.panel().is_forbidden(state.cell, power_.sample_at(state.time));
  }

 private:
  World(const World&) = default;
  World(const Mission& mission, const Site& site, bool stands_for_quicker);
  bool has_link_throughout(const std::array<Spell, 2>& halves) const;
  /// The end of the last shadow that falls in this time; `from` if none does.
  UnixTime end_of_shadow(CellIndex cell, UnixTime from, UnixTime to) const;

  /// What does not change with the steps of light.
  struct Fixed {
    Fixed(const Mission& mission, const Site& of_site, bool stands_for_quicker);

    Site site;
    DriveMap drives;
    Link link;
    PowerTimeline power;
    Safety safety;
    DrivingTimes driving_times{drives};
    mutable Memo<int, Layer<float>> light_sums;
  };

  std::shared_ptr<const Fixed> fixed_;
  const DriveMap& drives_ = fixed_->drives;
  const Link& link_ = fixed_->link;
  const Safety& safety_ = fixed_->safety;
  PowerTimeline power_ = fixed_->power;
  Battery battery_;
  UnixTime start_time_;
  UnixTime end_time_;
  double wait_w_;
  double hibernate_w_;
  double wake_s_;  ///< 0 if the rover cannot sleep.
  double wake_w_;
  bool drive_needs_earth_;
  std::shared_ptr<const World> stated_;
};

/// About how much memory a `World` takes.
double world_bytes(const Mission& mission, const Site& site);

}  // namespace sunward
