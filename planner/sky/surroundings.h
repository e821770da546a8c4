#pragma once

#include <span>
#include <string>
#include <vector>

#include "planner/core/units.h"
#include "planner/terrain/elevation.h"

namespace sunward {

/// R h / (R + h). In these, the tangent of an elevation angle on the sphere is linear.
inline double reduced_height(double height_m) {
  return kMoonRadiusM * height_m / (kMoonRadiusM + height_m);
}

/// The ground around a region at one cell size.
struct TerrainLevel {
  /// Stands for no data: far too low to cast a shadow, yet small enough for float arithmetic.
  static constexpr float kNoGround = -1e5F;
  /// Each level is searched this many of its cells out, and the next has cells twice as wide.
  static constexpr int kMostSteps = 512;
  /// `summits` has a value for each block of 4 × 4 cells, which bounds the `kSummitSpan` cells each
  /// way from any cell of that block.
  static constexpr int kSummitBlock = 4;
  static constexpr int kSummitSpan = 17;

  GridGeometry grid;
  int margin = 0;  ///< The region's top left corner is this many cells from the grid's.
  int steps = 0;
  Layer<float> heights;  ///< Reduced.
  int summit_columns = 0;
  std::vector<float> summits;
};

/// All terrain that could shade a region, finest level first. The first has the region's cells.
struct Surroundings {
  MapProjection projection;
  GridGeometry region;
  std::vector<TerrainLevel> levels;
  float lowest = 0;  ///< Reduced.

  /// How far the data reach from the region, on the side where they end soonest.
  double reach_m() const;
  /// Depends on the heights, not on the files that they came from.
  std::string checksum(const JobControl& control) const;
};

/// The level with `factor` times these errors added to its heights.
TerrainLevel with_errors(TerrainLevel level, const Layer<float>& errors_m, float factor,
                         const JobControl& control);

/// Grounds that each stand in turn for the finest level.
struct NearGrounds {
  std::span<const TerrainLevel> each;
  /// Beyond so many steps of a ray, the highest of them all stands for each. That is never kinder,
  /// and spares searching each one's far part.
  int own_steps = TerrainLevel::kMostSteps;
};

/// In each cell, the highest of these levels.
TerrainLevel highest_of(std::span<const TerrainLevel> levels, const JobControl& control);

/// No terrain farther from the region can rise above its horizons.
double horizon_range_m(const GridGeometry& region);

double surroundings_bytes(const GridGeometry& region);

/// Each cell comes from the first raster that has data for it.
Surroundings read_surroundings(const std::vector<ElevationRaster>& rasters,
                               const MapProjection& projection, const GridGeometry& region,
                               const JobControl& control);

}  // namespace sunward
