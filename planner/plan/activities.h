#pragma once

#include <span>
#include <vector>

#include "planner/plan/plan.h"

namespace sunward {

/// Steps on end with the same action. Each has the step that follows it too, for its end.
using Activity = std::span<const PlanStep>;

/// Drives on end are one activity for as long as `goes_on(so_far)`, which has the next one added.
std::vector<Activity> activities_of(const Plan& plan, const auto& goes_on) {
  std::vector<Activity> activities;
  for (std::size_t i = 0; i + 1 < plan.steps.size(); ++i) {
    const bool drives_on = i > 0 && plan.steps[i].action == ActionKind::drive &&
                           plan.steps[i - 1].action == ActionKind::drive;
    if (drives_on && goes_on(Activity(activities.back().data(), activities.back().size() + 1))) {
      activities.back() = {activities.back().data(), activities.back().size() + 1};
    } else {
      activities.emplace_back(&plan.steps[i], 2);
    }
  }
  return activities;
}

inline std::vector<Activity> activities_of(const Plan& plan) {
  return activities_of(plan, [](Activity /*so_far*/) { return true; });
}

}  // namespace sunward
