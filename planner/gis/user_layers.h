#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "planner/site/site.h"
#include "planner/terrain/map_shape.h"

// The user's own rasters and vectors, brought into the map's projection.
namespace sunward {

/// Exactly one of `values`, `colours` and `shapes` is filled.
struct UserLayerData {
  GridGeometry grid;             ///< Of a raster.
  Layer<float> values;           ///< One band, scaled; NaN where it has no data.
  std::string unit;              ///< Of `values`; may be empty.
  Layer<std::uint32_t> colours;  ///< A colour image as 0xAARRGGBB, not premultiplied.
  std::vector<MapShape> shapes;
  FileReading reading;
};

/// Reads `mission.layers[index]`: of a raster only `window`, with at most `longest_side` cells each
/// way. Throws `InputError` or `Cancelled`.
UserLayerData read_user_layer(const Mission& mission, std::size_t index,
                              const MapProjection& projection, const MapBounds& window,
                              int longest_side, const RunOptions& options,
                              const JobControl& control);

}  // namespace sunward
