#include "planner/site/site_sky.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "planner/core/memory_budget.h"
#include "planner/site/light_times.h"
#include "planner/site/site_ground.h"
#include "planner/site/site_memory.h"
#include "planner/site/site_radio.h"
#include "planner/terrain/footprints.h"

namespace sunward {
namespace {

// A few gaps are blocked, as on any map. Many mean that the file is of another place.
void check_gaps(const DataSource& source, const Terrain& other, const Terrain& own,
                FileNotes& notes) {
  int gaps = 0;
  for (CellIndex cell = 0; cell < own.grid.cell_count(); ++cell) {
    gaps += int(std::isnan(other.elevation_m[cell]) && !std::isnan(own.elevation_m[cell]));
  }
  const std::string lack =
      fmt::format("it has no height for {} of the region's {} cells", gaps, own.grid.cell_count());
  if (gaps > own.grid.cell_count() / 10) source.refuse(lack + '.');
  if (gaps > 0) notes.warnings.push_back(source.warning(lack + ", so those are blocked."));
}

}  // namespace

SkyRecipe sky_recipe(const Mission& mission, const Site& site) {
  const LinkSpec link = mission.link.value_or(LinkSpec{});
  SkyRecipe sky{light_times(mission, site.terrain->grid), mission.site.illumination.height_m};
  if (uses_earth(mission)) sky.antenna_height_m = link.antenna_height_m;
  sky.earth_margin_deg = link.elevation_margin_deg;
  sky.relays = site.relays;
  return sky;
}

SiteVariant darkest_sky(const Surroundings& around, const GridGeometry& grid,
                        const NearGrounds& near_grounds, const SkyRecipe& sky,
                        const JobControl& control) {
  const auto horizons_for = [&](Ephemeris body, double height_m) {
    std::vector<int> azimuths(Horizons::kAzimuths);
    std::iota(azimuths.begin(), azimuths.end(), 0);
    if (body == sun_position || !sky.relays || sky.relays->orbiters.empty())
      azimuths = azimuths_toward(BodyPath(sky.times, body, control), around.projection, grid);
    return highest_horizons(around, grid, near_grounds, azimuths, height_m, control);
  };
  SiteVariant variant;
  variant.light = std::make_shared<const Light>(sunlight(
      horizons_for(sun_position, sky.panel_height_m), sky.times, control, sky.horizon_raised_deg));
  if (!sky.antenna_height_m) return variant;
  const TerrainLevel& ground = near_grounds.each.back();
  Layer<float> elevation_m(grid.cell_count());
  for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
    const float height_m = ground.heights[ground.grid.cell_at(grid.centre(cell)).value()];
    elevation_m[cell] = height_m > TerrainLevel::kNoGround / 2 ? height_m : NAN;
  }
  variant.earth = std::make_shared<const EarthView>(link_view(
      sky,
      {horizons_for(earth_position, *sky.antenna_height_m), elevation_m, &around, near_grounds},
      control));
  return variant;
}

SiteVariant on_other_elevation(const DataSource& elevation, const Mission& mission,
                               const Site& site, const RunOptions& options,
                               const JobControl& control, std::vector<Problem>& warnings) {
  const Terrain& own = *site.terrain;
  std::vector<DataSource> sources = elevation_sources(mission, options);
  // Beyond the file's edge, the mission's own ground still casts its shadows.
  sources.insert(sources.begin(), elevation);
  const std::vector<ElevationRaster> rasters = open_elevations(sources, {own.projection.pole});
  const std::optional<GridGeometry> pixels =
      finer_pixels(rasters.front().raster, own.projection, own.grid);
  require_memory(
      2 * site_bytes(mission, own.grid, pixels.value_or(own.grid), site.light->sample_count()),
      options, "Two sites' ground and light", kSmallerRegion);
  FileNotes notes;
  const auto terrain = std::make_shared<const Terrain>(
      read_terrain(rasters.front(), own.grid, pixels, control, notes));
  check_gaps(elevation, *terrain, own, notes);
  SiteVariant variant;
  if (mission.site.illumination.index.empty()) {
    const Surroundings around =
        read_surroundings(rasters, own.projection, terrain->finest_grid(), control);
    variant = darkest_sky(around, own.grid, {std::span(around.levels).first(1)},
                          sky_recipe(mission, site), control);
  } else {
    notes.warnings.push_back(elevation.warning(
        "it changes only slopes and distances, since the mission's light is ready-made."));
  }
  warnings.insert(warnings.end(), notes.warnings.begin(), notes.warnings.end());
  variant.terrain = terrain;
  return variant;
}

}  // namespace sunward
