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

/// The same for an elevation of any size, but only for an offset that no slope within one of the
/// coarser pixels could explain.
std::optional<std::string> gross_offset(const ElevationRaster& elevation,
                                        const ElevationRaster& wider,
                                        const MapProjection& projection, const MapBounds& region,
                                        const JobControl& control);

}  // namespace sunward
