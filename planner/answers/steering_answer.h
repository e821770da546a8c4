#pragma once

#include "planner/answers/questions.h"

// What does each via point, each area to avoid and the lock cost?
namespace sunward {

bool is_steered(const Mission& mission);

struct SteeringQuery {};
Answer answer_to(const SteeringQuery& query, Subject& subject, const JobControl& control,
                 const OnPartial<Answer>& on_partial = {});

}  // namespace sunward
