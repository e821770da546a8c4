#pragma once

#include <functional>
#include <vector>

#include "planner/advice/why_not.h"
#include "planner/core/job_control.h"
#include "planner/mission/mission.h"
#include "planner/plan/plan.h"

namespace sunward {

class Pipeline;

/// Up to this many waypoints that are not pinned, it goes through all orders that could be better.
inline constexpr int kMostExactWaypoints = 7;
inline constexpr int kMostOrderedWaypoints = 100;

/// For each place, the index of a waypoint in the mission.
using Order = std::vector<int>;

struct PlannedOrder {
  Order order;       ///< Of all the waypoints; the plan visits the first so many.
  double value = 0;  ///< Of those that it visits.
  Plan plan;

  double expected_value() const { return plan.expectation ? plan.expectation->expected_value : 0; }
};

struct OrderAdvice {
  PlannedOrder given;
  PlannedOrder best;  ///< The given one, unless another is better.
  bool is_exact = false;
  int orders_planned = 0;
  bool has_refuted_order = false;  ///< What the search found did worse once it was checked.
  /// Keeps the given order, less the one waypoint that makes it drop the rest.
  std::optional<Remedy> skip;

  bool is_improved() const { return best.order != given.order; }
};

Mission in_order(Mission mission, const Order& order);

/// The order with the most expected value that keeps pinned waypoints in their places. Beyond
/// `kMostExactWaypoints` it is the end of a local search, and never worse than the given one.
/// `on_partial` gets each improvement, on the calling thread.
OrderAdvice best_order(const Pipeline& pipeline, const Mission& mission, const JobControl& control,
                       const std::function<void(const OrderAdvice&)>& on_partial = {});

}  // namespace sunward
