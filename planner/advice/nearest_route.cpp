#include "planner/advice/nearest_route.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "planner/plan/line.h"

namespace sunward {
namespace {

// Each stretch of closed drives gives way to the quickest way round it.
RoutePoints mended(const Line& line, const World& world) {
  const DriveMap& drives = world.drives();
  const GridGeometry& grid = world.site().terrain->grid;
  std::vector<CellIndex> cells{line.cells[0]};
  for (int next = 1; next <= line.last(); ++next) {
    const CellIndex goal = line.cells[next];
    if (cells.back() == line.cells[next - 1] &&
        drives.toward(line.directions[next - 1]).is_open[cells.back()]) {
      cells.push_back(goal);
    } else if (drives.is_open(goal)) {
      const Layer<double> left_s = drives.driving_time_s_to({goal});
      while (left_s[cells.back()] > 0 && left_s[cells.back()] < kInfinity) {
        const CellIndex cell =
            cells.back() +
            drives.toward(drives.quickest_direction(cells.back(), left_s)).cell_offset;
        const bool turns_back = cells.size() >= 2 && cell == cells[cells.size() - 2];
        turns_back ? cells.pop_back() : cells.push_back(cell);
      }
    }
  }
  RoutePoints route;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (i == 0 || i + 1 == cells.size() || cells[i + 1] - cells[i] != cells[i] - cells[i - 1])
      route.push_back({grid.centre(cells[i])});
  }
  return route;
}

double most_apart_m(const Plan& plan, const Line& line, const GridGeometry& grid) {
  double most_m = 0;
  for (const PlanStep& step : plan.steps) {
    const MapPoint at = grid.centre(step.state.cell);
    double least_m = kInfinity;
    for (const CellIndex cell : line.cells)
      least_m = std::min(
          least_m, std::hypot(grid.centre(cell).x_m - at.x_m, grid.centre(cell).y_m - at.y_m));
    most_m = std::max(most_m, least_m);
  }
  return most_m;
}

}  // namespace

std::optional<NearRoute> nearest_route(const Pipeline& pipeline, const Mission& mission,
                                       const JobControl& control) {
  Pipeline own(pipeline);
  const std::shared_ptr<const World> world = own.world(mission, control);
  const Site& site = world->site();
  const Line line = line_through(mission.own_route, "own_route", mission, site,
                                 itinerary_of(mission, site), start_state(mission, site));
  const auto judged = [&](RoutePoints route) -> std::optional<NearRoute> {
    Mission changed = mission;
    changed.own_route = route;
    Plan plan = own.plan(changed, PlanMethod::route, control);
    if (plan.steps.empty() || plan.mission_risk() > mission.planner.risk_bound) return std::nullopt;
    const double apart_m = most_apart_m(plan, line, site.terrain->grid);
    return NearRoute{std::move(route), std::move(plan), apart_m};
  };
  if (auto found = judged(mended(line, *world))) return found;

  Mission near = mission;
  near.locked.clear();
  near.planner.stays_near_route = true;
  // A judged rover keeps to its line after a fault, so the same route can come out a little
  // riskier.
  for (const double share_of_bound : {1.0, 0.4}) {
    near.planner.risk_bound = share_of_bound * mission.planner.risk_bound;
    const Plan plan = own.unchecked_plan(near, control);
    if (plan.steps.empty()) break;
    if (auto found = judged(timed_route(plan.steps, site.terrain->grid))) return found;
  }
  return std::nullopt;
}

}  // namespace sunward
