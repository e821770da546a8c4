#pragma once

#include <vector>

#include "planner/core/job_control.h"
#include "planner/sky/horizons.h"
#include "planner/sky/light.h"
#include "planner/sky/local_sky.h"

namespace sunward {

/// Evenly spaced samples, of which each holds for one step.
struct SampleTimes {
  UnixTime first = 0;
  double step_s = 0;
  int count = 0;

  /// From `first` until one holds at `last`. Throws `InputError` if they are too many.
  static SampleTimes covering(UnixTime first, UnixTime last, double step_s);
  std::vector<UnixTime> all() const;
  bool operator==(const SampleTimes&) const = default;
};

using Ephemeris = MoonFixed (*)(UnixTime);
std::vector<MoonFixed> positions_at(const std::vector<UnixTime>& times, Ephemeris body,
                                    const JobControl& control);

std::vector<SkyDirection> track_from(const std::vector<MoonFixed>& positions,
                                     const MapProjection& projection, MapPoint from);

/// Fills `light.sun` and `light.sun_distance_au`.
void set_sun_track(Light& light, const std::vector<MoonFixed>& suns,
                   const MapProjection& projection, const GridGeometry& grid);

/// The share of a disk that is above a level horizon, when its centre is `radii` above it.
double disk_share_above(double radii);

/// The azimuths of `Horizons` that any cell of the region needs for a body in these positions.
std::vector<int> azimuths_toward(const std::vector<MoonFixed>& positions,
                                 const MapProjection& projection, const GridGeometry& region);

/// Writes one value for each cell, in units of `Light::kWholeDisk`.
void shine(const Horizons& horizons, const MoonFixed& sun, std::uint16_t* visible,
           double horizon_raised_deg = 0);

/// Each sample has the deepest eclipse of the time for which it holds.
Light sunlight(const Horizons& horizons, const SampleTimes& times, const JobControl& control,
               double horizon_raised_deg = 0);

EarthView earth_view(const Horizons& horizons, const std::vector<UnixTime>& times,
                     double margin_deg, const JobControl& control);

/// The tilt of the Moon's axis, 1.54°, with its wobble and the tilt of its orbit.
inline constexpr double kGreatestSunLatitudeDeg = 1.592;

/// 1 for each cell from which some of the Sun's disk is ever seen.
Layer<std::uint8_t> ever_sunlit(const Horizons& horizons, const JobControl& control);

}  // namespace sunward
