#pragma once

#include "planner/answers/questions.h"
#include "planner/trade/stress.h"

// Which wrong assumption would raise the risk the most?
namespace sunward {

/// `options.stress` says how wrong each assumption is made.
struct StressQuery {
  PolicyKind policy = PolicyKind::optimal;
  TrialOptions options;
};

/// Its table has the trials as assumed, and then `result.cases()`.
struct StressAnswer : Answer {
  StressResult result;
};
StressAnswer answer_to(const StressQuery& query, Subject& subject, const JobControl& control,
                       const OnPartial<StressAnswer>& on_partial = {});

StressAnswer stress_answer(const StressResult& result, double risk_bound);

}  // namespace sunward
