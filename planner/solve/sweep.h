#pragma once

#include "planner/core/job_control.h"
#include "planner/solve/value_table.h"

namespace sunward {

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
  float lost_cost = 1;
  float stop_cost = 0;    ///< Of stopping in a safe state.
  float action_cost = 0;  ///< Of each drive, wait or sleep.
  float slot_cost = 0;    ///< Of each time step that one of those takes.
  /// A row ends once its values are within this of its last; the higher value then stands for all.
  float tail_tolerance = 0;
  /// If set, a further action, which leads into `after_science`. Its cell must be a node.
  const Science* science = nullptr;
  const ValueTable* after_science = nullptr;
};

enum class Kernel {
  tuned,   ///< Vector instructions, on all threads.
  scalar,  ///< Its plain twin, on one thread: the tests' oracle and the benchmarks' baseline.
};

ValueTable sweep(const SweepProblem& problem, const JobControl& control,
                 Kernel kernel = Kernel::tuned);

/// The memory that a sweep works in, besides its table.
double sweep_working_bytes(const SweepProblem& problem);

}  // namespace sunward
