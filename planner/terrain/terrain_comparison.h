#pragma once

#include <optional>
#include <string>

#include "planner/terrain/elevation.h"

namespace sunward {

/// Compares two elevations where they overlap around the region. Says, as a sentence about
/// `elevation`, by what factor, offset or shift they differ; nothing if they agree or barely
/// overlap.
std::optional<std::string> disagreement(const ElevationRaster& elevation,
                                        const ElevationRaster& wider,
                                        const MapProjection& projection, const MapBounds& region,
                                        const JobControl& control);

}  // namespace sunward
