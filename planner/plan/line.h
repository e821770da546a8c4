#pragma once

#include <optional>
#include <vector>

#include "planner/graph/route.h"
#include "planner/plan/plan.h"

namespace sunward {

/// A route of any length, cell by cell. A *position* is an index into its cells.
struct Line {
  /// A point of the route as it was given.
  struct Mark {
    int position = 0;
    std::optional<UnixTime> time;
    RouteAction action = RouteAction::any;
    int waypoint = -1;  ///< In the itinerary, if the rover does its science from here.
  };

  Line(const GridGeometry& grid, const std::vector<CellIndex>& corners);

  /// Adds the drives of a straight line.
  void extend_to(const GridGeometry& grid, CellIndex cell);
  int last() const { return int(directions.size()); }
  Route between(int from, int to) const {
    return {{&cells[from], std::size_t(to - from + 1)},
            {directions.data() + from, std::size_t(to - from)}};
  }
  bool is_timed() const;
  /// Whether its marks say where science is done.
  bool states_actions() const;

  std::vector<CellIndex> cells;
  std::vector<std::uint8_t> directions;
  std::vector<Mark> marks;
};

/// From `start` through the points, less those that lie behind a mission's present. It has a mark
/// for the science of each waypoint that it passes in its turn, and bends by a cell to meet one.
/// Throws `InputError`, naming `key`, for a point outside the region.
Line line_through(const RoutePoints& points, const char* key, const Mission& mission,
                  const Site& site, const Itinerary& itinerary, const RoverState& start);

/// A point at each turn, rest and science of the steps, up to `until` or, unless that falls in a
/// wait, up to the end of its step.
RoutePoints timed_route(const std::vector<PlanStep>& steps, const GridGeometry& grid,
                        UnixTime until = kInfinity);

/// The same places without times or actions.
RoutePoints untimed(RoutePoints route);

}  // namespace sunward
