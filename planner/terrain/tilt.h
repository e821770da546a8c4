#pragma once

#include <algorithm>
#include <cmath>

#include "planner/core/units.h"
#include "planner/terrain/terrain.h"

namespace sunward {

/// How far a rover leans, whichever way.
struct Tilt {
  double pitch_deg = 0;
  double roll_deg = 0;
};

/// The most that the ground's doubt allows. The heading is clockwise from the map's +y axis.
inline Tilt tilt_on(const Gradient& ground, double heading_deg) {
  const double sine = std::sin(heading_deg * kRadiansPerDegree);
  const double cosine = std::cos(heading_deg * kRadiansPerDegree);
  const double along = std::abs(ground.x * sine + ground.y * cosine);
  const double across = std::abs(ground.x * cosine - ground.y * sine) + ground.doubt;
  return {
      std::atan(along + ground.doubt) / kRadiansPerDegree,
      std::atan2(across, std::hypot(1, std::max(0.0, along - ground.doubt))) / kRadiansPerDegree};
}

/// The most on the straight line from a cell to its neighbour, over the finest ground there is.
inline Tilt tilt_of_drive(const Terrain& terrain, CellIndex from, int direction) {
  const GridGeometry& grid = terrain.grid;
  const Terrain& finest = terrain.pixels ? *terrain.pixels : terrain;
  Tilt most;
  if (finest.gradient.empty()) return most;
  const CellIndex to = from + kRowStep[direction] * grid.columns + kColumnStep[direction];
  std::vector<CellIndex> crossed;
  if (terrain.pixels) {
    finest.grid.add_cells_along(grid.centre(from), grid.centre(to), kSamePlaceM, crossed);
  } else {
    crossed = {from, to};
  }
  for (const CellIndex pixel : crossed) {
    const Tilt tilt = tilt_on(finest.gradient[pixel], 45.0 * direction);
    most = {std::max(most.pitch_deg, tilt.pitch_deg), std::max(most.roll_deg, tilt.roll_deg)};
  }
  return most;
}

}  // namespace sunward
