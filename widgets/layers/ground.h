#pragma once

#include <memory>
#include <vector>

#include "planner/site/site.h"

// The terrain as it is drawn: as fine as its file, and wider than the planning region.
namespace sunward {

struct GroundLevel {
  GridGeometry grid;
  Layer<float> heights_m;
  /// For shading: the rise to the right and toward the top of the map, with small forms stressed.
  Layer<float> rise_x;
  Layer<float> rise_y;

  /// Bilinear, and level beyond the edges. NaN near a hole.
  float sample(const Layer<float>& values, MapPoint point) const;
};

struct Ground {
  MapPoint centre;
  /// The region with a rim, then its surroundings, then far terrain that only casts shadows.
  std::vector<GroundLevel> levels;

  const GroundLevel& near() const { return levels.front(); }
  /// The near level, if nothing lies around it.
  const GroundLevel& around() const { return levels[levels.size() > 1 ? 1 : 0]; }
  double height_at(MapPoint point) const;
  /// How far the Moon's curve drops below the plane that touches it at `centre`.
  double drop_m(MapPoint point) const;
};

/// Only what `terrain` holds.
Ground ground_of(const Terrain& terrain);

/// From the mission's files, or from `terrain` alone if they cannot be read. It is kept as long as
/// `terrain` lives.
std::shared_ptr<const Ground> ground_of(const Mission& mission,
                                        const std::shared_ptr<const Terrain>& terrain,
                                        const RunOptions& options, const JobControl& control);

/// With a margin of `share` of its longer side, in whole cells.
MapBounds surroundings_of(const GridGeometry& grid, double share);

/// Cells split in `factor` each way.
GridGeometry finer_grid(const GridGeometry& grid, int factor);
/// Values for `finer_grid`, on smooth curves through the cells' centres.
Layer<float> enlarged(const GridGeometry& grid, const Layer<float>& values, int factor);
/// The factor that gives about `side` cells along the longer side.
int enlargement_to(const GridGeometry& grid, int side);

}  // namespace sunward
