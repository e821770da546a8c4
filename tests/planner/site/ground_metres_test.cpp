#include <algorithm>

#include "planner/model/drive_map.h"
#include "tests/support/map_files.h"
#include "tests/support/suite.h"

namespace sunward::test {

class GroundMetresTest : public QObject {
  Q_OBJECT

  static double haversine_m(const LatLon& a, const LatLon& b) {
    const auto half_sine = [](double deg) { return std::sin(deg * kRadiansPerDegree / 2); };
    const double cosines =
        std::cos(a.lat_deg * kRadiansPerDegree) * std::cos(b.lat_deg * kRadiansPerDegree);
    return 2 * kMoonRadiusM *
           std::asin(std::sqrt(std::pow(half_sine(a.lat_deg - b.lat_deg), 2) +
                               cosines * std::pow(half_sine(a.lon_deg - b.lon_deg), 2)));
  }

  static Mission around(const std::string& elevation, LatLon middle, double half_side_m) {
    Mission mission = mission_on(elevation);
    const MapProjection projection{middle.lat_deg > 0 ? MapProjection::Pole::north
                                                      : MapProjection::Pole::south};
    const MapPoint at = projection.to_map(middle);
    mission.site.bounds_m = {at.x_m - half_side_m, at.y_m - half_side_m, at.x_m + half_side_m,
                             at.y_m + half_side_m};
    mission.start.at = middle;
    mission.end_time = mission.start.time + kSecondsPerDay;
    return mission;
  }

 private slots:
  void a_ramp_far_from_the_pole_is_as_steep_as_on_the_ground() {
    const MapFolder folder;
    // Degrees of latitude are true to scale, and the ramp rises to the north.
    const double rise_per_degree_m =
        std::tan(24 * kRadiansPerDegree) * kMoonRadiusM * kRadiansPerDegree;
    const std::string ramp = write_raster(
        folder / "ramp.tif",
        {"Float64", "+proj=longlat +R=1737400", {9.9, 0.002, 0, -29.9, 0, -0.002}, 100, 100},
        [&](double /*lon*/, double lat) { return (lat + 30) * rise_per_degree_m; });
    Mission mission = around(ramp, {-30, 10}, 500);
    mission.rover.max_slope_deg = 20;
    const Site site = uncached_site(mission);
    const DriveMap drives(mission, site);
    for (CellIndex cell = 0; cell < site.terrain->grid.cell_count(); ++cell) {
      SUNWARD_COMPARE_NEAR(site.terrain->slope_deg[cell], 24, 0.05);
      QVERIFY(!drives.is_open(cell));
    }
  }

  void drives_and_slopes_follow_the_sphere_data() {
    QTest::addColumn<double>("lat_deg");
    QTest::addColumn<double>("lon_deg");
    QTest::newRow("herodotus_mons_54m.tif") << 27.5 << -53.0;
    QTest::newRow("north_pole_480m.tif") << 78.0 << 40.0;
  }
  void drives_and_slopes_follow_the_sphere() {
    SUNWARD_NEEDS_SHARED();
    QFETCH(double, lat_deg);
    QFETCH(double, lon_deg);
    Mission mission =
        around(shared_folder() / "data" / QTest::currentDataTag(), {lat_deg, lon_deg}, 2000);
    mission.rover.max_slope_deg = 89;
    const Site site = uncached_site(mission);
    const Terrain& terrain = *site.terrain;
    const GridGeometry& grid = terrain.grid;
    const auto apart_m = [&](CellIndex a, CellIndex b) {
      return haversine_m(terrain.projection.to_lat_lon(grid.centre(a)),
                         terrain.projection.to_lat_lon(grid.centre(b)));
    };
    const DriveMap drives(mission, site);
    const Layer<float>& height_m = terrain.elevation_m;
    for (int i = 1; i + 1 < std::min(grid.columns, grid.rows); ++i) {
      const CellIndex cell = grid.index(i, i);
      for (int direction = 0; direction < kDirections; ++direction) {
        const CellIndex next = cell + drives.toward(direction).cell_offset;
        const double length_m = std::hypot(apart_m(cell, next), height_m[next] - height_m[cell]);
        SUNWARD_COMPARE_NEAR(drives.toward(direction).length_m[cell], length_m, 1e-4 * length_m);
      }
      const auto gradient = [&](int along, int across) {
        const auto rise_m = [&](int at) { return height_m[at + along] - height_m[at - along]; };
        return (rise_m(cell - across) + 2 * rise_m(cell) + rise_m(cell + across)) / 4 /
               apart_m(cell - along, cell + along);
      };
      const double slope =
          std::atan(std::hypot(gradient(1, grid.columns), gradient(grid.columns, 1)));
      SUNWARD_COMPARE_NEAR(terrain.slope_deg[cell], slope / kRadiansPerDegree, 0.01);
    }
  }
};

SUNWARD_SUITE(GroundMetresTest);

}  // namespace sunward::test

#include "ground_metres_test.moc"
