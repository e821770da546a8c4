#include "planner/sky/surroundings.h"

#include <algorithm>
#include <cmath>

#include "planner/core/parallel.h"
#include "planner/core/sha256.h"
#include "planner/core/stepwise.h"
#include "planner/sky/local_sky.h"
#include "planner/terrain/resample.h"

namespace sunward {
namespace {

// The Moon's highest point, 10.8 km, and a pole's, 7 km, see each other over the lowest, −9.1 km,
// from 500 km; over the ground that the poles really have, from less than 480 km.
constexpr double kGroundRangeM = 480'000;

std::vector<TerrainLevel> empty_levels(const GridGeometry& region) {
  // Beyond the rays' ends: a tile's unused lanes, interpolation between levels, a summit's span.
  constexpr int kSpareCells = 32;
  const double range_m = horizon_range_m(region);
  std::vector<TerrainLevel> levels;
  for (GridGeometry grid = region;;) {
    const double cells_to_range = std::max(2.0, std::ceil(range_m / grid.cell_m));
    const int steps = int(std::min<double>(TerrainLevel::kMostSteps, cells_to_range));
    levels.push_back({with_margin(grid, steps + kSpareCells), steps + kSpareCells, steps});
    if (steps == cells_to_range) return levels;
    grid = {grid.x_min_m, grid.y_max_m, 2 * grid.cell_m, (grid.columns + 1) / 2,
            (grid.rows + 1) / 2};
  }
}

void find_summits(TerrainLevel& level, const JobControl& control) {
  constexpr int kBlock = TerrainLevel::kSummitBlock;
  constexpr int kBlocksInSpan = (TerrainLevel::kSummitSpan + kBlock - 1) / kBlock;
  static_assert(kBlocksInSpan * kBlock >= TerrainLevel::kSummitSpan + kBlock - 1);
  // Interpolated heights can round above both their ends.
  constexpr float kRoundingM = 0.05F;
  const GridGeometry& grid = level.grid;
  const int columns = (grid.columns + kBlock - 1) / kBlock;
  const int rows = (grid.rows + kBlock - 1) / kBlock;
  std::vector<float> tops(std::size_t(columns) * rows, TerrainLevel::kNoGround);
  for (int row = 0; row < grid.rows; ++row) {
    control.throw_if_cancelled();
    for (int column = 0; column < grid.columns; ++column) {
      float& top = tops[row / kBlock * columns + column / kBlock];
      top = std::max(top, level.heights[grid.index(column, row)] + kRoundingM);
    }
  }
  // In place, since each block looks only at later ones: first along rows, then along columns.
  for (const bool is_down : {false, true}) {
    for (int row = 0; row < rows; ++row) {
      control.throw_if_cancelled();
      for (int column = 0; column < columns; ++column) {
        float* top = &tops[row * columns + column];
        const int count = std::min(kBlocksInSpan, is_down ? rows - row : columns - column);
        for (int i = 1; i < count; ++i) *top = std::max(*top, top[is_down ? i * columns : i]);
      }
    }
  }
  level.summit_columns = columns;
  level.summits = std::move(tops);
}

// Returns the lowest.
float reduce_heights(TerrainLevel& level, const JobControl& control) {
  float lowest = HUGE_VALF;
  for (int row = 0; row < level.grid.rows; ++row) {
    control.throw_if_cancelled();
    for (float& height :
         std::span(level.heights).subspan(level.grid.index(0, row), level.grid.columns)) {
      if (std::isnan(height)) {
        height = TerrainLevel::kNoGround;
      } else {
        height = float(reduced_height(height));
        lowest = std::min(lowest, height);
      }
    }
  }
  return lowest;
}

double known_length_m(const std::vector<TerrainLevel>& levels, MapPoint from, double azimuth) {
  double known_m = 0;
  double distance_m = 0;
  for (const TerrainLevel& level : levels) {
    const double step_m = level.grid.cell_m;
    for (; distance_m < level.steps * step_m; distance_m += step_m) {
      const auto cell = level.grid.cell_at(
          {from.x_m + distance_m * std::sin(azimuth), from.y_m + distance_m * std::cos(azimuth)});
      if (cell && level.heights[*cell] != TerrainLevel::kNoGround) known_m += step_m;
    }
  }
  return known_m;
}

}  // namespace

double Surroundings::reach_m() const {
  double least_m = HUGE_VAL;
  for (const CellIndex corner :
       {0, region.columns - 1, region.cell_count() - region.columns, region.cell_count() - 1}) {
    for (int azimuth_deg = 0; azimuth_deg < 360; azimuth_deg += 15) {
      least_m = std::min(
          least_m, known_length_m(levels, region.centre(corner), azimuth_deg * kRadiansPerDegree));
    }
  }
  return least_m;
}

std::string Surroundings::checksum(const JobControl& control) const {
  Sha256 sum;
  for (const TerrainLevel& level : levels) {
    for (int row = 0; row < level.grid.rows; ++row) {
      control.throw_if_cancelled();
      sum.add(std::as_bytes(
          std::span(level.heights).subspan(level.grid.index(0, row), level.grid.columns)));
    }
  }
  return sum.finish();
}

TerrainLevel with_errors(TerrainLevel level, const Layer<float>& errors_m, float factor,
                         const JobControl& control) {
  // Reducing would change an error by less than 1 %.
  for (std::size_t cell = 0; cell < level.heights.size(); ++cell) {
    float& height = level.heights[cell];
    height += height == TerrainLevel::kNoGround ? 0 : factor * errors_m[cell];
  }
  find_summits(level, control);
  return level;
}

TerrainLevel highest_of(std::span<const TerrainLevel> levels, const JobControl& control) {
  TerrainLevel highest = levels.front();
  for (const TerrainLevel& level : levels.subspan(1)) {
    control.throw_if_cancelled();
    std::ranges::transform(highest.heights, level.heights, highest.heights.begin(),
                           std::ranges::max);
  }
  find_summits(highest, control);
  return highest;
}

double horizon_range_m(const GridGeometry& region) {
  const MapBounds bounds = region.bounds();
  const MapPoint farthest{std::max(-bounds.x_min_m, bounds.x_max_m),
                          std::max(-bounds.y_min_m, bounds.y_max_m)};
  return kGroundRangeM * map_scale(farthest);
}

double surroundings_bytes(const GridGeometry& region) {
  double cells = 0;
  for (const TerrainLevel& level : empty_levels(region)) {
    cells += double(level.grid.columns) * level.grid.rows;
  }
  return 1.1 * cells * sizeof(float);
}

Surroundings read_surroundings(const std::vector<ElevationRaster>& rasters,
                               const MapProjection& projection, const GridGeometry& region,
                               const JobControl& control) {
  Surroundings around{projection, region, empty_levels(region), HUGE_VALF};
  for (std::size_t i = 0; i < around.levels.size(); ++i) {
    control.report("Reading the terrain around", double(i) / double(around.levels.size()));
    TerrainLevel& level = around.levels[i];
    level.heights = filled_stepwise<float>(level.grid.cell_count(), NAN, control);
    for (const ElevationRaster& elevation : rasters) {
      const int most_samples = elevation.raster.is_warped_to(projection) ? 1 : i == 0 ? 4 : 2;
      fill_gaps(elevation.raster, {projection, level.grid, Blend::mean_of_known, most_samples},
                level.heights, control.quiet());
    }
  }
  std::vector<float> lowest(around.levels.size());
  parallel_for(std::size_t(0), lowest.size(), [&](std::size_t i) {
    lowest[i] = reduce_heights(around.levels[i], control);
    find_summits(around.levels[i], control);
  });
  around.lowest = std::ranges::min(lowest);
  return around;
}

}  // namespace sunward
