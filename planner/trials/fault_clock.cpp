#include "planner/trials/fault_clock.h"

#include <array>
#include <cmath>
#include <utility>

#include "planner/model/battery.h"

namespace sunward {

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
    const bool is_by_distance = struck_ < chosen_.size() && !chosen_[struck_].time;
    left_ = is_by_distance ? chosen_[struck_].distance_m : kInfinity;
  }
}

Outcome FaultClock::outcome_of(const World& world, CellIndex cell, int direction,
                               const std::array<double, 2>& half_s) {
  const Outcome outcome = chance_ ? drawn_outcome(world, cell, direction, half_s)
                                  : chosen_outcome(world, cell, direction);
  if (outcome.is_fault()) {
    ++struck_;
    wind();
  }
  return outcome;
}

// The exposure tells when the fault strikes, and a draw of its own tells the kind, so that policies
// whose drives differ still meet the same kinds.
Outcome FaultClock::drawn_outcome(const World& world, CellIndex cell, int direction,
                                  const std::array<double, 2>& half_s) {
  const double exposure = world.faults().strikes_per_s() * (half_s[0] + half_s[1]) -
                          std::log(world.drives().toward(direction).p_nominal[cell]);
  const double before = std::exchange(left_, left_ - exposure);
  if (left_ >= 0) return {};
  std::array<double, 2> by_part{};
  for_each_outcome(world, cell, direction, half_s, [&](const Outcome& outcome) {
    if (outcome.is_fault()) by_part[outcome.is_carried_out] += outcome.chance;
  });
  const bool is_late = by_part[1] > 0 && -std::expm1(-before) >= by_part[0];
  double share = chance_->uniform() * by_part[is_late];
  Outcome drawn;
  for_each_outcome(world, cell, direction, half_s, [&](const Outcome& outcome) {
    if (!outcome.is_fault() || outcome.is_carried_out != is_late || share < 0) return;
    share -= outcome.chance;
    drawn = outcome;
  });
  return drawn;
}

Outcome FaultClock::next_chosen(const World& world, bool is_carried_out) const {
  const Faults& faults = world.faults();
  const int kind = chosen_[struck_].kind;
  return {1, is_carried_out, kind, faults.effect_after(kind, faults.median_s(kind)).halt};
}

Outcome FaultClock::chosen_outcome(const World& world, CellIndex cell, int direction) {
  const double half_m = world.drives().toward(direction).length_m[cell] / 2;
  for (const bool is_late : {false, true}) {
    if ((left_ -= half_m) < 0) return next_chosen(world, is_late);
  }
  return {};
}

std::optional<FaultClock::TimedFault> FaultClock::fault_in(const World& world, const Spell& spell,
                                                           bool stands) {
  std::optional<TimedFault> fault;
  if (chance_) {
    fault = drawn_fault(world, spell, stands);
  } else if (stands && struck_ < chosen_.size() &&
             chosen_[struck_].time.value_or(kInfinity) < spell.to) {
    fault = {std::max(spell.from, *chosen_[struck_].time), next_chosen(world, false)};
  }
  if (fault) {
    ++struck_;
    wind();
  }
  return fault;
}

std::optional<FaultClock::TimedFault> FaultClock::drawn_fault(const World& world,
                                                              const Spell& spell, bool stands) {
  const Faults& faults = world.faults();
  const double per_s = faults.fatal_per_s() + (stands ? faults.strikes_per_s() : 0);
  if (per_s == 0) return std::nullopt;
  const double before = std::exchange(left_, left_ - per_s * (spell.to - spell.from));
  if (left_ >= 0) return std::nullopt;
  TimedFault fault{spell.from + before / per_s};
  double share = chance_->uniform() * per_s;
  for (int kind = 0; kind < faults.kind_count(); ++kind) {
    if (faults.per_s(kind) == 0 || !(stands || faults.is_fatal(kind))) continue;
    for (const Effect& effect : faults.effects_of(kind)) {
      if (share >= 0) fault.outcome = {1, false, kind, effect.halt};
      share -= faults.per_s(kind) * effect.share;
    }
  }
  return fault;
}

double FaultClock::halt_s(const World& world, const Outcome& fault) {
  const Faults& faults = world.faults();
  return chance_ && faults.has_families()
             ? faults.drawn_s(fault.fault, fault.halt, chance_->uniform())
             : faults.median_s(fault.fault);
}

}  // namespace sunward
