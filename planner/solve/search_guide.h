#pragma once

#include <memory>
#include <vector>

#include "planner/solve/recovery_table.h"

namespace sunward {

/// What is known of the way ahead from every state: a lower bound on when the science can end. It
/// is worked out backward from the last waypoint, once, and serves every search of a mission.
class SearchGuide {
 public:
  /// A `risk_bound` of 1 ignores faults.
  SearchGuide(std::shared_ptr<const RecoveryTable> table, Itinerary itinerary, double risk_bound,
              const JobControl& control);

  const RecoveryTable& table() const { return *table_; }
  const Itinerary& itinerary() const { return itinerary_; }
  double risk_bound() const { return risk_bound_; }
  bool ignores_faults() const { return risk_bound_ >= 1; }

  /// From each cell.
  const Layer<double>& driving_times_s(int waypoint) const { return driving_s_[waypoint]; }
  /// From `state` through the waypoints before `goal`, by the shortest routes.
  double driving_left_s(const RoverState& state, int goal) const {
    const int next = state.waypoints_done;
    return next >= goal ? 0 : driving_s_[next][state.cell] + legs_s_[goal - 1] - legs_s_[next];
  }

  /// No plan from `state` has done `goal` waypoints sooner. Infinity if none does them at all.
  UnixTime earliest_finish(const RoverState& state, int goal) const {
    const int next = state.waypoints_done;
    if (next >= goal) return state.time;
    return finish_after_arrival(next, state.time + driving_s_[next][state.cell], goal);
  }

  /// The same by distances, windows, light and link alone: as if the battery never ran low.
  UnixTime finish_by_windows(const RoverState& state, int goal) const;

  /// What stops the last of `goal` waypoints, if the earlier ones are done as early as can be.
  Obstacle obstacle(const RoverState& state, int goal) const;

 private:
  /// For each slot, the first time from it on at which a waypoint's science can begin.
  struct Starts {
    std::vector<UnixTime> on_the_way;
    std::vector<UnixTime> at_the_end;  ///< If it is the last of a plan.
  };
  Starts science_starts(int waypoint) const;
  UnixTime finish_after_arrival(int waypoint, UnixTime arrival, int goal) const;

  std::shared_ptr<const RecoveryTable> table_;
  Itinerary itinerary_;
  double risk_bound_;
  std::vector<Layer<double>> driving_s_;  ///< To each waypoint.
  std::vector<double> legs_s_;            ///< Driving from the first waypoint to each.
  std::vector<double> science_s_;         ///< Of all the waypoints before each.
  /// By goal, waypoint and slot: the earliest finish after arriving there at that slot or later.
  std::vector<std::vector<std::vector<UnixTime>>> finishes_;
};

/// A plan may pass through states whose V is this many times what it is allowed: V waits for grid
/// times and rounds energy down, and a plan does neither.
inline constexpr double kTablePessimism = 3;

}  // namespace sunward
