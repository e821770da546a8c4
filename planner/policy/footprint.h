#pragma once

#include <map>
#include <utility>

#include "planner/policy/band.h"

namespace sunward {

/// Where and when the policies of one pass take the rover, in each stage.
class Footprint {
 public:
  void add(int stage, CellIndex cell, const Period& times, double chance) {
    Visits& visits = visits_[{stage, cell}];
    visits.times.cover(times);
    visits.chance += chance;
  }

  /// Adds to `band` the cells that at least this share of missions comes to.
  void add_to(Band& band, double least_chance) const {
    for (const auto& [place, visits] : visits_) {
      if (visits.chance >= least_chance) band.cover(place.first, place.second, visits.times);
    }
  }

 private:
  struct Visits {
    Period times;
    double chance = 0;
  };
  std::map<std::pair<int, CellIndex>, Visits> visits_;
};

}  // namespace sunward
