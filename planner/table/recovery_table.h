#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "planner/core/run_options.h"
#include "planner/core/tuning.h"
#include "planner/table/look_ahead.h"
#include "planner/table/resolution.h"
#include "planner/table/sweep.h"

namespace sunward {

/// V in one cell at one time, ready to be read for many charges.
struct RiskCurve {
  double safe_wh;
  std::vector<CostCurve> tables;

  double at(double energy_wh) const {
    double risk = energy_wh + kEnergyToleranceWh >= safe_wh ? 0 : 1;
    for (const CostCurve& costs : tables) risk = risk > 0 ? std::min(risk, costs.at(energy_wh)) : 0;
    return risk;
  }
};

class RecoveryTable;

/// The part of a mission that a table serves; all of it by default.
struct TableScope {
  NodeScope nodes;
  /// When each cell matters, in ascending order of the cells. Empty if all always do.
  std::vector<std::pair<CellIndex, Period>> times;
  /// A table of the whole mission, on which a rover falls back wherever that is safer.
  std::shared_ptr<const RecoveryTable> wider;
};

/// V, the chance of loss when the rover only seeks safety. `Retreat` is the policy that keeps to
/// it.
class RecoveryTable {
 public:
  /// Throws `LimitError` before it allocates more than the budget.
  RecoveryTable(std::shared_ptr<const World> world, const Resolution& resolution,
                const RunOptions& options, const JobControl& control, const TableScope& scope = {});
  RecoveryTable(const RecoveryTable&) = delete;
  RecoveryTable& operator=(const RecoveryTable&) = delete;

  const World& world() const { return *world_; }
  const std::shared_ptr<const World>& shared_world() const { return world_; }
  /// With the steps of light that the table has.
  const World& table_world() const { return table_world_; }
  const TableScope& scope() const { return scope_; }
  const RecoveryTable* wider() const { return wider_; }
  const Resolution& resolution() const { return resolution_; }
  const RouteGraph& graph() const { return graph_; }
  const ValueTable& values() const { return risks_; }
  const TableAxes& axes() const { return risks_.axes(); }
  LookAhead look_ahead() const { return {table_world_, graph_, risks_}; }

  /// V at any state. Any risk up to `enough` may stand in for a lower one, which is quicker.
  double risk(const RoverState& state, double enough = 0) const {
    const double own = own_risk(state, enough);
    return wider_ && own > std::max(enough, tuning::kNegligibleRisk)
               ? std::min(own, wider_->risk(state, enough))
               : own;
  }

  RiskCurve curve(CellIndex cell, UnixTime time) const {
    RiskCurve risks =
        wider_ ? wider_->curve(cell, time) : RiskCurve{world_->safe_energy_wh(cell, time)};
    risks.tables.push_back(look_ahead().curve(cell, time));
    return risks;
  }

  /// The safest move by a one-step look-ahead; among equals, the one that is safe soonest. Where
  /// all are hopeless it makes for the nearest haven. `end` in a safe state. It ignores the wider
  /// table.
  LookAhead::Move safest_move(const RoverState& state) const;

  /// A lower bound on the driving time to a haven that can still be reached in time; infinity if
  /// there is none.
  double time_to_haven_s(CellIndex cell, UnixTime time) const;
  /// From the nearest of a waypoint's cells.
  double time_to_haven_s(const Science& science, UnixTime time) const;

  /// V of a rover whose halt by a strike begins in this state, as that piece of time ends.
  double risk_after_strike(const RoverState& state, int piece) const;
  /// The risk that faults by time add to a rest or science that ends at `until`, if the rover
  /// retreats after them.
  double risk_of_standing(const RoverState& state, const Action& action, const Itinerary& itinerary,
                          UnixTime until) const {
    return sum_over_strikes(
        *world_, state, action, itinerary, until, 1,
        [this](const Strike& strike) { return risk_after_strike(strike.state, strike.piece); });
  }

  /// The risk that the faults of drives from `state` add, if the rover retreats after them.
  auto fault_risks(const RoverState& state, double enough = 0) const {
    return FaultValues(
        *world_, state, [this, enough](const RoverState& leaf) { return risk(leaf, enough); }, 1);
  }

 private:
  struct HavenRoute {
    UnixTime deadline;
    DrivingTimes::Shared driving_time_s;
    std::vector<double> along_edges_s;  ///< For each node, unless every cell is one.
  };
  struct HaltedRisk {
    double chance;
    Stretch stretch;
    RiskCurve afterwards;
  };
  double risk_of_waiting(const RoverState& state, const RoverState& waited) const;
  double own_risk(const RoverState& state, double enough = 0) const {
    if (world_->is_lost(state)) return 1;
    return world_->is_safe(state) ? 0 : look_ahead().cost(state, enough);
  }
  SweepProblem problem_in(const TableScope& scope, const RunOptions& options) const;
  double safe_time(const RoverState& state) const;

  std::shared_ptr<const World> world_;
  World table_world_;
  TableScope scope_;
  const RecoveryTable* wider_ = scope_.wider.get();
  Resolution resolution_;
  RouteGraph graph_;
  ValueTable risks_;
  /// Without faults V is 0 or 1 and says nothing of the way; this holds the first safe slot.
  std::optional<ValueTable> safe_slots_;
  std::vector<HavenRoute> routes_;
  /// By cell and piece. Rests crowd into few cells, so most are asked for again and again.
  mutable std::map<std::pair<CellIndex, int>, std::shared_ptr<const std::vector<HaltedRisk>>>
      struck_;
  mutable std::mutex mutex_;
};

/// The sweep behind V.
SweepProblem recovery_problem(const World& world, const RouteGraph& graph, const TableAxes& axes);

}  // namespace sunward
