#include "planner/advice/binding_cause.h"

#include "planner/pipeline.h"
#include "planner/solve/recovery_table.h"

namespace sunward {
namespace {

Mission without_windows(Mission mission) {
  mission.rover.drive_needs_earth = false;
  for (Waypoint& waypoint : mission.waypoints) {
    waypoint.earliest = waypoint.latest = std::nullopt;
    waypoint.needs_sun = waypoint.needs_earth = false;
  }
  return mission;
}

Mission without_loads(Mission mission) {
  mission = with_loads_scaled(std::move(mission), 0);
  mission.start.energy_wh = mission.rover.battery_wh;
  for (Haven& haven : mission.havens) haven.energy_wh = 0;
  return mission;
}

bool has_route(const World& world, const Mission& mission, Advice& advice) {
  const Site& site = world.site();
  std::vector<CellIndex> goals;
  if (advice.waypoint) {
    goals = waypoint_cells(mission.waypoints[*advice.waypoint], site);
    // An open cell, if it has one, speaks for it.
    std::ranges::stable_partition(goals,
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
  if (!has_route(pipeline.recovery(mission, control)->world(), mission, advice)) {
    return Cause::no_route;
  }
  if (plan.obstacle == Obstacle::idle_power) return Cause::idle_power;
  const auto fits = [&](const Mission& variant) {
    const Plan tried = pipeline.plan(variant, PlanMethod::risk_bounded, control);
    advice.fastest_peak_risk = tried.peak_risk;
    return tried.status == PlanStatus::complete;
  };
  Mission daring = mission;
  daring.waypoints.resize(advice.waypoint.value_or(-1) + 1);
  daring.planner.risk_bound = 1;
  if (fits(daring)) return Cause::risk;
  const Mission any_time = without_windows(daring);
  const bool has_window = any_time != daring;
  if (has_window && fits(any_time)) return Cause::time_window;
  if (fits(without_loads(daring))) return Cause::energy;
  return has_window && fits(without_loads(any_time)) ? Cause::time_window : Cause::deadline;
}

}  // namespace

int progress_of(const Plan& plan, const Mission& mission) {
  const bool is_unsafe = plan.status == PlanStatus::infeasible ||
                         (plan.status != PlanStatus::complete &&
                          plan.waypoints_visited == int(mission.waypoints.size()));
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
