#pragma once

#include <deque>
#include <memory>
#include <mutex>

#include "planner/model/drive_map.h"

namespace sunward {

/// The driving times to the places that were last asked for, so that moving one waypoint does not
/// cost a pass over the map for all the others. Any thread may use it.
class DrivingTimes {
 public:
  using Shared = std::shared_ptr<const Layer<double>>;

  explicit DrivingTimes(const DriveMap& drives) : drives_(drives) {}

  Shared to(const std::vector<CellIndex>& goals) const {
    {
      const std::lock_guard lock(mutex_);
      for (const auto& [cells, times] : known_) {
        if (cells == goals) return times;
      }
    }
    auto times = std::make_shared<const Layer<double>>(drives_.driving_time_s_to(goals));
    const std::lock_guard lock(mutex_);
    known_.emplace_back(goals, times);
    if (known_.size() > kMostKnown || known_.size() * times->size() > kMostCells)
      known_.pop_front();
    return times;
  }

 private:
  static constexpr std::size_t kMostKnown = 200;
  static constexpr std::size_t kMostCells = 15'000'000;

  const DriveMap& drives_;
  mutable std::mutex mutex_;
  mutable std::deque<std::pair<std::vector<CellIndex>, Shared>> known_;
};

}  // namespace sunward
