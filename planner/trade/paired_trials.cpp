#include "planner/trade/paired_trials.h"

#include <algorithm>
#include <cmath>

#include "planner/trials/shared_terrains.h"

namespace sunward {
namespace {

constexpr double kNormal95 = 1.959963984540054;

}  // namespace

std::optional<ScienceGap> science_gap(const TrialSummary& trials, const TrialSummary& rival) {
  const std::size_t count = std::min(trials.outcomes.size(), rival.outcomes.size());
  if (count < 2 || trials.seed != rival.seed) return std::nullopt;
  // Runs that are under way fill in terrain after terrain, so they may not yet pair up.
  const TrialSummary& shorter = trials.outcomes.size() == count ? trials : rival;
  if (trials.outcomes[count - 1].number != rival.outcomes[count - 1].number) return std::nullopt;
  const auto gap_in = [&](std::size_t i) {
    return double(rival.outcomes[i].last.waypoints_done - trials.outcomes[i].last.waypoints_done);
  };
  Interval seen;
  double sum = 0;
  double squares = 0;
  double best = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const double difference = gap_in(i);
    seen = {std::min(seen.low, difference), std::max(seen.high, difference)};
    sum += difference;
    squares += difference * difference;
    best += rival.outcomes[i].last.waypoints_done;
  }
  const auto n = double(count);
  const double mean = sum / n;
  const double reach = kNormal95 * std::sqrt(std::max(0.0, squares - sum * mean) / (n - 1) / n);
  const TerrainMeans gaps(shorter.outcomes, shorter.terrains, gap_in);
  return ScienceGap{mean, gaps.widened({mean - reach, mean + reach}, seen),
                    best > 0 ? sum / best : 0};
}

std::pair<double, Interval> added_risk(const TrialSummary& trials, const TrialSummary& baseline) {
  const auto added_in = [&](std::size_t i) {
    return double(trials.outcomes[i].loss != LossCause::none) -
           double(baseline.outcomes[i].loss != LossCause::none);
  };
  double newly_lost = 0;
  double newly_saved = 0;
  for (std::size_t i = 0; i < baseline.outcomes.size(); ++i) {
    newly_lost += added_in(i) > 0;
    newly_saved += added_in(i) < 0;
  }
  const auto n = double(baseline.trials);
  const double worse = (newly_lost + 1) / (n + 2);
  const double better = (newly_saved + 1) / (n + 2);
  const double half =
      kNormal95 * std::sqrt((worse + better - std::pow(worse - better, 2)) / (n + 2));
  const Interval independent{std::max(-1.0, worse - better - half),
                             std::min(1.0, worse - better + half)};
  const TerrainMeans added(baseline.outcomes, std::max(trials.terrains, baseline.terrains),
                           added_in);
  // A terrain that was not drawn may turn any stress fatal, but is no likelier to make it a help.
  return {(newly_lost - newly_saved) / n,
          added.widened(independent, {std::min(independent.low, added.floor()), 1})};
}

}  // namespace sunward
