#include "planner/trials/terrain_check.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>
#include <utility>

#include "planner/core/parallel.h"
#include "planner/site/height_errors.h"
#include "planner/trials/flight.h"
#include "planner/trials/truths.h"
#include "planner/trials/wilson_interval.h"

namespace sunward {
namespace {

constexpr std::int64_t kMostTrials = 6400;
constexpr std::int64_t kMostTrialsPerTerrain = 200;
constexpr int kMostAttempts = 6;
constexpr double kCautionPerAttempt = 1.5;
constexpr int kFewestClonesToCheckAgain = 4;
// Chance alone makes some terrain break the bound once in so many checks.
constexpr double kChecksPerFalseAlarm = 1000;
// The stated risk must not lie below the 95 % interval of the check's own losses.
constexpr double kChecksPerFalseContradiction = 40;

// No user can choose it, so a user's own trials are independent of the checks.
constexpr std::uint64_t kSeedOfChecks = std::uint64_t(1) << 61;

/// All the terrains that a mission's checks may use, in one row.
class CheckTerrains {
 public:
  explicit CheckTerrains(const HeightError& error)
      : clones_(HeightErrors::unplanned_count(int(error.clones.size()))) {}

  int count() const { return clones_ > 0 ? clones_ : std::numeric_limits<int>::max(); }

  /// How many of the `wanted` an attempt gets. A long list of clones keeps some for trials alone.
  int granted(int wanted, int first) const {
    constexpr int kOfTrials = HeightErrors::kMostForChecking;
    const int left = count() - first;
    return std::min({wanted, left, std::max(kOfTrials, left - kOfTrials)});
  }

  // Trials take the clones from the first on, and so the checks take them from the last back.
  Truth truth(int place, const PolicyInputs& inputs, const JobControl& control) const {
    return Truths(inputs, {.seed = kSeedOfChecks, .uses_up_margins = true}, control)
        .on_terrain(clones_ > 0 ? clones_ - 1 - place : place, control);
  }

