#include <algorithm>
#include <utility>

#include "planner/core/stopwatch.h"
#include "planner/kept/kept_files.h"
#include "planner/kept/kept_policy.h"
#include "planner/line/judge.h"
#include "planner/pipeline.h"
#include "planner/policy/risk_shares.h"
#include "planner/stages.h"
#include "planner/trials/retreat_policy.h"
#include "planner/trials/terrain_check.h"

// The pipeline's results. With a height error, each comes from the attempt that passed its check.
namespace sunward {

/// One call's way through a mission's attempts to pass its check.
class Pipeline::Attempts {
 public:
  Attempts(Pipeline& pipeline, const Mission& mission, const JobControl& control)
      : pipeline_(pipeline),
        mission_(mission),
        control_(control),
        first_(pipeline.stages_->setting(mission, control)) {}

  Plan plan(PlanMethod method, Checking checking, const RoughPlans& on_rough) {
    const auto show = [&](Plan rough) {
      rough.is_rough = true;
      on_rough(finished(std::move(rough)));
    };
    const auto stated = pipeline_.stages_->solved(
        first_, method, on_rough ? RoughPlans(show) : RoughPlans(), control_);
    if (checking == Checking::none) return finished(stated->plan);
    if (on_rough && !stated->plan.steps.empty())
      mission_.site.height_error ? show(stated->plan) : on_rough(finished(stated->plan));

    const std::optional<TerrainCheck> check = check_of(policy_of(method));
    Plan plan{
        .method = method, .obstacle = Obstacle::failed_check, .settings = stated->plan.settings};
    if (!check || check->is_passed()) {
      plan = in_attempt(as_checked(mission_, check), [&](Stages& stages, Stages::Setting& setting) {
        if (checking != Checking::and_retreat)
          return stages.solved(setting, method, {}, control_)->plan;
        Plan found = *stages.reviewed(setting, method, control_);
        if (const auto solved = stages.solved(setting, method, {}, control_); solved->strategy) {
          found.expectation->success_chances =
              success_chances(*solved->strategy, solved->own_policy->inputs().itinerary, mission_);
        }
        // The recommended plan comes with a close one, and a judged route needs none.
        if (method == PlanMethod::route || (method == PlanMethod::optimal && !found.steps.empty()))
          return found;
        found.recovery_risk =
            std::min(found.recovery_risk, stages.retreat_risk(setting, method, control_));
        if (found.steps.empty()) found.risk = found.peak_risk = found.recovery_risk;
        return found;
      });
    }
    plan.terrain_check = check;
    return finished(std::move(plan));
  }

  std::shared_ptr<const Policy> policy(PolicyKind kind) {
    const std::optional<TerrainCheck> check = check_of(kind);
    const Mission checked = as_checked(mission_, check);
    auto policy = in_attempt(checked, [&](Stages& stages, Stages::Setting& setting) {
      return stages.policy(setting, kind, control_);
    });
    PolicyForecast forecast = policy->forecast;
    forecast.build_time_s = watch_.elapsed_s();
    const bool is_judged = kind == PolicyKind::route;
    const Mission named =
        is_judged ? with_undone_optional(checked, plan(PlanMethod::route, Checking::terrain, {}))
                  : checked;
    policy = restated(std::move(policy), named, forecast);
    return check ? with_check(policy, *check) : policy;
  }

  std::string policy_to_keep(PlanMethod method) {
    const std::optional<TerrainCheck> check = check_of(policy_of(method));
    if (check && !check->is_passed()) return {};
    return in_attempt(as_checked(mission_, check), [&](Stages& stages, Stages::Setting& setting) {
      const auto found = stages.solved(setting, method, {}, control_);
      if (found->strategy) return policy_text(*found->strategy);
      if (!found->traverse.is_survived()) return std::string();
      // The paper's plans state the risk of a rover that retreats after any fault.
      Strategy retreating(found->traverse, found->table,
                          itinerary_of(setting.mission, setting.site));
      retreating.choose_continuations(1, 0);
      return policy_text(retreating);
    });
  }

 private:
  template <typename Work>
  std::invoke_result_t<Work, Stages&, Stages::Setting&> in_attempt(const Mission& attempted,
                                                                   const Work& work) {
    if (attempted.site == mission_.site) return work(*pipeline_.stages_, first_);
    Stages& stages = pipeline_.stages_for(mission_, attempted);
    Stages::Setting setting = stages.setting(attempted, control_);
    return work(stages, setting);
  }

  Plan finished(Plan plan) const {
    if (first_.site.horizons) plan.terrain_detail_m = first_.site.terrain->detail_m;
    plan.timing = first_.timing;
    plan.timing.search_s =
        std::max(0.0, watch_.elapsed_s() - plan.timing.illumination_s - plan.timing.recovery_s);
    return plan;
  }

