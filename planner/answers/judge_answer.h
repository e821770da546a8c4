#pragma once

#include "planner/advice/nearest_route.h"
#include "planner/answers/plan_answer.h"

// How good is the mission's own route?
namespace sunward {

struct JudgeQuery {
  bool is_alone =
      false;  ///< Without the recommended plan and the nearest route, which take longer.
};

/// Its `suggested` mission has the nearest route that keeps the bound, which may be the judged one.
PlanAnswer answer_to(const JudgeQuery& query, Subject& subject, const JobControl& control);

std::string nearest_sentence(const std::optional<NearRoute>& nearest, const Mission& mission);

/// What a figure or the window says beside a plan's verdict: that it is a kept one, what the plan
/// that was being flown would risk, and for a route where it is weakest and what was added to it.
std::vector<std::string> plan_remarks(const Plan& plan, Subject& subject,
                                      const JobControl& control);

}  // namespace sunward
