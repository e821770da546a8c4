#pragma once

#include <cmath>

#include "planner/core/chance.h"
#include "planner/model/outcomes.h"
#include "planner/trials/trials.h"

namespace sunward {

/// When faults strike in one trial.
class FaultClock {
 public:
  FaultClock(std::uint64_t seed, std::int64_t trial);
  explicit FaultClock(FaultProfile chosen);

  /// How this action ends. After a fault, the next is counted from wherever the rover next drives.
  Outcome outcome_of(const World& world, CellIndex cell, const Action& action);
  /// Whether a drive without a fault, which has this chance, is what a random clock has in store.
  bool spares(double chance) const { return left_ > -std::log(chance) + 1e-9; }

 private:
  void wind();
  Outcome drawn_outcome(const World& world, CellIndex cell, const Action& action);
  Outcome chosen_outcome(const World& world, CellIndex cell, const Action& action);

  std::optional<Chance> chance_;
  FaultProfile chosen_;
  std::size_t struck_ = 0;
  /// Metres for chosen faults. For random ones, rate × metres, since rates vary from cell to cell.
  double left_ = 0;
};

}  // namespace sunward
