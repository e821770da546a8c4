#pragma once

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "planner/terrain/grid_geometry.h"

namespace sunward {

/// Follows all missions of a policy, each with a number that its science changes. It starts at 0.
struct Tally {
  /// The number after the science of this stage, which so large a share of all missions completes.
  std::function<int(int number, int stage, double chance)> after_science;
  /// The cell is where the loss, or the retreat that may end in it, comes about.
  std::function<void(int number, CellIndex cell, double chance)> on_loss;
};

/// The shares of all missions that come to one state, by their number.
class TalliedShares {
 public:
  void add(int number, double chance) {
    if (chance <= 0) return;
    const auto known = std::ranges::find(shares_, number, &std::pair<int, double>::first);
    (known == shares_.end() ? shares_.emplace_back(number, 0) : *known).second += chance;
  }
  auto begin() const { return shares_.begin(); }
  auto end() const { return shares_.end(); }

 private:
  std::vector<std::pair<int, double>> shares_;
};

}  // namespace sunward
