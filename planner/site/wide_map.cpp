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

std::optional<DataSource> installed_wide_map(const Mission& mission, MapProjection::Pole pole) {
  try {
    return find_source(wide_map_name(pole), mission.file, "the wide map", {});
  } catch (const MissingFileError&) {
    return std::nullopt;
  }
}

bool has_open_sky(const Mission& mission) {
  return mission.site.open_sky || is_synthetic_name(mission.site.elevation);
}

}  // namespace

const char* wide_map_name(MapProjection::Pole pole) {
  return pole == MapProjection::Pole::south ? kSouthWideMapName : kNorthWideMapName;
}

std::optional<DataSource> wide_map_for(const Mission& mission, const std::vector<DataSource>& own) {
  using enum MapProjection::Pole;
  if (has_open_sky(mission)) return std::nullopt;
  const std::optional<DataSource> maps[] = {installed_wide_map(mission, south),
                                            installed_wide_map(mission, north)};
  const auto is_own = [&](const std::optional<DataSource>& map) {
    return map && std::ranges::count(own, map->location, &DataSource::location) > 0;
  };
  if ((!maps[0] && !maps[1]) || std::ranges::any_of(maps, is_own)) return std::nullopt;
  return maps[projection_for(Raster(own.front()), pole_choice(mission)).pole == south ? 0 : 1];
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
  if (is_covered && !installed_wide_map(mission, projection.pole)) {
    const char* name = wide_map_name(projection.pole);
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
