#include "planner/sky/eclipse.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "planner/sky/local_sky.h"

namespace sunward {
namespace {

// The equator's, and the 75 km of air that almanacs count as opaque.
constexpr double kEarthShadowRadiusM = 6'378'137 + 75'000;
// Earth never crosses the Sun faster, in radians.
constexpr double kMostClosingPerSecond = 0.65 * kRadiansPerDegree / kSecondsPerHour;
constexpr double kFinestLookS = 30;

// Of a disk of radius 1, by a larger disk whose centre is `apart` from its own.
double share_covered(double radius, double apart) {
  if (apart >= radius + 1) return 0;
  if (apart <= radius - 1) return 1;
  const auto segment = [&](double own, double other) {
    const double half = std::acos(
        std::clamp((apart * apart + own * own - other * other) / (2 * apart * own), -1.0, 1.0));
    return own * own * (half - std::sin(2 * half) / 2);
  };
  return (segment(1, radius) + segment(radius, 1)) / std::numbers::pi;
}

double least_angle_between(const MoonFixed& one, const MoonFixed& other,
                           const MapProjection& projection, const MapBounds& region) {
  double most_cosine = -1;
  for (const double x_m : {region.x_min_m, region.x_max_m}) {
    for (const double y_m : {region.y_min_m, region.y_max_m}) {
      const LocalDirection a = direction_to(one, projection, {x_m, y_m});
      const LocalDirection b = direction_to(other, projection, {x_m, y_m});
      most_cosine =
          std::max(most_cosine, a.along_x * b.along_x + a.along_y * b.along_y + a.up * b.up);
    }
  }
  return std::acos(std::min(most_cosine, 1.0));
}

}  // namespace

double eclipsed_share(const MapProjection& projection, const GridGeometry& region, MoonFixed sun,
                      UnixTime from, UnixTime to) {
  double most = 0;
  for (UnixTime time = from; most < 1; sun = sun_position(time)) {
    const MoonFixed earth = earth_position(time);
    const double sun_radius = kSunRadiusM / sun.distance_m();
    const double earth_radius = kEarthShadowRadiusM / (earth.distance_m() - kMoonRadiusM);
    const double apart = least_angle_between(sun, earth, projection, region.bounds());
    most = std::max(most, share_covered(earth_radius / sun_radius, apart / sun_radius));
    const double clear_s = (apart - earth_radius - sun_radius) / kMostClosingPerSecond;
    if (time >= to || time + clear_s >= to) break;
    time = std::min(to, time + std::max(clear_s, kFinestLookS));
  }
  return most;
}

}  // namespace sunward
