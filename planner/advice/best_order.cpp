#include "planner/advice/best_order.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <numeric>
#include <utility>

#include "planner/advice/order_bounds.h"
#include "planner/pipeline.h"
#include "planner/table/plan_cost.h"
#include "planner/trade/variants.h"
#include "planner/trade/workers.h"
#include "planner/trials/terrain_check.h"

namespace sunward {
namespace {

// Fixed, so that the answer does not depend on the number of threads.
constexpr std::size_t kOrdersAtOnce = 4;
// The search's effort, and the farthest that one of its local moves takes a waypoint.
constexpr int kMostPlans = 200;
constexpr int kLongestMove = 12;
// An order whose first pass earns less than this share of the best first pass gets no other.
constexpr double kShareWorthAPlan = 0.85;

struct OrderCandidate {
  Order sequence;
  OrderScore at_best;
};

OrderScore score_of(const PlannedOrder& planned) {
  const bool has_plan = planned.plan.status != PlanStatus::infeasible;
  return {planned.expected_value(), has_plan ? planned.plan.waypoints_visited : -1,
          planned.plan.duration_s};
}

/// More expected value is better; then more waypoints; then finishing the science over a second
/// sooner.
bool is_better(const PlannedOrder& one, const PlannedOrder& other) {
  return score_of(one).beats(score_of(other));
}

PlannedOrder valued(const Mission& mission, const Order& order, Plan plan) {
  Order done;
  for (int place = 0; place < std::ssize(order); ++place) {
    if (plan.does(place)) done.push_back(order[place]);
  }
  const double value = value_of(mission, done);
  return {order, value, std::move(plan)};
}

/// Plans the mission in this order, or with only the waypoints that it lists.
PlannedOrder plan_order(Pipeline& pipeline, const Mission& mission, const Order& order,
                        const JobControl& control) {
  return valued(mission, order, pipeline.unchecked_plan(in_order(mission, order), control));
}

/// With the plan that the user will get.
PlannedOrder checked_order(Pipeline& pipeline, const Mission& mission, const Order& order,
                           const JobControl& control) {
  return valued(mission, order,
                pipeline.plan(in_order(mission, order), PlanMethod::optimal, control));
}

Order first_of(const Order& order, int count) {
  return {order.begin(), order.begin() + count};
}

void put_most_promising_first(std::vector<OrderCandidate>& candidates) {
  std::ranges::stable_sort(candidates, {}, [](const OrderCandidate& candidate) {
    const OrderScore& score = candidate.at_best;
    return std::tuple(-score.value, -score.waypoints, score.duration_s);
  });
}

/// Plans sequences of waypoints, the most promising first, until none can beat the best.
class OrderSearch {
 public:
  OrderSearch(Pipeline& pipeline, const Mission& mission, const JobControl& control,
              OrderAdvice& advice, const std::function<void(const OrderAdvice&)>& on_partial)
      : mission_(mission),
        control_(control),
        quiet_(control.quiet()),
        advice_(advice),
        on_partial_(on_partial),
        count_(int(mission.waypoints.size())),
        bounds_(pipeline.world(mission, quiet_), mission, quiet_),
        pipelines_(worker_count(recommended_plan_bytes(
                                    mission, pipeline.site(mission, quiet_).terrain->grid),
                                pipeline.options()),
                   pipeline) {
    for (int index = 0; index < count_; ++index) {
      if (!mission.waypoints[index].pinned) free_places_.push_back(index);
    }
    advice_.is_exact = free_places_.size() <= kMostExactWaypoints;
  }

  void run() {
    if (on_partial_) on_partial_(advice_);
    best_sketched_value_ = sketched_value(pipelines_.front(), mission_, advice_.best.order);
    advice_.is_exact ? try_every_sequence() : search_locally();
  }

 private:
  void try_every_sequence() {
    std::vector<OrderCandidate> candidates;
    Order sequence;
    add_continuations(sequence, 0, candidates);
    put_most_promising_first(candidates);
    for (std::size_t next = 0; next < candidates.size();) {
      control_.report("Trying orders", double(next) / double(candidates.size()));
      const std::vector<Order> batch = next_batch(candidates, next);
      if (!batch.empty() && advice_.orders_planned >= kMostPlans) {
        advice_.is_exact = false;
        return;
      }
      plan_batch(batch);
    }
  }

  void add_continuations(Order& sequence, double elapsed_s, std::vector<OrderCandidate>& found) {
    control_.throw_if_cancelled();
    const int last = sequence.empty() ? -1 : sequence.back();
    for (const int waypoint : next_waypoints(sequence)) {
      const double done_s = bounds_.soonest_done_s(last, elapsed_s, waypoint);
      if (done_s == kInfinity) continue;
      sequence.push_back(waypoint);
      const OrderScore at_best{value_of(mission_, sequence), int(sequence.size()), done_s};
      if (at_best.beats(score_of(advice_.best))) found.push_back({sequence, at_best});
      add_continuations(sequence, done_s, found);
      sequence.pop_back();
    }
  }

