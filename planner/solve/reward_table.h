#pragma once

#include <vector>

#include "planner/solve/errand.h"
#include "planner/solve/recovery_table.h"

namespace sunward {

/// The reward of a waypoint is 1, and of any other action minus this.
inline constexpr double kActionCost = 0.001;

/// The sweep of chance-constrained dynamic programming for one price λ of losing the rover. With a
/// layer for each number of waypoints done, it holds the least expected regret: waypoints missed,
/// plus the cost of actions, plus λ × the chance of loss.
class RewardTable {
 public:
  /// Each waypoint's cell, if it is open, must be a node of the graph.
  RewardTable(const RecoveryTable& recovery, const RouteGraph& graph, const Itinerary& itinerary,
              const TableAxes& axes, double loss_price, const JobControl& control);

  double loss_price() const { return loss_price_; }
  double regret(const RoverState& state) const;

  /// The next step of the rover's errand, or else the best action by a one-step look-ahead, which
  /// may begin another. Where all lose the rover, it is the recovery policy's.
  Action action(const RoverState& state, Errand& errand) const;

 private:
  const ValueTable& layer(const RoverState& state) const {
    return layers_[itinerary_.size() - state.waypoints_done];
  }
  Outlook outlook(const RoverState& state) const {
    return {world_, graph_, layer(state), kActionCost};
  }

  const RecoveryTable& recovery_;
  const World& world_;
  const RouteGraph& graph_;
  const Itinerary& itinerary_;
  double loss_price_;
  std::vector<ValueTable> layers_;  ///< By the number of waypoints left.
};

}  // namespace sunward
