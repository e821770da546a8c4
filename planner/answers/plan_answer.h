#pragma once

#include "planner/answers/questions.h"

// What is the plan? What is the risk of a retreat from here?
namespace sunward {

/// A state of the rover as the user states it. What is left out is the start's. An impossible one
/// is refused with its option as the key: `--at`, `--time`, `--energy` or `--waypoints-done`.
struct StatedPresent {
  std::optional<Position> at;
  std::optional<UnixTime> time;
  std::optional<double> energy_wh;
  int waypoints_done = 0;
  bool operator==(const StatedPresent&) const = default;
};

StatedPresent stated_present(const Arguments& arguments);

struct PlanQuery {
  PlanMethod method = PlanMethod::optimal;
  StatedPresent present;
};

struct PlanAnswer : Answer {
  Plan plan;
};
PlanAnswer answer_to(const PlanQuery& query, Subject& subject, const JobControl& control);

struct RiskQuery {
  StatedPresent present;
};

struct RiskAnswer : Answer {
  RecoveryAdvice advice;
};
RiskAnswer answer_to(const RiskQuery& query, Subject& subject, const JobControl& control);

Option method_option();
PlanMethod chosen_method(const Arguments& arguments);

/// What every list of steps has in common. Time elapses from `first_time`.
JsonValue step_json(const RoverState& state, ActionKind action, Phase phase, UnixTime first_time,
                    const GridGeometry& grid);

}  // namespace sunward
