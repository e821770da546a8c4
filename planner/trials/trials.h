#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/model/rover_state.h"
#include "planner/plan/plan.h"

namespace sunward {

class Policy;
struct Mission;

enum class PolicyKind {
  optimal,
  online,
  online_paper,
  recovery,
  plan,
  risk_agnostic,
  route,
  rules
};
inline constexpr std::size_t kPolicyKinds = 8;

/// The names that the command line uses, such as "online-paper".
const char* name_of(PolicyKind kind);
std::optional<PolicyKind> policy_named(std::string_view name);
/// The policy whose risk a plan of this method states.
PolicyKind policy_of(PlanMethod method);

/// What a policy says of itself before any trial.
struct PolicyForecast {
  PolicyKind kind = PolicyKind::optimal;
  bool is_feasible = true;  ///< False if not even a retreat keeps the bound, or its check failed.
  std::optional<double> predicted_risk;
  std::optional<double> expected_reward;  ///< `optimal` only.
  std::optional<double> optimality_gap;   ///< `optimal` only, in value.
  double build_time_s = 0;
  std::optional<TerrainCheck> terrain_check;
};
const PolicyForecast& forecast_of(const Policy& policy);

enum class LossCause { none, battery, time, fatal_fault, blackout };
const char* name_of(LossCause cause);

struct TrialOutcome {
  std::int64_t number = 0;
  LossCause loss = LossCause::none;
  RoverState last;  ///< Where and when it stopped or was lost, with the waypoints really done.
  double reward = 0;
  int faults = 0;
  std::vector<int> skipped;  ///< The entries of `waypoints` that it left out for later ones.
  int detours = 0;           ///< How often a drive proved too steep.
};

struct TrialStep {
  RoverState state;
  ActionKind action = ActionKind::end;
  Phase phase = Phase::science;
  bool is_new_plan = false;  ///< The policy changed its plan before this step.
  int fault_kind = 0;        ///< For a `fault`: the index in the mission's `faults`.
  /// Driven since the last fault, before this step: what a `FaultProfile` counts.
  double distance_since_fault_m = 0;
  double drive_m = 0;           ///< For a `drive`: its length.
  bool is_interrupted = false;  ///< A fault cut its rest or science short.
};

/// One trial, step by step. The last step is `end` or `lost`.
struct TrialLog {
  TrialOutcome outcome;
  std::vector<TrialStep> steps;
  std::vector<EnergySample> energy_curve;
  std::vector<Problem> warnings;  ///< About a true elevation's file.
  bool has_curve = true;          ///< A flight is far quicker without it.
};

/// Chosen faults: each strikes this far after the end of the action that the last one struck.
struct ChosenFault {
  double distance_m = 0;
  int kind = 0;
  std::optional<UnixTime> time;  ///< In place of the distance, for a rover that stands then.
};
using FaultProfile = std::vector<ChosenFault>;

/// How the truth differs from the mission as stated.
struct Stress {
  double start_delay_s = 0;
  double missing_charge_wh = 0;
  double power_factor = 1;  ///< On every load.
  double speed_factor = 1;
  double fault_rate_factor = 1;
  double height_error_m = 0;   ///< An RMS, on top of the mission's own height error.
  std::string true_elevation;  ///< A file, in place of the elevation and any error of it.
  bool operator==(const Stress&) const = default;
};

/// How many terrains of a height error the trials share. `affordable` is fewer for a large site.
enum class Terrains { all, affordable, none };

struct TrialOptions {
  std::int64_t first = 0;  ///< Trials `first` to `first + count − 1` run.
  std::int64_t count = 1000;
  std::uint64_t seed = 1;
  Stress stress;
  bool with_traces = false;  ///< Also fill `visits` and `energy_bands`.
  Terrains terrains = Terrains::all;
  bool uses_up_margins = false;  ///< The rover and the skyline are the worst that these allow.
};

struct Interval {
  double low = 0;
  double high = 0;
};

/// Percentiles of the charge among the trials that are still under way at `time`.
struct EnergyBand {
  UnixTime time = 0;
  double p5_wh = 0;
  double p25_wh = 0;
  double p50_wh = 0;
  double p75_wh = 0;
  double p95_wh = 0;
};

/// Intervals are 95 %: Wilson's for the risk, normal for the means; wider if trials share terrains.
struct TrialSummary {
  PolicyForecast forecast;
  std::uint64_t seed = 0;
  std::int64_t trials = 0;
  std::int64_t lost = 0;
  double risk = 0;
  Interval risk_interval;
  double mean_waypoints = 0;
  Interval mean_waypoints_interval;
  double mean_reward = 0;
  Interval mean_reward_interval;
  std::vector<std::int64_t> successes_by_waypoints;  ///< Index: waypoints done.
  std::vector<std::int64_t> losses_by_waypoints;
  std::vector<double> waypoint_chances;  ///< The share of trials that did each.
  /// Not empty if more trials were lost than the predicted risk allows: show it to the user.
  std::string contradiction;
  std::vector<TrialOutcome> outcomes;  ///< By trial number.
  Layer<std::int32_t> visits;          ///< How many trials entered each cell.
  std::vector<EnergyBand> energy_bands;
  double trials_time_s = 0;
  /// How many were drawn from a height error; trial n flew on number n modulo this. 0 if none were.
  int terrains = 0;
  /// If some were: the same trials on the elevation as it is, without their outcomes.
  std::shared_ptr<const TrialSummary> without_height_error;
  std::vector<Problem> warnings;  ///< About a true elevation's file.
};

/// Runs trials in parallel; a trial depends only on the seed and its number. `on_partial` gets the
/// summary so far a few times a second, on the calling thread.
TrialSummary run_trials(const Policy& policy, const TrialOptions& options,
                        const JobControl& control,
                        const std::function<void(const TrialSummary&)>& on_partial = {});

/// The summary of a run with these options, with its `without_height_error` if it drew terrains.
TrialSummary with_exact_map(TrialSummary summary, const Policy& policy, TrialOptions options,
                            const JobControl& control);

/// The statistics of these outcomes, exactly as `run_trials` gives them: for merging shards.
TrialSummary summarise(std::vector<TrialOutcome> outcomes, const PolicyForecast& forecast,
                       std::uint64_t seed, int waypoint_count, int terrains = 0);

/// The share of the trials that met each of the mission's criteria.
std::vector<double> success_shares(const TrialSummary& summary, const Mission& mission);

/// The `terrains` of the summary of a run with these options.
int terrains_shared(const Policy& policy, const TrialOptions& options, const JobControl& control);

/// Whether so many losses are more than this risk explains, in all but one of `runs` runs.
bool is_too_many(std::int64_t lost, std::int64_t trials, double risk, double runs = 1000);

/// Trial `number` of a `run_trials` with this seed, again.
TrialLog replay_trial(const Policy& policy, std::uint64_t seed, std::int64_t number,
                      const JobControl& control);

/// A trial with these faults and no others, on the elevation as it is unless `stress` names
/// another.
TrialLog fly_with_faults(const Policy& policy, const FaultProfile& faults,
                         const JobControl& control, const Stress& stress = {});

}  // namespace sunward
