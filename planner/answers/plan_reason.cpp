#include "planner/answers/plan_reason.h"

#include <fmt/core.h>

namespace sunward {
namespace {

std::string risk_percent(double risk) {
  return fmt::format("{:.3g} %", 100 * risk);
}

std::string obstacle_text(const Plan& plan, const Mission& mission) {
  const double risk_bound =
      plan.method == PlanMethod::risk_agnostic ? 1 : mission.planner.risk_bound;
  const int next = plan.waypoints_visited;
  std::string who = fmt::format("Waypoint {}", next + 1);
  if (next < int(mission.waypoints.size()) && !mission.waypoints[next].name.empty()) {
    who += fmt::format(" ({})", mission.waypoints[next].name);
  }
  const std::string within =
      risk_bound >= 1 ? "" : " within the risk bound of " + risk_percent(risk_bound);
  switch (plan.obstacle) {
    case Obstacle::none:
      break;
    case Obstacle::blocked:
      return who + " is in a blocked cell.";
    case Obstacle::no_route:
      return who + " has no route to it within the slope limit and the keep-out areas.";
    case Obstacle::window:
      return who + " cannot be reached while its time window, light and link allow its science.";
    case Obstacle::deadline:
      return who + " leaves no time to reach a haven by the deadline.";
    case Obstacle::retreat:
      return who + " leaves no way to a haven" + within + ", even if begun with a full battery.";
    case Obstacle::idle_power:
      return who +
             " is lost to idle power: waiting for it draws more than the battery and the Sun can "
             "give. A rover that sleeps (rover.sleep) would reach it.";
    case Obstacle::exhausted:
      return who + " fits no plan" + within + " at this resolution; the search was exhausted.";
    case Obstacle::no_haven:
      return "The mission has no haven to end in.";
    case Obstacle::lost_at_start:
      return "The rover starts below its reserve or after the end time.";
    case Obstacle::haven_out_of_reach:
      return "No haven that can be safe is within reach by its deadline.";
    case Obstacle::too_little_charge:
      return "The rover cannot reach a haven with enough charge, even without faults.";
    case Obstacle::risky_start:
      return fmt::format("Even going straight to a haven has a risk of {}, above the bound of {}.",
                         risk_percent(plan.recovery_risk), risk_percent(risk_bound));
  }
  return {};
}

}  // namespace

std::string plan_reason(const Plan& plan, const Mission& mission) {
  std::string text = obstacle_text(plan, mission);
  if (!plan.retreat_breaks_bound) return text;
  return fmt::format("{}{}The retreat starts within the bound, but peaks at {} on the way.", text,
                     text.empty() ? "" : " ", risk_percent(plan.peak_risk));
}

}  // namespace sunward
