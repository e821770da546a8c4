#pragma once

#include "planner/answers/plan_answer.h"

// Where does a plan's risk lie, and why does it rest and go as it does?
namespace sunward {

/// A waypoint's name, or else "waypoint 3"; for −1, "a haven".
std::string station_words(const Mission& mission, int waypoint);
/// "North pit to Crater floor".
std::string leg_words(const Plan& plan, const Mission& mission, std::size_t leg);
/// "Charges for North pit".
std::string reason_words(const Reason& reason, const Mission& mission);

/// A share of the plan's risk with its name.
struct NamedRisk {
  std::string name;
  double risk_share = 0;
};
/// The costliest entries into shadow in order of time, then the others, then all the rest.
std::vector<NamedRisk> risks_by_shadow(const Plan& plan, const Mission& mission);

Table legs_table(const Plan& plan, const Mission& mission);
Table reasons_table(const Plan& plan, const Mission& mission);
/// The keys `legs`, `shadows` and `reasons`.
JsonValue legs_json(const Plan& plan, const Mission& mission, const GridGeometry& grid);

/// Sets a leg of the plan beside the direct way.
struct WhyQuery {
  PlanMethod method = PlanMethod::optimal;
  std::optional<int> leg;  ///< From 0. Without one, the answer only gives the plan's reasons.
};
Answer answer_to(const WhyQuery& query, Subject& subject, const JobControl& control);

}  // namespace sunward