  void search_locally() {
    const Order greedy = greedy_order();
    plan_batch({first_of(greedy, bounds_.at_best(greedy).waypoints)});
    while (advice_.orders_planned < kMostPlans) {
      control_.report("Trying orders", double(advice_.orders_planned) / kMostPlans);
      std::vector<OrderCandidate> candidates;
      for (const Order& order : neighbours_of(advice_.best.order)) {
        control_.throw_if_cancelled();
        const OrderScore at_best = bounds_.at_best(order);
        candidates.push_back({first_of(order, at_best.waypoints), at_best});
      }
      put_most_promising_first(candidates);
      std::size_t next = 0;
      const std::vector<Order> batch = next_batch(candidates, next);
      if (batch.empty()) return;
      plan_batch(batch);
    }
  }

  // Always the waypoint that gives the most value for the time until it is done.
  Order greedy_order() const {
    Order order;
    for (double elapsed_s = 0; int(order.size()) < count_;) {
      const int last = order.empty() ? -1 : order.back();
      const auto done_s = [&](int next) { return bounds_.soonest_done_s(last, elapsed_s, next); };
      const int next = std::ranges::max(next_waypoints(order), {}, [&](int waypoint) {
        return mission_.waypoints[waypoint].value / (done_s(waypoint) - elapsed_s);
      });
      if (done_s(next) == kInfinity) break;
      elapsed_s = done_s(next);
      order.push_back(next);
    }
    return completed(order);
  }

  // One free waypoint moved, two swapped, or a run of them reversed.
  std::vector<Order> neighbours_of(const Order& order) const {
    Order free;
    for (const int place : free_places_) free.push_back(order[place]);
    std::vector<Order> neighbours;
    const int last = int(free.size()) - 1;
    for (int from = 0; from < last; ++from) {
      for (int to = from + 1; to <= last; ++to) {
        if (to - from > kLongestMove && to < last) continue;
        const auto add = [&](auto move) {
          Order moved = free;
          move(moved.begin() + from, moved.begin() + to + 1);
          Order& neighbour = neighbours.emplace_back(order);
          for (int i = from; i <= to; ++i) neighbour[free_places_[i]] = moved[i];
        };
        add([](auto begin, auto end) { std::rotate(begin, begin + 1, end); });
        add([](auto begin, auto end) { std::rotate(begin, end - 1, end); });
        add([](auto begin, auto end) { std::iter_swap(begin, end - 1); });
        add([](auto begin, auto end) { std::reverse(begin, end); });
      }
    }
    return neighbours;
  }

  Order next_waypoints(const Order& sequence) const {
    const int place = int(sequence.size());
    if (place == count_) return {};
    if (mission_.waypoints[place].pinned) return {place};
    Order unused = free_places_;
    std::erase_if(unused, [&](int index) { return std::ranges::count(sequence, index) > 0; });
    return unused;
  }

  /// The waypoints that a sequence leaves out follow it in their given order.
  Order completed(Order sequence) const {
    while (int(sequence.size()) < count_) sequence.push_back(next_waypoints(sequence).front());
    return sequence;
  }

  std::vector<Order> next_batch(const std::vector<OrderCandidate>& candidates, std::size_t& next) {
    std::vector<Order> batch;
    for (; next < candidates.size() && batch.size() < kOrdersAtOnce; ++next) {
      const auto& [sequence, at_best] = candidates[next];
      if (at_best.beats(score_of(advice_.best)) && !bounds_.is_ruled_out(sequence) &&
          tried_.insert(sequence).second) {
        batch.push_back(sequence);
      }
    }
    return batch;
  }

  struct Finding {
    std::optional<PlannedOrder> improvement;
    std::optional<Order> impossible;
    double sketched_value = 0;
  };

  void plan_batch(const std::vector<Order>& batch) {
    std::vector<Finding> findings(batch.size());
    share_out(int(batch.size()), int(pipelines_.size()), [&](int worker, int item) {
      findings[item] = examine(pipelines_[worker], batch[item]);
    });
    for (Finding& finding : findings) {
      ++advice_.orders_planned;
      best_sketched_value_ = std::max(best_sketched_value_, finding.sketched_value);
      if (finding.impossible) bounds_.rule_out(*finding.impossible);
      if (!finding.improvement || !is_better(*finding.improvement, advice_.best)) continue;
      advice_.best = std::move(*finding.improvement);
      if (on_partial_) on_partial_(advice_);
    }
  }

  double sketched_value(Pipeline& pipeline, Mission mission, const Order& sequence) const {
    mission.planner.is_sketch = true;
    return plan_order(pipeline, mission, sequence, quiet_).expected_value();
  }

