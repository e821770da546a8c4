#include "planner/mission/mission_file.h"
#include "planner/model/placement.h"
#include "planner/pipeline.h"
#include "planner/trials/policy.h"
#include "tests/support/pixel_replay.h"
#include "tests/support/suite.h"
#include "tests/support/terrain_mission.h"

namespace sunward::test {

/// With default settings, what the model calls safe is safe on the pixels and by the minute.
class TrueRiskTest : public QObject {
  Q_OBJECT

  static constexpr int kFlights = 100;

  struct Replayed {
    int safe = 0;
    int doomed = 0;
    std::string objection;
  };

  Replayed replayed(const Mission& mission) {
    const auto policy = pipeline_.policy(mission, PolicyKind::optimal, {});
    const PixelReplay replay(mission, pipeline_.site(mission, {}));
    Replayed found;
    for (int number = 0; number < kFlights; ++number) {
      const TrialLog flight = replay_trial(*policy, 1, number, {});
      if (flight.outcome.loss != LossCause::none) continue;
      ++found.safe;
      if (const std::string objection = replay.objection_to(flight); !objection.empty()) {
        ++found.doomed;
        found.objection = objection;
      }
    }
    return found;
  }

  double expected_value(const Mission& mission) {
    return pipeline_.plan(mission, PlanMethod::optimal, {}).expectation.value().expected_value;
  }

  Pipeline pipeline_;

 private slots:
  void init() { SUNWARD_NEEDS_SHARED(); }

  void flights_of_the_hard_missions_survive_data() {
    QTest::addColumn<std::vector<std::string>>("settings");
    for (const char* name : {"no_slack", "coarse_cells", "site_alone", "loose_retreat"}) {
      QTest::newRow(name) << std::vector<std::string>{};
    }
    // Nodes further apart save a minute, and the drives between them are the same.
    QTest::newRow("steep_pixels") << std::vector<std::string>{"planner.node_spacing_m=100"};
  }
  void flights_of_the_hard_missions_survive() {
    QFETCH(std::vector<std::string>, settings);
    const Replayed found = replayed(hard_mission(QTest::currentDataTag(), settings));
    QCOMPARE(found.objection, "");
    QVERIFY(found.safe >= 0.85 * kFlights);
  }

  void the_replay_catches_light_that_is_held_for_an_hour() {
    const Replayed found = replayed(hard_mission(
        "no_slack", {"site.illumination.between=held", "site.true_sun_distance=false"}));
    QVERIFY(found.doomed >= 10);
  }

  void flights_of_random_missions_survive() {
    for (const int seed : {0, 1, 2, 4, 7}) {
      Mission mission = terrain_mission(seed, 2e5, 1.5);
      if (seed % 2 == 0) mission.rover.drive_needs_earth = true;
      const Replayed found = replayed(mission);
      QCOMPARE(found.objection, "");
      QVERIFY(found.safe >= 0.85 * kFlights);
    }
  }

  void the_least_light_costs_next_to_no_science() {
    const double moments = expected_value(hard_mission(
        "no_slack", {"site.illumination.between=held", "site.illumination.step_s=120"}));
    QVERIFY(expected_value(hard_mission("no_slack")) >= 0.98 * moments);
  }

  void a_site_alone_gets_the_shadows_of_the_wide_map() {
    const Site alone = pipeline_.site(hard_mission("site_alone"), {});
    const auto light_with = [](const std::string& setting) {
      return load_site(hard_mission("site_alone", {setting}), {}, {}).light->visible;
    };
    QVERIFY(alone.light->visible ==
            light_with(R"(site.horizon_elevation=["south_pole_240m.tif"])"));
    QVERIFY(alone.light->visible != light_with("site.open_sky=true"));
    QVERIFY(alone.warnings.empty());
  }

  void a_thin_wall_is_not_driven_through() {
    const Plan plan = pipeline_.plan(hard_mission("thin_keep_out"), PlanMethod::risk_agnostic, {});
    QCOMPARE(plan.status, PlanStatus::infeasible);
  }

  void a_crater_floor_is_no_haven_unless_its_date_says_so() {
    Mission mission = hard_mission("no_slack");
    mission.havens = {{.at = mission.waypoints[2].at, .energy_wh = 300}};
    QCOMPARE(last_time(mission), mission.end_time + 2551443);
    QCOMPARE(pipeline_.plan(mission, PlanMethod::risk_bounded, {}).status, PlanStatus::infeasible);
    mission.havens[0].by = mission.start.time + 20 * kSecondsPerHour;
    QVERIFY(pipeline_.plan(mission, PlanMethod::risk_bounded, {}).status != PlanStatus::infeasible);
  }
};

SUNWARD_SUITE(TrueRiskTest);

}  // namespace sunward::test

#include "true_risk_test.moc"
