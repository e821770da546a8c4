#pragma once

#include "planner/sky/ephemeris.h"
#include "planner/terrain/grid_geometry.h"
#include "planner/terrain/map_projection.h"

namespace sunward {

/// The greatest share of the Sun's disk that Earth hides from any corner of the region, at any
/// moment from `from` to `to`. `sun` is where it stands at `from`.
double eclipsed_share(const MapProjection& projection, const GridGeometry& region, MoonFixed sun,
                      UnixTime from, UnixTime to);

}  // namespace sunward
