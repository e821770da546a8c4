#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "planner/core/coordinates.h"

namespace sunward {

/// A cell's place in a layer: row by row, from the top left.
using CellIndex = std::int32_t;

/// One value for each cell of a grid.
template <typename Value>
using Layer = std::vector<Value>;

/// Directions run clockwise from the map's +y axis, 45° apart.
inline constexpr int kDirections = 8;
inline constexpr std::array<int, kDirections> kColumnStep{0, 1, 1, 1, 0, -1, -1, -1};
inline constexpr std::array<int, kDirections> kRowStep{-1, -1, 0, 1, 1, 1, 0, -1};

/// Two places on the map that are closer than this differ only by rounding.
inline constexpr double kSamePlaceM = 1e-3;

/// Square cells, with row 0 at the largest y.
struct GridGeometry {
  double x_min_m = 0;
  double y_max_m = 0;
  double cell_m = 1;
  int columns = 0;
  int rows = 0;

  int cell_count() const { return columns * rows; }
  CellIndex index(int column, int row) const { return row * columns + column; }
  int column_of(CellIndex cell) const { return cell % columns; }
  int row_of(CellIndex cell) const { return cell / columns; }
  bool holds(int column, int row) const {
    return column >= 0 && column < columns && row >= 0 && row < rows;
  }

  MapBounds bounds() const;
  MapPoint centre(CellIndex cell) const;
  /// A point on an edge belongs to the cell right of it or below it, as in GDAL.
  std::optional<CellIndex> cell_at(MapPoint point) const;
  /// The cells whose centres the polygon holds, by the even-odd rule, in ascending order.
  std::vector<CellIndex> cells_in(const std::vector<MapPoint>& polygon) const;
  /// Appends the cells that a straight line meets, with each cell grown by `grown_m` on every side.
  void add_cells_along(MapPoint from, MapPoint to, double grown_m,
                       std::vector<CellIndex>& cells) const;

  bool operator==(const GridGeometry&) const = default;
};

}  // namespace sunward
