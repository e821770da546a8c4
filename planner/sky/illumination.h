#pragma once

#include <span>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/sky/body_path.h"
#include "planner/sky/horizons.h"
#include "planner/sky/light.h"
#include "planner/sky/local_sky.h"

namespace sunward {

std::vector<SkyDirection> track_from(const std::vector<MoonFixed>& positions,
                                     const MapProjection& projection, MapPoint from);

/// Fills in the Sun's directions and distances.
void set_sun_track(Light& light, const BodyPath& suns, const MapProjection& projection,
                   const GridGeometry& grid);

/// The share of a disk that is above a level horizon, when its centre is `radii` above it.
double disk_share_above(double radii);

/// The azimuths of `Horizons` that any cell of the region needs for a body on this path.
std::vector<int> azimuths_toward(const BodyPath& path, const MapProjection& projection,
                                 const GridGeometry& region);

/// Writes each cell's least light along the path, in units of `Light::kWholeDisk`.
void shine(const Horizons& horizons, std::span<const MoonFixed> suns, std::uint16_t* visible,
           double horizon_raised_deg = 0);

/// Each sample has the deepest eclipse of the time for which it holds.
Light sunlight(const Horizons& horizons, const SampleTimes& times, const JobControl& control,
               double horizon_raised_deg = 0);

EarthView earth_view(const Horizons& horizons, const SampleTimes& times, double margin_deg,
                     const JobControl& control);

/// The tilt of the Moon's axis, 1.54°, with its wobble and the tilt of its orbit.
inline constexpr double kGreatestSunLatitudeDeg = 1.592;

/// 1 for each cell from which some of the Sun's disk is ever seen.
Layer<std::uint8_t> ever_sunlit(const Horizons& horizons, const JobControl& control);

}  // namespace sunward
