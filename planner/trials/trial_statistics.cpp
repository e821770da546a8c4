#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "planner/mission/success.h"
#include "planner/trials/shared_terrains.h"
#include "planner/trials/trials.h"
#include "planner/trials/wilson_interval.h"

namespace sunward {
namespace {

constexpr double kZ95 = 1.959963984540054;

template <typename Measure>
std::pair<double, Interval> mean_with_interval(const std::vector<TrialOutcome>& outcomes,
                                               int terrains, double most, Measure measure) {
  const auto count = double(outcomes.size());
  double mean = 0;
  for (const TrialOutcome& outcome : outcomes) mean += measure(outcome);
  mean /= count;
  double squares = 0;
  for (const TrialOutcome& outcome : outcomes) squares += std::pow(measure(outcome) - mean, 2);
  const double half = kZ95 * std::sqrt(squares / std::max(1.0, count - 1) / count);
  const TerrainMeans means(outcomes, terrains, [&](std::size_t i) { return measure(outcomes[i]); });
  return {mean, means.widened({mean - half, mean + half}, {means.floor(), most})};
}

// The binomial chance of `lost` losses or more.
double chance_of_so_many(std::int64_t lost, std::int64_t trials, double risk) {
  if (double(lost) <= risk * double(trials)) return 1;
  if (risk <= 0) return 0;
  double log_term = double(lost) * std::log(risk) + double(trials - lost) * std::log1p(-risk);
  for (std::int64_t k = 0; k < lost; ++k) log_term += std::log(double(trials - k) / double(k + 1));
  double sum = 0;
  double term = std::exp(log_term);
  for (std::int64_t k = lost; k <= trials && term > 1e-12 * sum; ++k) {
    sum += term;
    term *= double(trials - k) / double(k + 1) * risk / (1 - risk);
  }
  return sum;
}

std::string contradiction_in(const TrialSummary& summary, const TerrainMeans& losses) {
  const std::optional<double>& predicted = summary.forecast.predicted_risk;
  if (!predicted || !is_too_many(summary.lost, summary.trials, *predicted)) return {};
  if (losses.widened({1, 1}, {0, 1}, 0.001).low < *predicted) return {};
  return fmt::format(
      "The trials contradict the predicted risk: {} of {} were lost ({:.3g} %), more than a risk "
      "of "
      "{:.3g} % explains. Do not rely on that prediction.",
      summary.lost, summary.trials, 100 * summary.risk, 100 * *predicted);
}

}  // namespace

const char* name_of(LossCause cause) {
  static constexpr std::array kNames{"none", "battery", "time", "fatal_fault", "blackout"};
  return kNames.at(std::size_t(cause));
}

bool is_too_many(std::int64_t lost, std::int64_t trials, double risk, double runs) {
  return chance_of_so_many(lost, trials, risk) * runs < 1;
}

std::vector<double> success_shares(const TrialSummary& summary, const Mission& mission) {
  std::vector<double> shares;
  for (const Criterion& criterion : mission.success) {
    const Requirement goal = requirement_of(criterion, mission);
    const auto meets = [&](const TrialOutcome& outcome) {
      const auto passed = outcome.last.waypoints_done + std::ssize(outcome.skipped);
      return std::count(goal.counts.begin(), goal.counts.begin() + passed, true) -
                 std::ranges::count_if(outcome.skipped,
                                       [&](int index) { return goal.counts[index]; }) >=
             goal.needed;
    };
    shares.push_back(double(std::ranges::count_if(summary.outcomes, meets)) /
                     double(std::max<std::int64_t>(1, summary.trials)));
  }
  return shares;
}

TrialSummary summarise(std::vector<TrialOutcome> outcomes, const PolicyForecast& forecast,
                       std::uint64_t seed, int waypoint_count, int terrains) {
  std::sort(outcomes.begin(), outcomes.end(),
            [](const TrialOutcome& a, const TrialOutcome& b) { return a.number < b.number; });
  TrialSummary summary;
  summary.forecast = forecast;
  summary.seed = seed;
  summary.terrains = terrains;
  summary.trials = std::int64_t(outcomes.size());
  summary.risk_interval = {0, 1};
  summary.successes_by_waypoints.assign(waypoint_count + 1, 0);
  summary.losses_by_waypoints = summary.successes_by_waypoints;
  summary.waypoint_chances.assign(waypoint_count, 0);
  if (outcomes.empty()) return summary;

  for (const TrialOutcome& outcome : outcomes) {
    const bool is_lost = outcome.loss != LossCause::none;
    summary.lost += is_lost;
    ++(is_lost ? summary.losses_by_waypoints : summary.successes_by_waypoints)
          .at(outcome.last.waypoints_done);
    const int passed = outcome.last.waypoints_done + int(outcome.skipped.size());
    for (int waypoint = 0; waypoint < passed; ++waypoint) ++summary.waypoint_chances.at(waypoint);
    for (const int waypoint : outcome.skipped) --summary.waypoint_chances.at(waypoint);
  }
  for (double& chance : summary.waypoint_chances) chance /= double(summary.trials);
  summary.risk = double(summary.lost) / double(summary.trials);
  const TerrainMeans losses(outcomes, terrains, [&](std::size_t i) {
    return double(outcomes[i].loss != LossCause::none);
  });
  summary.risk_interval =
      losses.widened(wilson_interval(double(summary.lost), double(summary.trials), kZ95), {0, 1});
  std::tie(summary.mean_waypoints, summary.mean_waypoints_interval) = mean_with_interval(
      outcomes, terrains, waypoint_count,
      [](const TrialOutcome& outcome) { return double(outcome.last.waypoints_done); });
  std::tie(summary.mean_reward, summary.mean_reward_interval) =
      mean_with_interval(outcomes, terrains, waypoint_count,
                         [](const TrialOutcome& outcome) { return outcome.reward; });
  summary.contradiction = contradiction_in(summary, losses);
  summary.outcomes = std::move(outcomes);
  return summary;
}

}  // namespace sunward
