#include "planner/trade/stress.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "planner/mission/mission.h"
#include "planner/trade/paired_trials.h"

namespace sunward {
namespace {

struct WrongAssumption {
  Assumption assumption;
  Stress stress;
};

std::vector<WrongAssumption> wrong_assumptions(const Stress& sizes) {
  std::vector<WrongAssumption> all{
      {Assumption::start_time, {.start_delay_s = sizes.start_delay_s}},
      {Assumption::start_charge, {.missing_charge_wh = sizes.missing_charge_wh}},
      {Assumption::power_draw, {.power_factor = sizes.power_factor}},
      {Assumption::speed, {.speed_factor = sizes.speed_factor}},
      {Assumption::fault_rate, {.fault_rate_factor = sizes.fault_rate_factor}},
      {Assumption::terrain,
       {.height_error_m = sizes.height_error_m, .true_elevation = sizes.true_elevation}}};
  std::erase_if(all, [](const WrongAssumption& wrong) { return wrong.stress == Stress{}; });
  if (all.size() > 1) all.push_back({Assumption::all, sizes});
  return all;
}

double usual_height_error_m(const SiteSpec& site) {
  if (!site.illumination.index.empty()) return 0;
  return std::max(HeightError().rms_m, site.height_error.value_or(HeightError()).rms_m);
}

}  // namespace

const char* name_of(Assumption assumption) {
  static constexpr std::array kNames{"start_time", "start_charge", "power_draw", "speed",
                                     "fault_rate", "terrain",      "all"};
  return kNames.at(std::size_t(assumption));
}

Stress usual_stress(const Mission& mission) {
  return {
      .start_delay_s = 2 * kSecondsPerHour,
      .missing_charge_wh = std::floor((mission.start.energy_wh - mission.rover.reserve_wh) / 10),
      .power_factor = 1.1,
      .speed_factor = 0.9,
      .fault_rate_factor = mission.faults.empty() ? 1 : 1.5,
      .height_error_m = usual_height_error_m(mission.site)};
}

std::vector<StressCase> StressResult::cases() const {
  std::vector<StressCase> all = ranking;
  if (together) all.push_back(*together);
  return all;
}

StressResult run_stress_test(const Policy& policy, const TrialOptions& options,
                             const JobControl& control,
                             const std::function<void(const StressResult&)>& on_partial) {
  const std::vector<WrongAssumption> cases = wrong_assumptions(options.stress);
  if (cases.empty()) throw InputError("", "", "the stress test needs at least one change.");

  int cases_done = 0;
  const auto fly_under = [&](const Stress& stress) {
    const auto report = [&](double share) {
      control.report("Stress test", (cases_done + share) / double(cases.size() + 1));
    };
    report(0);
    const TrialOptions stressed{options.first, options.count, options.seed,
                                stress,        false,         Terrains::affordable};
    TrialSummary summary = run_trials(
        policy, stressed, control.quiet(),
        [&](const TrialSummary& so_far) { report(double(so_far.trials) / double(options.count)); });
    ++cases_done;
    return summary;
  };

  const TrialSummary baseline = fly_under({});
  StressResult result{options.stress, baseline, {}, {}};
  result.baseline.outcomes = std::vector<TrialOutcome>();
  for (const WrongAssumption& wrong : cases) {
    if (on_partial) on_partial(result);
    StressCase stressed{wrong.assumption};
    stressed.summary = fly_under(wrong.stress);
    std::tie(stressed.added_risk, stressed.added_risk_interval) =
        added_risk(stressed.summary, baseline);
    stressed.summary.outcomes = std::vector<TrialOutcome>();
    if (wrong.assumption == Assumption::all) {
      result.together = std::move(stressed);
      continue;
    }
    result.ranking.push_back(std::move(stressed));
    std::ranges::stable_sort(result.ranking, std::greater(), &StressCase::added_risk);
  }
  return result;
}

}  // namespace sunward
