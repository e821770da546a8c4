#include "planner/advice/binding_cause.h"

#include "planner/pipeline.h"

namespace sunward {
namespace {

Mission without_rule(Mission mission, WindowRule rule) {
  const auto lifts = [&](WindowRule one) { return rule == one || rule == WindowRule::several; };
  if (lifts(WindowRule::earth)) mission.rover.drive_needs_earth = false;
  for (Waypoint& waypoint : mission.waypoints) {
    if (lifts(WindowRule::dates)) waypoint.earliest = waypoint.latest = std::nullopt;
    if (lifts(WindowRule::sun)) waypoint.needs_sun = false;
    if (lifts(WindowRule::earth)) waypoint.needs_earth = false;
  }
  return mission;
}

/// Of a mission that `fits` once all its rules are lifted.
WindowRule closing_rule(const Mission& mission, const auto& fits) {
  for (const WindowRule rule : {WindowRule::dates, WindowRule::sun, WindowRule::earth}) {
    const Mission lifted = without_rule(mission, rule);
    if (lifted == mission) continue;
    if (lifted == without_rule(mission, WindowRule::several) || fits(lifted)) return rule;
  }
  return WindowRule::several;
}

bool never_sees_earth(const Mission& mission, const Site& site, int waypoint) {
  const Gap whole{mission.start.time, mission.end_time};
  for (const CellIndex cell : waypoint_cells(mission.waypoints[waypoint], site)) {
    if (in_both(site.earth->gaps[cell], Gaps{whole}) != Gaps{whole}) return false;
  }
  return true;
}

Mission without_loads(Mission mission) {
  mission = with_loads_scaled(std::move(mission), 0);
  mission.start.energy_wh = mission.rover.battery_wh;
  if (mission.present) mission.present->energy_wh = mission.rover.battery_wh;
  for (Haven& haven : mission.havens) haven.energy_wh = 0;
  return mission;
}

bool sleep_could_save_a_battery(const Mission& mission) {
  const Rover& rover = mission.rover;
  const double hours = (mission.end_time - mission.start.time) / kSecondsPerHour;
  return !rover.sleep && (rover.wait_w - rover.hibernate_w) * hours >= rover.battery_wh;
}

bool has_route(const World& world, const Mission& mission, Advice& advice) {
  const Site& site = world.site();
  std::vector<CellIndex> goals;
  if (advice.waypoint) {
    goals = waypoint_cells(mission.waypoints[*advice.waypoint], site);
    // An open cell, if it has one, speaks for it.
    std::stable_partition(goals.begin(), goals.end(),
                          [&](CellIndex cell) { return world.drives().is_open(cell); });
    advice.blockage = world.drives().blockage(goals[0]);
    advice.slope_deg = site.terrain->slope_deg[goals[0]];
  } else {
    for (const Haven& haven : mission.havens) {
      std::ranges::copy(haven_cells(haven, site), std::back_inserter(goals));
    }
  }
  std::erase_if(goals, [&](CellIndex cell) { return !world.drives().is_open(cell); });
  return world.drives().driving_time_s_to(goals)[start_state(mission, site).cell] < kInfinity;
}

/// Lifts one kind of limit after another, until the first dropped waypoint fits.
Cause lifted_limit(Pipeline& pipeline, const Mission& mission, const Plan& plan, Advice& advice,
                   const JobControl& control) {
  if (mission.havens.empty()) return Cause::no_haven;
  if (!has_route(*pipeline.world(mission, control), mission, advice)) {
    return Cause::no_route;
  }
  const auto fits = [&](const Mission& variant) {
    return pipeline.unchecked_plan(variant, control).status == PlanStatus::complete;
  };
  // The plan's own waypoints stay, for they may be what the dropped one is given up for.
  Mission daring = for_trying(mission);
  daring.waypoints.clear();
  for (int index = 0; advice.waypoint && index < std::ssize(mission.waypoints); ++index) {
    if (index == advice.waypoint || plan.does(index))
      daring.waypoints.push_back(mission.waypoints[index]);
  }
  daring.faults.clear();
  if (!mission.faults.empty() && fits(daring)) return Cause::risk;
  if (sleep_could_save_a_battery(mission)) {
    Mission sleeper = daring;
    sleeper.rover.sleep = Sleep{};
    if (fits(sleeper)) return Cause::idle_power;
  }
  const auto window_closes = [&](const Mission& variant) {
    const Mission any_time = without_rule(variant, WindowRule::several);
    if (any_time == variant || !fits(any_time)) return false;
    advice.rule = closing_rule(variant, fits);
    advice.is_earth_hidden =
        advice.rule == WindowRule::earth && advice.waypoint &&
        never_sees_earth(mission, pipeline.site(mission, control), *advice.waypoint);
    return true;
  };
  if (window_closes(daring)) return Cause::time_window;
  if (fits(without_loads(daring))) return Cause::energy;
  return window_closes(without_loads(daring)) ? Cause::time_window : Cause::deadline;
}

}  // namespace

int progress_of(const Plan& plan, const Mission& mission) {
  const bool is_unsafe =
      plan.status == PlanStatus::infeasible ||
      (plan.status != PlanStatus::complete && plan.done.size() == mission.waypoints.size());
  return is_unsafe ? -1 : plan.first_undone();
}

Advice binding_cause(const Pipeline& pipeline, const Mission& mission, const Plan& plan,
                     const JobControl& control) {
  Advice advice;
  if (const int done = progress_of(plan, mission); done >= 0) advice.waypoint = done;
  Pipeline own(pipeline);
  advice.cause = lifted_limit(own, mission, plan, advice, control);
  return advice;
}

}  // namespace sunward
