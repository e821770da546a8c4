#pragma once

#include <optional>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/terrain/raster.h"
#include "planner/terrain/terrain.h"

// Cells that are larger than the raster's pixels. A rover stands at a cell's centre, and passes
// along the eight straight lines from there, so only the pixels on those lines decide its fate.
namespace sunward {

/// The raster's pixels under the cells; nothing unless they are finer. Throws `InputError` if they
/// are too many.
std::optional<GridGeometry> finer_pixels(const Raster& elevation, const MapProjection& projection,
                                         const GridGeometry& cells);

/// The pixels on which a rover in the cell may be, in ascending order.
std::vector<CellIndex> footprint_of(CellIndex cell, const GridGeometry& cells,
                                    const GridGeometry& pixels);

/// The cells over the terrain of their pixels: with their mean heights, and their own slopes.
Terrain terrain_over(const Terrain& pixels, const GridGeometry& cells, const JobControl& control);

}  // namespace sunward