  Finding examine(Pipeline& pipeline, const Order& sequence) const {
    Finding finding;
    // Skipping one is just another sequence.
    Mission strict = mission_;
    for (Waypoint& waypoint : strict.waypoints) waypoint.optional = false;
    finding.sketched_value = sketched_value(pipeline, strict, sequence);
    if (finding.sketched_value < kShareWorthAPlan * best_sketched_value_) return finding;
    const PlannedOrder planned = plan_order(pipeline, strict, sequence, quiet_);
    // What is offered is the plan of the whole mission, as the user will get it.
    if (is_better(planned, advice_.best)) {
      finding.improvement = plan_order(pipeline, mission_, completed(sequence), quiet_);
    }
    const int possible = planned.plan.waypoints_visited;
    if (possible + int(advice_.is_exact) < int(sequence.size())) {
      finding.impossible = first_of(sequence, possible + 1);
    }
    return finding;
  }

  const Mission& mission_;
  const JobControl& control_;
  const JobControl quiet_;
  OrderAdvice& advice_;
  const std::function<void(const OrderAdvice&)>& on_partial_;
  int count_;
  Order free_places_;
  OrderBounds bounds_;
  std::deque<Pipeline> pipelines_;
  std::set<Order> tried_;
  double best_sketched_value_ = 0;
};

// The search knows only the waypoints that are left. Those that are done come first in its order,
// and each via point stays before the waypoint to which it led.
OrderAdvice order_of_the_rest(Pipeline& pipeline, const Mission& mission, const Order& rest,
                              OrderAdvice advice, const JobControl& control) {
  const OrderAdvice found = best_order(pipeline, in_order(mission, rest), control, {});
  Order order;
  for (const int index : advice.given.order) {
    if (mission.waypoints[index].done) order.push_back(index);
  }
  const auto add_after = [&](int first, int end) {
    for (int index = first + 1; index < end; ++index) {
      if (!mission.waypoints[index].done) order.push_back(index);
    }
  };
  for (const int place : found.best.order)
    add_after(place == 0 ? -1 : rest[place - 1], rest[place] + 1);
  add_after(rest.empty() ? -1 : rest.back(), int(mission.waypoints.size()));
  advice.is_exact = found.is_exact && science_count(mission) == std::ssize(mission.waypoints);
  advice.orders_planned += found.orders_planned;
  if (!found.is_improved()) return advice;
  PlannedOrder checked = checked_order(pipeline, mission, order, control);
  if (is_better(checked, advice.given)) advice.best = std::move(checked);
  return advice;
}

}  // namespace

Mission in_order(Mission mission, const Order& order) {
  std::vector<Waypoint> waypoints;
  waypoints.reserve(order.size());
  for (const int index : order) waypoints.push_back(mission.waypoints.at(index));
  mission.waypoints = std::move(waypoints);
  return mission;
}

OrderAdvice best_order(const Pipeline& pipeline, const Mission& mission, const JobControl& control,
                       const std::function<void(const OrderAdvice&)>& on_partial) {
  if (mission.waypoints.size() > kMostOrderedWaypoints) {
    throw LimitError(fmt::format("An order is suggested for up to {} waypoints, not {}.",
                                 kMostOrderedWaypoints, mission.waypoints.size()));
  }
  Pipeline own(pipeline);
  Order given(mission.waypoints.size());
  std::iota(given.begin(), given.end(), 0);
  OrderAdvice advice{.given = checked_order(own, mission, given, control), .orders_planned = 1};
  advice.best = advice.given;
  const Plan& plan = advice.given.plan;
  // No order helps a rover for which even the retreat is too dangerous.
  if (plan.obstacle != Obstacle::failed_check && plan.status == PlanStatus::infeasible) {
    advice.is_exact = true;
    return advice;
  }
  advice.skip = best_skip(own, mission, plan, control.quiet());
  Order rest = given;
  std::erase_if(rest, [&](int index) {
    return mission.waypoints[index].done || mission.waypoints[index].via;
  });
  if (rest != given) return order_of_the_rest(own, mission, rest, advice, control);
  // The search plans quickly, with the caution that the given order needed. Only its winner is
  // planned in full and checked.
  const Mission trying = for_trying(as_checked(mission, plan.terrain_check));
  if (plan.obstacle != Obstacle::failed_check)
    advice.best = plan_order(own, trying, given, control.quiet());
  OrderSearch(own, trying, control, advice, on_partial).run();
  const PlannedOrder found = std::exchange(advice.best, advice.given);
  if (found.order == given && plan.obstacle != Obstacle::failed_check) return advice;
  const PlannedOrder checked = checked_order(own, mission, found.order, control);
  if (is_better(checked, advice.given)) advice.best = checked;
  advice.has_refuted_order = mission.site.height_error && checked.value < found.value;
  advice.is_exact = advice.is_exact && !advice.has_refuted_order;
  return advice;
}

}  // namespace sunward
