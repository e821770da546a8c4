#pragma once

#include "planner/answers/answer.h"
#include "planner/plan/plan.h"

namespace sunward {

inline constexpr std::size_t kMostComparedPlans = 4;

struct NamedPlan {
  std::string name;
  const Plan* plan;
};

/// A column for each plan. Two plans get a third, with the change from the first to the second.
Table comparison_table(const std::vector<NamedPlan>& plans);

/// The figures by which plans are told apart.
JsonValue headline_json(const Plan& plan);

/// How long the plan spends on one kind of action.
double time_spent_s(const Plan& plan, ActionKind action);

}  // namespace sunward
