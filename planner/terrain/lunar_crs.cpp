#include "planner/terrain/lunar_crs.h"

#include <fmt/core.h>
#include <ogr_spatialref.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "planner/core/text_file.h"
#include "planner/core/units.h"
#include "planner/terrain/advice.h"

namespace sunward {
namespace {

// Lunar products use radii from 1,736.0 to 1,738.1 km.
constexpr double kRadiusToleranceM = 2000;

void require_moon(const OGRSpatialReference* crs, const DataSource& source,
                  const LunarCrs::Remedy& remedy) {
  const auto advice = [&] {
    return fmt::format(
        "If its coordinates are lunar, say which they are: for south polar stereographic with {}. "
        "North polar is IAU_2015:30130, and degrees are IAU_2015:30100.",
        quoted_command(remedy("IAU_2015:30135")));
  };
  if (!crs || !(crs->IsGeographic() || crs->IsProjected())) {
    source.refuse(fmt::format("it has no coordinate system. {}", advice()));
  }
  const double radius_m = crs->GetSemiMajor();
  if (std::abs(radius_m - kMoonRadiusM) <= kRadiusToleranceM) return;
  const bool is_earth = std::abs(radius_m - 6'375'000) < 25'000;
  source.refuse(fmt::format(
      "its coordinate system {} is {}, with a radius of {:.1f} km; the Moon's is 1737.4 km. {}",
      in_quotes(crs->GetName() ? crs->GetName() : ""), is_earth ? "Earth's" : "another body's",
      radius_m / 1000, advice()));
}

// Spares the usual case PROJ's set-up, which would dominate the reading of many light maps.
std::optional<MapProjection> plainly_polar(const OGRSpatialReference& crs) {
  const char* method = crs.GetAttrValue("PROJECTION");
  const double latitude_deg = crs.GetNormProjParm(SRS_PP_LATITUDE_OF_ORIGIN);
  const bool is_plain =
      method && EQUAL(method, SRS_PT_POLAR_STEREOGRAPHIC) && std::abs(latitude_deg) == 90 &&
      crs.GetNormProjParm(SRS_PP_CENTRAL_MERIDIAN) == 0 && crs.GetPrimeMeridian() == 0 &&
      crs.GetProjParm(SRS_PP_SCALE_FACTOR, 1) == 1 && crs.GetProjParm(SRS_PP_FALSE_EASTING) == 0 &&
      crs.GetProjParm(SRS_PP_FALSE_NORTHING) == 0 && crs.GetLinearUnits() == 1 &&
      crs.GetSemiMajor() == kMoonRadiusM && crs.GetSemiMinor() == kMoonRadiusM;
  if (!is_plain) return std::nullopt;
  return MapProjection{latitude_deg < 0 ? MapProjection::Pole::south : MapProjection::Pole::north};
}

void require_east_positive_degrees(const OGRSpatialReference& crs, const DataSource& source) {
  for (int axis = 0; axis < 2; ++axis) {
    OGRAxisOrientation towards = OAO_Other;
    crs.GetAxis("GEOGCS", axis, &towards);
    if (towards == OAO_West || crs.GetPrimeMeridian() != 0 ||
        std::abs(crs.GetAngularUnits() / kRadiansPerDegree - 1) > 1e-9) {
      source.refuse("its longitudes must be in degrees east of the prime meridian.");
    }
  }
}

}  // namespace

LunarCrs::LunarCrs() = default;
LunarCrs::~LunarCrs() = default;

LunarCrs::LunarCrs(const OGRSpatialReference* crs, const DataSource& source, const Remedy& remedy) {
  require_moon(crs, source, remedy);
  require_east_positive_degrees(*crs, source);
  if (crs->IsGeographic()) return;

  is_geographic_ = false;
  x_period_ = 0;
  planning_ = plainly_polar(*crs);
  if (!planning_) {
    make_transformations(*crs, source);
    for (const auto pole : {MapProjection::Pole::south, MapProjection::Pole::north}) {
      if (matches({pole})) planning_ = MapProjection{pole};
    }
  }
  if (planning_) {
    description_ = fmt::format("{} polar stereographic on the 1737.4 km sphere",
                               planning_->pole == MapProjection::Pole::south ? "south" : "north");
    return;
  }
  x_period_ = find_x_period();
  const char* method = crs->GetAttrValue("PROJECTION");
  description_ = fmt::format("{} on a radius of {:g} km", in_quotes(method ? method : "projected"),
                             crs->GetSemiMajor() / 1000);
}

void LunarCrs::make_transformations(const OGRSpatialReference& crs, const DataSource& source) {
  OGRSpatialReference projected(crs);
  OGRSpatialReference angles;
  angles.CopyGeogCSFrom(&crs);
  projected.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  angles.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  forward_.reset(OGRCreateCoordinateTransformation(&angles, &projected));
  inverse_.reset(OGRCreateCoordinateTransformation(&projected, &angles));
  if (!forward_ || !inverse_) {
    source.refuse("its projection cannot be turned into latitude and longitude.");
  }
  forward_->SetEmitErrors(false);
  inverse_->SetEmitErrors(false);
}

bool LunarCrs::matches(const MapProjection& projection) const {
  const std::array<MapPoint, 3> probes{{{3e5, 1e5}, {-2e4, 5e4}, {-1e5, -4e5}}};
  return std::all_of(probes.begin(), probes.end(), [&](MapPoint probe) {
    MapPoint image = probe;
    from_map(projection, {&image.x_m, 1}, {&image.y_m, 1});
    return std::hypot(image.x_m - probe.x_m, image.y_m - probe.y_m) < 1e-3;
  });
}

double LunarCrs::find_x_period() const {
  // Two steps in longitude, of which at most one crosses the projection's seam.
  std::array<double, 4> x{10.5, 11.5, 12.5, 10.5};
  std::array<double, 4> y{-70, -70, -70, -20};
  from_lon_lat(x, y);
  const bool is_cylindrical = std::abs(x[0] - x[3]) < 1e-6 && std::abs(y[0] - y[1]) < 1e-6;
  return is_cylindrical ? 360 * std::min(std::abs(x[1] - x[0]), std::abs(x[2] - x[1])) : 0;
}

void LunarCrs::from_lon_lat(std::span<double> x, std::span<double> y) const {
  if (is_geographic_) return;
  if (!forward_) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      const MapPoint point = planning_.value_or(MapProjection{}).to_map(LatLon{y[i], x[i]});
      x[i] = point.x_m;
      y[i] = point.y_m;
    }
    return;
  }
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  std::vector<int> succeeded(x.size());
  forward_->Transform(int(x.size()), x.data(), y.data(), nullptr, succeeded.data());
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (!succeeded[i]) x[i] = y[i] = HUGE_VAL;
  }
}

void LunarCrs::from_map(const MapProjection& projection, std::span<double> x,
                        std::span<double> y) const {
  if (planning_ == projection) return;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const LatLon place = projection.to_lat_lon({x[i], y[i]});
    x[i] = place.lon_deg;
    y[i] = place.lat_deg;
  }
  from_lon_lat(x, y);
}

std::optional<LatLon> LunarCrs::to_lat_lon(double x, double y) const {
  if (!std::isfinite(x) || !std::isfinite(y)) return std::nullopt;
  if (planning_) return planning_->to_lat_lon({x, y});
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  if (inverse_ && !inverse_->Transform(1, &x, &y)) return std::nullopt;
  if (!(std::abs(y) <= 90 + 1e-6)) return std::nullopt;
  return LatLon{std::clamp(y, -90.0, 90.0), x};
}

std::optional<MapPoint> LunarCrs::to_map(const MapProjection& projection, double x,
                                         double y) const {
  const std::optional<LatLon> place = to_lat_lon(x, y);
  if (!place) return std::nullopt;
  return planning_ == projection ? MapPoint{x, y} : projection.to_map(*place);
}

}  // namespace sunward
