#include "planner/site/survey.h"

#include <tbb/global_control.h>

#include <algorithm>
#include <cmath>

#include "planner/core/memory_budget.h"
#include "planner/site/light_times.h"
#include "planner/site/ready_light.h"
#include "planner/site/site_ground.h"
#include "planner/site/site_horizons.h"
#include "planner/site/site_memory.h"
#include "planner/sky/illumination.h"
#include "planner/sky/surroundings.h"
#include "planner/terrain/footprints.h"
#include "planner/terrain/resample.h"

namespace sunward {
namespace {

// One thread's time for each kind of work, rounded from the light benchmark.
constexpr double kSecondsPerLevel = 0.15;
constexpr double kSecondsPerHorizon = 50e-6;
constexpr double kSecondsPerCellSample = 2e-9;
constexpr double kSecondsPerLightMap = 3e-3;
constexpr double kSecondsPerLightMapCell = 30e-9;

// The calendar is of the region in coarser cells, at most this many each way.
constexpr int kCalendarCellsEachWay = 40;

GridGeometry calendar_grid(const GridGeometry& region) {
  const double factor =
      std::ceil(double(std::max(region.columns, region.rows)) / kCalendarCellsEachWay);
  return {region.x_min_m, region.y_max_m, factor * region.cell_m,
          int(std::ceil(region.columns / factor)), int(std::ceil(region.rows / factor))};
}

std::vector<CellIndex> cells_with_ground(const Horizons& horizons) {
  std::vector<CellIndex> cells;
  for (CellIndex cell = 0; cell < horizons.grid.cell_count(); ++cell) {
    if (horizons.sines_at(0)[cell] != Horizons::kZenith) cells.push_back(cell);
  }
  return cells;
}

}  // namespace

TerrainExtent terrain_extent(const Mission& mission, const RunOptions& options) {
  const ElevationRaster elevation(elevation_source(mission, options), pole_choice(mission));
  const Raster& raster = elevation.raster;
  const MapProjection projection = elevation.projection;
  return {projection,
          raster.bounds_in(projection),
          raster.pixel_m(),
          {raster.source().key, raster.source().location, elevation.facts(projection)}};
}

Terrain terrain_window(const Mission& mission, const MapBounds& window, int longest_side,
                       const RunOptions& options, const JobControl& control) {
  const std::vector<ElevationRaster> rasters =
      open_elevations(elevation_sources(mission, options), pole_choice(mission));
  const Raster& finest = rasters.front().raster;
  const MapProjection projection = rasters.front().projection;
  const GridGeometry grid = grid_for_view(window, longest_side, finest.pixel_m());
  require_memory(3.0 * sizeof(float) * grid.columns * grid.rows, options, "The view of the terrain",
                 "a smaller one");
  const Resampling how{projection, with_margin(grid, 1), Blend::mean_of_known, 2};
  Layer<float> heights_m(how.grid.cell_count(), NAN);
  for (const ElevationRaster& elevation : rasters) {
    fill_gaps(elevation.raster, how, heights_m, control);
  }
  return terrain_from_heights(projection, grid, heights_m, control);
}

LightCost estimate_light_cost(const Mission& mission, const RunOptions& options) {
  const Raster elevation(elevation_source(mission, options));
  LightCost cost{planning_grid(elevation, mission.site.bounds_m, mission.site.cell_m)};
  const double cells = cost.grid.cell_count();
  const GridGeometry pixels =
      finer_pixels(elevation, projection_for(elevation, pole_choice(mission)), cost.grid)
          .value_or(cost.grid);
  const auto threads =
      double(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
  if (mission.site.illumination.index.empty()) {
    cost.sample_count = light_times(mission, cost.grid).count();
    cost.duration_s = cost.sample_count * cells * kSecondsPerCellSample / threads;
  } else {
    cost.sample_count = int(needed_light_maps(light_span(mission, options)).size());
    cost.duration_s = cost.sample_count * (kSecondsPerLightMap + cells * kSecondsPerLightMapCell);
  }
  const double levels =
      1 + std::max(0.0, std::ceil(std::log2(horizon_range_m(cost.grid) / pixels.cell_m /
                                            TerrainLevel::kMostSteps)));
  cost.duration_s +=
      horizon_set_count(mission) *
      (levels * kSecondsPerLevel + pixels.cell_count() * kSecondsPerHorizon / threads);
  cost.memory_bytes = site_bytes(mission, cost.grid, pixels, cost.sample_count);
  return cost;
}

LightCalendar light_calendar(const Mission& mission, UnixTime from, UnixTime to, double step_s,
                             const RunOptions& options, const JobControl& control) {
  const Raster elevation(elevation_source(mission, options));
  const GridGeometry grid =
      calendar_grid(planning_grid(elevation, mission.site.bounds_m, mission.site.cell_m));
  Mission survey = mission;
  survey.site.is_survey = true;
  const HorizonRecipe recipe =
      horizon_recipe(survey, {projection_for(elevation, pole_choice(mission)), grid},
                     mission.site.illumination.height_m, options);
  const SampleTimes times = SampleTimes::covering(from, to, step_s);
  require_memory(3.0 * times.count() * recipe.grid.cell_count(), options, "The calendar of light",
                 "fewer dates");
  FileNotes notes;
  const Horizons horizons = load_horizons(recipe, survey, options, control, notes);
  const std::vector<CellIndex> cells = cells_with_ground(horizons);
  if (cells.empty()) {
    throw InputError(elevation.source().location, "site.bounds_m",
                     "the elevation has no data in the region.");
  }
  const Light light = sunlight(horizons, times, control);
  const EarthView earth =
      earth_view(horizons, times, mission.link.value_or(LinkSpec{}).elevation_margin_deg, control);

  const auto share_of = [&](const auto& holds) {
    return float(std::count_if(cells.begin(), cells.end(), holds)) / float(cells.size());
  };
  LightCalendar calendar{light.times};
  for (int sample = 0; sample < times.count(); ++sample) {
    control.throw_if_cancelled();
    calendar.lit_share.push_back(
        share_of([&](CellIndex cell) { return light.fraction(cell, sample) >= kLitFraction; }));
    calendar.earth_share.push_back(
        share_of([&](CellIndex cell) { return earth.is_visible(cell, sample); }));
  }
  return calendar;
}

}  // namespace sunward
