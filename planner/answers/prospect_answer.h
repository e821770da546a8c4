#pragma once

#include "planner/answers/answer.h"
#include "planner/solve/plan.h"

// What to expect of an optimal plan, and what to do when something breaks.
namespace sunward {

/// "If halted before waypoint 2, from … to …: skip waypoints 2 and 3, and end at Ridge."
std::string flight_rule(const Contingency& rule, const Plan& plan, const Mission& mission);
/// One for each of the plan's contingencies, if it has any.
std::vector<std::string> flight_rules(const Plan& plan, const Mission& mission);

/// The plan must have a prospect.
Table chances_table(const Plan& plan, const Mission& mission);
Table flight_rules_table(const Plan& plan, const Mission& mission);
JsonValue prospect_json(const Plan& plan, const Mission& mission, const GridGeometry& grid);

}  // namespace sunward
