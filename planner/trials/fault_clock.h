#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "planner/core/chance.h"
#include "planner/model/outcomes.h"
#include "planner/trials/trials.h"

namespace sunward {

/// When faults strike in one trial.
class FaultClock {
 public:
  FaultClock(std::uint64_t seed, std::int64_t trial);
  explicit FaultClock(FaultProfile chosen);

  /// How a drive ends whose halves take so long. After a fault, the next is counted from wherever
  /// the rover next drives.
  Outcome outcome_of(const World& world, CellIndex cell, int direction,
                     const std::array<double, 2>& half_s);

  struct TimedFault {
    UnixTime time;
    Outcome outcome;
  };
  /// The first fault by time in this spell, if one comes. Unless the rover `stands`, only a fatal
  /// one can: a drive's other faults are among its outcomes, and a halted rover has none.
  std::optional<TimedFault> fault_in(const World& world, const Spell& spell, bool stands);
  /// How long the clock of that fault's halt must run.
  double halt_s(const World& world, const Outcome& fault);

  /// Whether a way without a fault, which has this chance, is what a random clock has in store.
  bool spares(double chance) const { return left_ > -std::log(chance) + 1e-9; }

 private:
  void wind();
  Outcome drawn_outcome(const World& world, CellIndex cell, int direction,
                        const std::array<double, 2>& half_s);
  Outcome chosen_outcome(const World& world, CellIndex cell, int direction);
  Outcome next_chosen(const World& world, bool is_carried_out) const;
  std::optional<TimedFault> drawn_fault(const World& world, const Spell& spell, bool stands);

  std::optional<Chance> chance_;
  FaultProfile chosen_;
  std::size_t struck_ = 0;
  /// Metres for chosen faults. For random ones, rate × metres or seconds, since rates vary.
  double left_ = 0;
};

}  // namespace sunward
