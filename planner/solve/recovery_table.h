#pragma once

#include <memory>
#include <optional>

#include "planner/core/run_options.h"
#include "planner/solve/driving_times.h"
#include "planner/solve/outlook.h"
#include "planner/solve/plan.h"
#include "planner/solve/sweep.h"

namespace sunward {

/// V in one cell at one time, ready to be read for many charges.
struct RiskCurve {
  double safe_wh;
  CostCurve costs;

  double at(double energy_wh) const {
    return energy_wh + kEnergyToleranceWh >= safe_wh ? 0 : costs.at(energy_wh);
  }
};

/// V, the chance of loss when the rover only seeks safety. `Retreat` is the policy that keeps to
/// it.
class RecoveryTable {
 public:
  /// Throws `LimitError` before it allocates more than the budget.
  RecoveryTable(std::shared_ptr<const World> world, const Resolution& resolution,
                const RunOptions& options, const JobControl& control,
                const NeededPlaces& needed = {});
  RecoveryTable(const RecoveryTable&) = delete;
  RecoveryTable& operator=(const RecoveryTable&) = delete;

  const World& world() const { return *world_; }
  const std::shared_ptr<const World>& shared_world() const { return world_; }
  const Resolution& resolution() const { return resolution_; }
  const RouteGraph& graph() const { return graph_; }
  const DrivingTimes& driving_times() const { return driving_times_; }
  const ValueTable& values() const { return risks_; }
  const TableAxes& axes() const { return risks_.axes(); }
  Outlook outlook() const { return {*world_, graph_, risks_}; }

  /// V at any state. Any risk up to `enough` may stand in for a lower one, which is quicker.
  double risk(const RoverState& state, double enough = 0) const {
    if (world_->is_lost(state)) return 1;
    return world_->is_safe(state) ? 0 : outlook().cost(state, enough);
  }

  RiskCurve curve(CellIndex cell, UnixTime time) const {
    return {world_->safe_energy_wh(cell, time), outlook().curve(cell, time)};
  }

  /// The safest move by a one-step look-ahead; among equals, the one that is safe soonest. Where
  /// all are hopeless it makes for the nearest haven. `end` in a safe state.
  Outlook::Move safest_move(const RoverState& state) const;

  /// A lower bound on the driving time to a haven that can still be reached in time; infinity if
  /// there is none.
  double time_to_haven_s(CellIndex cell, UnixTime time) const;
  /// From the nearest of a waypoint's cells.
  double time_to_haven_s(const Science& science, UnixTime time) const;

  /// The risk that the faults of drives from `state` add, if the rover retreats after them.
  auto fault_leaves(const RoverState& state, double enough = 0) const {
    return FaultLeaves(
        *world_, state, [this, enough](const RoverState& leaf) { return risk(leaf, enough); }, 1);
  }

 private:
  struct HavenRoute {
    UnixTime deadline;
    Layer<double> driving_time_s;
    std::vector<double> along_edges_s;  ///< For each node, unless every cell is one.
  };
  double safe_time(const RoverState& state) const;

  std::shared_ptr<const World> world_;
  Resolution resolution_;
  RouteGraph graph_;
  ValueTable risks_;
  /// Without faults V is 0 or 1 and says nothing of the way; this holds the first safe slot.
  std::optional<ValueTable> safe_slots_;
  std::vector<HavenRoute> routes_;
  DrivingTimes driving_times_{world_->drives()};
};

/// The sweep behind V.
SweepProblem recovery_problem(const World& world, const RouteGraph& graph, const TableAxes& axes);

}  // namespace sunward
