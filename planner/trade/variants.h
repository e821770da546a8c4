#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "planner/mission/mission.h"
#include "planner/plan/plan.h"

// What all studies need to make variants of a mission and to compare them.
namespace sunward {

/// `KEY=VALUE`, with every digit of the value.
std::string number_setting(std::string_view key, double value);
std::string time_setting(std::string_view key, UnixTime time);

/// Without the last digits' noise, so that 0.1 + 0.2 gives 0.3.
double tidy(double value);

/// The greatest of 1, 2 or 5 times a power of ten that is at most `limit`, which is above 0.
double round_step_within(double limit);

/// What a study keeps of a plan.
struct PlanFigures {
  PlanStatus status = PlanStatus::infeasible;
  int waypoints_visited = 0;
  double duration_s = 0;
  double distance_m = 0;
  double risk = 1;
  double peak_risk = 1;
  double recovery_risk = 1;
  double mission_risk = 1;
  std::optional<double> expected_value;  ///< Of a recommended plan.
  std::optional<double> expected_waypoints;
  std::optional<TerrainCheck> terrain_check;
};
PlanFigures figures_of(const Plan& plan);

/// The mission with less effort, for a search that confirms what it finds.
Mission for_trying(Mission mission);

}  // namespace sunward
