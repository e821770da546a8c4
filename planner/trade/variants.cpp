#include "planner/trade/variants.h"

#include <fmt/core.h>

#include <cmath>

#include "planner/core/number_text.h"
#include "planner/core/time_text.h"

namespace sunward {

std::string number_setting(std::string_view key, double value) {
  return fmt::format("{}={}", key, number_text(value));
}

std::string time_setting(std::string_view key, UnixTime time) {
  return fmt::format("{}={}", key, exact_iso_time(time));
}

double tidy(double value) {
  return parse_number(fmt::format("{:.12g}", value), DecimalMark::point);
}

double round_step_within(double limit) {
  const double power = std::pow(10, std::floor(std::log10(limit) + 1e-9));
  const double digit = limit / power + 1e-9;
  return tidy(power * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1));
}

PlanFigures figures_of(const Plan& plan) {
  PlanFigures figures{plan.status, plan.waypoints_visited, plan.duration_s,    plan.distance_m,
                      plan.risk,   plan.peak_risk,         plan.recovery_risk, plan.mission_risk()};
  if (plan.expectation) {
    figures.expected_value = plan.expectation->expected_value;
    figures.expected_waypoints = plan.expectation->expected_waypoints;
  }
  figures.terrain_check = plan.terrain_check;
  return figures;
}

Mission for_trying(Mission mission) {
  mission.planner.effort = Effort::quick;
  return mission;
}

}  // namespace sunward
