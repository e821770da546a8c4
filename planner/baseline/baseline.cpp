#include "planner/baseline/baseline.h"

#include <algorithm>
#include <utility>

#include "planner/baseline/plan_policy.h"
#include "planner/core/memory_budget.h"
#include "planner/table/resolution_choice.h"

namespace sunward {
namespace {

BaselinePlan searched(const PolicyInputs& inputs, const SearchGuide& guide, const Traverse& known,
                      const JobControl& control) {
  const PlanRequest request = request_of(inputs);
  return {refined_plan(guide, request, make_plan(guide, request, control, known), control),
          inputs.table};
}

}  // namespace

BaselinePlan risk_bounded_plan(const PolicyInputs& inputs, const JobControl& control) {
  const PlannerSettings& settings = inputs.mission.planner;
  const SearchGuide guide(inputs.table, inputs.itinerary, settings.risk_bound, control);
  BaselinePlan usual = searched(inputs, guide, {}, control);
  const std::optional<Resolution> resolution = finer_resolution(guide, settings, usual.planned);
  if (!resolution) return usual;
  try {
    PolicyInputs closer = inputs;
    closer.table = std::make_shared<const RecoveryTable>(inputs.table->shared_world(), *resolution,
                                                         inputs.options, control);
    BaselinePlan finer = searched(
        closer, {closer.table, inputs.itinerary, settings.risk_bound, control}, {}, control);
    return is_better(usual.planned.traverse, finer.planned.traverse, inputs.itinerary) ? usual
                                                                                       : finer;
  } catch (const LimitError&) {
    return usual;
  }
}

BaselinePlan risk_agnostic_plan(const PolicyInputs& inputs, const Traverse& bounded,
                                const JobControl& control) {
  return searched(inputs, {inputs.table, inputs.itinerary, 1, control}, bounded, control);
}

std::shared_ptr<const Policy> baseline_policy(PolicyKind kind, const PolicyInputs& inputs,
                                              Traverse first, const JobControl& control) {
  // V rounds the start's own charge and time, which at the edge of survival can make it 1. A
  // retreat worked out as a plan needs V only after faults.
  if (!first.is_survived()) first = play(*inputs.table, inputs.itinerary, inputs.start, {});
  Replanning replanning = Replanning::never;
  if (kind == PolicyKind::online) replanning = Replanning::budgeted;
  if (kind == PolicyKind::online_paper) replanning = Replanning::whole_bound;
  std::unique_ptr<Policy> policy =
      make_plan_policy(inputs, request_of(inputs), first, replanning, control);

  const double bound = inputs.mission.planner.risk_bound;
  const double retreat_risk = inputs.table->risk(inputs.start);
  policy->forecast = {kind, retreat_risk <= bound,
                      first.is_survived() ? first.risk() : retreat_risk};
  if (first.first_retreat_step > 0) {
    if (kind == PolicyKind::online) policy->forecast.predicted_risk = bound;
    if (kind == PolicyKind::online_paper) policy->forecast.predicted_risk.reset();
  }
  return policy;
}

PlanRequest request_of(const PolicyInputs& inputs) {
  // A table is kept when only the classes change.
  Resolution resolution = inputs.table->resolution();
  const Resolution wanted = choose_resolution(inputs.mission.planner, inputs.table->world());
  resolution.time_class_s = wanted.time_class_s;
  resolution.energy_class_wh = wanted.energy_class_wh;
  return {inputs.start, resolution, std::min(free_budget_bytes(inputs.options), 16e9)};
}

}  // namespace sunward
