#include "planner/table/recovery_table.h"

#include <algorithm>
#include <map>

#include "planner/table/resolution_choice.h"

namespace sunward {

SweepProblem recovery_problem(const World& world, const RouteGraph& graph, const TableAxes& axes) {
  const Precision precision = precision_for(axes, graph.node_count());
  return {.world = &world,
          .graph = &graph,
          .axes = axes,
          .precision = precision,
          .tail_tolerance = precision == Precision::compact ? float(tuning::kNegligibleRisk) : 0};
}

RecoveryTable::RecoveryTable(std::shared_ptr<const World> world, const Resolution& resolution,
                             const RunOptions& options, const JobControl& control,
                             const TableScope& scope)
    : world_(std::move(world)),
      table_world_(*world_, resolution.light_step_s),
      scope_(scope),
      resolution_(resolution),
      graph_(graph_of(resolution, *world_, scope.nodes, control)),
      risks_(std::move(sweep(problem_in(scope, options), control).front())) {
  if (world_->faults().kind_count() == 0) {
    SweepProblem soonest = problem_in(scope, options);
    soonest.precision = Precision::single;
    soonest.lost_cost = float(axes().slot_count);
    soonest.tolls.per_s = 1 / axes().time_step_s;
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
    routes_.push_back({deadline, world_->driving_times().to(cells)});
    if (graph_.has_every_cell()) continue;
    std::vector arrivals(graph_.node_count(), -kInfinity);
    for (const CellIndex cell : cells) {
      if (graph_.node_at(cell) != kNoNode) arrivals[graph_.node_at(cell)] = 0;
    }
    for (const double leaving_s : graph_.latest_departures(arrivals))
      routes_.back().along_edges_s.push_back(-leaving_s);
  }
}

SweepProblem RecoveryTable::problem_in(const TableScope& scope, const RunOptions& options) const {
  SweepProblem problem = recovery_problem(table_world_, graph_, axes_of(resolution_, *world_));
  problem.options = options;
  for (NodeIndex node = 0; node < graph_.node_count() && !scope.times.empty(); ++node) {
    const CellIndex cell = graph_.cell_of(node);
    const auto found =
        std::ranges::lower_bound(scope.times, cell, {}, &std::pair<CellIndex, Period>::first);
    const bool matters = found != scope.times.end() && found->first == cell;
    problem.goals[0].times.push_back({problem.axes.slots_of(matters ? found->second : Period())});
  }
  return problem;
}

double RecoveryTable::time_to_haven_s(CellIndex cell, UnixTime time) const {
  double least_s = kInfinity;
  for (const HavenRoute& route : routes_) {
    const double driving_s = (*route.driving_time_s)[cell];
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
    const double slot = LookAhead(table_world_, graph_, *safe_slots_).cost(state);
    if (slot < safe_slots_->lost_value()) return axes().time_of(int(std::lround(slot)));
  }
  if (graph_.has_every_cell()) return state.time + time_to_haven_s(state.cell, state.time);
  // By the cells' shorter times, the rover could go back and forth between two nodes.
  UnixTime soonest = kInfinity;
  for (const HavenRoute& route : routes_) {
    if (state.time + (*route.driving_time_s)[state.cell] > route.deadline + kRouteSlackS) continue;
    soonest = std::min(soonest, state.time + route.along_edges_s[node]);
  }
  return soonest;
}

double RecoveryTable::risk_after_strike(const RoverState& state, int piece) const {
  constexpr std::size_t kMostRemembered = 50'000;
  if (world_->is_lost(state)) return 1;
  std::shared_ptr<const std::vector<HaltedRisk>> halts;
  if (const std::scoped_lock lock(mutex_); struck_.contains({state.cell, piece}))
    halts = struck_[{state.cell, piece}];
  if (!halts) {
    std::vector<HaltedRisk> found;
    Halting halting = halting_after_piece(table_world_, state.cell, piece);
    for (const auto [halt, share] : world_->faults().strike_effects()) {
      const Leg leg = halting.through(halt);
      if (leg.stretch.need_wh == kInfinity) continue;
      found.push_back({share * world_->faults().survival(leg.time - state.time), leg.stretch,
                       curve(leg.cell, leg.time)});
    }
    halts = std::make_shared<const std::vector<HaltedRisk>>(std::move(found));
    const std::scoped_lock lock(mutex_);
    if (struck_.size() == kMostRemembered) struck_.clear();
    struck_[{state.cell, piece}] = halts;
  }
  double survival = 0;
  for (const auto& [chance, stretch, afterwards] : *halts)
    survival += chance * (1 - afterwards.at(stretch.after(state.energy_wh)));
  return std::max(0.0, 1 - survival);
}

double RecoveryTable::risk_of_waiting(const RoverState& state, const RoverState& waited) const {
  if (!world_->faults().go_by_time() || world_->is_lost(waited)) return own_risk(waited);
  const NodeIndex node = graph_.node_at(state.cell);
  const int slot = axes().slot_from(waited.time);
  Exposure exposure;
  look_ahead().expose(exposure, node, state, waited.time, slot);
  return exposure.with(node == kNoNode || world_->is_safe(waited)
                           ? own_risk(waited)
                           : look_ahead().settled_cost(node, slot, waited.energy_wh));
}

LookAhead::Move RecoveryTable::safest_move(const RoverState& state) const {
  if (world_->is_safe(state)) return {Action::end(), state, -1, 0};

  std::array<LookAhead::Move, RouteGraph::kMostEdges + 1> moves;
  const Action wait = grid_wait(axes(), state.time);
  const RoverState waited = world_->after_wait(state, wait.until);
  moves[0] = {wait, waited, -1, risk_of_waiting(state, waited)};
  int count = 1;
  double to_beat = moves[0].cost * kEqualCost;
  look_ahead().for_each_move(
      state, [this](const RoverState& next) { return own_risk(next); }, to_beat,
      [&](const LookAhead::Move& move, const Route& /*route*/) {
        moves[count++] = move;
        to_beat = std::min(to_beat, move.cost * kEqualCost);
      });
  if (const auto sleep = look_ahead().sleep_if_needed(state, to_beat / kEqualCost)) return *sleep;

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
