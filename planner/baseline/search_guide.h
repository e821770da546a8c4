#pragma once

#include <memory>
#include <vector>

#include "planner/plan/plan.h"
#include "planner/plan/traverse.h"

namespace sunward {

/// What is known of the way ahead from every state: a lower bound on when the science can end. It
/// is worked out backward from the last waypoint, once, and serves every search of a mission.
///
/// A *goal* is the `waypoints_done` of the state after some waypoint's science.
class SearchGuide {
 public:
  /// A `risk_bound` of 1 ignores faults.
  SearchGuide(std::shared_ptr<const RecoveryTable> table, Itinerary itinerary, double risk_bound,
              const JobControl& control);

  /// For plans that skip these optional waypoints as well.
  SearchGuide skipping(const std::vector<int>& waypoints) const;
  /// The first waypoint that is not skipped, after so many; their number if there is none.
  int next_waypoint(int waypoints_done) const { return next_[waypoints_done]; }
  /// Those of the waypoints that are left, in order.
  std::vector<int> goals_after(int waypoints_done) const;

  const RecoveryTable& table() const { return *table_; }
  const Itinerary& itinerary() const { return ground_->itinerary; }
  double risk_bound() const { return risk_bound_; }
  bool ignores_faults() const { return risk_bound_ >= 1; }

  /// From each cell.
  const Layer<double>& driving_times_s(int waypoint) const { return *ground_->driving_s[waypoint]; }
  /// From `state` through the waypoints before `goal`, by the shortest routes.
  double driving_left_s(const RoverState& state, int goal) const {
    const int next = next_[state.waypoints_done];
    return next >= goal ? 0 : driving_times_s(next)[state.cell] + legs_s_[goal - 1] - legs_s_[next];
  }

  /// No plan from `state` is at the goal sooner. Infinity if none gets there at all.
  UnixTime earliest_finish(const RoverState& state, int goal) const {
    const int next = next_[state.waypoints_done];
    if (next >= goal) return state.time;
    return finish_after_arrival(next, state.time + driving_times_s(next)[state.cell], goal);
  }

  /// The same by distances, windows, light and link alone: as if the battery never ran low.
  UnixTime finish_by_windows(const RoverState& state, int goal) const;

  /// What stops the last waypoint of `goal`, if all earlier ones are done as early as can be.
  Obstacle obstacle(const RoverState& state, int goal) const;

 private:
  /// For each slot, the first time from it on at which a waypoint's science can begin.
  struct Starts {
    std::vector<UnixTime> on_the_way;
    std::vector<UnixTime> at_the_end;  ///< If it is the last of a plan.
  };
  /// What is the same whichever waypoints are skipped.
  struct Ground {
    Itinerary itinerary;
    std::vector<DrivingTimes::Shared> driving_s;  ///< To each waypoint.
    std::vector<Starts> starts;
  };
  SearchGuide(const SearchGuide& other, std::vector<int> next);

  Starts science_starts(const Science& science) const;
  void work_backward();
  double leg_s(int from, int to) const { return itinerary()[from].least_of(driving_times_s(to)); }
  UnixTime finish_after_arrival(int waypoint, UnixTime arrival, int goal) const;

  std::shared_ptr<const RecoveryTable> table_;
  double risk_bound_;
  std::shared_ptr<const Ground> ground_;
  std::vector<int> next_;
  std::vector<double> legs_s_;     ///< Driving from the first waypoint to each.
  std::vector<double> science_s_;  ///< Of all the waypoints before each.
  /// By goal, waypoint and slot: the earliest finish after arriving there at that slot or later.
  std::vector<std::vector<std::vector<UnixTime>>> finishes_;
};

/// A plan may pass through states whose V is this many times what it is allowed: V waits for grid
/// times and rounds energy down, and a plan does neither.
inline constexpr double kTablePessimism = 3;

}  // namespace sunward
