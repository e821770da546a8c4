#pragma once

#include "planner/plan/traverse.h"
#include "planner/policy/reach.h"

namespace sunward {

/// The science that a plan gives up to be simple to fly. All zero, it cares for science alone.
struct Calm {
  Calm() = default;
  /// For a mission that earns about `value`.
  Calm(const Reach& reach, double value);

  Tolls tolls;          ///< Those that tables know of.
  double per_turn = 0;  ///< Of an eighth of a circle.
  double per_short_rest = 0;
  double leaving_route = 0;
  double most_in_all = 0;  ///< About the most that a mission's tolls add up to.

  double toll_of_turn(int heading, int direction) const;
  /// That of one action, apart from its time. `heading` is that of the last drive.
  double toll_of(const World& world, const RoverState& state, const Action& action,
                 int heading) const;
  double toll_of(const World& world, const Traverse& traverse) const;
};

/// Whether a rest is too short to be of use to an operator.
bool is_short_rest(const World& world, UnixTime time, const Action& action);

}  // namespace sunward
