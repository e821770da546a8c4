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
    left_ = struck_ < chosen_.size() ? chosen_[struck_].distance_m : kInfinity;
  }
}

Outcome FaultClock::outcome_of(const World& world, CellIndex cell, const Action& action) {
  const Outcome outcome =
      chance_ ? drawn_outcome(world, cell, action) : chosen_outcome(world, cell, action);
  if (outcome.is_fault()) {
    ++struck_;
    wind();
  }
  return outcome;
}

// The exposure tells when the fault strikes, and a draw of its own tells the kind, so that policies
// whose drives differ still meet the same kinds.
Outcome FaultClock::drawn_outcome(const World& world, CellIndex cell, const Action& action) {
  const double before =
      std::exchange(left_, left_ + std::log(chance_of_no_fault(world, cell, action)));
  if (left_ >= 0) return {};
  std::array<double, 2> by_part{};
  for_each_outcome(world, cell, action, [&](const Outcome& outcome) {
    if (outcome.is_fault()) by_part[outcome.is_carried_out] += outcome.chance;
  });
  const bool is_late = by_part[1] > 0 && -std::expm1(-before) >= by_part[0];
  double share = chance_->uniform() * by_part[is_late];
  Outcome drawn;
  for_each_outcome(world, cell, action, [&](const Outcome& outcome) {
    if (!outcome.is_fault() || outcome.is_carried_out != is_late || share < 0) return;
    share -= outcome.chance;
    drawn = outcome;
  });
  return drawn;
}

Outcome FaultClock::chosen_outcome(const World& world, CellIndex cell, const Action& action) {
  if (action.kind != ActionKind::drive) return {};
  const double half_m = world.drives().toward(action.direction).length_m[cell] / 2;
  for (const bool is_late : {false, true}) {
    if ((left_ -= half_m) >= 0) continue;
    const int kind = chosen_[struck_].kind;
    return {1, is_late, kind, world.drives().halt_of(kind)};
  }
  return {};
}

}  // namespace sunward
