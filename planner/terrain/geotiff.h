#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "planner/terrain/gdal_access.h"
#include "planner/terrain/grid_geometry.h"
#include "planner/terrain/map_projection.h"

class OGRSpatialReference;

namespace sunward {

/// As the IAU defines it, so that a GIS knows it by name. Needs a `GdalScope`.
OGRSpatialReference registered_crs(const MapProjection& projection);

/// GDAL fills a file in memory, which then replaces `file` atomically: its drivers do not all
/// report a full disk. `fill` gets the name to create, within a `GdalScope`.
void write_through_gdal(const std::filesystem::path& file,
                        const std::function<void(const std::string&)>& fill);

struct GeoTiffLabel {
  std::string title;
  std::string unit;
};

/// Float32, compressed, with NaN as no data; atomically. Throws `InputError`.
void write_geotiff(const std::filesystem::path& file, const MapProjection& projection,
                   const GridGeometry& grid, const Layer<float>& values, const GeoTiffLabel& label);

}  // namespace sunward
