#include <algorithm>
#include <atomic>
#include <cmath>
#include <set>

#include "planner/mission/mission_file.h"
#include "planner/pipeline.h"
#include "tests/support/refereed_flight.h"
#include "tests/support/suite.h"
#include "tests/support/terrain_mission.h"

namespace sunward::test {

/// The recommended plan on real terrain: good, steady and calm.
class RecommendedTest : public QObject {
  Q_OBJECT

  static Mission mission_in(const std::filesystem::path& file,
                            const std::vector<std::string>& settings = {}) {
    return load_mission(source_folder() / file, settings).mission;
  }
  static Mission cabeus(const std::vector<std::string>& settings = {}) {
    return mission_in("sample_missions/cabeus.json", settings);
  }

  Plan plan_of(const Mission& mission) { return pipeline_.plan(mission, PlanMethod::optimal, {}); }
  double value_of(const Mission& mission) {
    const Plan plan = plan_of(mission);
    return plan.expectation ? plan.expectation->expected_value : 0;
  }

  /// Over flights with one halt of the first kind, somewhere along the route.
  double share_of_drives_on_route(const Mission& mission, const Plan& plan) {
    constexpr int kFlights = 40;
    std::set<CellIndex> route;
    for (const PlanStep& step : plan.steps) route.insert(step.state.cell);
    const auto policy = pipeline_.policy(mission, PolicyKind::optimal, {});
    double sum = 0;
    for (int flight = 0; flight < kFlights; ++flight) {
      const TrialLog log =
          fly_with_faults(*policy, {{plan.total_distance_m * (flight + 0.5) / kFlights}}, {});
      double drives = 0;
      double on_route = 0;
      for (auto step = std::ranges::find(log.steps, ActionKind::fault, &TrialStep::action);
           step + 1 < log.steps.end(); ++step) {
        if (step->action != ActionKind::drive) continue;
        ++drives;
        on_route += route.contains((step + 1)->state.cell);
      }
      sum += drives > 0 ? on_route / drives : 1;
    }
    return sum / kFlights;
  }

  Pipeline pipeline_;

 private slots:
  void init() { SUNWARD_NEEDS_SHARED(); }

  void cabeus_earns_what_a_fine_table_did() {
    const Expectation expectation = plan_of(cabeus()).expectation.value();
    QVERIFY(expectation.expected_value >= 3.9 && expectation.mission_risk <= 0.02);
  }

  // 2.0663 is from the model checker PRISM, which may toss coins and waits in whole hours.
  void the_corridor_is_near_its_optimum() {
    const double value =
        value_of(load_mission(shared_folder() / "missions/corridor/mission.json").mission);
    QVERIFY2(value >= 0.994 * 2.0663, qPrintable(QString::number(value)));
  }

  void science_in_many_short_parts_earns_as_much_as_whole() {
    const double whole = value_of(hard_mission("split_5"));
    const Expectation parts = plan_of(hard_mission("split_160")).expectation.value();
    QVERIFY(parts.expected_value >= 0.99 * 32 * whole);
    QVERIFY(parts.value_upper_bound >= 32 * whole);
  }

  void optional_parts_are_done_as_far_as_the_bound_allows() {
    const Plan plan = plan_of(hard_mission("many_optional"));
    QVERIFY(plan.expectation->expected_value >= 50 && plan.mission_risk() <= 0.02);
  }

  void a_bigger_panel_never_earns_much_less() {
    double most = 0;
    for (const double area_m2 : {0.859, 0.863, 0.867, 0.871}) {
      Mission mission = hard_mission("bigger_panel");
      mission.rover.panel_area_m2 = area_m2;
      const double value = value_of(mission);
      QVERIFY2(value >= 0.99 * most, qPrintable(QString::number(area_m2)));
      most = std::max(most, value);
    }
  }

  void a_looser_bound_earns_more() {
    double last = 0;
    for (const double bound : {0.005, 0.01, 0.02, 0.05, 0.1}) {
      Mission mission = cabeus();
      mission.planner.risk_bound = bound;
      const Plan plan = plan_of(mission);
      QVERIFY(plan.mission_risk() <= bound && plan.expectation->expected_value > last);
      last = plan.expectation->expected_value;
    }
  }

