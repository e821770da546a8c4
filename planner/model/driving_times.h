#pragma once

#include <deque>
#include <memory>
#include <mutex>

#include "planner/model/drive_map.h"

namespace sunward {

/// The driving times to and from the places that were last asked for, so that moving one waypoint
/// does not cost a pass over the map for all the others. Any thread may use it.
class DrivingTimes {
 public:
  using Shared = std::shared_ptr<const Layer<double>>;

  explicit DrivingTimes(const DriveMap& drives) : drives_(drives) {}

  Shared to(const std::vector<CellIndex>& goals) const { return get({goals, true}); }
  Shared from(const std::vector<CellIndex>& origins) const { return get({origins, false}); }

 private:
  static constexpr std::size_t kMostKnown = 400;
  static constexpr std::size_t kMostCells = 15'000'000;

  struct Question {
    std::vector<CellIndex> cells;
    bool is_toward;
    bool operator==(const Question&) const = default;
  };

  Shared get(const Question& question) const {
    {
      const std::lock_guard lock(mutex_);
      for (const auto& [asked, times] : known_) {
        if (asked == question) return times;
      }
    }
    auto times = std::make_shared<const Layer<double>>(
        question.is_toward ? drives_.driving_time_s_to(question.cells)
                           : drives_.driving_time_s_from(question.cells));
    const std::lock_guard lock(mutex_);
    known_.emplace_back(question, times);
    if (known_.size() > kMostKnown || known_.size() * times->size() > kMostCells)
      known_.pop_front();
    return times;
  }

  const DriveMap& drives_;
  mutable std::mutex mutex_;
  mutable std::deque<std::pair<Question, Shared>> known_;
};

}  // namespace sunward
