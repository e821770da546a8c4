#pragma once

#include <optional>
#include <vector>

#include "planner/site/site_part.h"
#include "planner/terrain/elevation.h"

// A site's terrain, from its elevation files.
namespace sunward {

inline constexpr const char* kSmallerRegion = "a smaller site.bounds_m or a larger site.cell_m";

DataSource elevation_source(const Mission& mission, const RunOptions& options);
PoleChoice pole_choice(const Mission& mission);
/// `site.elevation`, then each of `site.horizon_elevation`, then any wide map.
std::vector<DataSource> elevation_sources(const Mission& mission, const RunOptions& options);
std::vector<ElevationRaster> open_elevations(const std::vector<DataSource>& sources,
                                             const PoleChoice& pole = {});

struct TerrainRecipe {
  DataSource source;
  MapBounds bounds;
  std::optional<double> cell_m;
  PoleChoice pole;
  bool averages_pixels = false;
  std::vector<DataSource> compared_with;
  bool casts_shadows = false;  ///< So its level matters, and not only its shape.
  bool operator==(const TerrainRecipe&) const = default;
};

TerrainRecipe terrain_recipe(const Mission& mission, const RunOptions& options);

/// With the slopes of `pixels`, if there are any.
Terrain read_terrain(const ElevationRaster& elevation, const GridGeometry& grid,
                     const std::optional<GridGeometry>& pixels, const JobControl& control,
                     FileNotes& notes);

/// Throws `InputError` if another raster shows the elevation to be scaled, raised or misplaced.
void require_agreement(const ElevationRaster& elevation, const TerrainRecipe& recipe,
                       const MapBounds& region, const JobControl& control, FileNotes& notes);

}  // namespace sunward
