#pragma once

#include <optional>
#include <string>
#include <vector>

#include "planner/answers/json_value.h"
#include "planner/answers/verdict.h"
#include "planner/mission/mission.h"
#include "planner/plan/plan.h"

// How a plan stands up to a map and a rover that are a little wrong.
namespace sunward {

/// Why there is no plan, and what may mend it.
std::string failed_check_sentence(const TerrainCheck& check);
/// Empty unless it passed with more caution than the mission states.
std::string attempts_sentence(const std::optional<TerrainCheck>& check);
/// What a check that passed has seen, and what it may have missed.
std::string passed_check_words(const TerrainCheck& check);
JsonValue terrain_check_json(const std::optional<TerrainCheck>& check);

/// Its slack, what it allows for, its check on other terrains, and coarse terrain.
void add_robustness(VerdictWords& verdict, const Plan& plan, const Mission& mission);

/// Whether those sentences hold a warning that the risk may not hold.
bool is_fragile(const Plan& plan);

/// Whether the plan has next to no slack, and the mission less than modest margins.
bool wants_margins(const Plan& plan, const Mission& mission);

/// "5 % more power draw and a horizon 0.05° higher". Empty without margins.
std::string margins_words(const Margins& margins);

/// `slack` and `terrain_check`, which are null where the plan has none.
JsonValue robustness_json(const Plan& plan);

}  // namespace sunward
