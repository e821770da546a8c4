#include <cmath>

#include "planner/model/solar_panel.h"
#include "planner/site/light_times.h"
#include "planner/sky/illumination.h"
#include "tests/support/map_files.h"
#include "tests/support/suite.h"

namespace sunward {

using namespace test;

class LeastLightTest : public QObject {
  Q_OBJECT

  MapFolder folder_;
  Mission mission_;

  // Posts make a skyline with teeth, whose shadows pass within an hour.
  static double spiky_height_m(double x_m, double y_m) {
    const double noise = noise_at(x_m, y_m);
    return 0.02 * rolling_height_m(x_m, y_m) + (noise > 0.95 ? 25 : 0);
  }

 private slots:
  void init() {
    const RasterForm near_pole{.transform = {-2000, 100, 0, 3000, 0, -100}, .unit = "m"};
    mission_ = mission_on(write_raster(folder_ / "ground.tif", near_pole, spiky_height_m));
    mission_.site.bounds_m = {-500, 1000, 500, 2000};
    mission_.site.illumination = {};
    mission_.link = LinkSpec{};
    mission_.start.time = 1'888'000'000;
    mission_.end_time = mission_.start.time + 30 * kSecondsPerDay;
  }

  void a_step_has_the_least_sun_and_earth_of_its_moments_data() {
    QTest::addColumn<double>("step_s");
    QTest::newRow("five minutes") << 300.0;
    QTest::newRow("an hour") << 3600.0;
    QTest::newRow("half a day") << 43200.0;
  }
  void a_step_has_the_least_sun_and_earth_of_its_moments() {
    QFETCH(double, step_s);
    const auto horizons = uncached_site(mission_).horizons;
    SampleTimes steps = SampleTimes::covering(mission_.start.time, mission_.end_time, step_s);
    steps.is_least = true;
    const SampleTimes moments = SampleTimes::covering(steps.starts.front(), steps.until, 60);
    const Light light = sunlight(*horizons, steps, {});
    const Light exact = sunlight(*horizons, moments, {});
    const EarthView earth = earth_view(*horizons, steps, 1, {});
    const EarthView exact_earth = earth_view(*horizons, moments, 1, {});
    int dips = 0;
    int earth_changes = 0;
    for (int sample = 0; sample < steps.count(); ++sample) {
      const int first = exact.sample_at(steps.starts[sample]);
      const int last = exact.sample_at(steps.end_of(sample));
      for (CellIndex cell = 0; cell < light.cell_count; ++cell) {
        double least = 1;
        bool sees_earth = true;
        for (int moment = first; moment <= last; ++moment) {
          least = std::min(least, exact.fraction(cell, moment));
          sees_earth = sees_earth && exact_earth.is_visible(cell, moment);
        }
        // The disk's share is tabulated in steps of 0.0006.
        QVERIFY(light.fraction(cell, sample) <= least + 0.0007);
        QVERIFY(light.fraction(cell, sample) >= least - 0.1);
        QCOMPARE(earth.is_visible(cell, sample), sees_earth);
        dips += least < std::min(exact.fraction(cell, first), exact.fraction(cell, last));
        earth_changes += sees_earth != exact_earth.is_visible(cell, first);
      }
    }
    QVERIFY2(dips > 50 && earth_changes > 20,
             qPrintable(QString("%1, %2").arg(dips).arg(earth_changes)));
  }

  void steps_are_as_fine_as_the_size_allows() {
    mission_.end_time = mission_.start.time + 3 * kSecondsPerDay;
    mission_.havens = {{.at = mission_.start.at}};
    const auto steps_s = [&](int side) {
      const SampleTimes times = light_times(mission_, {.columns = side, .rows = side});
      const int last = times.count() - 1;
      return std::pair(times.end_of(0) - times.starts[0], times.until - times.starts[last]);
    };
    QCOMPARE(steps_s(20), std::pair(120.0, 1800.0));
    QCOMPARE(steps_s(100), std::pair(300.0, 1800.0));
    QCOMPARE(steps_s(2000), std::pair(3600.0, 3600.0));
    mission_.site.illumination.step_s = 60;
    QCOMPARE(steps_s(20), std::pair(60.0, 60.0));
    mission_.site.illumination = {.between = Between::held};
    QCOMPARE(steps_s(20), std::pair(3600.0, 3600.0));
  }

  void close_times_get_the_positions_of_the_ephemeris() {
    const std::vector<UnixTime> times = SampleTimes::covering(1.9e9, 1.9e9 + 3e6, 1000).starts;
    for (const Ephemeris body : {sun_position, earth_position}) {
      const std::vector<MoonFixed> found = positions_at(times, body, {});
      for (std::size_t i = 0; i < times.size(); ++i) {
        const MoonFixed exact = body(times[i]);
        QVERIFY(std::hypot(found[i].x_m - exact.x_m, found[i].y_m - exact.y_m,
                           found[i].z_m - exact.z_m) < 3e-8 * exact.distance_m());
      }
    }
  }

  // Earth is 0.98330 AU from the Sun on 2029-01-02 and 1.01671 AU on 2029-07-06. The Moon is
  // within 0.0026 AU of it.
  void the_sun_stands_at_its_true_distance() {
    for (const auto& [time, au] : {std::pair(1'862'071'200.0, 0.98330), {1'878'008'400, 1.01671}}) {
      mission_.start.time = time;
      mission_.end_time = time + kSecondsPerHour;
      mission_.site.true_sun_distance = true;
      SUNWARD_COMPARE_NEAR(uncached_site(mission_).whole_disk_w_m2(0), 1361 / (au * au), 7.5);
      mission_.site.true_sun_distance = false;
      QCOMPARE(uncached_site(mission_).whole_disk_w_m2(0), 1367.0);
    }
  }

  void fixed_panels_never_get_more_than_in_any_minute() {
    mission_.end_time = mission_.start.time + 5 * kSecondsPerDay;
    Mission by_the_minute = mission_;
    by_the_minute.site.illumination = {.step_s = 60, .between = Between::held};
    const Site site = uncached_site(mission_);
    const Site exact = uncached_site(by_the_minute);
    for (const PanelMount mount : {PanelMount::horizontal, PanelMount::vertical}) {
      mission_.rover.panel_mount = mount;
      mission_.rover.panel_faces_deg = {90, 180, 270};
      const SolarPanel panel(mission_, site);
      const SolarPanel exact_panel(mission_, exact);
      int compared = 0;
      for (int minute = 0; minute < exact.light->sample_count(); ++minute) {
        const int sample = site.light->sample_at(exact.light->times[minute]);
        for (CellIndex cell = 0; cell < 100; cell += 7) {
          if (exact.light->fraction(cell, minute) < 1) continue;
          const int heading = minute % (kParked + 1);
          QVERIFY(panel.supply_w(cell, heading, sample) <=
                  exact_panel.supply_w(cell, heading, minute) + 1e-5);
          compared += exact_panel.supply_w(cell, heading, minute) > 0;
        }
      }
      QVERIFY(compared > 1000);
    }
  }
};

SUNWARD_SUITE(LeastLightTest);

}  // namespace sunward

#include "least_light_test.moc"
