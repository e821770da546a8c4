#pragma once

#include <span>

#include "planner/answers/questions.h"
#include "planner/shards/campaign.h"

// What happens when the mission is flown many times under random faults?
namespace sunward {

inline constexpr PolicyKind kAllPolicies[] = {
    PolicyKind::optimal, PolicyKind::online,        PolicyKind::online_paper, PolicyKind::recovery,
    PolicyKind::plan,    PolicyKind::risk_agnostic, PolicyKind::route,        PolicyKind::rules};
const char* policy_title(PolicyKind kind);
const char* policy_explanation(PolicyKind kind);

struct TrialsQuery {
  PolicyKind policy = PolicyKind::optimal;
  TrialOptions options;
  std::optional<CampaignFile> out;
};

struct TrialsAnswer : Answer {
  std::shared_ptr<const TrialSummary> summary;
};
TrialsAnswer answer_to(const TrialsQuery& query, Subject& subject, const JobControl& control,
                       const OnPartial<TrialsAnswer>& on_partial = {});
TrialsAnswer trials_answer(TrialSummary summary);

/// `--policy`, `--trials` and `--seed`.
Options trial_options();
TrialsQuery chosen_trials(const Arguments& arguments);
PolicyKind chosen_policy(const Arguments& arguments, const std::string& option = "--policy");
Option true_elevation_option();
/// Empty if it is not given.
std::string chosen_true_elevation(const Arguments& arguments);

/// The figures that every summary of trials has: a `TrialSummary` or a `TrialFigures`.
JsonValue trial_figures_json(const auto& trials) {
  return JsonValue::object({{"lost", trials.lost},
                            {"risk", trials.risk},
                            {"risk_interval", trials.risk_interval},
                            {"mean_waypoints", trials.mean_waypoints},
                            {"mean_waypoints_interval", trials.mean_waypoints_interval}});
}

using TrialSummaries = std::span<const std::shared_ptr<const TrialSummary>>;

/// Several policies that met the same faults: a row for each, their warnings, and a sentence on the
/// science that planning online gives up against the optimal policy, if both have flown.
Answer policies_answer(TrialSummaries trials, double risk_bound);

}  // namespace sunward
