#include "planner/pipeline.h"

#include <utility>

#include "planner/kept/kept_files.h"
#include "planner/kept/kept_policy.h"
#include "planner/line/judge.h"
#include "planner/line/rule_operator.h"
#include "planner/policy/optimal_pilot.h"
#include "planner/stages.h"
#include "planner/trials/terrain_check.h"

namespace sunward {

Pipeline::Pipeline(RunOptions options)
    : stages_(std::make_unique<Stages>(options)),
      cautious_stages_(std::make_unique<Stages>(options)) {}
Pipeline::Pipeline(const Pipeline& other)
    : stages_(std::make_unique<Stages>(*other.stages_)),
      cautious_stages_(std::make_unique<Stages>(*other.cautious_stages_)),
      kept_(other.kept_) {}
Pipeline::~Pipeline() = default;

const RunOptions& Pipeline::options() const {
  return stages_->options;
}

Site Pipeline::site(const Mission& mission, const JobControl& control) {
  return stages_->site(mission, control);
}

std::shared_ptr<const World> Pipeline::world(const Mission& mission, const JobControl& control) {
  return stages_->draft(mission, control).world;
}

void Pipeline::require_room_to_plan(const Mission& mission) {
  stages_->require_room_for_recovery(mission);
}

std::shared_ptr<const RecoveryTable> Pipeline::recovery(const Mission& mission,
                                                        const JobControl& control,
                                                        const std::optional<TerrainCheck>& check) {
  const Mission checked = as_checked(mission, check);
  Stages& stages = stages_for(mission, checked);
  Stages::Setting setting = stages.draft(checked, control);
  return stages.recovery(setting, control);
}

const KeptPlan* Pipeline::kept_for(const Mission& mission, PlanMethod method) const {
  const bool stands_in = kept_ && (method == PlanMethod::optimal || method == kept_->plan.method) &&
                         mission == kept_->mission;
  return stands_in ? kept_.get() : nullptr;
}

std::shared_ptr<const Policy> Pipeline::kept_policy(PolicyKind kind, const JobControl& control) {
  const Plan& plan = kept_->plan;
  Mission mission = as_checked(kept_->mission, plan.terrain_check);
  if (plan.method == PlanMethod::route) mission = with_undone_optional(std::move(mission), plan);
  const Stages::Setting setting = stages_for(kept_->mission, mission).setting(mission, control);
  if (setting.site.terrain->grid != kept_->grid) {
    throw InputError(kept_->file.string(), "",
                     "its terrain now has other cells, so its policy cannot be flown. Restore it, "
                     "and plan again.");
  }
  const Itinerary itinerary = itinerary_of(mission, setting.site);
  const auto strategy =
      strategy_from(read_kept_policy(*kept_), setting.world, itinerary, options(), control);
  PolicyInputs inputs{mission, strategy->table(), itinerary, setting.start, options()};
  if (kind == PolicyKind::rules && plan.flight_rules)
    return rules_policy(std::move(inputs), *plan.flight_rules);
  const auto policy = strategy_policy(std::move(inputs), strategy);
  policy->forecast = {.kind = policy_of(plan.method),
                      .is_feasible = plan.mission_risk() <= mission.planner.risk_bound,
                      .predicted_risk = plan.mission_risk(),
                      .terrain_check = plan.terrain_check};
  return policy;
}

Stages& Pipeline::stages_for(const Mission& stated, const Mission& attempted) {
  if (attempted.site == stated.site) return *stages_;
  // Both have the same horizons and draws, which must not be made twice.
  const auto site = stages_->last_site.get();
  const auto own = cautious_stages_->last_site.get();
  if (site && (!own || own->draws != site->draws)) cautious_stages_->last_site.replace(site);
  return *cautious_stages_;
}

}  // namespace sunward
