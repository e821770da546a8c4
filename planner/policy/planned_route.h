#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "planner/plan/traverse.h"

namespace sunward {

/// The drives of a plan, for a rover that keeps to them after a fault.
class PlannedRoute {
 public:
  /// `LookAhead::Move::route` is this plus a drive's index, for the route from that drive on.
  static constexpr int kFirstIndex = 100;

  PlannedRoute(const Traverse& traverse, int last_stage)
      : cells_{traverse.steps.back().state.cell} {
    int stage = last_stage;
    for (auto step = traverse.steps.rbegin(); step != traverse.steps.rend(); ++step) {
      if (step->action.kind == ActionKind::science) stage = step->action.waypoint;
      if (step->action.kind != ActionKind::drive) continue;
      cells_.push_back(step->state.cell);
      directions_.push_back(std::uint8_t(step->action.direction));
      stages_.emplace_back(stage == last_stage ? stage : step->state.waypoints_done, stage);
    }
    std::ranges::reverse(cells_);
    std::ranges::reverse(directions_);
    std::ranges::reverse(stages_);
    for (int drive = 0; drive < std::ssize(directions_); ++drive)
      by_cell_.emplace_back(cells_[drive], drive);
    std::ranges::sort(by_cell_);
  }

  /// Calls `visit(index)` for each drive that the plan makes from this cell in this stage, from the
  /// drive `first` on.
  void for_each_drive(int stage, CellIndex cell, int first, const auto& visit) const {
    for (auto at = std::ranges::lower_bound(by_cell_, std::pair(cell, first));
         at != by_cell_.end() && at->first == cell; ++at) {
      if (stages_[at->second].first <= stage && stage <= stages_[at->second].second)
        visit(at->second);
    }
  }

  /// The first drive that still lies ahead once the rover has driven off in this direction. Each
  /// is offered once, taken or not, or a rover with time to spare could pace to and fro for days.
  int next_after(const RoverState& state, int first, int direction) const {
    std::optional<int> offered;
    for_each_drive(state.waypoints_done, state.cell, first, [&](int drive) {
      if (!offered || (directions_[drive] == direction && directions_[*offered] != direction))
        offered = drive;
    });
    return offered ? *offered + 1 : first;
  }

  /// From that drive up to the next node; without drives if there is none near.
  Route route_from(int drive, const RouteGraph& graph) const {
    for (std::size_t end = drive + 1; end < cells_.size() && end - drive <= Route::kMostDrives;
         ++end) {
      if (graph.node_at(cells_[end]) == kNoNode) continue;
      return {{&cells_[drive], end - drive + 1}, {&directions_[drive], end - drive}};
    }
    return {};
  }

 private:
  std::vector<CellIndex> cells_;
  std::vector<std::uint8_t> directions_;
  std::vector<std::pair<int, int>> stages_;  ///< The first and the last that each drive serves.
  std::vector<std::pair<CellIndex, int>> by_cell_;
};

}  // namespace sunward
