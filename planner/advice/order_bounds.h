#pragma once

#include <memory>
#include <set>

#include "planner/advice/best_order.h"
#include "planner/model/science.h"

namespace sunward {

class World;

/// What a sequence of waypoints achieves, or at best can.
struct OrderScore {
  double value = 0;  ///< To expect.
  int waypoints = 0;
  double duration_s = 0;

  /// Values within the planner's own accuracy are equal. It must then do more waypoints, or the
  /// same over a second sooner.
  bool beats(const OrderScore& other) const;
};

/// The same for a set of waypoints in any order, to the last bit.
double value_of(const Mission& mission, Order visited);

/// What no plan can beat: shortest drives and time windows, with energy and faults set aside.
class OrderBounds {
 public:
  OrderBounds(std::shared_ptr<const World> shared_world, const Mission& mission,
              const JobControl& control);

  /// From a waypoint, or from the start if `from` is −1. Infinity without a route.
  double driving_s(int from, int to) const { return driving_s_[to][from + 1]; }

  /// Since the start, when `to` is done at the soonest, if `from` was done after `elapsed_s`.
  /// Infinity if it cannot be done, or no haven is then in reach.
  double soonest_done_s(int from, double elapsed_s, int to) const;

  /// No plan does `sequence`, and so none does more after it.
  void rule_out(const Order& sequence) { ruled_out_.insert(sequence); }
  bool is_ruled_out(const Order& sequence) const;

  /// The longest beginning of `order` that may still be possible, with its score at best.
  OrderScore at_best(const Order& order) const;

 private:
  std::shared_ptr<const World> world_;
  const Mission& mission_;
  Itinerary itinerary_;
  std::vector<std::vector<double>> driving_s_;
  std::vector<double> to_haven_s_;
  std::set<Order> ruled_out_;
};

}  // namespace sunward
