#pragma once

#include <string>

#include "planner/core/coordinates.h"
#include "planner/core/units.h"

namespace sunward {

/// Polar stereographic on the 1,737,400 m sphere, true scale at the pole, central meridian 0°.
/// Every planning grid is in one of these two; other rasters are warped to it.
struct MapProjection {
  enum class Pole { south, north };
  Pole pole = Pole::south;

  MapPoint to_map(const Position& position) const;
  /// Longitude is in (−180°, 180°].
  LatLon to_lat_lon(MapPoint point) const;
  std::string wkt() const;

  bool operator==(const MapProjection&) const = default;
};

/// Map metres for each metre on the ground.
inline double map_scale(MapPoint point) {
  return 1 + (point.x_m * point.x_m + point.y_m * point.y_m) / (4 * kMoonRadiusM * kMoonRadiusM);
}

/// Along the sphere, by the shortest way.
double ground_distance_m(MapPoint from, MapPoint to);

}  // namespace sunward
