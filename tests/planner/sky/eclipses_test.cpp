#include "planner/core/time_text.h"
#include "planner/sky/eclipse.h"
#include "planner/sky/illumination.h"
#include "tests/support/map_files.h"
#include "tests/support/suite.h"

namespace sunward::test {

class EclipsesTest : public QObject {
  Q_OBJECT

  // At the middle of the near side.
  static double hidden(const char* from, double for_s = 0) {
    const UnixTime time = parse_time(from);
    return eclipsed_share({}, {0, 2 * kMoonRadiusM, 100, 1, 1}, sun_position(time), time,
                          time + for_s);
  }

 private slots:
  // The times are from NASA's catalogue of lunar eclipses (Espenak and Meeus).
  void the_sun_is_hidden_when_the_almanac_says() {
    for (const char* greatest : {"2028-12-31 16:52", "2029-06-26 03:22", "2029-12-20 22:42"}) {
      QCOMPARE(hidden(greatest), 1);
    }
    QCOMPARE(hidden("2029-12-20 19:40"), 0);
    QVERIFY(hidden("2029-12-20 21:00") > 0.1 && hidden("2029-12-20 21:00") < 0.9);
    QCOMPARE(hidden("2029-12-21 01:45"), 0);
    // The next two full Moons pass clear of Earth's shadow.
    QCOMPARE(hidden("2029-12-22 00:00", 60 * kSecondsPerDay), 0);
  }

  void an_eclipse_between_two_maps_darkens_the_first() {
    const MapFolder folder;
    Mission mission = mission_on(write_raster(folder / "ground.tif", {}, rolling_height_m));
    mission.site.illumination.height_m = 300;
    mission.start.time = parse_time("2029-12-20 06:00");
    mission.end_time = mission.start.time + kSecondsPerDay;
    const Site site = uncached_site(mission);
    const Light& light = *site.light;
    const int during = light.sample_at(parse_time("2029-12-20 22:42"));
    QCOMPARE(hidden(iso_time(light.times[during]).c_str()), 0);
    QCOMPARE(hidden(iso_time(light.times[during + 1]).c_str()), 0);
    QCOMPARE(light.fraction(0, during - 1), 1);
    QCOMPARE(light.fraction(0, during), 0);
    QCOMPARE(light.fraction(0, during + 1), 1);
  }

  void the_sun_stays_within_the_latitude_that_permanent_shadow_assumes() {
    double most_deg = 0;
    for (UnixTime time = parse_time("1900-01-02"); time < parse_time("2099-12-30");
         time += 3 * kSecondsPerDay) {
      const MoonFixed sun = sun_position(time);
      most_deg =
          std::max(most_deg, std::asin(std::abs(sun.z_m) / sun.distance_m()) / kRadiansPerDegree);
    }
    qInfo("At most %.4f degrees", most_deg);
    QVERIFY2(most_deg > 1.58 && most_deg <= kGreatestSunLatitudeDeg,
             qPrintable(QString::number(most_deg)));
  }
};

SUNWARD_SUITE(EclipsesTest);

}  // namespace sunward::test

#include "eclipses_test.moc"
