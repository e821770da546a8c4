#include "planner/terrain/grid_geometry.h"

#include <algorithm>
#include <cmath>

namespace sunward {

MapBounds GridGeometry::bounds() const {
  return {x_min_m, y_max_m - rows * cell_m, x_min_m + columns * cell_m, y_max_m};
}

MapPoint GridGeometry::centre(CellIndex cell) const {
  return {x_min_m + (column_of(cell) + 0.5) * cell_m, y_max_m - (row_of(cell) + 0.5) * cell_m};
}

std::optional<CellIndex> GridGeometry::cell_at(MapPoint point) const {
  const double column = std::floor((point.x_m - x_min_m) / cell_m);
  const double row = std::floor((y_max_m - point.y_m) / cell_m);
  if (!(column >= 0 && column < columns && row >= 0 && row < rows)) return std::nullopt;
  return index(int(column), int(row));
}

std::vector<CellIndex> GridGeometry::cells_in(const std::vector<MapPoint>& polygon) const {
  const auto first_column_from = [&](double x_m) {
    return int(std::clamp(std::ceil((x_m - x_min_m) / cell_m - 0.5), 0.0, double(columns)));
  };
  std::vector<CellIndex> cells;
  std::vector<double> crossings;
  for (int row = 0; row < rows; ++row) {
    const double y_m = y_max_m - (row + 0.5) * cell_m;
    crossings.clear();
    for (std::size_t i = 0; i < polygon.size(); ++i) {
      const MapPoint& a = polygon[i];
      const MapPoint& b = polygon[(i + 1) % polygon.size()];
      if ((a.y_m < y_m) == (b.y_m < y_m)) continue;
      crossings.push_back(a.x_m + (y_m - a.y_m) / (b.y_m - a.y_m) * (b.x_m - a.x_m));
    }
    std::sort(crossings.begin(), crossings.end());
    for (std::size_t i = 0; i + 1 < crossings.size(); i += 2) {
      const int end = first_column_from(crossings[i + 1]);
      for (int column = first_column_from(crossings[i]); column < end; ++column) {
        cells.push_back(index(column, row));
      }
    }
  }
  return cells;
}

void GridGeometry::add_cells_along(MapPoint from, MapPoint to, double grown_m,
                                   std::vector<CellIndex>& cells) const {
  const double grown = grown_m / cell_m;
  const double column_from = (from.x_m - x_min_m) / cell_m;
  const double column_to = (to.x_m - x_min_m) / cell_m;
  const double row_from = (y_max_m - from.y_m) / cell_m;
  const double row_to = (y_max_m - to.y_m) / cell_m;
  const auto range_between = [&](double one, double other, double count) {
    return std::pair(int(std::clamp(std::floor(std::min(one, other) - grown), 0.0, count)),
                     int(std::clamp(std::ceil(std::max(one, other) + grown), 0.0, count)));
  };
  const auto column_at = [&](double row) {
    const double share = std::clamp((row - row_from) / (row_to - row_from), 0.0, 1.0);
    return std::lerp(column_from, column_to, share);
  };
  for (auto [row, end_row] = range_between(row_from, row_to, rows); row < end_row; ++row) {
    const auto [first, end] =
        row_from == row_to
            ? range_between(column_from, column_to, columns)
            : range_between(column_at(row - grown), column_at(row + 1 + grown), columns);
    for (int column = first; column < end; ++column) cells.push_back(index(column, row));
  }
}

}  // namespace sunward
