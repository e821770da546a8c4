#include "planner/site/wide_map.h"

#include <fmt/core.h>

#include <algorithm>

#include "planner/site/site_ground.h"
#include "planner/terrain/data_names.h"

namespace sunward {
namespace {

constexpr const char* kFarGroundKey = "site.horizon_elevation";
// A 7 km massif at this distance sinks below the level of a crater floor at −4.5 km.
constexpr double kEnoughReachM = 200'000;
// From the pole, along each axis.
constexpr double kWideMapReachM = 457'000;

bool is_installed(const char* name, const Mission& mission) {
  try {
    find_source(name, mission.file, "", {});
    return true;
  } catch (const MissingFileError&) {
    return false;
  }
}

bool is_wide_map(const std::filesystem::path& file) {
  return file.filename() == kSouthWideMapName || file.filename() == kNorthWideMapName;
}

bool has_open_sky(const Mission& mission) {
  return mission.site.open_sky || is_synthetic_name(mission.site.elevation);
}

}  // namespace

const char* wide_map_name(MapProjection::Pole pole) {
  return pole == MapProjection::Pole::south ? kSouthWideMapName : kNorthWideMapName;
}

Mission with_wide_map(Mission mission, const RunOptions& options) {
  SiteSpec& site = mission.site;
  if (has_open_sky(mission) || is_wide_map(site.elevation) ||
      std::ranges::any_of(site.horizon_elevation, is_wide_map) ||
      !(is_installed(kSouthWideMapName, mission) || is_installed(kNorthWideMapName, mission))) {
    return mission;
  }
  try {
    const Raster elevation(elevation_source(mission, options));
    const char* name = wide_map_name(projection_for(elevation, pole_choice(mission)).pole);
    if (is_installed(name, mission)) site.horizon_elevation.emplace_back(name);
  } catch (const InputError&) {
    // Whatever reads the elevation says what is wrong with it.
  }
  return mission;
}

void require_far_ground(const Mission& mission, const MapProjection& projection, double reach_m) {
  if (reach_m >= kEnoughReachM || has_open_sky(mission) || mission.site.is_survey) return;
  const std::string lack = fmt::format(
      "on one side the terrain ends {:.0f} km from the region, but mountains up to {:.0f} km away "
      "cast shadows, and the risk would be too low without them.",
      reach_m / 1000, kEnoughReachM / 1000);
  constexpr const char* kOtherwise =
      "For made-up ground, or where no wider map exists, set site.open_sky to true.";
  const auto [x_min, y_min, x_max, y_max] = mission.site.bounds_m;
  const bool is_covered =
      std::max({-x_min, -y_min, x_max, y_max}) + kEnoughReachM <= kWideMapReachM;
  if (const char* name = wide_map_name(projection.pole);
      is_covered && !is_installed(name, mission)) {
    throw MissingFileError(
        mission.file.string(), kFarGroundKey,
        fmt::format("{} Install the wide map, {}, which is then used by itself. {}", lack, name,
                    kOtherwise),
        name);
  }
  throw InputError(mission.file.string(), kFarGroundKey,
                   fmt::format("{} Add a wider raster here. {}", lack, kOtherwise));
}

}  // namespace sunward
