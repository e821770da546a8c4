#include "planner/policy/steering.h"

#include <algorithm>
#include <cmath>

#include "planner/core/tuning.h"
#include "planner/model/placement.h"
#include "planner/plan/line.h"

namespace sunward {
namespace {

void add_toll_of_straying(const Mission& mission, const Site& site, Layer<float>& tolls) {
  const GridGeometry& grid = site.terrain->grid;
  std::vector<CellIndex> corners;
  for (const RoutePoint& point : mission.own_route)
    corners.push_back(cell_of(point.at, mission, site, "own_route"));
  std::vector<CellIndex> edge = Line(grid, corners).cells;
  const double length = double(edge.size());
  const int far = int(std::ceil(std::max(2.0, tuning::kFarFromRoute * length)));
  Layer<int> apart(grid.cell_count(), far);
  for (const CellIndex cell : edge) apart[cell] = 0;
  for (std::size_t i = 0; i < edge.size(); ++i) {
    const CellIndex cell = edge[i];
    for (int direction = 0; direction < kDirections; ++direction) {
      const int column = grid.column_of(cell) + kColumnStep[direction];
      const int row = grid.row_of(cell) + kRowStep[direction];
      if (!grid.holds(column, row) || apart[grid.index(column, row)] <= apart[cell] + 1) continue;
      apart[grid.index(column, row)] = apart[cell] + 1;
      edge.push_back(grid.index(column, row));
    }
  }
  tolls.resize(grid.cell_count());
  for (CellIndex cell = 0; cell < grid.cell_count(); ++cell)
    tolls[cell] += float(tuning::kTollOfStraying * apart[cell] / far / (length * grid.cell_m));
}

}  // namespace

Layer<float> avoided_ground(const Mission& mission, const Site& site) {
  const GridGeometry& grid = site.terrain->grid;
  Layer<float> tolls;
  for (const KeepOut& keep_out : mission.keep_out) {
    if (!keep_out.soft) continue;
    const std::vector<CellIndex> cells = cells_kept_out_by(keep_out.area, *site.terrain);
    const double width_m = std::sqrt(double(cells.size())) * grid.cell_m;
    tolls.resize(grid.cell_count());
    for (const CellIndex cell : cells) {
      tolls[cell] = std::max(tolls[cell], float(tuning::kTollOfCrossing /
                                                std::max(1, science_count(mission)) / width_m));
    }
  }
  if (mission.planner.stays_near_route) add_toll_of_straying(mission, site, tolls);
  return tolls;
}

Itinerary with_some_value(Itinerary itinerary) {
  double all = 0;
  for (const Science& science : itinerary) all += science.value;
  const double mean = all / double(std::ranges::count(itinerary, false, &Science::is_via));
  for (Science& science : itinerary) {
    const bool is_last = &science == &itinerary.back();
    if (science.value > 0 || (science.is_via && !is_last)) continue;
    const double share = science.is_via ? tuning::kValueOfLastVia : tuning::kValueOfWorthless;
    science.value = all > 0 ? share * mean : 1;
  }
  return itinerary;
}

}  // namespace sunward
