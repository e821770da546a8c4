#pragma once

#include "planner/advice/landing.h"
#include "planner/answers/questions.h"

// What if the rover lands elsewhere in its ellipse?
namespace sunward {

struct LandingQuery {};

/// Its `detail` is a `LandingStudy`.
Answer answer_to(const LandingQuery& query, Subject& subject, const JobControl& control);

}  // namespace sunward
