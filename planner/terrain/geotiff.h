#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "planner/terrain/gdal_access.h"
#include "planner/terrain/grid_geometry.h"
#include "planner/terrain/map_projection.h"

class GDALDataset;
class OGRSpatialReference;

namespace sunward {

/// As the IAU defines it, so that a GIS knows it by name. Needs a `GdalScope`.
OGRSpatialReference registered_crs(const MapProjection& projection);

/// GDAL fills a file in memory, which then replaces `file` atomically: its drivers do not all
/// report a full disk. `fill` gets the name to create, within a `GdalScope`.
void write_through_gdal(const std::filesystem::path& file,
                        const std::function<void(const std::string&)>& fill);

/// Throws `InputError` if a program such as a GIS has this GeoPackage open for editing.
void require_not_being_edited(const std::filesystem::path& file);

/// As the item `WARNINGS` of its metadata, which it has only if there are any.
void set_warnings(GDALDataset& dataset, const std::vector<std::string>& warnings);

struct GeoTiffLabel {
  std::string title;
  std::string unit;
  std::vector<std::string> warnings;
  std::map<std::string, std::string> metadata;
};

/// Float32, compressed, with NaN as no data; atomically. Throws `InputError`.
void write_geotiff(const std::filesystem::path& file, const MapProjection& projection,
                   const GridGeometry& grid, const Layer<float>& values, const GeoTiffLabel& label);

}  // namespace sunward
