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

bool has_width_and_height(const std::vector<MapPoint>& ring) {
  const auto is_off = [&](double MapPoint::*axis) {
    const auto [least, most] = std::ranges::minmax(ring, {}, axis);
    return most.*axis - least.*axis > 2 * kSamePlaceM;
  };
  return is_off(&MapPoint::x_m) && is_off(&MapPoint::y_m);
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
  for (const std::vector<MapPoint>& part : shape.parts) {
    if (shape.kind == MapShape::Kind::point || part.empty()) continue;
    const bool is_ring = shape.kind == MapShape::Kind::polygon;
    const bool is_line = !is_ring || !has_width_and_height(part);
    for (std::size_t i = is_ring ? 0 : 1; i < part.size(); ++i) {
      const MapPoint from = part[(i + part.size() - 1) % part.size()];
      const MapPoint to = part[i];
      const std::size_t before = cells.size();
      grid.add_cells_along(from, to, -kSamePlaceM, cells);
      if (is_line && cells.size() == before) grid.add_cells_along(from, to, kSamePlaceM, cells);
    }
  }
  return cells;
}

}  // namespace sunward
