#include "planner/gis/named_places.h"

namespace sunward {

// Craters as in the IAU's Gazetteer of Planetary Nomenclature. The size of a ridge or an impact
// site is only that of a useful view.
const std::vector<NamedPlace>& named_places() {
  static const std::vector<NamedPlace> kPlaces{
      {"Amundsen", {-84.44, 83.07}, 103'400},
      {"Cabeus", {-85.33, -42.13}, 100'600},
      {"Connecting Ridge", {-89.46, -137.5}, 8000, false},
      {"de Gerlache", {-88.48, -88.34}, 32'700},
      {"Faustini", {-87.18, 84.31}, 42'500},
      {"Haworth", {-87.45, -5.17}, 51'400},
      {"Hermite", {86.17, -93.32}, 108'600},
      {"Idel'son", {-81.32, 112.69}, 59'800},
      {"LCROSS impact", {-84.68, -48.73}, 8000, false},
      {"Malapert Massif", {-86.0, 0.3}, 25'000, false},
      {"Mons Mouton", {-84.6, 31.0}, 60'000, false},
      {"Nobile", {-85.28, 53.27}, 79'300},
      {"Peary", {88.63, 24.40}, 78'800},
      {"Scott", {-82.35, 48.52}, 107'800},
      {"Shackleton", {-89.67, 129.78}, 20'900},
      {"Shoemaker", {-88.14, 45.91}, 51'800},
      {"Slater", {-88.08, 111.29}, 25'100},
      {"Sverdrup", {-88.32, -153.39}, 32'800},
      {"Whipple", {89.14, 120.02}, 14'500},
  };
  return kPlaces;
}

std::vector<NamedPlace> places_within(const MapProjection& projection, const MapBounds& bounds) {
  std::vector<NamedPlace> places = named_places();
  std::erase_if(places, [&](const NamedPlace& place) {
    const bool is_south = projection.pole == MapProjection::Pole::south;
    if (is_south != (place.centre.lat_deg < 0)) return true;
    const auto [x_m, y_m] = projection.to_map(place.centre);
    return x_m < bounds.x_min_m || x_m > bounds.x_max_m || y_m < bounds.y_min_m ||
           y_m > bounds.y_max_m;
  });
  return places;
}

}  // namespace sunward
