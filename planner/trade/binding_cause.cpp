#include "planner/trade/binding_cause.h"

#include <fmt/core.h>

#include "planner/core/time_text.h"
#include "planner/pipeline.h"
#include "planner/solve/recovery_table.h"
#include "planner/trade/variants.h"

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

/// Lifts one kind of limit after another, until the first dropped waypoint fits.
class CauseFinder {
 public:
  CauseFinder(const Pipeline& pipeline, const Mission& mission, const Plan& plan,
              const JobControl& control)
      : pipeline_(pipeline),
        mission_(mission),
        control_(control),
        goal_(progress_of(plan, mission) + 1),
        subject_(goal_ > 0 ? waypoint_phrase(mission, goal_ - 1) : "a haven") {}

  Advice find() {
    if (mission_.havens.empty()) {
      return advice(Cause::no_haven, "The mission needs a haven: a place to end in safely.");
    }
    if (const std::string gap = gap_in_route(); !gap.empty()) return advice(Cause::no_route, gap);

    Mission daring = mission_;
    daring.waypoints.resize(goal_);
    daring.planner.risk_bound = 1;
    if (const std::optional<Plan> plan = complete_plan(daring)) {
      return advice(Cause::risk,
                    fmt::format("Risk is the limit: without faults {} is within reach, but the "
                                "fastest plan for it peaks at {}, and the bound is {}.",
                                subject_, percent_phrase(plan->peak_risk),
                                percent_phrase(mission_.planner.risk_bound)));
    }
    const Mission any_time = without_windows(daring);
    const bool has_window = any_time != daring;
    if (has_window && complete_plan(any_time)) return window_advice();
    if (complete_plan(without_loads(daring))) return energy_advice();
    if (has_window && complete_plan(without_loads(any_time))) return window_advice();
    return deadline_advice();
  }

 private:
  Advice advice(Cause cause, std::string explanation) const {
    return {cause, goal_ > 0 ? std::optional(goal_ - 1) : std::nullopt, std::move(explanation), {}};
  }

  std::optional<Plan> complete_plan(const Mission& variant) {
    Plan plan = pipeline_.plan(variant, PlanMethod::risk_bounded, control_);
    if (plan.status != PlanStatus::complete) return std::nullopt;
    return plan;
  }

  std::string gap_in_route() {
    const auto table = pipeline_.recovery(mission_, control_);
    const DriveMap& drives = table->world().drives();
    const Site& site = table->world().site();
    std::vector<CellIndex> goals;
    if (goal_ > 0) {
      const CellIndex cell = itinerary_of(mission_, site)[goal_ - 1].cell;
      if (!drives.is_open(cell)) {
        return fmt::format("There is no route: {} {}.", subject_,
                           blockage_phrase(drives.blockage(cell), site.terrain->slope_deg[cell]));
      }
      goals = {cell};
    } else {
      for (const Haven& haven : mission_.havens) {
        for (const CellIndex cell : haven_cells(haven, *site.terrain)) {
          if (drives.is_open(cell)) goals.push_back(cell);
        }
      }
    }
    if (drives.driving_time_s_to(goals)[start_state(mission_, site).cell] < kInfinity) return {};
    return fmt::format("There is no route to {} within the slope limit of {:g}°{}.", subject_,
                       mission_.rover.max_slope_deg,
                       mission_.keep_out.empty() ? "" : " and outside the keep-out areas");
  }

  std::string blockage_phrase(Blockage blockage, double slope_deg) const {
    if (blockage == Blockage::no_data) return "lies where the terrain has no data";
    if (blockage == Blockage::keep_out) return "lies on forbidden ground";
    return fmt::format("lies on a slope of {:.1f}°, above the limit of {:g}°", slope_deg,
                       mission_.rover.max_slope_deg);
  }

  Advice window_advice() const {
    std::string rules;
    const auto add = [&](const std::string& rule) { rules += (rules.empty() ? "" : "; ") + rule; };
    for (int index = goal_ - 1; index >= 0 && rules.empty(); --index) {
      const Waypoint& waypoint = mission_.waypoints[index];
      const std::string who = index == goal_ - 1 ? "it" : fmt::format("waypoint {}", index + 1);
      if (waypoint.earliest)
        add(who + " may not begin before " + readable_time(*waypoint.earliest));
      if (waypoint.latest) add(who + " must end by " + readable_time(*waypoint.latest));
      if (waypoint.needs_sun) add(who + " needs the Sun");
      if (waypoint.needs_earth) add(who + " needs the link to Earth");
    }
    if (mission_.rover.drive_needs_earth) add("driving needs the link to Earth");
    return advice(Cause::time_window,
                  fmt::format("A time window is the limit for {}: {}.", subject_, rules));
  }

  Advice energy_advice() const {
    return advice(Cause::energy,
                  fmt::format("Energy is the limit: there is a route and there is time, but even "
                              "without faults the charge does not last {}.",
                              goal_ > 0 ? "through " + subject_ + " and on to a haven"
                                        : "to a haven and through the hibernation there"));
  }

  Advice deadline_advice() const {
    UnixTime deadline = -kInfinity;
    for (const Haven& haven : mission_.havens) {
      deadline = std::max(deadline, std::min(haven.by.value_or(kInfinity), mission_.end_time));
    }
    return advice(
        Cause::deadline,
        fmt::format("The deadline is the limit: even with energy to spare, the rover "
                    "cannot {}reach a haven by {}.",
                    goal_ > 0 ? "do " + subject_ + " and " : "", readable_time(deadline)));
  }

  Pipeline pipeline_;
  const Mission& mission_;
  const JobControl& control_;
  int goal_;  ///< How many waypoints must fit.
  std::string subject_;
};

}  // namespace

int progress_of(const Plan& plan, const Mission& mission) {
  const bool is_unsafe = plan.status == PlanStatus::infeasible ||
                         (plan.status != PlanStatus::complete &&
                          plan.waypoints_visited == int(mission.waypoints.size()));
  return is_unsafe ? -1 : plan.waypoints_visited;
}

Advice binding_cause(const Pipeline& pipeline, const Mission& mission, const Plan& plan,
                     const JobControl& control) {
  return CauseFinder(pipeline, mission, plan, control).find();
}

}  // namespace sunward
