#include "planner/site/shape_cells.h"

#include <algorithm>
#include <cmath>

namespace sunward {
namespace {

// The cells, perhaps beyond the grid, that hold all of the points.
struct CellBox {
  double left = HUGE_VAL;
  double top = HUGE_VAL;
  double right = -HUGE_VAL;
  double bottom = -HUGE_VAL;

  CellBox(const std::vector<MapPoint>& points, const GridGeometry& grid) {
    for (const MapPoint point : points) {
      const double column = std::floor((point.x_m - grid.x_min_m) / grid.cell_m);
      const double row = std::floor((grid.y_max_m - point.y_m) / grid.cell_m);
      left = std::min(left, column);
      right = std::max(right, column);
      top = std::min(top, row);
      bottom = std::max(bottom, row);
    }
  }

  bool meets(const GridGeometry& grid) const {
    return right >= 0 && left < grid.columns && bottom >= 0 && top < grid.rows;
  }
};

// Halving the edge finds its cells, and drops at once what lies off the grid.
void add_cells_along(MapPoint from, MapPoint to, const GridGeometry& grid, int depth,
                     std::vector<CellIndex>& cells) {
  constexpr int kMostHalvings = 40;
  const CellBox box({from, to}, grid);
  if (!box.meets(grid)) return;
  if (box.right - box.left + box.bottom - box.top > 1 && depth < kMostHalvings) {
    const MapPoint middle{(from.x_m + to.x_m) / 2, (from.y_m + to.y_m) / 2};
    add_cells_along(from, middle, grid, depth + 1, cells);
    add_cells_along(middle, to, grid, depth + 1, cells);
    return;
  }
  for (const MapPoint end : {from, to}) {
    if (const auto cell = grid.cell_at(end)) cells.push_back(*cell);
  }
}

}  // namespace

std::vector<CellIndex> cells_within(const MapShape& shape, const GridGeometry& grid) {
  std::vector<CellIndex> cells;
  if (shape.parts.empty() || shape.parts[0].empty() || shape.kind == MapShape::Kind::line)
    return cells;
  const CellBox box(shape.parts[0], grid);
  if (!box.meets(grid)) return cells;
  if (shape.kind == MapShape::Kind::point) return {grid.index(int(box.left), int(box.top))};
  // A way to each hole and back crosses every row twice, and so counts for nothing.
  std::vector<MapPoint> outline;
  for (const std::vector<MapPoint>& ring : shape.parts) {
    if (ring.empty()) continue;
    outline.insert(outline.end(), ring.begin(), ring.end());
    outline.insert(outline.end(), {ring.front(), shape.parts[0].front()});
  }
  const int top = int(std::max(0.0, box.top));
  GridGeometry band = grid;
  band.y_max_m -= top * grid.cell_m;
  band.rows = int(std::min<double>(box.bottom + 1, grid.rows)) - top;
  cells = band.cells_in(outline);
  for (CellIndex& cell : cells) cell += grid.index(0, top);
  return cells;
}

std::vector<CellIndex> cells_forbidden_by(const MapShape& shape, const GridGeometry& grid) {
  std::vector<CellIndex> cells = cells_within(shape, grid);
  if (!cells.empty() || shape.parts.empty()) return cells;
  const std::vector<MapPoint>& line = shape.parts[0];
  if (shape.kind == MapShape::Kind::polygon && CellBox(line, grid).meets(grid)) {
    // It is not small if it only ends at the region's edge.
    const GridGeometry wider{grid.x_min_m - grid.cell_m, grid.y_max_m + grid.cell_m, grid.cell_m,
                             grid.columns + 2, grid.rows + 2};
    if (!cells_within(shape, wider).empty()) return cells;
  }
  for (std::size_t i = 1; i < line.size(); ++i)
    add_cells_along(line[i - 1], line[i], grid, 0, cells);
  return cells;
}

}  // namespace sunward
