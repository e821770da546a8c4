#pragma once

#include "planner/answers/answer.h"
#include "planner/plan/plan.h"

// What to expect of an optimal plan, and what to do when something breaks.
namespace sunward {

/// One for each of the plan's contingencies, if it has any.
std::vector<std::string> contingency_words(const Plan& plan, const Mission& mission);

/// The plan must have an expectation.
Table chances_table(const Plan& plan, const Mission& mission);
/// Without rows until the chances are known.
Table success_table(const Plan& plan, const Mission& mission);
/// Its name, or "Criterion 2".
std::string criterion_words(const Mission& mission, std::size_t index);
JsonValue expectation_json(const Plan& plan, const Mission& mission, const GridGeometry& grid);

}  // namespace sunward
