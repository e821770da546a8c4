#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "planner/sky/ephemeris.h"
#include "planner/sky/horizons.h"

namespace sunward {

/// The angle, in radians, by which a body clears the horizons of some cells of one row. Its sign is
/// exact, and its size is where it is small.
class Clearances {
 public:
  /// Over such a run of cells the body's azimuth is constant and its elevation linear.
  static constexpr double kRunM = 8000;
  static constexpr int kMostCells = 256;

  /// The least along `path`, for a point `lowered_rad` below the body.
  Clearances(const Horizons& horizons, CellIndex first, int count, std::span<const MoonFixed> path,
             double lowered_rad);

  float operator[](int i) const { return least_[i]; }

 private:
  /// The body as the run's middle sees it.
  struct Look {
    double azimuth;  ///< In steps of the horizons; it may lie beyond a full turn.
    double sine;     ///< Of its elevation.
    double level;    ///< The cosine.
    double sine_per_cell;
  };
  void lower_to(const Look& look);

  const Horizons& horizons_;
  CellIndex first_;
  int count_;
  std::array<float, kMostCells> least_;
};

/// Calls `use(cell, clearance)` for every cell.
void for_each_clearance(const Horizons& horizons, std::span<const MoonFixed> path,
                        double lowered_rad, const auto& use) {
  const GridGeometry& grid = horizons.grid;
  const int run =
      int(std::clamp<double>(Clearances::kRunM / grid.cell_m, 1, Clearances::kMostCells));
  for (int row = 0; row < grid.rows; ++row) {
    for (int column = 0; column < grid.columns; column += run) {
      const int count = std::min(run, grid.columns - column);
      const CellIndex first = grid.index(column, row);
      const Clearances clearances(horizons, first, count, path, lowered_rad);
      for (int i = 0; i < count; ++i) use(first + i, clearances[i]);
    }
  }
}

}  // namespace sunward
