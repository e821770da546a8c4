#pragma once

#include "planner/answers/present.h"
#include "planner/answers/questions.h"

// What is the plan? What is the risk of a retreat from here?
namespace sunward {

struct PlanQuery {
  PlanMethod method = PlanMethod::optimal;
  StatedPresent present;
};

struct PlanAnswer : Answer {
  Plan plan;
  GridGeometry grid;  ///< Of its cells.
};
PlanAnswer answer_to(const PlanQuery& query, Subject& subject, const JobControl& control);

PlanAnswer plan_answer(Plan plan, const Mission& mission, const GridGeometry& grid);
Table breaches_table(const Plan& plan, const Mission& mission, const GridGeometry& grid);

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
                    const Mission& mission, const GridGeometry& grid);
/// Of a step with that index of the next entry: the waypoints that lie behind, done or skipped.
int waypoints_behind(int next, const Mission& mission);

}  // namespace sunward
