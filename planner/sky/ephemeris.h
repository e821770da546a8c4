#pragma once

#include <array>

#include "planner/core/units.h"

namespace sunward {

inline constexpr double kAstronomicalUnitM = 149'597'870'700.0;
inline constexpr double kSunRadiusM = 695'700'000.0;

/// From the Moon's centre, in its mean-Earth frame: x to 0° E, y to 90° E, z to the north pole.
struct MoonFixed {
  double x_m = 0;
  double y_m = 0;
  double z_m = 0;

  double distance_m() const;
};

/// Where the Sun appears, with aberration.
MoonFixed sun_position(UnixTime time);
MoonFixed earth_position(UnixTime time);

/// In the axes of the International Celestial Reference Frame.
using Celestial = std::array<double, 3>;

/// The Moon's own axes at one time.
class MoonAxes {
 public:
  explicit MoonAxes(UnixTime time);
  MoonFixed of(const Celestial& from_centre_km) const;

 private:
  std::array<double, 9> rotation_{};
};

/// Of the Moon's centre above the horizontal of a place on Earth.
double moon_elevation_deg(UnixTime time, double lat_deg, double lon_deg);

/// By how much International Atomic Time is ahead of UTC.
double leap_seconds_at(UnixTime time);

}  // namespace sunward
