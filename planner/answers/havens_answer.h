#pragma once

#include "planner/answers/questions.h"
#include "planner/havens/haven_search.h"

// Where can the rover hibernate? Do the mission's havens mean anything?
namespace sunward {

struct HavensQuery {
  HavenRule rule;
  bool replaces = false;  ///< The suggested mission drops the havens that it had.
};

/// It suggests a mission only if some cell qualifies.
struct HavensAnswer : Answer {
  FoundHavens found;
};
HavensAnswer answer_to(const HavensQuery& query, Subject& subject, const JobControl& control);

/// One for each haven that is safe only because its date is so near.
std::vector<Problem> haven_warnings(Subject& subject, const JobControl& control);

}  // namespace sunward
