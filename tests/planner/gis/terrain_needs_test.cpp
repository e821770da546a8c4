#include "planner/gis/terrain_needs.h"

#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward::test {

class TerrainNeedsTest : public QObject {
  Q_OBJECT

  static MapBounds square(double x_km, double y_km, double side_km) {
    return {1e3 * x_km, 1e3 * y_km, 1e3 * (x_km + side_km), 1e3 * (y_km + side_km)};
  }
  static std::string window_name(const MapBounds& region, std::optional<double> pixel_m = {},
                                 MapProjection projection = {}) {
    const std::optional<TerrainFile> window = fine_window(projection, region, pixel_m);
    return window ? window->name : "none";
  }

 private slots:
  void initTestCase() { qunsetenv("SUNWARD_DATA"); }

  void the_finest_map_that_stays_quick_is_chosen() {
    QCOMPARE(window_name(square(-12, -13, 1)), "nasa_site01_5m_x-17_-6_y-18_-7km.tif");
    QCOMPARE(window_name(square(-18, -13, 1)), "nasa_87s_5m_x-23_-12_y-18_-7km.tif");
    QCOMPARE(window_name(square(-12, -13, 2)), "nasa_83s_10m_x-18_-4_y-19_-5km.tif");
    QCOMPARE(window_name(square(-12, -13, 3)), "nasa_80s_20m_x-23_2_y-24_1km.tif");
    QCOMPARE(window_name(square(-12, -13, 3), 5), "nasa_site01_5m_x-17_-4_y-18_-5km.tif");
    // The 5 m map holds this region, but not the ground around it.
    QCOMPARE(window_name(square(98, 0, 1)), "nasa_83s_10m_x92_105_y-6_7km.tif");
    QCOMPARE(window_name(square(302, 0, 1)), "nasa_80s_20m_x291_304_y-11_12km.tif");
    QCOMPARE(window_name(square(303.5, 0, 1)), "none");
    constexpr MapProjection kNorth{MapProjection::Pole::north};
    QCOMPARE(window_name(square(0, 0, 1), {}, kNorth), "nasa_83n_10m_x-6_7_y-6_7km.tif");
    QCOMPARE(window_name(square(0, 0, 1), 5, kNorth), "none");
    SUNWARD_VERIFY_HAS(refusal_of([] { window_name(square(0, 0, 60), 5); }), "196 million pixels");
  }

  void a_name_gives_its_recipe() {
    const TerrainFile window = *fine_window({}, square(214, -3, 2), 10);
    QCOMPARE(window.bounds_m, (MapBounds{208'000, -9'000, 216'400, 5'000}));
    for (const TerrainFile& file : {window, *error_file_of(window)}) {
      const TerrainFile named = terrain_file_named(file.name).value();
      QCOMPARE(named.bounds_m, file.bounds_m);
      QVERIFY(named.raster().path == file.raster().path);
    }
    for (const char* name :
         {"", "_error.tif", "dem.tif", "../nasa_83s_10m_x0_1_y0_1km.tif",
          "nasa_83s_10m_x1_0_y0_1km.tif", "nasa_83s_10m_x300_310_y0_1km.tif",
          "nasa_83s_10m_x-200_200_y-200_200km.tif", "nasa_87s_5m_x0_1_y0_1km_error.tif"}) {
      QVERIFY2(!terrain_file_named(name), name);
    }
  }

  void a_mission_keeps_its_own_cells_and_height_error() {
    Mission mission = mission_on(kSouthWideMapName);
    mission.site.bounds_m = square(0, 0, 20);
    const TerrainFile window = *fine_window({}, mission.site.bounds_m);
    QCOMPARE(on_window(mission, window).site.cell_m, 40.0);
    mission.site.cell_m = 100;
    mission.site.height_error = HeightError{.rms_m = 2};
    SiteSpec expected = mission.site;
    expected.elevation = window.name;
    QVERIFY(on_window(mission, window).site == expected);
  }

  void a_region_that_has_left_its_window_gets_another() {
    Mission mission = mission_on(kSouthWideMapName);
    mission.site.bounds_m = square(40, 30, 2);
    mission = terrain_needs(mission, {}, {}).refined.value();
    QVERIFY(!terrain_needs(mission, {}, {}).refined);
    mission.site.bounds_m = square(44, 30, 2);
    const SiteSpec moved = terrain_needs(mission, {}, {}).refined.value().site;
    QCOMPARE(moved.elevation, "nasa_83s_10m_x38_52_y24_38km.tif");
    QCOMPARE(moved.height_error->rms_raster, "nasa_83s_10m_x38_52_y24_38km_error.tif");
  }

  void the_pole_is_told_or_else_doubted() {
    Mission mission = mission_on("lost.tif");
    const auto needs = [&] { return terrain_needs(mission, {}, {}); };
    QCOMPARE(needs().missing.front().name, kSouthWideMapName);
    SUNWARD_VERIFY_HAS(QString::fromStdString(needs().warnings.at(0)), "site.pole");
    const MapBounds& region = mission.site.bounds_m;
    mission.start.at = MapProjection{MapProjection::Pole::north}.to_lat_lon(
        {region.x_min_m + 50, region.y_min_m + 50});
    QCOMPARE(needs().missing.front().name, kNorthWideMapName);
    QVERIFY(needs().warnings.empty());

    mission.site.bounds_m = square(400, 0, 2);
    SUNWARD_VERIFY_HAS(refusal_of(needs), "NASA has no map");
  }
};
SUNWARD_SUITE(TerrainNeedsTest);

}  // namespace sunward::test

#include "terrain_needs_test.moc"
