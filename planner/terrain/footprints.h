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
Terrain terrain_over(Terrain of_pixels, const GridGeometry& cells, const JobControl& control);

/// For each cell, of a value for each pixel: its mean along each of the cell's eight lines, and of
/// those the greatest. No value may be negative or NaN.
Layer<float> greatest_means_along(const Layer<float>& values, const GridGeometry& pixels,
                                  const GridGeometry& cells);

/// Makes each cell as steep as any of the larger pixels that reach into it, since interpolating
/// smooths them.
void steepen_to(const Terrain& pixels, Terrain& terrain);

}  // namespace sunward
