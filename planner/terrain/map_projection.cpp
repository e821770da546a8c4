#include "planner/terrain/map_projection.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace sunward {
namespace {

// Longitude 0° runs up the map from the south pole, and down it from the north pole.
double south_sign(MapProjection::Pole pole) {
  return pole == MapProjection::Pole::south ? 1 : -1;
}

}  // namespace

MapPoint MapProjection::to_map(const Position& position) const {
  if (const auto* point = std::get_if<MapPoint>(&position)) return *point;
  const auto& place = std::get<LatLon>(position);
  const double from_pole = (90 + south_sign(pole) * place.lat_deg) * kRadiansPerDegree;
  const double radius_m = 2 * kMoonRadiusM * std::tan(from_pole / 2);
  const double longitude = std::remainder(place.lon_deg, 360) * kRadiansPerDegree;
  return {radius_m * std::sin(longitude), south_sign(pole) * radius_m * std::cos(longitude)};
}

LatLon MapProjection::to_lat_lon(MapPoint point) const {
  const double radius_m = std::sqrt(point.x_m * point.x_m + point.y_m * point.y_m);
  const double from_pole_deg = 2 * std::atan(radius_m / (2 * kMoonRadiusM)) / kRadiansPerDegree;
  const double lon_deg =
      radius_m == 0 ? 0 : std::atan2(point.x_m, south_sign(pole) * point.y_m) / kRadiansPerDegree;
  return {south_sign(pole) * (from_pole_deg - 90), lon_deg <= -180 ? 180 : lon_deg};
}

std::string MapProjection::wkt() const {
  return fmt::format(
      R"wkt(PROJCS["Moon (2015) - Sphere / Ocentric / {} Polar",)wkt"
      R"wkt(GEOGCS["Moon (2015) - Sphere / Ocentric",DATUM["Moon (2015) - Sphere",)wkt"
      R"wkt(SPHEROID["Moon (2015) - Sphere",1737400,0]],PRIMEM["Reference Meridian",0],)wkt"
      R"wkt(UNIT["degree",0.0174532925199433]],PROJECTION["Polar_Stereographic"],)wkt"
      R"wkt(PARAMETER["latitude_of_origin",{}],PARAMETER["central_meridian",0],)wkt"
      R"wkt(PARAMETER["scale_factor",1],PARAMETER["false_easting",0],)wkt"
      R"wkt(PARAMETER["false_northing",0],UNIT["metre",1]])wkt",
      pole == Pole::south ? "South" : "North", pole == Pole::south ? -90 : 90);
}

double ground_distance_m(MapPoint from, MapPoint to) {
  const double chord_m =
      std::hypot(to.x_m - from.x_m, to.y_m - from.y_m) / std::sqrt(map_scale(from) * map_scale(to));
  return 2 * kMoonRadiusM * std::asin(std::min(1.0, chord_m / (2 * kMoonRadiusM)));
}

}  // namespace sunward
