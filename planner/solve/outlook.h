#pragma once

#include <optional>
#include <vector>

#include "planner/solve/look_ahead.h"
#include "planner/solve/value_table.h"

namespace sunward {

/// Values in a table are floats, so costs closer than this factor are equal.
inline constexpr double kEqualCost = 1 + 1e-6;

/// The outcomes of a route of several drives from one time, the nominal one first. Each ends with
/// a wait at the route's last node until a grid time.
class RouteOutcomes {
 public:
  RouteOutcomes(const World& world, const Delays& delays, const TableAxes& axes, const Route& route,
                UnixTime time);

  struct Outcome {
    double chance;
    int slot;
    Stretch stretch;
  };
  double p_nominal() const { return odds_.nominal; }
  double p_lost() const { return odds_.lost; }
  Outcome nominal() const;
  /// Each late arrival in turn.
  std::optional<Outcome> next_late();

 private:
  Outcome at_grid_time(double chance, Leg leg, UnixTime arrival) const;

  const World& world_;
  const TableAxes& axes_;
  const Route& route_;
  UnixTime time_;
  double duration_s_;
  Delays::Odds odds_;
  LateArrivals late_;
  int late_count_;
  int next_late_ = 0;
};

/// A table's cost in one cell at one time, ready to be read for many charges.
class CostCurve {
 public:
  double at(double energy_wh) const;

 private:
  friend class Outlook;
  struct Term {
    double chance;
    Stretch stretch;
    const Row* row;
  };
  struct Way {
    Stretch before;
    double fixed_cost;
    std::vector<Term> terms;
  };

  const ValueTable* table_ = nullptr;
  std::vector<Way> ways_;
};

/// Reads a table from states that are not on its grid. At a node the rover waits for the next grid
/// time. Elsewhere it takes the best ramp to a node. Both are things that it can really do, so the
/// cost is never too low.
class Outlook {
 public:
  /// All three must outlive this.
  Outlook(const World& world, const RouteGraph& graph, const ValueTable& table)
      : world_(world), graph_(graph), table_(table) {}

  /// The state must not be lost. Any cost up to `enough` may stand in for a lower one.
  double cost(const RoverState& state, double enough = 0) const {
    const NodeIndex node = graph_.node_at(state.cell);
    if (node == kNoNode) return cost_by_ramps(state, enough);
    return after_waiting(node, state, table_.axes().slot_from(state.time));
  }
  CostCurve curve(CellIndex cell, UnixTime time) const;

  /// At a node, after a wait until that grid time.
  double after_waiting(NodeIndex node, const RoverState& state, int slot) const {
    const Row& row = table_.row(node, slot);
    if (row.count == 0) return table_.lost_value();
    return table_.at(row, world_.after_wait(state, table_.axes().time_of(slot)).energy_wh);
  }

  /// The sum of chance × cost over the faults of a route of several drives.
  double fault_cost(const Route& route, const RoverState& state) const;

  struct Move {
    Action action;    ///< The first drive, or a rest until the link allows it.
    RoverState next;  ///< Where the route ends if nothing breaks.
    int route;  ///< Which of the cell's routes it begins; −1 if that need not be remembered.
    double cost;
  };
  /// Calls `visit(move)` for each edge or ramp that may cost `to_beat` or less; `visit` may lower
  /// that. `cost_of` values the states that a single drive leads to, lost ones too.
  void for_each_move(const RoverState& state, const auto& cost_of, const double& to_beat,
                     const auto& visit) const {
    if (!graph_.has_every_cell()) {
      int index = 0;
      graph_.for_each_route(state.cell, [&](const Route& route) {
        if (const auto move = move_along(route, index++, state, to_beat)) visit(*move);
      });
      return;
    }
    FaultLeaves leaves(world_, state, cost_of, table_.lost_value());
    for (int direction = 0; direction < kDirections; ++direction) {
      if (!world_.can_drive(state.cell, state.time, direction)) continue;
      const RoverState next = world_.after_drive(state, direction);
      const double nominal =
          world_.drives().toward(direction).p_nominal[state.cell] * cost_of(next);
      if (nominal > to_beat) continue;
      visit(Move{Action::drive(direction), next, -1, nominal + leaves.of_drive(direction, next)});
    }
  }

  /// The sleep that the table counted on, if `least_cost` of all other actions falls short of it.
  std::optional<Move> sleep_if_needed(const RoverState& state, double least_cost) const;

 private:
  double cost_by_ramps(const RoverState& state, double enough) const;
  /// It may stop early with any cost above `to_beat`.
  double cost_along(const Route& route, const RoverState& state, double to_beat) const;
  std::optional<Move> move_along(const Route& route, int index, const RoverState& state,
                                 double to_beat) const;
  /// The rest after which the route has the link throughout; `end` if it has it now. Nothing if it
  /// never will, or if the cell is a node, where the table's own rests serve.
  std::optional<Action> rest_before(const Route& route, UnixTime time) const;
  double worth(const RouteOutcomes::Outcome& outcome, NodeIndex node, double energy_wh) const {
    return outcome.chance *
           table_.at(table_.row(node, outcome.slot), outcome.stretch.after(energy_wh));
  }
  RouteOutcomes outcomes_of(const Route& route, UnixTime time) const {
    return {world_, graph_.delays(), table_.axes(), route, time};
  }
  double fixed_cost(const RouteOutcomes& outcomes) const {
    return outcomes.p_lost() * table_.lost_value();
  }

  const World& world_;
  const RouteGraph& graph_;
  const ValueTable& table_;
};

/// Waits until the grid's next time or, from one of its times, for the grid's own wait.
Action grid_wait(const TableAxes& axes, UnixTime time);

}  // namespace sunward
