#include "planner/trials/shared_terrains.h"

#include <algorithm>
#include <cmath>

#include "planner/core/chance.h"

namespace sunward {

TerrainMeans::TerrainMeans(const std::vector<TrialOutcome>& outcomes, int terrains,
                           const std::function<double(std::size_t)>& measure) {
  if (terrains == 0) return;
  std::vector<double> sums(terrains);
  std::vector<double> counts(terrains);
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    sums[outcomes[i].number % terrains] += measure(i);
    ++counts[outcomes[i].number % terrains];
  }
  for (int terrain = 0; terrain < terrains; ++terrain) {
    if (counts[terrain] > 0) means_.push_back(sums[terrain] / counts[terrain]);
  }
}

double TerrainMeans::floor() const {
  return means_.empty() ? 0 : std::min(0.0, std::ranges::min(means_));
}

// Gaffke's bounds: the means get random weights, together with one more terrain at the end of what
// is possible. Unlike a standard error, they allow for a rare terrain that the sample lacks. For
// means of 0 and 1 they are Clopper and Pearson's.
Interval TerrainMeans::widened(Interval independent, Interval possible, double tail) const {
  constexpr int kWeighings = 10'000;
  if (means_.empty()) return independent;
  Chance chance(0, 0);
  std::vector<double> lows(kWeighings);
  std::vector<double> highs(kWeighings);
  for (int weighing = 0; weighing < kWeighings; ++weighing) {
    const double unseen_weight = -std::log(chance.uniform());
    double weights = unseen_weight;
    double sum = 0;
    for (const double mean : means_) {
      const double weight = -std::log(chance.uniform());
      weights += weight;
      sum += weight * mean;
    }
    lows[weighing] = (sum + unseen_weight * possible.low) / weights;
    highs[weighing] = (sum + unseen_weight * possible.high) / weights;
  }
  const auto beyond = std::ptrdiff_t(tail * kWeighings);
  std::ranges::nth_element(lows, lows.begin() + beyond);
  std::ranges::nth_element(highs, highs.begin() + beyond, std::greater());
  const auto within = [&](double end) { return std::clamp(end, possible.low, possible.high); };
  return {within(std::min(independent.low, lows[beyond])),
          within(std::max(independent.high, highs[beyond]))};
}

}  // namespace sunward
