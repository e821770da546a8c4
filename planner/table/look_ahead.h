#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "planner/table/value_table.h"

namespace sunward {

/// Values in a table are floats, so costs closer than this factor are equal.
inline constexpr double kEqualCost = 1 + 1e-6;

/// The outcomes of a route of several drives from one time, the nominal one first. Each ends with
/// a wait at the route's last node until a grid time.
class RouteOutcomes {
 public:
  RouteOutcomes(const World& world, const RouteGraph& graph, const ValueTable& table,
                const Route& route, UnixTime time);

  struct Outcome {
    double chance;
    int slot;
    Stretch stretch;
    double spoilt;  ///< The chance, beside its own, that a fault by time has made it a loss.
  };
  double p_nominal() const { return odds_.nominal; }
  double p_lost() const { return odds_.lost; }
  /// Of the late arrivals that have not yet come.
  double p_left() const { return std::reduce(odds_.late.begin() + next_late_, odds_.late.end()); }
  Outcome nominal() const;
  /// Each late arrival in turn.
  std::optional<Outcome> next_late();

 private:
  Outcome at_grid_time(double chance, double unspoilt, Leg leg, UnixTime arrival) const;

  const World& world_;
  const ValueTable& table_;
  NodeIndex end_;
  const Route& route_;
  UnixTime time_;
  double duration_s_;
  DelayOdds odds_;
  LateArrivals late_;
  int late_count_;
  int next_late_ = 0;
};

/// A table's cost in one cell at one time, ready to be read for many charges.
class CostCurve {
 public:
  double at(double energy_wh) const;

 private:
  friend class LookAhead;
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

/// What faults by time make of the cost at the end of a rest.
struct Exposure {
  double fixed_cost = 0;
  double kept = 1;

  double with(double cost) const { return fixed_cost + kept * cost; }
};

/// Reads a table from states that are not on its grid. At a node the rover waits for the next grid
/// time. Elsewhere it takes the best ramp to a node. Both are things that it can really do, so the
/// cost is never too low.
class LookAhead {
 public:
  /// To choose a move quickly, it may take for granted that no fault is better than none.
  enum class Moves { all, likely };

  /// All three must outlive this.
  LookAhead(const World& world, const RouteGraph& graph, const ValueTable& table,
            Moves moves = Moves::all)
      : world_(world), graph_(graph), table_(table), moves_(moves) {}

  /// The state must not be lost. Any cost up to `enough` may stand in for a lower one.
  double cost(const RoverState& state, double enough = 0) const {
    const NodeIndex node = graph_.node_at(state.cell);
    if (node == kNoNode) return cost_by_ramps(state, enough);
    return after_waiting(node, state, table_.slot_from(node, state.time));
  }
  CostCurve curve(CellIndex cell, UnixTime time) const;

  /// At a node, after a wait until that grid time.
  double after_waiting(NodeIndex node, const RoverState& state, int slot) const {
    const Row& row = table_.row(node, slot);
    if (row.count == 0) return table_.lost_value();
    const UnixTime until = table_.time_of(node, slot);
    return exposure_of_wait(until - state.time, table_.axes().time_step_s)
        .with(table_.at(row, world_.after_idling(state, until).energy_wh));
  }

  /// At a node and a grid time, for a rover whose way there has been allowed for in full.
  double settled_cost(NodeIndex node, int slot, double energy_wh) const;
  /// Adds the time from `state` until `until`, in which the rover stands. That is at most a step,
  /// and ends by that slot's time.
  void expose(Exposure& so_far, NodeIndex node, const RoverState& state, UnixTime until,
              int slot) const;
  /// Of a whole rest or science.
  Exposure exposure_of(RoverState state, const Action& action, const Itinerary& itinerary) const;
  /// Of a wait in which a strike counts as a loss, except in its last `allowed_s`.
  Exposure exposure_of_wait(double seconds, double allowed_s = 0) const {
    const Faults& faults = world_.faults();
    if (!faults.go_by_time()) return {};
    const double kept = faults.survival(seconds) * (1 - faults.strike_chance(seconds - allowed_s));
    return {(1 - kept) * table_.lost_value(), kept};
  }

