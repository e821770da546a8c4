#pragma once

#include <span>
#include <vector>

#include "planner/table/recovery_table.h"

namespace sunward {

struct TraverseStep {
  RoverState state;
  Action action;
  double p_nominal = 1;
  double fault_risk = 0;  ///< The chance of a fault in this step after which the rover is lost.
  double risk = 0;        ///< From here on.
};

/// Actions played forward from a true state, then the recovery policy's fault-free way to safety.
/// Every plan and every check of one goes through this.
struct Traverse {
  /// Ends in a safe state with `end`. Empty if an action is not allowed or the rover is lost.
  std::vector<TraverseStep> steps;
  int first_retreat_step = 0;
  double peak_risk = 1;

  bool is_survived() const { return !steps.empty(); }
  double risk() const { return is_survived() ? steps.front().risk : 1; }
  const RoverState& end_of_science() const { return steps[first_retreat_step].state; }
  /// Whether it is survived, with at most `budget` at its start and `bound` at every step.
  bool keeps(double budget, double bound) const {
    return is_survived() && risk() <= budget && peak_risk <= bound;
  }
  double science_value(const Itinerary& itinerary) const;
  /// The optional waypoints that it leaves out for later ones.
  std::vector<int> skipped() const;
  /// From that step up to the retreat.
  std::vector<Action> actions_from(int step) const;
  /// The most risk that all from `step` on may have, for the steps before it to keep `bound`.
  double allowance_at(int step, double bound) const;
};

/// Whether it has more value; or as much and more waypoints; or as many, sooner.
bool is_better(const Traverse& one, const Traverse& other, const Itinerary& itinerary);

Traverse play(const RecoveryTable& table, const Itinerary& itinerary, const RoverState& start,
              const std::vector<Action>& actions);

/// The same for actions that include the way to a haven: its retreat begins after the last science.
Traverse play_whole(const RecoveryTable& table, const Itinerary& itinerary, const RoverState& start,
                    const std::vector<Action>& actions);

/// The steps of `head` before `step`, then `tail`, which begins in the state of that step.
Traverse spliced(const Traverse& head, int step, Traverse tail);

/// Cuts each rest from `first_step` on as far as the bound allows. The search only rests until the
/// end of a time class.
Traverse with_shortest_rests(const RecoveryTable& table, const Itinerary& itinerary,
                             Traverse traverse, int first_step, double bound,
                             const JobControl& control);

}  // namespace sunward
