#include <fstream>

#include "planner/model/placement.h"
#include "planner/model/solar_panel.h"
#include "planner/site/light_maps.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

using namespace test;

class ReadyLightTest : public QObject {
  Q_OBJECT

  std::unique_ptr<MapFolder> folder_;
  Mission mission_;

  // A shadow's edge that runs across the region, in fifths of the disk, and moves each hour.
  static double fraction_at(double x_m, int hour) {
    return std::clamp(std::floor((x_m - 41'400) / 100) - hour, 0.0, 5.0) / 5;
  }

  void write_index(const std::vector<int>& hours) const {
    std::ofstream index(*folder_ / "times.csv");
    index << "fname,unix_timestamp_s\n";
    for (const int hour : hours) index << hour << ".tif," << 1'885'000'000 + 3600 * hour << '\n';
  }

  void write_maps(const RasterForm& form, const std::function<double(double x_m, int hour)>& value,
                  const std::string& place = "maps/") const {
    for (int hour = 0; hour < 6; ++hour) {
      write_raster(*folder_ / (place + std::to_string(hour) + ".tif"), form,
                   [&](double x_m, double /*y_m*/) { return value(x_m, hour); });
    }
  }

  Site read_in_units(const RasterForm& form, double whole_disk, double full_sun) {
    write_maps(form, [&](double x_m, int hour) { return whole_disk * fraction_at(x_m, hour); });
    mission_.site.illumination.full_sun = full_sun;
    return uncached_site(mission_);
  }

  static bool holds(const Site& site, const std::function<double(double x_m, int hour)>& fraction) {
    for (int hour = 0; hour <= 4; ++hour) {
      const int sample = site.light->sample_at(1'885'000'000 + 3600 * hour + 60);
      for (CellIndex cell = 0; cell < 200; ++cell) {
        const double expected = fraction(site.terrain->grid.centre(cell).x_m, hour);
        if (std::abs(site.light->fraction(cell, sample) - expected) > 2e-5) return false;
      }
    }
    return true;
  }

 private slots:
  void init() {
    folder_ = std::make_unique<MapFolder>();
    std::filesystem::create_directory(*folder_ / "maps");
    mission_ = mission_on(write_raster(*folder_ / "ground.tif", {}, rolling_height_m));
    mission_.rover.max_slope_deg = 45;
    mission_.end_time = mission_.start.time + 4.5 * kSecondsPerHour;
    mission_.site.illumination = {
        .index = *folder_ / "times.csv", .full_sun = 1, .between = Between::held};
    write_index({0, 1, 2, 3, 4, 5});
    write_maps({}, fraction_at);
  }

  void light_in_other_units() {
    for (const auto& [type, whole_disk] :
         {std::pair{"Float32", 1.0}, {"Byte", 100.0}, {"Byte", 255.0}, {"Float32", 1367.0}}) {
      const Site site = read_in_units({.type = type}, whole_disk, whole_disk);
      QVERIFY(holds(site, fraction_at));
      QCOMPARE(warnings_of(site), "");
    }
    const Site scaled = read_in_units({.type = "Int16", .scale = 0.1}, 13'670, 1367);
    QVERIFY(holds(scaled, fraction_at));
    SUNWARD_VERIFY_HAS(facts_of(scaled), "5 light maps, holding from 2029-09-25 03:06 UTC");
  }

  void values_that_contradict_full_sun_are_reported() {
    SUNWARD_VERIFY_REFUSED(read_in_units({}, 100, 1), "reaches 100, but full_sun is 1");
    SUNWARD_VERIFY_REFUSED(read_in_units({}, 255, 100), "reaches 255, but full_sun is 100");
    SUNWARD_VERIFY_HAS(warnings_of(read_in_units({}, 1, 1367)), "never pass 1 ");
    SUNWARD_VERIFY_HAS(warnings_of(read_in_units({}, 100, 255)), "never pass 100 ");
    SUNWARD_VERIFY_REFUSED(read_in_units({.type = "Byte", .no_data = 255}, 255, 255),
                           "both full_sun and the map's no-data value");
  }

  void zero_as_no_data_is_shadow_with_a_warning() {
    const Site site = read_in_units({.type = "Byte", .no_data = 0}, 255, 255);
    QVERIFY(holds(site, fraction_at));
    QVERIFY(site.rasters->forbidden.empty());
    SUNWARD_VERIFY_HAS(warnings_of(site), "It is read as shadow");
  }

  void negative_and_unknown_light_block_the_cell() {
    write_maps({.no_data = 9}, [](double x_m, int hour) {
      return x_m == 41'150 && hour == 2 ? -1 : x_m == 41'350 ? 9 : 1;
    });
    const Site site = uncached_site(mission_);
    const auto blocked = blocked_cells(mission_, site);
    for (CellIndex cell = 0; cell < 200; ++cell) {
      QCOMPARE(blocked[cell] != Blockage::open, cell % 20 == 1 || cell % 20 == 3);
    }
    SUNWARD_VERIFY_HAS(warnings_of(site), "20 of the region's 200 cells");
  }

  void a_cell_has_the_least_of_the_pixels_that_reach_into_it() {
    const auto ramp = [](double x_m, int hour) { return (x_m - 39'000) / 5000 - 0.02 * hour; };
    for (const RasterForm& form :
         {RasterForm{.transform = {40'050, 100, 0, 33'050, 0, -100}, .columns = 35},
          RasterForm{.transform = {40'000, 400, 0, 33'000, 0, -400}, .columns = 9, .rows = 8},
          RasterForm{.transform = {40'900, 25, 0, 32'100, 0, -25}, .columns = 90, .rows = 50}}) {
      write_maps(form, ramp);
      const auto in_leftmost_pixel = [&](double x_m, int hour) {
        const double pixel = std::floor((x_m - 50 - form.transform[0]) / form.transform[1]);
        return ramp(form.transform[0] + (pixel + 0.5) * form.transform[1], hour);
      };
      QVERIFY(holds(uncached_site(mission_), in_leftmost_pixel));
    }
  }

  void by_default_a_step_has_the_lesser_of_two_neighbours() {
    const auto flicker = [](double x_m, int hour) { return fraction_at(x_m, hour * 3 % 5); };
    write_maps({}, flicker);
    mission_.site.illumination.between = IlluminationSpec().between;
    QVERIFY(holds(uncached_site(mission_), [&](double x_m, int hour) {
      return std::min(flicker(x_m, hour), flicker(x_m, hour + 1));
    }));
  }

  void an_index_out_of_order_is_repaired_and_maps_may_lie_beside_it() {
    write_index({3, 0, 5, 1, 4, 2});
    std::filesystem::remove_all(*folder_ / "maps");
    write_maps({}, fraction_at, "");
    QVERIFY(holds(uncached_site(mission_), fraction_at));
  }

  void light_is_never_invented() {
    write_index({0, 1, 3, 4, 5});
    SUNWARD_VERIFY_REFUSED(uncached_site(mission_),
                           "line 3: there is a gap from 2029-09-25T04:06:40Z to 2029-09-25T06:06");
    for (const std::vector<int>& hours : {std::vector{1, 2, 3, 4, 5}, {0, 1, 2, 3}, {0}}) {
      write_index(hours);
      SUNWARD_VERIFY_REFUSED(uncached_site(mission_), "but the mission needs light from");
    }
    write_index({0, 1, 2, 3, 4, 5});
    Mission later = mission_;
    later.havens = {{.at = mission_.start.at, .by = mission_.start.time + kSecondsPerDay}};
    SUNWARD_VERIFY_REFUSED(uncached_site(later), "until 2029-09-26T03:06:40Z");
    later.havens[0].by.reset();
    const Site undated = uncached_site(later);
    SUNWARD_VERIFY_HAS(warnings_of(undated), "That time counts as dark");
    QVERIFY(holds(undated, fraction_at));
    QCOMPARE(undated.light->until, last_time(later));
    QCOMPARE(undated.light->times.back(), mission_.start.time + 6 * kSecondsPerHour);
    QCOMPARE(undated.light->visible.sums(), undated.light->visible.sums(6));

    std::filesystem::remove(*folder_ / "maps/2.tif");
    SUNWARD_VERIFY_REFUSED(uncached_site(mission_), "line 4: the map \"2.tif\" is neither");
    write_maps({.transform = {0, 100, 0, 0, 0, -100}}, fraction_at);
    SUNWARD_VERIFY_REFUSED(uncached_site(mission_), "0.tif: site.illumination.index: it has no da");
  }

  void written_maps_read_back_to_the_light_and_power_that_plans_used_data() {
    QTest::addColumn<bool>("is_least");
    QTest::addColumn<bool>("is_true_distance");
    QTest::newRow("by default") << true << true;
    QTest::newRow("least, at a flat 1367") << true << false;
    QTest::newRow("as in the paper") << false << false;
  }
  void written_maps_read_back_to_the_light_and_power_that_plans_used() {
    QFETCH(bool, is_least);
    QFETCH(bool, is_true_distance);
    Mission mission = mission_on(mission_.site.elevation);
    const Between between = is_least ? Between::least : Between::held;
    mission.site.illumination = {.between = between};
    mission.site.true_sun_distance = is_true_distance;
    mission.end_time = mission.start.time + 0.25 * kSecondsPerDay;
    mission.havens = {{.at = mission.start.at, .by = mission.end_time + 5 * kSecondsPerDay}};
    mission.margins.horizon_deg = 0.5;
    mission.rover.panel_mount = PanelMount::vertical;
    mission.rover.panel_faces_deg = {90, 180, 270};
    const Site computed = uncached_site(mission);
    mission.site.illumination = {.index = write_light_maps(computed, *folder_ / "out/new", {}),
                                 .between = between};
    const Site read = uncached_site(mission);
    QVERIFY(read.light->times == computed.light->times);
    QVERIFY(read.light->visible == computed.worst.light->visible);
    QVERIFY(read.light->visible != computed.light->visible);
    QCOMPARE(warnings_of(read), "");
    mission.margins.horizon_deg = 0.6;
    SUNWARD_VERIFY_REFUSED(load_site(mission, {}, {}, &read), "no horizon to change");
    const SolarPanel planned(mission, worst_case(computed));
    const SolarPanel again(mission, read);
    for (int sample = 0; sample < read.light->sample_count(); ++sample) {
      for (CellIndex cell = 0; cell < 200; cell += 9) {
        QCOMPARE(again.supply_w(cell, 3, sample), planned.supply_w(cell, 3, sample));
      }
    }
  }

  void written_maps_keep_unknown_cells_unknown() {
    write_maps({}, [](double x_m, int hour) { return x_m == 41'150 && hour == 2 ? -1 : 1; });
    const Site first = uncached_site(mission_);
    mission_.site.illumination = {.index = write_light_maps(first, *folder_ / "out", {})};
    QVERIFY(!first.rasters->forbidden.empty());
    QVERIFY(uncached_site(mission_).rasters->forbidden == first.rasters->forbidden);
  }

  void one_fine_pixel_forbids_or_slows_its_cell() {
    const RasterForm fine{
        .transform = {41'000, 10, 0, 32'000, 0, -10}, .columns = 200, .rows = 100};
    const auto with_spot = [&](const char* name, double spot, double elsewhere) {
      return write_raster(*folder_ / name, fine, [=](double x, double y) {
        return x == 41'215 && y == 31'875 ? spot : elsewhere;
      });
    };
    mission_.keep_out = {{.raster = with_spot("nogo.tif", 1, 0)}};
    mission_.site.speed_raster = with_spot("sand.tif", 0.25, 1);
    mission_.faults = {{}, {.rate_raster = with_spot("rocks.tif", 101, 1)}};
    const SiteRasters rasters = *uncached_site(mission_).rasters;
    for (CellIndex cell = 0; cell < 200; ++cell) {
      QCOMPARE(rasters.forbidden.at(cell) != 0, cell == 22);
      QCOMPARE(rasters.speed_factor.at(cell), cell == 22 ? 0.25F : 1.0F);
      QCOMPARE(rasters.fault_rate_factor.at(1).at(cell), cell == 22 ? 2.0F : 1.0F);
    }
    mission_.site.speed_raster = with_spot("percent.tif", 25, 100);
    SUNWARD_VERIFY_REFUSED(uncached_site(mission_), "1 for full speed, not 100");
  }
};

SUNWARD_SUITE(ReadyLightTest);

}  // namespace sunward

#include "ready_light_test.moc"
