#pragma once

#include <span>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/core/run_options.h"
#include "planner/table/value_table.h"

namespace sunward {

/// What the rover of one table seeks: a waypoint's science, or in the last table a safe stop. Until
/// then it may at any time turn to a later table, by skipping the waypoint if that is optional, or
/// by giving up the science.
struct Goal {
  const Science* science = nullptr;  ///< Only its cells that are nodes count.
  std::vector<NodeTimes> times;      ///< For each node. Empty for all times of the grid.
  float least_cost = 0;              ///< No state of this table costs less.
  bool stays = false;  ///< Within a run of science in one place, the rover does not drive.
  /// The first later table that serves other places than this waypoint's, if the rover may skip all
  /// up to it; and otherwise the last table.
  std::size_t far_skip = 0;
};

/// What a table charges for things other than loss.
struct Tolls {
  double per_rest = 0;
  double per_m = 0;
  /// For the time until the rover stops; and again, in their shares, until each science.
  double per_s = 0;
  /// Further tolls for a metre in each cell, in units of `avoided_scale`. Empty if there are none.
  std::span<const float> avoided;
  double avoided_scale = 0;

  double of_drive(const Drives& drives, CellIndex cell) const {
    const double further =
        avoided.empty() ? 0 : (avoided[cell] + avoided[cell + drives.cell_offset]) / 2;
    return (per_m + avoided_scale * further) * drives.length_m[cell];
  }
  double of_route(const DriveMap& map, const Route& route) const {
    double toll = 0;
    route.for_each_drive(
        map, [&](const Drives& drives, CellIndex cell) { toll += of_drive(drives, cell); });
    return toll;
  }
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
  float stop_cost = 0;  ///< Of a safe stop. Each science on the way takes its value off.
  float lost_cost = 1;
  Tolls tolls;
  /// An edge that ends no more than this after a grid time counts as ending at it. That is in the
  /// rover's favour, and so only for a table that advises.
  double forgiven_s = 0;
  /// A row ends once its values are within this of its last; the higher value then stands for all.
  float tail_tolerance = 0;
  /// There is a table for each. Each one's science leads into the next one's table.
  std::vector<Goal> goals{Goal()};
  RunOptions options;

  double row_count() const;
};

enum class Kernel {
  tuned,   ///< Vector instructions, on all threads.
  scalar,  ///< Its plain twin, on one thread: the tests' oracle and the benchmarks' baseline.
};

/// A table for each goal. Throws `LimitError` before they outgrow the memory budget.
std::vector<ValueTable> sweep(const SweepProblem& problem, const JobControl& control,
                              Kernel kernel = Kernel::tuned);

/// The ways to shrink a table, for the message that refuses one.
inline constexpr const char* kSmallerTable =
    "a larger planner.node_spacing_m, planner.energy_step_wh, planner.time_step_s or site.cell_m, "
    "a smaller site.bounds_m or an earlier end_time";

}  // namespace sunward
