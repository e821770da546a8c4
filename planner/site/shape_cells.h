#pragma once

#include <vector>

#include "planner/terrain/grid_geometry.h"
#include "planner/terrain/map_shape.h"

namespace sunward {

/// The cells whose centres a polygon holds, or the cell of a point. A line has none.
std::vector<CellIndex> cells_within(const MapShape& shape, const GridGeometry& grid);

/// Every cell whose interior the shape enters. A line along the border of two cells forbids both,
/// since a rover would cross it between them. May list a cell twice.
std::vector<CellIndex> cells_forbidden_by(const MapShape& shape, const GridGeometry& grid);

}  // namespace sunward
