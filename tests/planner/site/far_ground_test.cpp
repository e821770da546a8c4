#include <cmath>

#include "planner/site/light_maps.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

using namespace test;

class FarGroundTest : public QObject {
  Q_OBJECT

  std::unique_ptr<MapFolder> folder_;
  Mission mission_;
  QByteArray usual_data_;

  static double plain_m(double x_m, double y_m) {
    return 500 + 60 * std::sin(x_m / 7000) + 60 * std::cos(y_m / 9000);
  }

  void write_site(const Surface& surface) {
    const RasterForm site{
        .transform = {20'000, 200, 0, 50'000, 0, -200}, .columns = 200, .rows = 200};
    mission_.site.elevation = write_raster(*folder_ / "site.tif", site, surface);
  }

  // A wall of mountains all around, 100 km away.
  void install_wide_map() const {
    const RasterForm wide{
        .transform = {-400e3, 2000, 0, 400e3, 0, -2000}, .columns = 400, .rows = 400};
    write_raster(*folder_ / "south_pole_240m.tif", wide, [](double x, double y) {
      const double beyond_m = std::hypot(x - 40e3, y - 30e3) - 100e3;
      return plain_m(x, y) + 10'000 * std::exp(-std::pow(beyond_m / 20e3, 2));
    });
  }

  static float brightest(const Site& site) { return std::ranges::max(site.light->visible.sums()); }

 private slots:
  void initTestCase() {
    usual_data_ = qgetenv("SUNWARD_DATA");
    qunsetenv("SUNWARD_DATA");
  }
  void cleanupTestCase() { qputenv("SUNWARD_DATA", usual_data_); }
  void init() {
    folder_ = std::make_unique<MapFolder>();
    mission_ = mission_on("");
    mission_.file = *folder_ / "mission.json";
    mission_.site.open_sky = false;
    mission_.end_time = mission_.start.time + 30 * kSecondsPerDay;
    write_site(plain_m);
  }

  void without_the_wide_map_light_is_refused_and_the_map_is_asked_for() {
    std::string wanted;
    try {
      uncached_site(mission_);
    } catch (const MissingFileError& error) {
      wanted = error.wanted();
      SUNWARD_VERIFY_HAS(error.what(), "site.open_sky");
    }
    QCOMPARE(wanted, "south_pole_240m.tif");
    QCOMPARE(load_ground(mission_, {}, {}).terrain->slope_deg.size(), 50U);
  }

  void an_open_sky_serves_no_other_mission() {
    Mission open = mission_;
    open.site.open_sky = true;
    const Site site = load_site(open, {}, {});
    SUNWARD_VERIFY_REFUSED(load_site(mission_, {}, {}, &site), "the terrain ends");
    SUNWARD_VERIFY_REFUSED(load_site(mission_, {}, {}), "the terrain ends");
  }

  void ready_made_light_needs_no_far_ground() {
    Mission open = mission_;
    open.site.open_sky = true;
    mission_.site.illumination = {.index =
                                      write_light_maps(uncached_site(open), *folder_ / "a", {})};
    QVERIFY(brightest(uncached_site(mission_)) > 10);
  }

  void the_wide_map_casts_its_shadows_unless_the_sky_is_open() {
    install_wide_map();
    const float shaded = brightest(uncached_site(mission_));
    mission_.site.open_sky = true;
    QVERIFY(shaded < brightest(uncached_site(mission_)) - 5);
  }

  void a_raster_smaller_than_a_wide_pixel_is_still_held_to_its_level() {
    install_wide_map();
    for (const double offset_m : {0, 3000}) {
      const RasterForm small{
          .transform = {41'000, 100, 0, 32'000, 0, -100}, .columns = 20, .rows = 10};
      mission_.site.elevation =
          write_raster(*folder_ / "small.tif", small,
                       [=](double x, double y) { return plain_m(x, y) + offset_m; });
      const QString refusal = refusal_of([&] { return terrain_of(mission_); });
      QCOMPARE(refusal.contains("an offset of +300"), offset_m > 0);
      QCOMPARE(refusal.isEmpty(), offset_m == 0);
    }
  }

  void heights_that_the_wide_map_contradicts_are_refused() {
    install_wide_map();
    write_site([](double x, double y) { return 2 * plain_m(x, y); });
    SUNWARD_VERIFY_REFUSED(uncached_site(mission_), "by a factor of about 2");
    mission_.site.horizon_elevation = {"missing.tif"};
    SUNWARD_VERIFY_REFUSED(terrain_of(mission_), "by a factor of about 2");
    mission_.site.horizon_elevation.clear();
    write_site([](double x, double y) { return plain_m(x, y) + 600; });
    SUNWARD_VERIFY_REFUSED(uncached_site(mission_), "an offset of +600 m");
    mission_.site.open_sky = true;
    QCOMPARE(warnings_of(uncached_site(mission_)), "");
  }
};

SUNWARD_SUITE(FarGroundTest);

}  // namespace sunward

#include "far_ground_test.moc"
