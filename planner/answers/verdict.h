#pragma once

#include <string>
#include <vector>

#include "planner/mission/mission.h"
#include "planner/trade/variants.h"

// A plan in words.
namespace sunward {

/// Why the plan is not complete; empty if it is.
std::string plan_reason(const Plan& plan, const Mission& mission);

/// What must travel with a plan's files: that reason, and a risk above the bound.
std::vector<std::string> plan_warnings(const Plan& plan, const Mission& mission);

/// "Waypoint 2 (Pit) is in a blocked cell."
std::string impossible_sentence(const ImpossibleWaypoint& impossible, const Mission& mission);
/// How many later waypoints could be done if it were optional.
int held_back_by(const ImpossibleWaypoint& impossible, const Plan& plan, const Mission& mission);
/// With each impossible waypoint optional that holds back others.
Mission with_impossible_optional(Mission mission, const Plan& plan);

/// "It is 24° steep, above the limit of 15°."
std::string breach_words(const Breach& breach, const Mission& mission);

/// Whether any waypoint is worth more or less than 1.
bool has_values(const Mission& mission);

/// "Expect 3.2 of 5 waypoints, with a 1.8 % chance of losing the rover."
std::string expectation_sentence(const Expectation& expectation, const Mission& mission);

/// Two sentences, and what stands below them. None of the rest is empty.
struct VerdictWords {
  std::string headline;
  std::string outcome;                ///< If nothing breaks; or why there is no plan.
  std::vector<std::string> cautions;  ///< What nobody should miss.
  std::vector<std::string> notes;
};
VerdictWords verdict_words(const Plan& plan, const Mission& mission);
/// All of them, in that order.
std::vector<std::string> verdict_sentences(const Plan& plan, const Mission& mission);

/// What the risk-agnostic plan would gain, and at what risk. May be empty.
std::string fastest_sentence(const Plan& plan, const Plan& fastest);

/// "3 of 5 waypoints in 40.1 h, peak risk 1.2 %".
std::string outcome_words(const PlanFigures& plan, int waypoint_count);

}  // namespace sunward
