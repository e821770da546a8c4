#pragma once

#include <functional>
#include <vector>

#include "planner/trials/trials.h"

// Trials on one terrain share its luck, so a thousand trials on 32 terrains may know no more than
// 32 trials do.
namespace sunward {

/// A measure of each trial, as its mean on each terrain that was flown.
class TerrainMeans {
 public:
  /// `measure` takes an index into `outcomes`. Trial n flew on terrain n modulo `terrains`, which
  /// is 0 if they all flew on the map itself.
  TerrainMeans(const std::vector<TrialOutcome>& outcomes, int terrains,
               const std::function<double(std::size_t)>& measure);

  /// Zero, or the least mean if that is lower.
  double floor() const;

  /// An interval for independent trials, widened to hold for all terrains. On one that was not
  /// drawn the mean may be anything that is `possible`. Each end errs with the chance `tail`.
  Interval widened(Interval independent, Interval possible, double tail = 0.025) const;

 private:
  std::vector<double> means_;
};

}  // namespace sunward