 private:
  int clones_;
};

struct CheckTally {
  std::atomic<std::int64_t> lost = 0;
  std::atomic<std::int64_t> waypoints = 0;
};

/// With the faults of that place in the row. Returns how many of these trials were lost.
std::int64_t add_flights(CheckTally& tally, const Policy& policy, const Truth& truth, int place,
                         std::int64_t trials, const JobControl& control) {
  const std::int64_t before = tally.lost;
  const std::int64_t first = place * kMostTrialsPerTerrain;
  parallel_for(first, first + trials, [&](std::int64_t trial) {
    control.throw_if_cancelled();
    const TrialOutcome flown =
        fly(policy, truth, FaultClock(kSeedOfChecks, trial), control, nullptr);
    tally.lost += flown.loss != LossCause::none;
    tally.waypoints += flown.last.waypoints_done;
  });
  return tally.lost - before;
}

// A terrain with this risk loses at least so many trials 99 times in 100 (Wilson's limit).
double risk_sure_to_lose(double lost, double trials) {
  constexpr double kZ = 2.33;
  return wilson_interval(std::min(lost, trials), trials, kZ).high;
}

// Each attempt is one more chance to pass by luck. Its share of the doubt is half that of the last,
// so that all together stay within the confidence.
double share_that_could_hide(int terrains, int attempt) {
  const double doubt = std::ldexp(1 - TerrainCheck::kConfidence, -attempt);
  return std::min(1.0, (1 - std::pow(doubt, 1.0 / terrains)) / 0.99);
}

// A danger on one terrain in 25 escapes 32 of them every fourth time, and 128 once in 200. So the
// smaller the site, the more of them it gets beyond what trials can afford: from 4 up to 128.
int terrains_wanted(const PolicyInputs& inputs, const JobControl& control) {
  const int affordable = Truths(inputs, {.terrains = Terrains::affordable}, control).count();
  return std::max(affordable, affordable * affordable / 8);
}

/// Stops at the terrain that makes it fail, so that the next attempt has the rest.
TerrainCheck flown_check(const Policy& policy, const CheckTerrains& terrains, int attempt,
                         int first, const JobControl& control) {
  const PolicyInputs& inputs = policy.inputs();
  const JobControl quiet = control.quiet();
  const Truths exact_map(inputs, {.terrains = Terrains::none, .uses_up_margins = true}, quiet);
  const Truth exact = exact_map.on_terrain(0, quiet);
  const int count = terrains.granted(terrains_wanted(inputs, quiet), first);
  const std::int64_t each = std::min(kMostTrialsPerTerrain, kMostTrials / count);

  const double stated = policy.forecast.predicted_risk.value_or(1);
  const double bound = std::max(inputs.mission.planner.risk_bound, stated);
  std::int64_t too_many = 1;
  while (too_many <= each && !is_too_many(too_many, each, bound, kChecksPerFalseAlarm * count)) {
    ++too_many;
  }

  TerrainCheck check{.attempts = attempt,
                     .safety_factor = inputs.mission.site.height_error->safety_factor,
                     .earlier_terrains = first,
                     .stated_risk = stated};
  CheckTally with_error;
  CheckTally without_error;
  while (check.terrains < count && check.is_passed()) {
    control.report("Checking on unseen terrains", double(check.terrains) / count);
    const int place = first + check.terrains++;
    const std::int64_t lost =
        add_flights(with_error, policy, terrains.truth(place, inputs, quiet), place, each, quiet);
    add_flights(without_error, policy, exact, place, each, quiet);
    check.worst_terrain_risk = std::max(check.worst_terrain_risk, double(lost) / double(each));
    check.terrains_above_bound += int(lost >= too_many);
    check.contradicts_risk =
        is_too_many(with_error.lost, count * each, stated, kChecksPerFalseContradiction);
  }
  check.trials = check.terrains * each;
  const auto per_trial = [&](std::int64_t total) { return double(total) / double(check.trials); };
  check.risk = per_trial(with_error.lost);
  check.mean_waypoints = per_trial(with_error.waypoints);
  check.risk_without_error = per_trial(without_error.lost);
  check.mean_waypoints_without_error = per_trial(without_error.waypoints);
  check.noticed_terrain_risk = risk_sure_to_lose(double(too_many), double(each));
  if (check.is_passed()) check.unnoticed_terrain_share = share_that_could_hide(count, attempt);
  return check;
}

}  // namespace

std::optional<TerrainCheck> check_until_passed(const Mission& mission, const PolicyMaker& make,
                                               const std::optional<TerrainCheck>& from,
                                               const JobControl& control) {
  const CheckTerrains terrains(*mission.site.height_error);
  Mission cautious = as_checked(mission, from);
  double& factor = cautious.site.height_error->safety_factor;
  int seen = from ? from->earlier_terrains : 0;
  std::optional<TerrainCheck> check;
  for (int attempt = from ? from->attempts : 1;; ++attempt) {
    const std::shared_ptr<const Policy> policy = make(cautious);
    if (!policy) {
      if (check) {
        check->attempts = attempt;
        check->factor_without_plan = factor;
      }
      return check;
    }
    check = flown_check(*policy, terrains, attempt, seen, control);
    seen += check->terrains;
    if (check->is_passed()) return check;
    check->lacks_clones = terrains.count() - seen < kFewestClonesToCheckAgain;
    if (check->lacks_clones || attempt == kMostAttempts) return check;
    factor = std::ceil(100 * factor * kCautionPerAttempt - 1e-6) / 100;
  }
}

Mission as_checked(Mission mission, const std::optional<TerrainCheck>& check) {
  if (check) mission.site.height_error->safety_factor = check->safety_factor;
  return mission;
}

std::shared_ptr<const Policy> with_check(const std::shared_ptr<const Policy>& policy,
                                         const TerrainCheck& check) {
  PolicyForecast forecast = policy->forecast;
  if (!check.is_passed()) {
    forecast = {.kind = forecast.kind, .is_feasible = false, .build_time_s = forecast.build_time_s};
  }
  forecast.terrain_check = check;
  return restated(policy, policy->inputs().mission, forecast);
}

}  // namespace sunward
