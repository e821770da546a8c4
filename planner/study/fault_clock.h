#pragma once

#include <cmath>

#include "planner/core/chance.h"
#include "planner/model/drive_map.h"
#include "planner/study/trials.h"

namespace sunward {

/// When faults strike in one trial.
class FaultClock {
 public:
  FaultClock(std::uint64_t seed, std::int64_t trial);
  explicit FaultClock(FaultProfile chosen);

  /// The kind of fault that strikes within `distance_m` of driving in `cell`, if one does. The next
  /// one is then counted from wherever the rover next drives.
  std::optional<int> drive(const DriveMap& drives, CellIndex cell, double distance_m);
  /// Whether a drive without a fault, which has this chance, is what a random clock has in store.
  bool spares(double chance) const { return left_ > -std::log(chance) + 1e-9; }

 private:
  void wind();

  std::optional<Chance> chance_;
  FaultProfile chosen_;
  std::size_t struck_ = 0;
  /// Metres for chosen faults. For random ones, rate × metres, since rates vary from cell to cell.
  double left_ = 0;
};

}  // namespace sunward
