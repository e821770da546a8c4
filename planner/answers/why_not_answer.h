#pragma once

#include "planner/advice/why_not.h"
#include "planner/answers/questions.h"

// Why is the plan not complete, and what would mend it?
namespace sunward {

struct WordedRemedy {
  std::string change;   ///< "Fits with a risk bound of 5.8 %"
  std::string outcome;  ///< "all 5 waypoints in 55.6 h, peak risk 5.7 %"
  std::vector<std::string> settings;
  JsonValue json;
};
WordedRemedy worded(const Remedy& remedy, const Mission& mission);

/// With the options that apply each.
Table remedies_table(const std::vector<WordedRemedy>& remedies);

struct WhyNotQuery {
  Extent extent = Extent::all;
};

/// Its sentences are the cause, and then whether the search found nothing.
struct WhyNotAnswer : Answer {
  Advice advice;
  std::vector<WordedRemedy> remedies;
};
WhyNotAnswer answer_to(const WhyNotQuery& query, Subject& subject, const JobControl& control,
                       const OnPartial<WhyNotAnswer>& on_partial = {});

}  // namespace sunward
