#pragma once

#include <algorithm>
#include <cmath>

#include "planner/terrain/terrain.h"

// The ground along the straight line from one cell's centre to that of its neighbour.
namespace sunward {

/// A part of a drive that has one slope.
struct DrivePiece {
  double run_m = 0;
  double rise_m = 0;
  double doubt_m = 0;  ///< By how much the rise may be wrong.
  /// Of the piece, what lies in the first half of the drive: all, a half or none.
  double share_in_first_half = 0;

  double length_m() const { return std::hypot(run_m, rise_m); }
};

/// Between the centres of the four nearest cells. NaN if one that counts has no height.
inline double height_at_m(const Terrain& terrain, MapPoint place) {
  const GridGeometry& grid = terrain.grid;
  const auto blend = [](double position, int count, const auto& value_at) {
    constexpr double kRounding = 1e-6;
    const double centred = std::clamp(position - 0.5, 0.0, count - 1.0);
    const int first = int(centred + kRounding);
    const double share = centred - first;
    const double value = value_at(first);
    return share < kRounding ? value : value + share * (value_at(first + 1) - value);
  };
  return blend((grid.y_max_m - place.y_m) / grid.cell_m, grid.rows, [&](int row) {
    return blend((place.x_m - grid.x_min_m) / grid.cell_m, grid.columns,
                 [&](int column) { return double(terrain.elevation_m[grid.index(column, row)]); });
  });
}

/// Calls `use(piece)` once; or, over finer pixels, for each stretch of at most half a pixel.
void for_each_piece_of_drive(const Terrain& terrain, CellIndex from, CellIndex to,
                             const auto& use) {
  const GridGeometry& grid = terrain.grid;
  const double run_in_cells =
      std::hypot(grid.column_of(to) - grid.column_of(from), grid.row_of(to) - grid.row_of(from));
  const double run_m = run_in_cells * (terrain.side_of(from) + terrain.side_of(to)) / 2;
  if (!terrain.pixels) {
    return use(DrivePiece{run_m, double(terrain.elevation_m[to]) - terrain.elevation_m[from],
                          terrain.rise_error_m.empty() ? 0 : terrain.rise_error_m[from], 0.5});
  }
  const Terrain& pixels = *terrain.pixels;
  const double pixels_in_run = grid.cell_m / pixels.grid.cell_m;
  const int count = 2 * int(std::ceil(pixels_in_run - 1e-9));
  const MapPoint start = grid.centre(from);
  const MapPoint end = grid.centre(to);
  double height_m = height_at_m(pixels, start);
  for (int piece = 1; piece <= count; ++piece) {
    const MapPoint place{start.x_m + (end.x_m - start.x_m) * piece / count,
                         start.y_m + (end.y_m - start.y_m) * piece / count};
    const double next_m = height_at_m(pixels, place);
    const double doubt_m = pixels.rise_error_m.empty()
                               ? 0
                               : pixels.rise_error_m[pixels.grid.cell_at(place).value_or(0)];
    use(DrivePiece{run_m / count, next_m - height_m, doubt_m * pixels_in_run / count,
                   2 * piece <= count ? 1.0 : 0.0});
    height_m = next_m;
  }
}

inline double drive_length_m(const Terrain& terrain, CellIndex from, CellIndex to) {
  double length_m = 0;
  for_each_piece_of_drive(terrain, from, to,
                          [&](const DrivePiece& piece) { length_m += piece.length_m(); });
  return length_m;
}

}  // namespace sunward
