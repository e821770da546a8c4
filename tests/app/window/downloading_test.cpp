#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include "app/controllers/mission_files.h"
#include "app/dialogs/download_dialog.h"
#include "planner/core/user_folders.h"
#include "planner/mission/mission_file.h"
#include "tests/app/nasa_mirror.h"
#include "tests/app/window/window_driver.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward::test {

/// Every download here is from a server that the test runs on loopback.
class DownloadingTest : public QObject {
  Q_OBJECT

  static constexpr MapBounds kGround{30'000, 20'000, 50'000, 40'000};
  NasaMirror nasa_;

  /// Returns what was offered.
  QString agree(WindowDriver& user, const QString& picture) {
    user.find<DownloadDialog>()->set_source(nasa_.source());
    QString offer = user.find<QLabel>("offer")->text();
    user.shoot(picture);
    user.click_button("start_download");
    return offer;
  }

  static void choose_region(WindowDriver& user, const MapProjection& projection) {
    const LatLon centre = projection.to_lat_lon({40'000, 30'000});
    WindowDriver::wait_until(
        [&] { return user.find<QLabel>("summary")->text().startsWith("Drag out"); }, "the map");
    user.settle();
    user.fill("centre",
              QString("%1, %2").arg(centre.lat_deg, 0, 'f', 6).arg(centre.lon_deg, 0, 'f', 6));
    user.settle();
  }

  static void open_mission(WindowDriver& user, const std::string& elevation) {
    Mission mission = mission_on(elevation);
    mission.site.bounds_m = {40'000, 30'000, 41'200, 31'200};
    mission.start.at = MapPoint{40'505, 30'505};
    mission.waypoints.clear();
    mission.havens.clear();
    QVERIFY(
        user.files().load(save_mission(mission, user.scratch("mission.json").toStdString()).file));
  }

  static void wait_for_terrain(WindowDriver& user, double cell_m) {
    WindowDriver::wait_until(
        [&] {
          const auto& terrain = user.view().scene().site.terrain;
          return terrain && terrain->grid.cell_m == cell_m;
        },
        "the terrain");
    user.jobs().cancel_all();
  }

 private slots:
  void initTestCase() {
    qunsetenv("SUNWARD_DATA");
    qputenv("SUNWARD_MIRROR", nasa_.address().toUtf8());
    nasa_.add_south_image();
    nasa_.add(kMirrored10m, kGround);
    nasa_.add(kMirrored10mError, kGround, mirrored_error_m);
    nasa_.add(kMirroredNorthWide, {-457'440, -457'440, 457'440, 457'440});
    nasa_.add(kMirroredNorth10m, kGround);
  }

  void init() {
    nasa_.behave();
    for (const QFileInfo& file : QDir(user_data_folder()).entryInfoList({"*.tif"}))
      QFile::remove(file.filePath());
  }

  void a_new_mission_gets_fine_terrain_from_nothing() {
    WindowDriver user;
    user.keys("Ctrl+N");
    user.pick("terrain", "South pole");
    SUNWARD_VERIFY_HAS(agree(user, "download_wide"), "29 MB");
    choose_region(user, {});
    QVERIFY(user.find<QLabel>("summary")->text().startsWith("200 × 200 cells of 10 m"));
    QCOMPARE(user.find<QLineEdit>("cell")->text(), "10");
    user.shoot("new_fine_mission");

    nasa_.behave();
    user.click_button("Create");
    user.find<DownloadDialog>();
    user.click_button("Cancel");
    QCOMPARE(nasa_.requests, 0);

    // The heights arrive, the errors do not, and another try fetches just those.
    nasa_.spoil = [](NasaMirror::Reply& reply) {
      if (!QDir(user_data_folder()).entryList({"nasa_*"}).empty()) reply = {"403 Forbidden"};
    };
    user.click_button("Create");
    SUNWARD_VERIFY_HAS(agree(user, "download_window"), "heights of 14 × 14 km at 10 m");
    SUNWARD_VERIFY_HAS(user.find<QLabel>("failure")->text(), "403 Forbidden");
    nasa_.behave();
    user.click_button("Try again");
    user.click_button("Continue");
    wait_for_terrain(user, 10);

    const SiteSpec& site = user.mission().site;
    QCOMPARE(site.elevation, "nasa_83s_10m_x33_47_y23_37km.tif");
    QCOMPARE(site.height_error->rms_raster, "nasa_83s_10m_x33_47_y23_37km_error.tif");
    const Terrain terrain = terrain_of(user.mission());
    QCOMPARE(terrain.grid, (GridGeometry{39'000, 31'000, 10, 200, 200}));
    SUNWARD_COMPARE_NEAR(terrain.elevation_m.front(), mirrored_height_m(39'005, 30'995), 1e-3);
  }

  void a_new_mission_at_the_north_pole_gets_its_maps() {
    WindowDriver user;
    user.keys("Ctrl+N");
    user.pick("terrain", "North pole");
    SUNWARD_VERIFY_HAS(agree(user, "download_north"), "north_pole_480m.tif");
    choose_region(user, {MapProjection::Pole::north});
    user.pick("detail", "5 m");
    user.settle();
    SUNWARD_VERIFY_HAS(user.find<QLabel>("summary")->text(), "NASA has no map");
    QVERIFY(!user.find<QPushButton>("accept")->isEnabled());
    user.pick("detail", "10 m");
    user.click_button("Create");
    agree(user, "download_north_window");
    wait_for_terrain(user, 10);
    QCOMPARE(user.mission().site.elevation, "nasa_83n_10m_x33_47_y23_37km.tif");
    QVERIFY(user.mission().site.height_error == HeightError{});
  }

  void a_sample_is_offered_all_that_it_lacks_at_once() {
    nasa_.add(kMirroredSite01, kMirroredSite01.bounds_m);
    WindowDriver user(sample_mission("connecting_ridge"));
    user.click_button("Download it from NASA");
    SUNWARD_VERIFY_HAS(agree(user, "download_sample"), "about 70 MB");
    user.click_button("Continue");
    wait_for_terrain(user, 20);
    QVERIFY(!user.window().isWindowModified());
  }

  void the_northern_wide_map_is_offered_too() {
    WindowDriver user;
    open_mission(user, kNorthWideMapName);
    user.click_button("Download it from NASA");
    agree(user, "download_north");
    wait_for_terrain(user, 480);
  }

  void a_lost_elevation_gives_way_to_nasas_until_undone() {
    WindowDriver user;
    open_mission(user, "lost.tif");
    user.click_button("Use NASA's terrain in its place");
    SUNWARD_VERIFY_HAS(agree(user, "download_in_place"), "the south is taken");
    user.click_button("Continue");
    wait_for_terrain(user, 10);
    QCOMPARE(user.mission().site.elevation, "nasa_83s_10m_x34_47_y24_37km.tif");
    user.keys("Ctrl+Z");
    QCOMPARE(user.mission().site.elevation, "lost.tif");
  }
};

SUNWARD_SUITE(DownloadingTest);

}  // namespace sunward::test

#include "downloading_test.moc"
