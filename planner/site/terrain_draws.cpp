#include "planner/site/terrain_draws.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "planner/core/memory_budget.h"
#include "planner/core/parallel.h"
#include "planner/site/site_ground.h"
#include "planner/terrain/footprints.h"
#include "planner/terrain/resample.h"

namespace sunward {
namespace {

constexpr std::uint64_t kUsualSeed = 1;
constexpr double kMostKeptBytes = 5e8;

Surroundings surroundings_for(const HeightErrorRecipe& recipe, const RunOptions& options,
                              const JobControl& control, FileNotes& notes) {
  const std::vector<ElevationRaster> rasters =
      open_elevations(recipe.elevations, {recipe.projection.pole});
  const GridGeometry pixels = finer_pixels(rasters.front().raster, recipe.projection, recipe.region)
                                  .value_or(recipe.region);
  const GridGeometry near = with_margin(pixels, TerrainLevel::kMostSteps);
  const double near_grounds_bytes =
      1.3 * sizeof(float) * near.columns * near.rows * (2 * HeightErrors::kMostForPlanning + 4);
  require_memory(
      near_grounds_bytes + surroundings_bytes(pixels) + Horizons::bytes_for(recipe.region), options,
      "The terrains of site.height_error", kSmallerRegion);
  for (const ElevationRaster& elevation : rasters) elevation.raster.add_to(notes.watch);
  return read_surroundings(rasters, recipe.projection, pixels, control);
}

// Farther off, the error of the ground has nothing to do with that of the place that sees it.
int steps_of_like_errors(const HeightErrorRecipe& recipe, const GridGeometry& pixels) {
  constexpr double kFewestSteps = 64;
  constexpr double kCorrelationLengths = 4;
  return int(std::clamp<double>(kCorrelationLengths * recipe.correlation_m / pixels.cell_m,
                                kFewestSteps, TerrainLevel::kMostSteps));
}

HeightErrorRecipe on_pixels(HeightErrorRecipe recipe, const GridGeometry& pixels) {
  recipe.region = pixels;
  return recipe;
}

// Widens the slopes and the rises of `worst` to hold those of `other`.
void take_steepest(Terrain& worst, const Terrain& other) {
  const GridGeometry& grid = worst.grid;
  const auto error_m = [&](CellIndex cell) {
    return other.elevation_m[cell] - worst.elevation_m[cell];
  };
  parallel_for(0, grid.rows, [&](int row) {
    for (int column = 0; column < grid.columns; ++column) {
      const CellIndex cell = grid.index(column, row);
      worst.slope_deg[cell] = std::max(worst.slope_deg[cell], other.slope_deg[cell]);
      worst.least_slope_deg[cell] = std::min(worst.least_slope_deg[cell], other.slope_deg[cell]);
      worst.gradient[cell].cover(other.gradient[cell]);
      for (int i = 0; i < 9; ++i) {
        if (!grid.holds(column + i % 3 - 1, row + i / 3 - 1)) continue;
        const CellIndex next = grid.index(column + i % 3 - 1, row + i / 3 - 1);
        worst.rise_error_m[cell] =
            std::max(worst.rise_error_m[cell], std::abs(error_m(next) - error_m(cell)));
      }
    }
  });
}

Layer<float> share_of_terrains(int count, const GridGeometry& grid, const JobControl& control,
                               const auto& test_for) {
  Layer<float> shares(grid.cell_count());
  for (int index = 0; index < count; ++index) {
    control.report("Drawing terrains", double(index) / count);
    const auto holds = test_for(index);
    for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) shares[cell] += float(holds(cell));
  }
  for (float& share : shares) share /= float(count);
  return shares;
}

}  // namespace

TerrainDraws::TerrainDraws(const HeightErrorRecipe& recipe, const RunOptions& options,
                           const JobControl& control, FileNotes& notes)
    : grid_(recipe.region),
      around_(surroundings_for(recipe, options, control, notes)),
      own_steps_(steps_of_like_errors(recipe, around_.region)),
      errors_(on_pixels(recipe, around_.region), near().grid, control, notes),
      heights_m_(
          resample(ElevationRaster(recipe.elevations.front(), {recipe.projection.pole}).raster,
                   {recipe.projection, with_margin(around_.region, 1)}, control)) {}

Terrain TerrainDraws::on_cells(Terrain pixels, const JobControl& control) const {
  return around_.region == grid_ ? pixels : terrain_over(std::move(pixels), grid_, control);
}

Terrain TerrainDraws::pixels_with(const Layer<float>& errors_m, float factor,
                                  const JobControl& control) const {
  const GridGeometry grid = with_margin(around_.region, 1);
  const int offset = near().margin - 1;
  Layer<float> heights_m = heights_m_;
  for (int row = 0; row < grid.rows; ++row) {
    for (int column = 0; column < grid.columns; ++column) {
      heights_m[grid.index(column, row)] +=
          factor * errors_m[near().grid.index(column + offset, row + offset)];
    }
  }
  return terrain_from_heights(around_.projection, around_.region, heights_m, control);
}

