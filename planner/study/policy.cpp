#include "planner/study/policy.h"

#include "planner/core/stopwatch.h"
#include "planner/study/optimal_policy.h"
#include "planner/study/plan_policy.h"
#include "planner/study/vetting.h"

namespace sunward {
namespace {

constexpr std::array kPolicyNames{"online",   "online-paper", "optimal",
                                  "recovery", "plan",         "risk-agnostic"};

std::unique_ptr<Policy> following(PolicyKind kind, const PolicyInputs& inputs, Traverse first,
                                  const JobControl& control) {
  // V rounds the start's own charge and time, which at the edge of survival can make it 1. A
  // retreat worked out as a plan needs V only after faults.
  const RoverState& start = inputs.request.start;
  if (!first.is_survived()) first = play(*inputs.table, inputs.itinerary, start, {});
  Replanning replanning = Replanning::never;
  if (kind == PolicyKind::online) replanning = Replanning::budgeted;
  if (kind == PolicyKind::online_paper) replanning = Replanning::whole_bound;
  std::unique_ptr<Policy> policy = make_plan_policy(inputs, first, replanning, control);

  std::optional<double>& predicted = policy->forecast.predicted_risk;
  predicted = first.is_survived() ? first.risk() : inputs.table->risk(start);
  if (kind == PolicyKind::recovery) predicted = close_retreat_risk(inputs, *predicted, control);
  if (first.first_retreat_step > 0) {
    if (kind == PolicyKind::online) predicted = inputs.mission.planner.risk_bound;
    if (kind == PolicyKind::online_paper) predicted.reset();
  }
  return policy;
}

}  // namespace

const char* name_of(PolicyKind kind) {
  return kPolicyNames.at(std::size_t(kind));
}

std::optional<PolicyKind> policy_named(std::string_view name) {
  const auto found = std::find(kPolicyNames.begin(), kPolicyNames.end(), name);
  if (found == kPolicyNames.end()) return std::nullopt;
  return PolicyKind(found - kPolicyNames.begin());
}

const PolicyForecast& forecast_of(const Policy& policy) {
  return policy.forecast;
}

std::optional<PlanMethod> method_followed_by(PolicyKind kind) {
  if (kind == PolicyKind::recovery) return std::nullopt;
  return kind == PolicyKind::risk_agnostic ? PlanMethod::risk_agnostic : PlanMethod::risk_bounded;
}

PolicyKind policy_of(PlanMethod method) {
  if (method == PlanMethod::optimal) return PolicyKind::optimal;
  return method == PlanMethod::risk_agnostic ? PolicyKind::risk_agnostic : PolicyKind::plan;
}

std::shared_ptr<const Policy> make_policy(PolicyKind kind, const PolicyInputs& inputs,
                                          const Traverse& first, const JobControl& control) {
  const Stopwatch watch;
  const bool is_feasible =
      inputs.table->risk(inputs.request.start) <= inputs.mission.planner.risk_bound;
  std::unique_ptr<Policy> policy;
  if (kind == PolicyKind::optimal && is_feasible && first.is_survived()) {
    policy = make_optimal_policy(inputs, first, control);
  }
  if (!policy) policy = following(kind, inputs, first, control);
  policy->forecast.kind = kind;
  policy->forecast.is_feasible = is_feasible;
  policy->forecast.build_time_s = inputs.time_so_far_s + watch.elapsed_s();
  return policy;
}

Plan recommended_plan(const SearchGuide& guide, const PlanRequest& request,
                      const std::optional<Recommendation>& found, const Plan& bounded,
                      const JobControl& control) {
  Plan plan = found ? described(guide, request, {found->traverse}, control).plan : bounded;
  plan.method = PlanMethod::optimal;
  if (!found) return plan;
  plan.settings = found->resolution;
  plan.prospect = found->prospect;
  if (plan.status != PlanStatus::complete) {
    const bool has_same_cause = plan.first_undone() == bounded.first_undone();
    plan.obstacle = has_same_cause ? bounded.obstacle : Obstacle::outweighed;
  }
  return plan;
}

}  // namespace sunward
