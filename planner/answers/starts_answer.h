#pragma once

#include "planner/advice/best_start.h"
#include "planner/answers/questions.h"

// Where and when should the mission start?
namespace sunward {

struct StartsQuery {
  std::string dates;  ///< As a sweep's values. Empty: the mission's own date.
  std::optional<MapBounds> within;
  double clearance_m = 0;
  int confirmed = StartChoices().confirmed;
};

/// Its first table has a row for each of the ranking's best.
struct StartsAnswer : Answer {
  StartRanking ranking;
};
StartsAnswer answer_to(const StartsQuery& query, Subject& subject, const JobControl& control);

}  // namespace sunward