SiteVariant TerrainDraws::worst(double safety_factor, const std::optional<SkyRecipe>& sky,
                                const JobControl& control) const {
  Terrain steepest = terrain_from_heights(around_.projection, around_.region, heights_m_, control);
  steepest.least_slope_deg = steepest.slope_deg;
  steepest.rise_error_m.assign(steepest.slope_deg.size(), 0);
  std::vector<TerrainLevel> grounds(1 + 2 * errors_.planning_count());
  grounds.back() = near();
  for (int index = 0; index < errors_.planning_count(); ++index) {
    control.report("Drawing terrains", double(index) / errors_.planning_count());
    const Layer<float> errors_m = errors_.for_planning(index, control.quiet());
    std::array<Terrain, 2> both_ways;
    parallel_for(0, 2, [&](int way) {
      const auto factor = float(way == 0 ? safety_factor : -safety_factor);
      grounds[2 * index + way] = with_errors(near(), errors_m, factor, control);
      both_ways[way] = pixels_with(errors_m, factor, control);
    });
    for (const Terrain& terrain : both_ways) take_steepest(steepest, terrain);
  }
  SiteVariant variant =
      sky ? darkest_sky(around_, grid_, {grounds, own_steps_}, *sky, control) : SiteVariant();
  variant.terrain = std::make_shared<const Terrain>(on_cells(std::move(steepest), control));
  return variant;
}

int TerrainDraws::affordable_count(const SkyRecipe& sky) const {
  constexpr double kAffordableSkylines = 2e8;
  constexpr int kFewest = 4;
  const double turns = std::min(1.0, (sky.times.until - sky.times.starts.front()) / kLunarDayS);
  const double skylines = turns * Horizons::kAzimuths * around_.region.cell_count();
  return int(std::min<double>(count(), std::max<double>(kFewest, kAffordableSkylines / skylines)));
}

int TerrainDraws::most_kept(const SkyRecipe& sky) const {
  const double cells = grid_.cell_count();
  const double bytes = PackedMaps::bytes_for(cells, sky.times.count(), 0.3) + 48 * cells +
                       16.0 * around_.region.cell_count();
  return int(kMostKeptBytes / bytes);
}

SiteVariant TerrainDraws::variant_with(const Layer<float>& errors_m, const SkyRecipe& sky,
                                       const JobControl& control) const {
  const TerrainLevel ground = with_errors(near(), errors_m, 1, control);
  SiteVariant variant = darkest_sky(around_, grid_, {{&ground, 1}}, sky, control);
  variant.terrain =
      std::make_shared<const Terrain>(on_cells(pixels_with(errors_m, 1, control), control));
  return variant;
}

SiteVariant TerrainDraws::without_error(const SkyRecipe& sky, const JobControl& control) const {
  return darkest_sky(around_, grid_, {{&near(), 1}}, sky, control);
}

SiteVariant TerrainDraws::unseen(std::uint64_t seed, int index, const SkyRecipe& sky,
                                 const JobControl& control) const {
  const std::pair wanted(seed, sky);
  if (const std::scoped_lock lock(mutex_); kept_for_ == wanted && kept_.contains(index)) {
    return kept_[index];
  }
  SiteVariant variant = variant_with(errors_.for_checking(seed, index, control), sky, control);
  if (most_kept(sky) < count()) return variant;
  const std::scoped_lock lock(mutex_);
  if (std::exchange(kept_for_, wanted) != wanted) kept_.clear();
  if (std::ssize(kept_) < most_kept(sky)) kept_[index] = variant;
  return variant;
}

Layer<float> TerrainDraws::chance_lit(const SkyRecipe& sky, int sample,
                                      const JobControl& control) const {
  const SkyRecipe moment{sky.times.only(sample), sky.panel_height_m};
  const bool has_all_times = most_kept(sky) >= count();
  const JobControl quiet = control.quiet();
  return share_of_terrains(count(), grid_, control, [&](int index) {
    const SiteVariant variant =
        has_all_times ? unseen(kUsualSeed, index, sky, quiet)
                      : variant_with(errors_.for_checking(kUsualSeed, index, quiet), moment, quiet);
    return [light = variant.light, at = has_all_times ? sample : 0](CellIndex cell) {
      return light->fraction(cell, at) >= kLitFraction;
    };
  });
}

Layer<float> TerrainDraws::chance_passable(double max_slope_deg, const JobControl& control) const {
  const JobControl quiet = control.quiet();
  return share_of_terrains(count(), grid_, control, [&](int index) {
    Terrain terrain =
        on_cells(pixels_with(errors_.for_checking(kUsualSeed, index, quiet), 1, quiet), quiet);
    return [slopes = std::move(terrain.slope_deg), max_slope_deg](CellIndex cell) {
      return slopes[cell] <= max_slope_deg;
    };
  });
}

}  // namespace sunward