  std::optional<TerrainCheck> check_of(PolicyKind kind) {
    if (!mission_.site.height_error) return std::nullopt;
    return *pipeline_.stages_->checks.at(std::size_t(kind))
                .get(first_.key(method_followed_by(kind).value_or(PlanMethod::risk_bounded)), [&] {
                  return std::make_shared<const std::optional<TerrainCheck>>(new_check(kind));
                });
  }

  // No policy of the paper's is bolder than its risk-bounded plan was allowed to be.
  std::optional<TerrainCheck> new_check(PolicyKind kind) {
    std::optional<TerrainCheck> from;
    // The rules are those of the plan that is shown.
    if (kind == PolicyKind::rules) return check_of(PolicyKind::optimal);
    if (kind == PolicyKind::online || kind == PolicyKind::online_paper ||
        kind == PolicyKind::risk_agnostic)
      from = check_of(PolicyKind::plan);
    // The paper's policy sets out on that plan, and states no risk of its own.
    if (kind == PolicyKind::online_paper) return from;
    if (from && !from->is_passed()) {
      if (kind != PolicyKind::risk_agnostic) return from;
      from.reset();
    }
    return check_until_passed(
        mission_, [&](const Mission& attempted) { return policy_to_check(kind, attempted); }, from,
        control_);
  }

  std::shared_ptr<const Policy> policy_to_check(PolicyKind kind, const Mission& attempted) {
    try {
      return in_attempt(attempted, [&](Stages& stages, Stages::Setting& setting) {
        const std::optional<PlanMethod> method = method_followed_by(kind);
        const bool has_no_plan =
            method && stages.solved(setting, *method, {}, control_)->plan.steps.empty();
        return has_no_plan ? nullptr : stages.policy(setting, kind, control_);
      });
    } catch (const InputError&) {
      if (attempted.site == mission_.site) throw;
      return nullptr;  // More caution has blocked the start.
    }
  }

  Pipeline& pipeline_;
  const Mission& mission_;
  const JobControl& control_;
  Stopwatch watch_;
  Stages::Setting first_;
};

Plan Pipeline::plan(const Mission& mission, PlanMethod method, const JobControl& control) {
  if (const KeptPlan* kept = kept_for(mission, method)) return kept->plan;
  return Attempts(*this, mission, control).plan(method, Checking::terrain, {});
}

Plan Pipeline::unchecked_plan(const Mission& mission, const JobControl& control) {
  return Attempts(*this, mission, control).plan(PlanMethod::optimal, Checking::none, {});
}

Plan Pipeline::vetted_plan(const Mission& mission, PlanMethod method, const JobControl& control,
                           const RoughPlans& on_rough) {
  if (const KeptPlan* kept = kept_for(mission, method)) return kept->plan;
  return Attempts(*this, mission, control).plan(method, Checking::and_retreat, on_rough);
}

std::string Pipeline::policy_to_keep(const Mission& mission, PlanMethod method,
                                     const JobControl& control) {
  if (const KeptPlan* kept = kept_for(mission, method)) return read_kept_policy(*kept);
  return Attempts(*this, mission, control).policy_to_keep(method);
}

std::shared_ptr<const Policy> Pipeline::policy(const Mission& mission, PolicyKind kind,
                                               const JobControl& control) {
  const KeptPlan* kept = kept_for(mission);
  if (kept && (kind == PolicyKind::optimal || kind == policy_of(kept->plan.method) ||
               (kind == PolicyKind::rules && kept->plan.flight_rules)))
    return kept_policy(kind, control);
  return Attempts(*this, mission, control).policy(kind);
}

RecoveryAdvice Pipeline::retreat_from(const RoverState& state, const Mission& mission,
                                      const JobControl& control) {
  RecoveryAdvice advice;
  const auto advise = [&](const Mission& attempted) {
    Stages& stages = stages_for(mission, attempted);
    Stages::Setting setting = stages.draft(attempted, control);
    const auto table = stages.recovery(setting, control);
    PolicyInputs inputs{attempted, table, {}, state, options()};
    inputs.mission.waypoints.clear();
    advice = recovery_advice(*table, state);
    if (advice.action != ActionKind::lost)
      advice.risk = close_retreat_risk(inputs, advice.risk, control);
    return inputs;
  };
  if (!mission.site.height_error) {
    advise(mission);
    return advice;
  }
  const auto retreat = [&](const Mission& attempted) -> std::shared_ptr<const Policy> {
    const PolicyInputs inputs = advise(attempted);
    if (advice.action == ActionKind::lost) return nullptr;
    auto policy = retreat_policy(inputs, control);
    // No less is stated than what the check puts to the test.
    advice.risk = std::max(advice.risk, policy->forecast.predicted_risk.value_or(1));
    return policy;
  };
  const std::optional<TerrainCheck> check = check_until_passed(mission, retreat, {}, control);
  if (check && !check->is_passed()) advice = {.to = state.cell};
  advice.terrain_check = check;
  return advice;
}

}  // namespace sunward
