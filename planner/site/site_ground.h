#pragma once

#include <optional>
#include <vector>

#include "planner/site/site_part.h"
#include "planner/sky/horizons.h"
#include "planner/terrain/elevation.h"

// A site's terrain and horizons, from its elevation files.
namespace sunward {

inline constexpr const char* kSmallerRegion = "a smaller site.bounds_m or a larger site.cell_m";

DataSource elevation_source(const Mission& mission, const RunOptions& options);
PoleChoice pole_choice(const Mission& mission);
/// `site.elevation`, then each of `site.horizon_elevation`.
std::vector<DataSource> elevation_sources(const Mission& mission, const RunOptions& options);
std::vector<ElevationRaster> open_elevations(const std::vector<DataSource>& sources,
                                             const PoleChoice& pole = {});

struct TerrainRecipe {
  DataSource source;
  MapBounds bounds;
  std::optional<double> cell_m;
  PoleChoice pole;
  bool operator==(const TerrainRecipe&) const = default;
};

Terrain read_terrain(const ElevationRaster& elevation, const GridGeometry& grid,
                     const JobControl& control, FileNotes& notes);

struct HorizonRecipe {
  std::vector<DataSource> sources;
  MapProjection projection;
  GridGeometry grid;
  double height_m = 0;
  bool operator==(const HorizonRecipe&) const = default;
};

HorizonRecipe horizon_recipe(const Mission& mission, const Terrain& terrain, double height_m,
                             const RunOptions& options);

/// Warns if the terrain ends too near for all the shadows that reach the region.
void check_reach(const std::vector<DataSource>& sources, double reach_m, FileNotes& notes);

/// From the cache if they are there.
Horizons load_horizons(const HorizonRecipe& recipe, const RunOptions& options,
                       const JobControl& control, FileNotes& notes);

}  // namespace sunward
