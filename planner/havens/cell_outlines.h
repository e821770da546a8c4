#pragma once

#include <cstdint>
#include <vector>

#include "planner/terrain/grid_geometry.h"

namespace sunward {

/// Chosen cells that touch along their sides.
struct CellPatch {
  std::vector<CellIndex> cells;
  /// Holds exactly those cells, by the even-odd rule: a hole hangs on a seam along cell edges.
  std::vector<MapPoint> outline;
};

/// Largest first.
std::vector<CellPatch> patches_of(const GridGeometry& grid, const Layer<std::uint8_t>& is_chosen);

}  // namespace sunward
