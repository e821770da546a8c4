#pragma once

#include "planner/advice/best_order.h"
#include "planner/answers/why_not_answer.h"

// Which order of the waypoints gets the most science?
namespace sunward {

struct OrderQuery {};

/// Its first table is the suggested order, and has no rows unless that is an improvement.
struct OrderAnswer : Answer {
  OrderAdvice advice;
  std::optional<WordedRemedy> skip;
};
OrderAnswer answer_to(const OrderQuery& query, Subject& subject, const JobControl& control,
                      const OnPartial<OrderAnswer>& on_partial = {});

}  // namespace sunward