  void tight_missions_earn_nearly_what_more_effort_finds() {
    for (const int seed : {1, 2, 4}) {
      Mission mission = tight_mission(seed, 1e5);
      const Expectation usual = plan_of(mission).expectation.value();
      mission.planner.effort = Effort::thorough;
      const double best = value_of(mission);
      QVERIFY2(usual.expected_value >= 0.99 * best, qPrintable(QString::number(seed)));
      QVERIFY(usual.value_upper_bound >= best);
    }
  }

  void steps_that_are_given_are_used() {
    const Resolution used = plan_of(cabeus({"planner.time_step_s=900", "planner.energy_step_wh=33",
                                            "planner.node_spacing_m=480"}))
                                .settings;
    QVERIFY(used.time_step_s == 900 && used.energy_step_wh == 33 && used.node_spacing_m == 480);
  }

  void each_rough_plan_keeps_the_bound_and_the_last_is_no_worse() {
    std::vector<Plan> rough;
    const Mission mission = mission_in("sample_missions/practice.json");
    const Plan plan = pipeline_.vetted_plan(mission, PlanMethod::optimal, {},
                                            [&](Plan one) { rough.push_back(std::move(one)); });
    // The last lacks only its rules.
    QVERIFY(!rough.back().is_rough && rough.back().mission_risk() == plan.mission_risk());
    rough.pop_back();
    QVERIFY(rough.size() >= 2 && !plan.is_rough);
    for (const Plan& one : rough) {
      QVERIFY(one.is_rough && one.mission_risk() <= mission.planner.risk_bound);
      QVERIFY(plan.expectation->expected_value >= 0.995 * one.expectation->expected_value);
    }
  }

  void new_names_recompute_nothing() {
    Mission mission = cabeus();
    plan_of(mission);
    mission.name = mission.notes = mission.waypoints[0].name = mission.havens[0].name =
        mission.faults[0].name = "New";
    std::atomic<bool> has_planned = false;
    const JobControl control(
        [&](std::string_view stage, double) { has_planned = has_planned || stage == "Planning"; });
    QCOMPARE(pipeline_.policy(mission, PolicyKind::optimal, control)->inputs().mission.name, "New");
    QVERIFY(!has_planned);

    const auto world = pipeline_.world(mission, {});
    mission.waypoints[0].at = mission.waypoints[1].at;
    pipeline_.plan(mission, PlanMethod::optimal, control);
    QVERIFY(has_planned && pipeline_.world(mission, {}) == world);
  }

  void a_teams_plan_is_calm_kept_to_and_borne_out_by_the_referee_data() {
    QTest::addColumn<double>("least_value");
    QTest::newRow("first_try") << 1.99;
    QTest::newRow("direct_to_earth") << 8.9;
    QTest::newRow("two_lunar_days") << 9.25;
  }
  void a_teams_plan_is_calm_kept_to_and_borne_out_by_the_referee() {
    constexpr int kFlights = 300;
    QFETCH(double, least_value);
    const Mission mission =
        mission_in(std::string("tests/planner/missions/team/") + QTest::currentDataTag() + ".json");
    const Plan plan = plan_of(mission);
    QVERIFY(plan.expectation->expected_value >= least_value);
    for (std::size_t i = 0; i + 1 < plan.steps.size(); ++i) {
      const double length_s = plan.steps[i + 1].state.time - plan.steps[i].state.time;
      if (plan.steps[i].action == ActionKind::wait) QVERIFY(length_s >= 600);
      if (plan.steps[i].action == ActionKind::sleep) QVERIFY(length_s >= 3600);
    }
    const double share = share_of_drives_on_route(mission, plan);
    qInfo("After a halt, %.1f %% of the drives are on the route", 100 * share);
    QVERIFY(share >= 0.9);

    Referee referee(as_stated(mission), with_variant(pipeline_.site(mission, {}), {}));
    referee.follow_the_sun();
    const RefereedFlights flights =
        fly_refereed(*pipeline_.policy(mission, PolicyKind::optimal, {}), referee, kFlights);
    QCOMPARE(flights.objection, "");
    QVERIFY(!is_too_many(flights.lost, kFlights, plan.mission_risk()));
    for (std::size_t i = 0; i < flights.waypoint_shares.size(); ++i) {
      const auto missed = std::lround(kFlights * (1 - flights.waypoint_shares[i]));
      QVERIFY(!is_too_many(missed, kFlights, 1 - plan.expectation->waypoint_chances[i]));
    }
  }
};

SUNWARD_SUITE(RecommendedTest);

}  // namespace sunward::test

#include "recommended_test.moc"
