#include "planner/trade/paired_trials.h"

#include <algorithm>
#include <cmath>

namespace sunward {
namespace {

constexpr double kNormal95 = 1.959963984540054;

}  // namespace

std::optional<ScienceGap> science_gap(const TrialSummary& trials, const TrialSummary& rival) {
  const std::size_t count = std::min(trials.outcomes.size(), rival.outcomes.size());
  if (count < 2 || trials.seed != rival.seed) return std::nullopt;
  double sum = 0;
  double squares = 0;
  double best = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const int most = rival.outcomes[i].last.waypoints_done;
    const int difference = most - trials.outcomes[i].last.waypoints_done;
    sum += difference;
    squares += difference * difference;
    best += most;
  }
  const auto n = double(count);
  const double mean = sum / n;
  const double reach = kNormal95 * std::sqrt(std::max(0.0, squares - sum * mean) / (n - 1) / n);
  return ScienceGap{mean, {mean - reach, mean + reach}, best > 0 ? sum / best : 0};
}

std::pair<double, Interval> added_risk(const TrialSummary& trials, const TrialSummary& baseline) {
  double newly_lost = 0;
  double newly_saved = 0;
  for (std::size_t i = 0; i < baseline.outcomes.size(); ++i) {
    const bool was_lost = baseline.outcomes[i].loss != LossCause::none;
    const bool is_lost = trials.outcomes[i].loss != LossCause::none;
    newly_lost += is_lost && !was_lost;
    newly_saved += was_lost && !is_lost;
  }
  const auto n = double(baseline.trials);
  const double worse = (newly_lost + 1) / (n + 2);
  const double better = (newly_saved + 1) / (n + 2);
  const double half =
      kNormal95 * std::sqrt((worse + better - std::pow(worse - better, 2)) / (n + 2));
  return {(newly_lost - newly_saved) / n,
          {std::max(-1.0, worse - better - half), std::min(1.0, worse - better + half)}};
}

}  // namespace sunward
