#include "planner/site/site_ground.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "planner/site/wide_map.h"
#include "planner/terrain/footprints.h"
#include "planner/terrain/resample.h"
#include "planner/terrain/terrain_comparison.h"

namespace sunward {
namespace {

DataSource far_source(const std::string& name, std::size_t index, const Mission& mission,
                      const RunOptions& options) {
  return find_source(name, mission.file, fmt::format("site.horizon_elevation[{}]", index), options);
}

void check_coverage(const ElevationRaster& elevation, const Terrain& terrain, FileNotes& notes) {
  const Raster& raster = elevation.raster;
  const auto missing = std::count_if(terrain.elevation_m.begin(), terrain.elevation_m.end(),
                                     [](float height_m) { return std::isnan(height_m); });
  if (missing == terrain.grid.cell_count()) {
    const std::vector<std::string> doubts = elevation.doubts();
    throw InputError(raster.source().location, "site.bounds_m",
                     fmt::format("the elevation has no data in the region, {}. It covers {}.{}",
                                 bounds_text(terrain.grid.bounds()),
                                 bounds_text(raster.bounds_in(terrain.projection)),
                                 doubts.empty() ? "" : " Its " + doubts.front()));
  }
  if (missing > 0) {
    notes.warnings.push_back(raster.source().warning(
        fmt::format("{} of the region's {} cells have no height. They are blocked.", missing,
                    terrain.grid.cell_count())));
  }
}

bool is_interpolated(const Raster& raster, const GridGeometry& grid) {
  return grid.cell_m < 0.99 * raster.pixel_m();
}

void check_cells(const Raster& raster, const GridGeometry& grid, FileNotes& notes) {
  if (is_interpolated(raster, grid)) {
    notes.warnings.push_back(raster.source().warning(
        fmt::format("its pixels of {:g} m are interpolated to cells of {:g} m, which adds no "
                    "detail: slopes and shadows of that size are missing.",
                    raster.pixel_m(), grid.cell_m)));
  }
}

}  // namespace

DataSource elevation_source(const Mission& mission, const RunOptions& options) {
  return find_source(mission.site.elevation, mission.file, "site.elevation", options);
}

PoleChoice pole_choice(const Mission& mission) {
  using enum MapProjection::Pole;
  std::vector<Position> places{mission.start.at};
  for (const Waypoint& waypoint : mission.waypoints) {
    if (waypoint.at) places.push_back(*waypoint.at);
    if (!waypoint.area.empty()) places.push_back(waypoint.area.front());
  }
  for (const Haven& haven : mission.havens) {
    if (haven.at) places.push_back(*haven.at);
    if (!haven.area.empty()) places.push_back(haven.area.front());
  }
  PoleChoice choice;
  if (!mission.site.pole.empty()) choice.named = mission.site.pole == "north" ? north : south;
  // Only a place that falls in the region speaks for its pole.
  const MapBounds& region = mission.site.bounds_m;
  for (const Position& place : places) {
    const auto* degrees = std::get_if<LatLon>(&place);
    if (!degrees || std::abs(degrees->lat_deg) < 30) continue;
    const MapProjection projection{degrees->lat_deg > 0 ? north : south};
    const MapPoint at = projection.to_map(place);
    if (at.x_m < region.x_min_m || at.x_m > region.x_max_m || at.y_m < region.y_min_m ||
        at.y_m > region.y_max_m)
      continue;
    choice.implied = projection.pole;
    break;
  }
  return choice;
}

std::vector<DataSource> elevation_sources(const Mission& mission, const RunOptions& options) {
  std::vector<DataSource> sources{elevation_source(mission, options)};
  const std::vector<std::string> names = with_wide_map(mission, options).site.horizon_elevation;
  for (std::size_t i = 0; i < names.size(); ++i) {
    sources.push_back(far_source(names[i], i, mission, options));
  }
  return sources;
}

std::vector<ElevationRaster> open_elevations(const std::vector<DataSource>& sources,
                                             const PoleChoice& pole) {
  std::vector<ElevationRaster> rasters;
  rasters.reserve(sources.size());
  for (const DataSource& source : sources) rasters.emplace_back(source, pole);
  return rasters;
}

TerrainRecipe terrain_recipe(const Mission& mission, const RunOptions& options) {
  const SiteSpec& site = mission.site;
  TerrainRecipe recipe{elevation_source(mission, options), site.bounds_m, site.cell_m,
                       pole_choice(mission), site.is_survey};
  if (site.open_sky || site.is_survey) return recipe;
  recipe.casts_shadows = site.illumination.index.empty() || uses_earth(mission);
  const std::vector<std::string> names = with_wide_map(mission, options).site.horizon_elevation;
  for (std::size_t i = 0; i < names.size(); ++i) {
    try {
      recipe.compared_with.push_back(far_source(names[i], i, mission, options));
    } catch (const MissingFileError&) {
      // Far ground is asked for only by what needs it.
    }
  }
  return recipe;
}

Terrain read_terrain(const ElevationRaster& elevation, const GridGeometry& grid,
                     const std::optional<GridGeometry>& pixels, const JobControl& control,
                     FileNotes& notes) {
  const Raster& raster = elevation.raster;
  const MapProjection projection = elevation.projection;
  raster.add_to(notes.watch);
  const auto terrain_on = [&](const GridGeometry& cells) {
    return terrain_from_heights(
        projection, cells, resample(raster, {projection, with_margin(cells, 1)}, control), control);
  };
  const GridGeometry finest = pixels.value_or(grid);
  Terrain terrain = terrain_on(finest);
  if (pixels) terrain = terrain_over(std::move(terrain), grid, control);
  if (is_interpolated(raster, grid) && raster.lattice_corner(projection)) {
    steepen_to(terrain_on(planning_grid(raster, grid.bounds(), std::nullopt)), terrain);
  }

  std::vector<std::string> facts = elevation.facts(projection);
  facts.push_back(fmt::format("Planning grid: {} × {} cells of {:g} m, {}.", grid.columns,
                              grid.rows, grid.cell_m, bounds_text(grid.bounds())));
  if (pixels) {
    facts.push_back(fmt::format(
        "Slopes and light are the worst of the pixels of {:g} m that a rover crosses in a cell.",
        pixels->cell_m));
  }
  terrain.detail_m = std::max(middle_side_m(finest), raster.pixel_m());
  if (terrain.detail_m > kCoarsestTrueLightM) {
    facts.push_back(fmt::format(
        "Terrain coarser than {:g} m overstates the light: it lacks the small hills and hollows "
        "that cast many of the shadows.",
        kCoarsestTrueLightM));
  }
  notes.add_reading(raster.source(), std::move(facts));
  notes.warnings = elevation.warnings;
  for (const std::string& doubt : elevation.doubts())
    notes.warnings.push_back(raster.source().warning(doubt));
  check_coverage(elevation, terrain, notes);
  check_cells(raster, grid, notes);
  return terrain;
}

void require_agreement(const ElevationRaster& elevation, const TerrainRecipe& recipe,
                       const MapBounds& region, const JobControl& control, FileNotes& notes) {
  const MapProjection projection = elevation.projection;
  for (const ElevationRaster& other : open_elevations(recipe.compared_with, {projection.pole})) {
    other.raster.add_to(notes.watch);
    std::optional<std::string> doubt = disagreement(elevation, other, projection, region, control);
    // A raster too small for that can still be seen to float over the far ground, or lie sunk in
    // it.
    if (!doubt && recipe.casts_shadows)
      doubt = gross_offset(elevation, other, projection, region, control);
    if (doubt) {
      elevation.raster.source().refuse(
          *doubt + " If the ground is made up, set site.open_sky to true instead.");
    }
  }
}

}  // namespace sunward
