#pragma once

#include <array>
#include <cmath>
#include <memory>

#include "planner/terrain/grid_geometry.h"
#include "planner/terrain/map_projection.h"

namespace sunward {

/// The rise of the ground for each metre along the map's axes.
struct Gradient {
  float x = 0;
  float y = 0;
  float doubt = 0;  ///< The true one may lie this far from it, in any direction.

  /// Widens the doubt to hold all that `other` may be.
  void cover(const Gradient& other) {
    doubt = std::fmax(doubt, std::hypot(other.x - x, other.y - y) + other.doubt);
  }
};

/// The ground of the planning region. Cells without data hold NaN.
struct Terrain {
  MapProjection projection;
  GridGeometry grid;
  Layer<float> elevation_m;
  /// By Horn's 3 × 3 rule. Over other pixels, no less than that of any at the cell's centre.
  Layer<float> slope_deg;
  /// The raster's pixels, if they are finer than the cells.
  std::shared_ptr<const Terrain> pixels;
  /// With `pixels`, for each direction: the steepest of them from the cell's centre to its edge.
  /// Infinity if one has no data.
  std::array<Layer<float>, kDirections> way_out_deg;
  /// The side of each cell on the ground. Empty for a plane, which the map does not stretch.
  Layer<double> side_m;
  /// If `slope_deg` is the steepest that a cell may be, the gentlest. Otherwise empty.
  Layer<float> least_slope_deg;
  /// By how much the rise from each cell to a neighbour may be wrong. Empty if it is exact.
  Layer<float> rise_error_m;
  double detail_m = 0;  ///< The size of the file's pixels; 0 without a file.
  /// By Horn's rule; over finer pixels, that of all in a cell's footprint. Empty for level ground.
  Layer<Gradient> gradient;

  double side_of(CellIndex cell) const { return side_m.empty() ? grid.cell_m : side_m[cell]; }
  const GridGeometry& finest_grid() const { return pixels ? pixels->grid : grid; }
  float slope_on_way_out_deg(CellIndex cell, int direction) const {
    return pixels ? way_out_deg[direction][cell] : slope_deg[cell];
  }
};

/// The side on the ground of the cell in the middle of the grid.
inline double middle_side_m(const GridGeometry& grid) {
  return grid.cell_m / map_scale(grid.centre(grid.index(grid.columns / 2, grid.rows / 2)));
}

}  // namespace sunward
