#include "planner/sky/ephemeris.h"

#include <erfa.h>
#include <erfam.h>

#include <Eigen/Geometry>
#include <array>
#include <cmath>

namespace sunward {
namespace {

using Eigen::Vector3d;

constexpr double kUnixEpochJulianDate = 2440587.5;

// In Terrestrial Time.
double days_since_j2000(UnixTime time) {
  return (kUnixEpochJulianDate - ERFA_DJ00) +
         (time + leap_seconds_at(time) + ERFA_TTMTAI) / kSecondsPerDay;
}

// The IAU's 2009 model (Archinal et al. 2011, table 2), in degrees.
struct RotationTerm {
  double phase;
  double rate_per_day;
  double right_ascension;
  double declination;
  double meridian;
};
constexpr std::array<RotationTerm, 13> kRotationTerms{{
    {125.045, -0.0529921, -3.8787, 1.5419, 3.5610},
    {250.089, -0.1059842, -0.1204, 0.0239, 0.1208},
    {260.008, 13.0120009, 0.0700, -0.0278, -0.0642},
    {176.625, 13.3407154, -0.0172, 0.0068, 0.0158},
    {357.529, 0.9856003, 0, 0, 0.0252},
    {311.589, 26.4057084, 0.0072, -0.0029, -0.0066},
    {134.963, 13.0649930, 0, 0.0009, -0.0047},
    {276.617, 0.3287146, 0, 0, -0.0046},
    {34.226, 1.7484877, 0, 0, 0.0028},
    {15.134, -0.1589763, -0.0052, 0.0008, 0.0052},
    {119.743, 0.0036096, 0, 0, 0.0040},
    {239.961, 0.1643573, 0, 0, 0.0019},
    {25.053, 12.9590088, 0.0043, -0.0009, -0.0044},
}};

Eigen::Quaterniond turn_to_moon_frame(double days) {
  double right_ascension = 269.9949 + 0.0031 * days / ERFA_DJC;
  double declination = 66.5392 + 0.0130 * days / ERFA_DJC;
  double meridian = 38.3213 + 13.17635815 * days - 1.4e-12 * days * days;
  for (const RotationTerm& term : kRotationTerms) {
    const double angle = (term.phase + term.rate_per_day * days) * kRadiansPerDegree;
    right_ascension += term.right_ascension * std::sin(angle);
    declination += term.declination * std::cos(angle);
    meridian += term.meridian * std::sin(angle);
  }
  const auto turn_axes = [](double degrees, const Vector3d& axis) {
    return Eigen::AngleAxisd(-degrees * kRadiansPerDegree, axis);
  };
  return turn_axes(meridian, Vector3d::UnitZ()) * turn_axes(90 - declination, Vector3d::UnitX()) *
         turn_axes(90 + right_ascension, Vector3d::UnitZ());
}

MoonFixed to_moon_frame(const Vector3d& celestial_au, double days) {
  const Vector3d fixed = turn_to_moon_frame(days) * (kAstronomicalUnitM * celestial_au);
  return {fixed.x(), fixed.y(), fixed.z()};
}

}  // namespace

double MoonFixed::distance_m() const {
  return std::sqrt(x_m * x_m + y_m * y_m + z_m * z_m);
}

MoonFixed sun_position(UnixTime time) {
  const double days = days_since_j2000(time);
  double earth[2][3], barycentric_earth[2][3], moon[2][3];
  eraEpv00(ERFA_DJ00, days, earth, barycentric_earth);
  eraMoon98(ERFA_DJ00, days, moon);
  const Vector3d to_sun = -(Vector3d(earth[0]) + Vector3d(moon[0]));
  const Vector3d velocity_over_c = (Vector3d(earth[1]) + Vector3d(moon[1])) / ERFA_DC;
  const Vector3d apparent = (to_sun.normalized() + velocity_over_c).normalized();
  return to_moon_frame(to_sun.norm() * apparent, days);
}

MoonFixed earth_position(UnixTime time) {
  const double days = days_since_j2000(time);
  double moon[2][3];
  eraMoon98(ERFA_DJ00, days, moon);
  return to_moon_frame(-Vector3d(moon[0]), days);
}

MoonAxes::MoonAxes(UnixTime time) {
  Eigen::Map<Eigen::Matrix3d>(rotation_.data()) =
      turn_to_moon_frame(days_since_j2000(time)).toRotationMatrix();
}

MoonFixed MoonAxes::of(const Celestial& from_centre_km) const {
  const Vector3d fixed =
      Eigen::Map<const Eigen::Matrix3d>(rotation_.data()) * Vector3d(from_centre_km.data()) * 1000;
  return {fixed.x(), fixed.y(), fixed.z()};
}

// UTC stands in for Earth's own clock, which turns the sky by less than 0.004°.
double moon_elevation_deg(UnixTime time, double lat_deg, double lon_deg) {
  const double days = days_since_j2000(time);
  double moon[2][3], to_terrestrial[3][3];
  eraMoon98(ERFA_DJ00, days, moon);
  eraC2t00b(ERFA_DJ00, days, kUnixEpochJulianDate, time / kSecondsPerDay, 0, 0, to_terrestrial);
  Vector3d moon_au, station_m, up;
  eraRxp(to_terrestrial, moon[0], moon_au.data());
  eraGd2gc(ERFA_WGS84, lon_deg * kRadiansPerDegree, lat_deg * kRadiansPerDegree, 0,
           station_m.data());
  eraS2c(lon_deg * kRadiansPerDegree, lat_deg * kRadiansPerDegree, up.data());
  return std::asin(up.dot((kAstronomicalUnitM * moon_au - station_m).normalized())) /
         kRadiansPerDegree;
}

// Past ERFA's table, the last offset holds.
double leap_seconds_at(UnixTime time) {
  int year = 0, month = 0, day = 0;
  double fraction = 0, leap_s = 0;
  // ERFA sets up that table in its first call, without a lock.
  [[maybe_unused]] static const int kFirstCall = eraDat(2000, 1, 1, 0, &leap_s);
  eraJd2cal(kUnixEpochJulianDate, time / kSecondsPerDay, &year, &month, &day, &fraction);
  eraDat(year, month, day, fraction, &leap_s);
  return leap_s;
}

}  // namespace sunward
