#pragma once

#include "planner/model/halted.h"
#include "planner/table/recovery_table.h"
#include "planner/table/route_follower.h"

namespace sunward {

/// The recovery policy, for one rover from one state on. Its chance of loss is at most V there.
class Retreat {
 public:
  explicit Retreat(const RecoveryTable& table) : table_(&table) {}

  /// For the state that the last action led to, with or without a fault. `end` in a safe state.
  Action next(const RoverState& state);
  /// Until when to leave the rover halted. A plan may have counted the halt from `counted_from`.
  UnixTime release(const Halted& halted, UnixTime counted_from = -kInfinity);

 private:
  LookAhead::Move safest_move(const RoverState& state) const;
  Action joined_rests(const RoverState& state, const Action& first);

  const RecoveryTable* table_;
  RouteFollower follower_;
  UnixTime rests_looked_at_until_ = -kInfinity;
};

}  // namespace sunward
