#include <fstream>

#include "planner/core/operating_system.h"
#include "planner/core/user_folders.h"
#include "planner/site/light_layers.h"
#include "planner/site/survey.h"
#include "tests/support/map_files.h"
#include "tests/support/random_mission.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

using namespace test;

class SiteTest : public QObject {
  Q_OBJECT

  MapFolder folder_;
  Mission mission_;
  bool has_searched_ = false;

  std::string write_ground(const char* name, double relief) const {
    return write_raster(folder_ / name, {},
                        [=](double x, double y) { return relief * rolling_height_m(x, y); });
  }

  PackedMaps light_through_cache() {
    has_searched_ = false;
    const JobControl control([&](std::string_view stage, double /*fraction*/) {
      if (stage == "Searching horizons") has_searched_ = true;
    });
    return load_site(mission_, {}, control).light->visible;
  }

 private slots:
  void init() {
    std::filesystem::remove_all(user_cache_folder());
    mission_ = mission_on(write_ground("ground.tif", 1));
  }

  void horizons_are_cached_by_content() {
    const PackedMaps first = light_through_cache();
    QVERIFY(has_searched_);
    QVERIFY(light_through_cache() == first && !has_searched_);
    mission_.site.elevation = write_ground("copy.tif", 1);
    QVERIFY(light_through_cache() == first && !has_searched_);
    mission_.site.illumination.height_m = 30;
    QVERIFY(light_through_cache() != first && has_searched_);
  }

  void an_outdated_cache_is_not_believed() {
    const PackedMaps first = light_through_cache();
    // The same name, size and date.
    const auto date = std::filesystem::last_write_time(mission_.site.elevation);
    std::filesystem::last_write_time(write_ground("ground.tif", 2), date);
    const PackedMaps second = light_through_cache();
    QVERIFY(second != first);
    QVERIFY(second == uncached_site(mission_).light->visible);
  }

  void a_damaged_cache_is_rebuilt() {
    const PackedMaps first = light_through_cache();
    for (const auto& file : std::filesystem::directory_iterator(user_cache_folder() / "horizons")) {
      std::fstream(file.path()).seekp(std::streamoff(file.file_size() / 3)) << "damage";
    }
    QVERIFY(light_through_cache() == first && has_searched_);
    QVERIFY(light_through_cache() == first && !has_searched_);
  }

  void without_the_cache_nothing_is_written() {
    uncached_site(mission_);
    QVERIFY(!std::filesystem::exists(user_cache_folder()));
  }

  void an_edit_recomputes_only_what_it_touches() {
    const Site first = load_site(mission_, {}, {});
    mission_.rover.battery_wh *= 2;
    QCOMPARE(load_site(mission_, {}, {}, &first).light.get(), first.light.get());
    mission_.end_time += kSecondsPerDay;
    const Site longer = load_site(mission_, {}, {}, &first);
    QVERIFY(longer.light != first.light && longer.horizons == first.horizons);
    write_ground("ground.tif", 2);
    QCOMPARE(load_site(mission_, {}, {}, &longer).terrain->elevation_m[0],
             2 * first.terrain->elevation_m[0]);
  }

  void every_stage_can_be_cancelled() {
    mission_.link = LinkSpec{};
    for (const std::string_view last :
         {"Reading the terrain around", "Searching horizons", "Computing light", "Finding Earth"}) {
      JobControl control;
      control = JobControl([&](std::string_view stage, double /*fraction*/) {
        if (stage == last) control.cancel();
      });
      QVERIFY_THROWS_EXCEPTION(Cancelled, load_site(mission_, {.use_cache = false}, control));
    }
  }

  void what_is_past_the_memory_budget_is_refused_as_estimated() {
    const LightCost cost = estimate_light_cost(mission_, {});
    const auto with_room_for = [&](double share) {
      release_free_memory();
      return RunOptions{.memory_budget_bytes =
                            std::size_t(resident_bytes() + share * cost.memory_bytes)};
    };
    QVERIFY_THROWS_EXCEPTION(LimitError, load_site(mission_, with_room_for(0.9), {}));
    const Site site = load_site(mission_, with_room_for(1.1), {});
    QCOMPARE(cost.grid, site.terrain->grid);
    QCOMPARE(cost.sample_count, site.light->sample_count());
  }

  void layers_over_time_are_as_worked_out_by_hand() {
    ToyMission toy = flat_mission(2, 1, 10);
    toy.set_light(0, 2, 4, 1);
    toy.set_light(0, 4, 5, 0.2);
    const Site site = toy.site();
    SUNWARD_COMPARE_NEAR(mean_irradiance_w_m2(site, toy.hour(2.5), toy.hour(10))[0],
                         1367 * 1.7 / 7.5, 1e-3);
    QCOMPARE(longest_darkness_h(site, toy.hour(0), toy.hour(9.5)), (Layer<float>{5.5, 9.5}));
  }

  void the_calendar_counts_the_lit_cells() {
    const Light light = *load_site(mission_, {}, {}).light;
    const LightCalendar calendar = light_calendar(mission_, mission_.start.time, mission_.end_time,
                                                  mission_.site.illumination.step_s, {}, {});
    QVERIFY(calendar.times == light.times);
    for (int sample = 0; sample < light.sample_count(); ++sample) {
      int lit = 0;
      for (CellIndex cell = 0; cell < 200; ++cell) lit += int(light.fraction(cell, sample) >= 0.3);
      SUNWARD_COMPARE_NEAR(calendar.lit_share[sample], lit / 200.0, 1e-6);
    }
  }
};

SUNWARD_SUITE(SiteTest);

}  // namespace sunward

#include "site_test.moc"
