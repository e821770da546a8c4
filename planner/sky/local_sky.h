#pragma once

#include "planner/sky/ephemeris.h"
#include "planner/sky/light.h"
#include "planner/terrain/map_projection.h"

namespace sunward {

/// A unit vector in a place's own frame: along the map's axes there, and up.
struct LocalDirection {
  double along_x = 0;
  double along_y = 0;
  double up = 0;

  /// From 0° up to 360°, clockwise from the map's +y axis.
  double map_azimuth_deg() const;
  SkyDirection angles() const;
};

/// As seen from a point on the reference sphere.
LocalDirection direction_to(const MoonFixed& body, const MapProjection& projection, MapPoint from);

/// Where true north points on the map.
double north_map_azimuth_deg(const MapProjection& projection, MapPoint point);

}  // namespace sunward
