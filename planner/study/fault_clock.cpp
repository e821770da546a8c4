#include "planner/study/fault_clock.h"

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

}  // namespace sunward
