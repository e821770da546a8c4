#include "planner/solve/recovery_table.h"

#include <map>

#include "planner/core/memory_budget.h"
#include "planner/solve/resolution.h"

namespace sunward {
namespace {

bool never_faults(const World& world) {
  return world.drives().fault_kind_count() == 0;
}

ValueTable swept_within_budget(const SweepProblem& problem, const RunOptions& options,
                               const JobControl& control) {
  const auto bytes = [&](Precision precision) {
    return ValueTable::most_bytes(problem.axes, problem.graph->node_count(), precision);
  };
  require_memory(bytes(problem.precision) + sweep_working_bytes(problem) +
                     (never_faults(*problem.world) ? bytes(Precision::single) : 0),
                 options, "The recovery table", kSmallerTable);
  return std::move(sweep(problem, control).front());
}

}  // namespace

SweepProblem recovery_problem(const World& world, const RouteGraph& graph, const TableAxes& axes) {
  constexpr float kRiskWorthNoMemory = 2e-7F;
  const Precision precision = precision_for(axes, graph.node_count());
  return {.world = &world,
          .graph = &graph,
          .axes = axes,
          .precision = precision,
          .tail_tolerance = precision == Precision::compact ? kRiskWorthNoMemory : 0};
}

RecoveryTable::RecoveryTable(std::shared_ptr<const World> world, const Resolution& resolution,
                             const RunOptions& options, const JobControl& control,
                             const NeededPlaces& needed)
    : world_(std::move(world)),
      resolution_(resolution),
      graph_(graph_of(resolution, *world_, needed, control)),
      risks_(swept_within_budget(recovery_problem(*world_, graph_, axes_of(resolution, *world_)),
                                 options, control)) {
  if (never_faults(*world_)) {
    const SweepProblem soonest{.world = world_.get(),
                               .graph = &graph_,
                               .axes = axes(),
                               .lost_cost = float(axes().slot_count),
                               .slot_cost = 1};
    safe_slots_ = std::move(sweep(soonest, control).front());
  }
  const Safety& safety = world_->safety();
  std::map<UnixTime, std::vector<CellIndex>> cells_by_deadline;
  for (int haven = 0; haven < safety.haven_count(); ++haven) {
    std::vector<CellIndex>& cells = cells_by_deadline[safety.deadline(haven)];
    cells.insert(cells.end(), safety.usable_cells(haven).begin(), safety.usable_cells(haven).end());
  }
  for (const auto& [deadline, cells] : cells_by_deadline) {
    control.throw_if_cancelled();
    routes_.push_back({deadline, world_->drives().driving_time_s_to(cells)});
    if (!graph_.has_every_cell()) routes_.back().along_edges_s = graph_.driving_time_s_to(cells);
  }
}

double RecoveryTable::time_to_haven_s(CellIndex cell, UnixTime time) const {
  double least_s = kInfinity;
  for (const HavenRoute& route : routes_) {
    const double driving_s = route.driving_time_s[cell];
    if (time + driving_s <= route.deadline + kRouteSlackS) least_s = std::min(least_s, driving_s);
  }
  return least_s;
}

double RecoveryTable::time_to_haven_s(const Science& science, UnixTime time) const {
  double least_s = kInfinity;
  for (const CellIndex cell : science.cells)
    least_s = std::min(least_s, time_to_haven_s(cell, time));
  return least_s;
}

double RecoveryTable::safe_time(const RoverState& state) const {
  if (world_->is_safe(state)) return state.time;
  const NodeIndex node = graph_.node_at(state.cell);
  if (node == kNoNode) return kInfinity;
  if (safe_slots_) {
    const double slot = Outlook(*world_, graph_, *safe_slots_).cost(state);
    if (slot < safe_slots_->lost_value()) return axes().time_of(int(slot));
  }
  if (graph_.has_every_cell()) return state.time + time_to_haven_s(state.cell, state.time);
  // By the cells' shorter times, the rover could go back and forth between two nodes.
  UnixTime soonest = kInfinity;
  for (const HavenRoute& route : routes_) {
    if (state.time + route.driving_time_s[state.cell] > route.deadline + kRouteSlackS) continue;
    soonest = std::min(soonest, state.time + route.along_edges_s[node]);
  }
  return soonest;
}

Outlook::Move RecoveryTable::safest_move(const RoverState& state) const {
  if (world_->is_safe(state)) return {Action::end(), state, -1, 0};

  std::array<Outlook::Move, RouteGraph::kMostEdges + 1> moves;
  const Action wait = grid_wait(axes(), state.time);
  const RoverState waited = world_->after_wait(state, wait.until);
  moves[0] = {wait, waited, -1, risk(waited)};
  int count = 1;
  double to_beat = moves[0].cost * kEqualCost;
  outlook().for_each_move(
      state, [this](const RoverState& next) { return risk(next); }, to_beat,
      [&](const Outlook::Move& move) {
        moves[count++] = move;
        to_beat = std::min(to_beat, move.cost * kEqualCost);
      });
  if (const auto sleep = outlook().sleep_if_needed(state, to_beat / kEqualCost)) return *sleep;

  // In a tie the rover waits if it is at a haven's node, and drives if it is not.
  const bool is_at_haven =
      graph_.node_at(state.cell) != kNoNode && time_to_haven_s(state.cell, state.time) == 0;
  int best = -1;
  double soonest = kInfinity;
  for (int i = 0; i < count; ++i) {
    if (moves[i].cost > to_beat) continue;
    double time = safe_time(moves[i].next);
    if (i == 0 && is_at_haven && !safe_slots_) time = state.time;
    if (i == 0 && !is_at_haven) time += kRouteSlackS;
    if (best >= 0 && time >= soonest) continue;
    best = i;
    soonest = time;
  }
  return moves[best];
}

}  // namespace sunward
