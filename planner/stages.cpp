#include "planner/stages.h"

#include <utility>

#include "planner/baseline/baseline.h"
#include "planner/core/memory_budget.h"
#include "planner/core/stopwatch.h"
#include "planner/core/tuning.h"
#include "planner/mission/doubts.h"
#include "planner/model/start.h"
#include "planner/plan/slack.h"
#include "planner/policy/optimal_policy.h"
#include "planner/site/survey.h"
#include "planner/table/plan_cost.h"
#include "planner/table/resolution_choice.h"
#include "planner/trials/retreat_policy.h"
#include "planner/trials/terrain_check.h"

namespace sunward {

Site Stages::site(const Mission& mission, const JobControl& control) {
  require_no_doubt(mission);
  const std::shared_ptr<const Site> previous = last_site.get();
  Site loaded = load_site(mission, options, control, previous.get());
  last_site.replace(std::make_shared<const Site>(loaded));
  return loaded;
}

void Stages::require_room_for_recovery(const Mission& mission) {
  require_no_doubt(mission);
  std::shared_ptr<const GridGeometry> cells;
  try {
    cells = grid_.get({mission.file, mission.site}, [&] {
      return std::make_shared<const GridGeometry>(estimate_light_cost(mission, options).grid);
    });
  } catch (const InputError&) {
    return;  // Loading the site tells best what is wrong with its files.
  }
  const double bytes =
      tuning::kLeastShareOfRowsFilled * estimate_plan_cost(mission, *cells).memory_bytes;
  if (bytes > memory_budget_bytes(options))
    require_memory(bytes, options, "The recovery table", kSmallerTable);
}

Stages::Setting Stages::loaded(const Mission& mission, const JobControl& control) {
  const Stopwatch watch;
  require_room_for_recovery(mission);
  Setting setting{mission, site(mission, control)};
  setting.timing.illumination_s = watch.elapsed_s();
  return setting;
}

void Stages::add_world(Setting& setting) {
  const Stopwatch watch;
  setting.world = world_.get(world_key(setting.mission, setting.site), [&] {
    table_.forget();
    for (auto& memo : solved_) memo.forget();
    require_memory(world_bytes(setting.mission, setting.site), options,
                   "The rover's model of the site",
                   "a smaller site.bounds_m, a larger site.cell_m or an earlier end_time");
    return std::make_shared<const World>(setting.mission, setting.site);
  });
  setting.timing.recovery_s = watch.elapsed_s();
}

Stages::Setting Stages::draft(const Mission& mission, const JobControl& control) {
  Setting setting = loaded(mission, control);
  add_world(setting);
  return setting;
}

Stages::Setting Stages::setting(const Mission& mission, const std::optional<RoverState>& present,
                                const JobControl& control) {
  Setting setting = loaded(mission, control);
  require_placed(mission, setting.site, !present);
  add_world(setting);
  if (present) require_possible(*present, mission, *setting.world);
  setting.start = present ? *present : start_state(mission, setting.site);
  return setting;
}

std::shared_ptr<const RecoveryTable> Stages::recovery(Setting& setting, const JobControl& control) {
  const Stopwatch watch;
  const Resolution resolution = choose_resolution(setting.mission.planner, *setting.world);
  auto table = table_.get(table_key(setting.world, resolution), [&] {
    return std::make_shared<const RecoveryTable>(setting.world, resolution, options, control);
  });
  setting.timing.recovery_s += watch.elapsed_s();
  return table;
}

std::shared_ptr<const Stages::Solved> Stages::solved(Setting& setting, PlanMethod method,
                                                     const RoughPlans& on_rough,
                                                     const JobControl& control) {
  return solved_.at(std::size_t(method)).get(setting.key(), [&] {
    Solved found = solve_anew(setting, method, on_rough, control);
    add_slack(found.plan, found.traverse, *setting.world,
              itinerary_of(as_stated(setting.mission), setting.site));
    return std::make_shared<const Solved>(std::move(found));
  });
}

Stages::Solved Stages::solve_anew(Setting& setting, PlanMethod method, const RoughPlans& on_rough,
                                  const JobControl& control) {
  if (method == PlanMethod::optimal) {
    auto [policy, plan, traverse] =
        recommend(setting.mission, setting.world, itinerary_of(setting.mission, setting.site),
                  setting.start, options, on_rough, control);
    return {std::move(plan), std::move(traverse), policy->inputs().table, policy};
  }
  BaselinePlan found;
  if (method == PlanMethod::risk_bounded) {
    found = risk_bounded_plan(inputs_of(setting, recovery(setting, control)), control);
  } else {
    const auto bounded = solved(setting, PlanMethod::risk_bounded, {}, control);
    found = risk_agnostic_plan(inputs_of(setting, bounded->table), bounded->traverse, control);
  }
  return {std::move(found.planned.plan), std::move(found.planned.traverse), std::move(found.table)};
}

std::shared_ptr<const Policy> Stages::policy(Setting& setting, PolicyKind kind,
                                             const JobControl& control) {
  const std::optional<PlanMethod> method = method_followed_by(kind);
  if (!method) return retreat_policy(inputs_of(setting, recovery(setting, control)), control);
  const auto found = solved(setting, *method, {}, control);
  if (found->optimal_policy) return found->optimal_policy;
  return baseline_policy(kind, inputs_of(setting, found->table), found->traverse, control);
}

double Stages::retreat_risk(Setting& setting, PlanMethod method, const JobControl& control) {
  return *retreat_risks_.at(std::size_t(method)).get(setting.key(), [&] {
    const PolicyInputs inputs = inputs_of(setting, solved(setting, method, {}, control)->table);
    return std::make_shared<const double>(
        close_retreat_risk(inputs, inputs.table->risk(inputs.start), control));
  });
}

}  // namespace sunward
