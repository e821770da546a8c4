#pragma once

#include <optional>
#include <string>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/terrain/raster.h"
#include "planner/terrain/terrain.h"

namespace sunward {

/// Which pole a mission is about.
struct PoleChoice {
  std::optional<MapProjection::Pole> named;
  /// By its degrees. It decides for a raster that is not a polar map, such as one of the globe.
  std::optional<MapProjection::Pole> implied;
  bool operator==(const PoleChoice&) const = default;
};

MapProjection projection_for(const Raster& raster, const PoleChoice& choice);

/// A raster that reads as metres above the 1,737,400 m sphere, however it stores them.
struct ElevationRaster {
  /// Throws `InputError` if the units cannot be told.
  explicit ElevationRaster(const DataSource& source, PoleChoice pole = {});

  std::vector<std::string> facts(const MapProjection& map) const;
  /// What is not plausible in the heights read so far, as sentences.
  std::vector<std::string> doubts() const;

  Raster raster;
  MapProjection projection;  ///< For a mission that plans on it.
  std::string units;         ///< How the values were understood, as a sentence.
  std::vector<Problem> warnings;
};

/// The smallest grid that holds `bounds`. At the raster's own cell size it keeps to the raster's
/// pixels, since resampling would flatten slopes. Throws `InputError` past the limits of a region.
GridGeometry planning_grid(const Raster& elevation, const MapBounds& bounds,
                           std::optional<double> cell_m);

/// The grid with `cells` more on every side.
GridGeometry with_margin(const GridGeometry& grid, int cells);

/// From heights on `with_margin(grid, 1)`.
Terrain terrain_from_heights(const MapProjection& projection, const GridGeometry& grid,
                             const Layer<float>& heights_m, const JobControl& control);

}  // namespace sunward
