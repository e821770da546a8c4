#pragma once

#include <string>
#include <vector>

#include "planner/model/rover_state.h"

namespace sunward {

enum class PlanMethod { risk_bounded, risk_agnostic };
enum class PlanStatus { complete, partial, recovery_only, infeasible };

/// The state before an action, which lasts until the next step's time.
struct PlanStep {
  RoverState state;
  ActionKind action = ActionKind::end;
  Phase phase = Phase::science;
  /// The least charge with which the rest of the plan works; within the bound, if it has one.
  double min_energy_wh = 0;
  /// The chance of losing the rover from here on, if it retreats after any fault.
  double risk = 0;
};

/// The resolutions really used.
struct Resolution {
  double time_step_s = 0;
  double energy_step_wh = 0;
  double time_class_s = 0;
  double energy_class_wh = 0;
  double wait_s = 0;
  double node_spacing_m = 0;  ///< Between the places at which the table holds values.
  double fault_tolerance =
      0;  ///< The share of faults between nodes that may simply count as losses.
  bool operator==(const Resolution&) const = default;
};

struct StageTimes {
  double illumination_s = 0;
  double recovery_s = 0;
  double search_s = 0;
};

/// Why a plan stops short of its next waypoint, or why there is no plan at all.
enum class Obstacle {
  none,
  blocked,     ///< The waypoint's cell is blocked.
  no_route,    ///< Slopes or keep-out areas cut it off.
  window,      ///< It cannot be reached while its window, light and link allow the science.
  deadline,    ///< No time is left for it and a haven.
  retreat,     ///< No retreat from it keeps the bound, even after starting with a full battery.
  stranded,    ///< After it, the link that driving needs does not return in time for a haven.
  idle_power,  ///< The rover cannot last until the science is allowed, at its idle load.
  exhausted,   ///< The search found nothing, for no one reason.
  no_haven,
  lost_at_start,       ///< Below the reserve, or after the end time.
  haven_out_of_reach,  ///< No haven that can be safe lies within reach by its deadline.
  too_little_charge,   ///< No haven is reached with enough charge, even without faults.
  risky_start,         ///< Even a retreat from the start breaks the bound.
};

struct Plan {
  PlanMethod method = PlanMethod::risk_bounded;
  PlanStatus status = PlanStatus::infeasible;
  Obstacle obstacle = Obstacle::none;
  /// Its retreat starts within the bound, but `peak_risk` breaks it.
  bool retreat_breaks_bound = false;
  /// An early answer that a better one will follow. Its risk holds all the same.
  bool is_rough = false;
  int waypoints_visited = 0;  ///< Those done before its first step count too.
  double duration_s = 0;      ///< Up to the end of the last science.
  double distance_m = 0;      ///< Up to the end of the last science.
  double risk = 1;            ///< At the start.
  double peak_risk = 1;
  double recovery_risk = 1;  ///< V at the start.
  /// Ends with `ActionKind::end`. Empty if the status is `infeasible`.
  std::vector<PlanStep> steps;
  /// The charge at every step and every change of light; it is linear in between.
  std::vector<EnergySample> energy_curve;
  Resolution settings;
  StageTimes timing;
};

/// The names that the command line and the JSON results use.
const char* name_of(PlanMethod method);
const char* name_of(PlanStatus status);

}  // namespace sunward
