#pragma once

#include <cmath>

#include "planner/answers/answer.h"
#include "planner/gis/plan_table.h"

// A plan's flight rules in words. All are empty for a plan that has none.
namespace sunward {

/// What an operator who has only the rules can expect.
std::string rules_sentence(const Plan& plan, const Mission& mission);
/// How they are read.
extern const char* const kHowToReadRules;

/// A row for each gate whose planned time lies in that span.
Table flight_rules_table(const Plan& plan, const Mission& mission, const GridGeometry& grid,
                         UnixTime from = -HUGE_VAL, UnixTime to = HUGE_VAL);
JsonValue flight_rules_json(const Plan& plan, const Mission& mission, const GridGeometry& grid);
RuleWords rule_words(const Plan& plan, const Mission& mission, const GridGeometry& grid);

}  // namespace sunward
