#include "planner/stages.h"

#include <utility>

#include "planner/baseline/baseline.h"
#include "planner/core/memory_budget.h"
#include "planner/core/stopwatch.h"
#include "planner/core/tuning.h"
#include "planner/line/judge.h"
#include "planner/line/rule_operator.h"
#include "planner/line/rule_search.h"
#include "planner/mission/doubts.h"
#include "planner/model/start.h"
#include "planner/plan/description.h"
#include "planner/plan/obstacles.h"
#include "planner/plan/reasons.h"
#include "planner/plan/slack.h"
#include "planner/policy/contingencies.h"
#include "planner/policy/optimal_policy.h"
#include "planner/policy/risk_shares.h"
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

Stages::Setting Stages::setting(const Mission& mission, const JobControl& control) {
  Setting setting = loaded(mission, control);
  require_placed(mission, setting.site);
  add_world(setting);
  setting.start = first_free_state(mission, setting.site, *setting.world);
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
  return solved_.at(std::size_t(method)).get(setting.key(method), [&] {
    const Itinerary itinerary = itinerary_of(as_stated(setting.mission), setting.site);
    const auto show = [&](Plan rough) {
      on_rough(renumbered(std::move(rough), itinerary, setting.mission));
    };
    Solved found = solve_anew(setting, method, on_rough ? RoughPlans(show) : RoughPlans(), control);
    const Mission& flown =
        method == PlanMethod::route ? found.own_policy->inputs().mission : setting.mission;
    add_slack(found.plan, found.traverse, *setting.world,
              itinerary_of(as_stated(flown), setting.site));
    found.plan = renumbered(std::move(found.plan), itinerary, setting.mission);
    return std::make_shared<const Solved>(std::move(found));
  });
}

Stages::Solved Stages::solve_anew(Setting& setting, PlanMethod method, const RoughPlans& on_rough,
                                  const JobControl& control) {
  if (method == PlanMethod::optimal || method == PlanMethod::route) {
    auto [policy, plan, strategy] =
        method == PlanMethod::route
            ? judge(inputs_of(setting, recovery(setting, control)), control)
            : recommend(setting.mission, setting.world, itinerary_of(setting.mission, setting.site),
                        setting.start, options, on_rough, control);
    return {std::move(plan), strategy ? strategy->traverse() : Traverse(), policy->inputs().table,
            policy, strategy};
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

std::shared_ptr<const Plan> Stages::reviewed(Setting& setting, PlanMethod method,
                                             const JobControl& control) {
  return reviewed_.at(std::size_t(method)).get(setting.key(method), [&] {
    const auto found = solved(setting, method, {}, control);
    Plan plan = found->plan;
    if (found->strategy) {
      const PolicyInputs& inputs = found->own_policy->inputs();
      control.report("Flight rules", 0);
      plan.expectation->contingencies =
          contingencies_of(*found->own_policy, *found->strategy, control);
      plan.impossible =
          impossible_waypoints(*found->table, inputs.itinerary, inputs.start, plan, control);
      plan.flight_rules =
          find_flight_rules(inputs, found->traverse, plan.expectation->expected_value, control);
    }
    if (found->traverse.is_survived()) {
      const Itinerary itinerary = itinerary_of(setting.mission, setting.site);
      // The paper's plans state the risk of a retreat at the first fault, as a new strategy has it.
      add_risk_shares(plan,
                      *(found->strategy ? found->strategy
                                        : std::make_shared<const Strategy>(
                                              found->traverse, found->table, itinerary)),
                      itinerary);
      plan.reasons = reasons_for(*setting.world, found->traverse, itinerary);
    }
    return std::make_shared<const Plan>(std::move(plan));
  });
}

std::shared_ptr<const Policy> Stages::policy(Setting& setting, PolicyKind kind,
                                             const JobControl& control) {
  const std::optional<PlanMethod> method = method_followed_by(kind);
  if (!method) return retreat_policy(inputs_of(setting, recovery(setting, control)), control);
  const auto found = solved(setting, *method, {}, control);
  if (kind == PolicyKind::rules && found->strategy)
    return rules_policy(found->own_policy->inputs(),
                        *reviewed(setting, *method, control)->flight_rules);
  if (found->own_policy) return found->own_policy;
  return baseline_policy(kind, inputs_of(setting, found->table), found->traverse, control);
}

double Stages::retreat_risk(Setting& setting, PlanMethod method, const JobControl& control) {
  return *retreat_risks_.at(std::size_t(method)).get(setting.key(method), [&] {
    const PolicyInputs inputs = inputs_of(setting, solved(setting, method, {}, control)->table);
    return std::make_shared<const double>(
        close_retreat_risk(inputs, inputs.table->risk(inputs.start), control));
  });
}

}  // namespace sunward
