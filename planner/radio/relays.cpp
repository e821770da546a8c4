#include "planner/radio/relays.h"

#include <Eigen/Core>

#include "planner/core/parallel.h"
#include "planner/mission/ground_stations.h"
#include "planner/sky/body_path.h"

namespace sunward {
namespace {

// The Moon counts with its highest mountains.
bool sees_earth(const MoonFixed& orbiter, const MoonFixed& earth) {
  constexpr double kHighestGroundM = 11'000;
  const Eigen::Vector3d from(orbiter.x_m, orbiter.y_m, orbiter.z_m);
  const Eigen::Vector3d toward =
      (Eigen::Vector3d(earth.x_m, earth.y_m, earth.z_m) - from).normalized();
  return from.dot(toward) >= 0 ||
         (from - from.dot(toward) * toward).norm() > kMoonRadiusM + kHighestGroundM;
}

}  // namespace

Gaps station_gaps(const std::vector<GroundStation>& stations, const Minutes& minutes,
                  const JobControl& control) {
  // No body rises or sets faster than Earth turns, so most minutes need no look.
  constexpr double kMostDegPerMinute = 0.26;
  std::vector<Gaps> of_each(stations.size());
  parallel_for(std::size_t(0), stations.size(), [&](std::size_t i) {
    const GroundStation station = completed(stations[i]);
    for (int minute = 0; minute < minutes.count;) {
      control.throw_if_cancelled();
      const double above_deg =
          moon_elevation_deg(minutes.at(minute), station.lat_deg.value(), station.lon_deg.value()) -
          station.mask_deg.value();
      const int last =
          std::min(minutes.count - 1, minute + int(std::abs(above_deg) / kMostDegPerMinute));
      if (above_deg < 0)
        append_gap(of_each[i], {minutes.around(minute).from, minutes.around(last).to});
      minute = last + 1;
    }
  });
  Gaps gaps{kAllTime};
  for (const Gaps& own : of_each) gaps = in_both(gaps, own);
  return gaps;
}

std::vector<Relays::Track> tracks_of(const std::vector<Orbit>& orbits, const Minutes& minutes,
                                     const JobControl& control) {
  if (orbits.empty()) return {};
  std::vector<UnixTime> times(minutes.count);
  for (int minute = 0; minute < minutes.count; ++minute) times[minute] = minutes.at(minute);
  const std::vector<MoonFixed> earths = positions_at(times, earth_position, control);
  std::vector tracks(orbits.size(), Relays::Track(minutes.count));
  parallel_for(0, minutes.count, [&](int minute) {
    control.throw_if_cancelled();
    const MoonAxes axes(times[minute]);
    for (std::size_t i = 0; i < orbits.size(); ++i) {
      const std::optional<Celestial> position_km = orbits[i].position_km(times[minute]);
      if (!position_km) continue;
      const MoonFixed at = axes.of(*position_km);
      if (!orbits[i].is_live || sees_earth(at, earths[minute])) tracks[i][minute] = at;
    }
  });
  return tracks;
}

}  // namespace sunward
