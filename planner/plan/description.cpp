#include "planner/plan/description.h"

#include <algorithm>
#include <array>
#include <utility>

#include "planner/plan/least_energy.h"

namespace sunward {
namespace {

// To the engine a sleep and its waking are one action; a reader gets a step for each.
PlanStep waking_of(const World& world, PlanStep step, UnixTime until, double least_afterwards_wh) {
  const auto [sleep, wake] = world.sleep_spells(step.state.cell, step.state.time, until);
  step.state = world.after(step.state, sleep);
  step.action = ActionKind::wake;
  Leg leg = world.begin(wake.cell, wake.from);
  world.append(leg, wake);
  step.min_energy_wh = std::min(leg.stretch.before(least_afterwards_wh), step.state.energy_wh);
  return step;
}

void describe_steps(const World& world, const Itinerary& itinerary, const Traverse& traverse,
                    const std::vector<double>& least_wh, const std::vector<double>& mission_risks,
                    Plan& plan) {
  const RoverState& start = traverse.steps.front().state;
  plan.energy_curve = {{start.time, start.energy_wh}};
  for (int i = 0; i < int(traverse.steps.size()); ++i) {
    const RoverState& state = traverse.steps[i].state;
    const Action& action = traverse.steps[i].action;
    const Phase phase = i < traverse.first_retreat_step ? Phase::science : Phase::retreat;
    const double risk = traverse.steps[i].risk;
    plan.steps.push_back({state, action.kind, phase, least_wh[i], risk,
                          mission_risks.empty() ? risk : mission_risks[i]});
    if (action.kind == ActionKind::science) {
      plan.steps.back().state.waypoints_done = action.waypoint;
      plan.done.push_back(action.waypoint);
    }
    if (action.kind == ActionKind::sleep) {
      plan.steps.push_back(waking_of(world, plan.steps.back(), action.until, least_wh[i + 1]));
    }
    if (action.kind == ActionKind::drive) {
      plan.total_distance_m += world.drives().toward(action.direction).length_m[state.cell];
    }
    if (phase == Phase::science) plan.distance_m = plan.total_distance_m;
    RoverState traced = state;
    for (const Spell& spell : world.spells_of(state, action, itinerary)) {
      traced = world.trace(traced, spell, plan.energy_curve);
    }
  }
  plan.skipped = traverse.skipped();
  plan.waypoints_visited = traverse.end_of_science().waypoints_done - int(plan.skipped.size());
  plan.duration_s = traverse.end_of_science().time - start.time;
  plan.risk = traverse.risk();
  plan.peak_risk = traverse.peak_risk;
}

}  // namespace

const char* name_of(PlanMethod method) {
  static constexpr std::array kNames{"optimal", "risk-bounded", "risk-agnostic", "route"};
  return kNames.at(std::size_t(method));
}

const char* name_of(PlanStatus status) {
  static constexpr std::array kNames{"complete", "partial", "recovery_only", "infeasible"};
  return kNames.at(std::size_t(status));
}

Plan described(const RecoveryTable& table, const Itinerary& itinerary, const RoverState& start,
               const Traverse& traverse, double bound, const JobControl& control,
               const std::vector<double>& mission_risks) {
  Plan plan{.waypoints_visited = start.waypoints_done, .settings = table.resolution()};
  for (int waypoint = 0; waypoint < start.waypoints_done; ++waypoint) plan.done.push_back(waypoint);
  plan.risk = plan.peak_risk = plan.recovery_risk = table.risk(start);
  if (!traverse.is_survived()) return plan;

  describe_steps(table.world(), itinerary, traverse,
                 least_energies_wh(table, itinerary, traverse, bound, control), mission_risks,
                 plan);
  plan.status = plan.waypoints_visited == std::ssize(itinerary) ? PlanStatus::complete
                : plan.waypoints_visited > start.waypoints_done ? PlanStatus::partial
                                                                : PlanStatus::recovery_only;
  return plan;
}

Plan renumbered(Plan plan, const Itinerary& itinerary, const Mission& mission) {
  const int count = int(mission.waypoints.size());
  const auto renumber = [&](int& stage) {
    stage = stage < std::ssize(itinerary) ? itinerary[stage].index : count;
  };
  std::erase_if(plan.steps, [&](const PlanStep& step) {
    return step.action == ActionKind::science && itinerary[step.state.waypoints_done].is_via;
  });
  for (PlanStep& step : plan.steps) renumber(step.state.waypoints_done);
  std::ranges::for_each(plan.done, renumber);
  std::ranges::for_each(plan.skipped, renumber);
  for (Breach& breach : plan.breaches) {
    if (breach.waypoint >= 0) renumber(breach.waypoint);
  }
  if (plan.expectation) {
    std::vector<double> chances(count);
    for (std::size_t stage = 0; stage < itinerary.size(); ++stage) {
      if (!itinerary[stage].is_via)
        chances[itinerary[stage].index] = plan.expectation->waypoint_chances[stage];
    }
    plan.expectation->waypoint_chances = std::move(chances);
  }
  for (int index = 0; index < count; ++index) {
    const Waypoint& waypoint = mission.waypoints[index];
    if (waypoint.done) plan.done.push_back(index);
    if (!waypoint.done || waypoint.via || !plan.expectation) continue;
    plan.expectation->waypoint_chances[index] = 1;
    plan.expectation->expected_waypoints += 1;
    plan.expectation->expected_value += waypoint.value;
    plan.expectation->value_upper_bound += waypoint.value;
  }
  std::ranges::sort(plan.done);
  plan.waypoints_visited = int(
      std::ranges::count_if(plan.done, [&](int index) { return !mission.waypoints[index].via; }));
  return plan;
}

}  // namespace sunward
