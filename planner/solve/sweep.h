#pragma once

#include <span>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/solve/value_table.h"

namespace sunward {

/// Of a table for a rover that still seeks science. Such a rover never stops, but at any time it
/// may take the *way out*: skip the waypoint if that is optional, and otherwise give up and
/// retreat.
struct Quest {
  const Science* science = nullptr;  ///< Only its cells that are nodes count.
  float value_left = 0;              ///< Of this waypoint and all later ones.
  /// For each node. No rover is there before the first slot, and after the last the waypoint is out
  /// of reach.
  std::vector<std::int32_t> first_slots;
  std::vector<std::int32_t> last_slots;
};

/// What it costs to give up at some time, besides the science that is left undone.
struct RetreatPrice {
  const ValueTable* risks = nullptr;  ///< V, on the sweep's own graph and axes.
  float per_loss = 0;
};

/// A backward sweep over time finds the least expected cost of every state on the grid: each node
/// of the graph, at each grid time, with each level of charge.
///
/// Each action is followed by a wait until the next grid time, so that the rover which the table
/// describes really is at grid times, and no time is ever rounded. Energy is rounded down.
struct SweepProblem {
  const World* world = nullptr;
  const RouteGraph* graph = nullptr;
  TableAxes axes;
  Precision precision = Precision::single;  ///< `compact` only if no cost is above 1.
  float lost_cost = 1;                      ///< Besides a quest's `value_left`.
  float slot_cost = 0;  ///< Stopping or giving up costs this for each time step that has passed.
  /// A row ends once its values are within this of its last; the higher value then stands for all.
  float tail_tolerance = 0;
  /// With these, there is a table for each. Each one's science leads into the next one's table.
  std::span<const Quest> quests;
  RetreatPrice retreat;
};

enum class Kernel {
  tuned,   ///< Vector instructions, on all threads.
  scalar,  ///< Its plain twin, on one thread: the tests' oracle and the benchmarks' baseline.
};

/// A table for each quest; or, without any, the one for a rover that stops once it is safe.
std::vector<ValueTable> sweep(const SweepProblem& problem, const JobControl& control,
                              Kernel kernel = Kernel::tuned);

/// The memory that a sweep works in, besides its table.
double sweep_working_bytes(const SweepProblem& problem);

}  // namespace sunward