  /// The sum of chance × cost over the faults of a route of several drives.
  double fault_cost(const Route& route, const RoverState& state) const;

  struct Move {
    Action action;    ///< The first drive, or a rest until the link allows it.
    RoverState next;  ///< Where the route ends if nothing breaks.
    int route;  ///< Which of the cell's routes it begins; −1 if that need not be remembered.
    double cost;
  };
  /// Calls `visit(move, route)` for each edge or ramp that may cost `to_beat` or less; `visit` may
  /// lower that. `cost_of` values the states that a single drive leads to, lost ones too.
  void for_each_move(const RoverState& state, const auto& cost_of, const double& to_beat,
                     const auto& visit) const {
    if (!graph_.has_every_cell()) {
      int index = 0;
      graph_.for_each_route(state.cell, [&](const Route& route) {
        if (const auto move = move_along(route, index++, state, to_beat)) visit(*move, route);
      });
      return;
    }
    struct Arrival {
      double cost;
      int direction;
      RoverState state;
    };
    std::array<Arrival, kDirections> arrivals;
    int count = 0;
    for (int direction = 0; direction < kDirections; ++direction) {
      if (!world_.can_drive(state.cell, state.time, direction)) continue;
      const RoverState next = world_.after_drive(state, direction);
      arrivals[count++] = {cost_of(next), direction, next};
    }
    FaultValues faults(world_, state, cost_of, table_.lost_value());
    for (const auto left = std::span(arrivals); count > 0; --count) {
      // The most promising first, so that the others' faults need no look.
      std::swap(*std::ranges::min_element(left.first(count), {}, &Arrival::cost), left[count - 1]);
      const auto& [next_cost, direction, next] = left[count - 1];
      const Action drive = Action::drive(direction);
      const double nominal =
          chance_of_no_fault(world_, state.cell, drive, next.time - state.time) * next_cost;
      if ((moves_ == Moves::all ? nominal : next_cost) > to_beat) continue;
      const std::array cells{state.cell, next.cell};
      const auto way = std::uint8_t(direction);
      visit(Move{drive, next, -1, nominal + faults.of(direction, next)}, Route{cells, {&way, 1}});
    }
  }
  /// Along any route that ends at a node. Nothing if it costs more than `to_beat`.
  std::optional<Move> move_along(const Route& route, int index, const RoverState& state,
                                 double to_beat) const;

  /// The sleep that the table counted on, if `least_cost` of all other actions falls short of it.
  std::optional<Move> sleep_if_needed(const RoverState& state, double least_cost) const;

 private:
  double cost_by_ramps(const RoverState& state, double enough) const;
  /// It may stop early with any cost above `to_beat`, or with a higher one up to `enough`.
  double cost_along(const Route& route, const RoverState& state, double to_beat,
                    double enough = 0) const;
  /// The rest after which the route has the link throughout; `end` if it has it now. Nothing if it
  /// never will, or if the cell is a node, where the table's own rests serve.
  std::optional<Action> rest_before(const Route& route, UnixTime time) const;
  double worth(const RouteOutcomes::Outcome& outcome, NodeIndex node, double energy_wh) const {
    return outcome.chance *
               table_.at(table_.row(node, outcome.slot), outcome.stretch.after(energy_wh)) +
           outcome.spoilt * table_.lost_value();
  }
  RouteOutcomes outcomes_of(const Route& route, UnixTime time) const {
    return {world_, graph_, table_, route, time};
  }
  double fixed_cost(const RouteOutcomes& outcomes) const {
    return outcomes.p_lost() * table_.lost_value();
  }

  const World& world_;
  const RouteGraph& graph_;
  const ValueTable& table_;
  Moves moves_;
};

/// Waits until the grid's next time or, from one of its times, for the grid's own wait.
Action grid_wait(const TableAxes& axes, UnixTime time);

}  // namespace sunward
