#include "planner/policy/policy_grid.h"

#include <cmath>
#include <utility>

namespace sunward {

PolicyGrid::PolicyGrid(std::shared_ptr<const Reach> reach, const Band& band,
                       const Resolution& resolution, std::shared_ptr<const RecoveryTable> wider,
                       const std::vector<CellIndex>& places, const JobControl& control)
    : reach_(std::move(reach)) {
  const PlanProblem& problem = reach_->problem();
  TableScope scope{.wider = std::move(wider)};
  std::vector<std::vector<CellIndex>>& needed = scope.nodes.places;
  for (int stage = problem.start.waypoints_done; stage < last_stage(); ++stage) {
    if (reach_->run_of(stage) == stage) needed.push_back(itinerary()[stage].cells);
  }
  needed.push_back({problem.start.cell});
  for (const CellIndex cell : places) needed.push_back({cell});
  scope.nodes.routes = reach_->direct_routes();
  if (scope.wider) {
    for (CellIndex cell = 0; cell < world().cell_count(); ++cell) {
      const Period times = band.at(last_stage(), cell);
      scope.nodes.region.push_back(!times.is_empty());
      if (!times.is_empty()) scope.times.emplace_back(cell, times);
    }
  }
  retreats_ = std::make_shared<const RecoveryTable>(problem.world, resolution, problem.options,
                                                    control, scope);
  axes_ = retreats_->axes();
  axes_.slots_per_wait = 1;
  ++axes_.slot_count;  // Nodes have times before the grid's, up to the mission's end.
  add_goals(band);
  set_leads();
}

void PolicyGrid::add_goals(const Band& band) {
  const double all_value = reach_->value_left(reach_->problem().start.waypoints_done);
  double run_s = 0;
  for (int stage = 0; stage <= last_stage(); ++stage) {
    Goal& goal = goals_.emplace_back();
    goal.least_cost = float(all_value - reach_->value_left(stage));
    const int run = reach_->run_of(stage);
    if (run == stage) run_s = 0;
    goal.stays = run != stage;
    if (stage < last_stage()) {
      goal.science = &itinerary()[stage];
      run_s += goal.science->duration_s;
    }
    goal.times.resize(graph().node_count());
    for (NodeIndex node = 0; node < graph().node_count(); ++node) {
      const CellIndex cell = graph().cell_of(node);
      if (run != stage && !goal.science->holds(cell)) continue;
      Period times = band.at(run, cell);
      times.to += (goal.stays ? run_s : 0) + axes_.time_step_s;
      goal.times[node].span = axes_.slots_of(times);
      row_count_ += goal.times[node].span.count;
    }
  }
  for (int stage = last_stage(); stage-- > 0;) {
    const bool next_begins_run = reach_->run_of(stage + 1) == stage + 1;
    goals_[stage].far_skip = !itinerary()[stage].is_optional ? last_stage()
                             : next_begins_run               ? stage + 1
                                                             : goals_[stage + 1].far_skip;
  }
}

// Each node's times pass through the latest at which the rover can leave it and still do the rest
// by the quickest route. Along that route no time is rounded away, however long the step, and the
// table knows to the second how late is too late. But no edge takes less than a step.
void PolicyGrid::set_leads() {
  const Safety& safety = world().safety();
  std::vector to_haven(graph().node_count(), -kInfinity);
  for (int haven = 0; haven < safety.haven_count(); ++haven) {
    for (const CellIndex cell : safety.usable_cells(haven)) {
      const NodeIndex node = graph().node_at(cell);
      if (node != kNoNode)
        to_haven[node] = std::max(to_haven[node], -exact_s(axes_.origin - safety.deadline(haven)));
    }
  }
  to_haven = graph().latest_departures(std::move(to_haven), axes_.time_step_s);

  std::vector<double> latest_s = to_haven;  // Since the grid's origin.
  for (int stage = last_stage(); stage >= reach_->problem().start.waypoints_done; --stage) {
    Goal& goal = goals_[stage];
    if (goal.science) {
      std::vector begin_s(graph().node_count(), -kInfinity);
      for (const CellIndex cell : goal.science->cells) {
        const NodeIndex node = graph().node_at(cell);
        if (node == kNoNode) continue;
        const bool can_go_on = latest_s[node] >= goal.times[node].span.first * axes_.time_step_s +
                                                     goal.science->duration_s;
        const double end_s = std::min(can_go_on ? latest_s[node] : to_haven[node],
                                      -exact_s(axes_.origin - goal.science->latest));
        begin_s[node] = end_s - exact_s(goal.science->duration_s);
      }
      latest_s = goal.stays ? std::move(begin_s)
                            : graph().latest_departures(std::move(begin_s), axes_.time_step_s);
    }
    for (NodeIndex node = 0; node < graph().node_count(); ++node) {
      if (latest_s[node] == -kInfinity) continue;
      const double slot = std::ceil(latest_s[node] / axes_.time_step_s);
      goal.times[node].lead_s = slot * axes_.time_step_s - latest_s[node];
    }
  }
}

}  // namespace sunward
