#pragma once

#include "planner/answers/arguments.h"
#include "planner/answers/subject.h"

// The options by which a question comes to be about a kept plan, a present or a route.
namespace sunward {

/// `--plan` and `--route`.
Options plan_choice_options();

/// Whether `--time` and `--energy` state a present by themselves. A figure has them for its moment,
/// unless a place or what is done is given too.
enum class TimeMeans { present, moment };

/// Turns the subject to what the arguments name. With a kept plan and a present, it is the mission
/// as it is now, and what the present leaves out comes from that plan.
void choose_plan(const Arguments& arguments, Subject& subject, TimeMeans time_means,
                 const JobControl& control);

}  // namespace sunward
