#include "planner/advice/why_not.h"
#include "planner/answers/plan_answer.h"
#include "planner/answers/present.h"
#include "planner/mission/mission_file.h"
#include "planner/pipeline.h"
#include "planner/table/recovery_table.h"
#include "planner/trials/retreat_policy.h"
#include "tests/support/referee.h"
#include "tests/support/suite.h"
#include "tests/support/terrain_mission.h"

namespace sunward::test {

/// The sample missions, end to end through the pipeline.
class RealTerrainTest : public QObject {
  Q_OBJECT

  static Mission sample(const std::string& name, const std::vector<std::string>& settings = {}) {
    return load_mission(source_folder() / "sample_missions" / (name + ".json"), settings).mission;
  }

  std::string objection_to(const Plan& plan, Mission mission) {
    if (plan.settings.fault_tolerance == 0)
      mission.planner.node_spacing_m = plan.settings.node_spacing_m;
    const auto table = pipeline_.recovery(mission, {});
    return Referee(mission, pipeline_.site(mission, {}))
        .objection_to(plan, [&](const RoverState& state) { return table->risk(state); });
  }

  TrialSummary trials(const Mission& mission, PolicyKind kind, int count) {
    return run_trials(*pipeline_.policy(mission, kind, {}), {.count = count}, {});
  }

  Pipeline pipeline_;

 private slots:
  void init() { SUNWARD_NEEDS_SHARED(); }

  void cabeus_is_done_in_time_and_within_the_bound() {
    const Mission mission = sample("cabeus");
    const Plan bounded = pipeline_.plan(mission, PlanMethod::risk_bounded, {});
    QCOMPARE(objection_to(bounded, mission), "");
    QCOMPARE(bounded.waypoints_visited, 5);
    QVERIFY(bounded.duration_s <= 56.5 * kSecondsPerHour && bounded.peak_risk <= 0.02);

    const Plan fastest = pipeline_.plan(mission, PlanMethod::risk_agnostic, {});
    QCOMPARE(objection_to(fastest, mission), "");
    QCOMPARE(fastest.waypoints_visited, 5);
    QVERIFY(fastest.duration_s <= bounded.duration_s && fastest.peak_risk > 5 * 0.02);
  }

  void cabeus_under_faults() {
    const Mission mission = sample("cabeus");
    const TrialSummary paper = trials(mission, PolicyKind::online_paper, 10000);
    const TrialSummary online = trials(mission, PolicyKind::online, 10000);
    const TrialSummary optimal = trials(mission, PolicyKind::optimal, 10000);
    QVERIFY(paper.mean_waypoints >= 2.65);
    QVERIFY(online.mean_waypoints >= paper.mean_waypoints - 0.05);
    QVERIFY(optimal.mean_waypoints >= 3.5);
    for (const TrialSummary& summary :
         {online, optimal, trials(mission, PolicyKind::plan, 10000)}) {
      QVERIFY(summary.risk_interval.low <= 0.02);
      QCOMPARE(summary.contradiction, "");
    }
  }

  void an_edit_recomputes_only_what_it_touches() {
    Mission mission = sample("cabeus");
    const auto table = pipeline_.recovery(mission, {});
    const Site site = pipeline_.site(mission, {});
    mission.waypoints.pop_back();
    mission.start.energy_wh += 100;
    mission.planner.risk_bound = 0.03;
    QVERIFY(pipeline_.recovery(mission, {}) == table);
    QCOMPARE(pipeline_.plan(mission, PlanMethod::risk_bounded, {}).waypoints_visited, 4);
    mission.faults[0].power_w += 1;
    QVERIFY(pipeline_.recovery(mission, {}) != table);
    QVERIFY(pipeline_.site(mission, {}).light == site.light);
  }

  void plans_again_from_a_stated_present() {
    Mission mission = sample("cabeus");
    const Plan whole = pipeline_.plan(mission, PlanMethod::risk_bounded, {});
    const RoverState present = whole.steps[whole.steps.size() / 2].state;
    mission =
        advanced(mission, whole, mission, pipeline_.site(mission, {}).terrain->grid, present.time);
    const Plan rest = pipeline_.plan(mission, PlanMethod::risk_bounded, {});
    QCOMPARE(rest.status, PlanStatus::complete);
    const RoverState& first = rest.steps.front().state;
    QVERIFY(first.cell == present.cell && first.time == present.time);
    QVERIFY(std::abs(first.energy_wh - present.energy_wh) < 1e-6);
    QVERIFY_THROWS_EXCEPTION(InputError, with_setting(mission, "present.time", "2029-08-30"));
  }

  void lcross_is_done_in_time_and_keeps_its_bound_under_faults() {
    const Mission mission = sample("lcross");
    const Plan plan = pipeline_.plan(mission, PlanMethod::risk_bounded, {});
    QCOMPARE(objection_to(plan, mission), "");
    QCOMPARE(plan.waypoints_visited, 2);
    QVERIFY(plan.duration_s <= 39 * kSecondsPerHour && plan.peak_risk <= 0.05);
    for (const PolicyKind kind : {PolicyKind::online, PolicyKind::optimal}) {
      const TrialSummary summary = trials(mission, kind, 1000);
      QVERIFY(summary.risk_interval.low <= 0.05);
      QCOMPARE(summary.contradiction, "");
    }
  }

  void the_fine_map_is_planned_and_trials_bear_out_its_risk() {
    const Mission mission = as_stated(sample("connecting_ridge"));
    const Plan plan = pipeline_.plan(mission, PlanMethod::risk_bounded, {});
    QCOMPARE(objection_to(plan, mission), "");
    QCOMPARE(plan.status, PlanStatus::complete);
    const TrialSummary summary = trials(mission, PolicyKind::plan, 20000);
    QCOMPARE(summary.contradiction, "");
    QVERIFY(plan.risk <= 1.5 * summary.risk_interval.high + 0.002);

    // The charge is tightest, and V loosest, where the last science ends.
    PolicyInputs inputs = pipeline_.policy(mission, PolicyKind::plan, {})->inputs();
    inputs.start = std::ranges::find(plan.steps, Phase::retreat, &PlanStep::phase)->state;
    const TrialSummary retreat = run_trials(*retreat_policy(inputs, {}), {.count = 20000}, {});
    QCOMPARE(retreat.contradiction, "");
    QVERIFY(*retreat.forecast.predicted_risk <= 1.5 * retreat.risk_interval.high + 0.002);
  }

  void the_first_sample_passes_with_no_warning() {
    Subject subject(sample("connecting_ridge"), pipeline_);
    subject.gather_warnings({});
    const PlanAnswer answer = answer_to(PlanQuery{PlanMethod::optimal}, subject, {});
    QCOMPARE(answer.plan.status, PlanStatus::complete);
    QCOMPARE(subject.warnings_with(answer.warnings), std::vector<std::string>());
    QVERIFY(!answer.plan.slack.value().is_thin);
    QVERIFY(answer.plan.terrain_detail_m <= kCoarsestTrueLightM);
    QCOMPARE(last_time(subject.mission), subject.mission.end_time + kLunarDayS);
  }

  void a_plan_tells_of_a_haven_that_only_its_date_makes_safe() {
    Subject subject(sample("cabeus"), pipeline_);
    subject.gather_warnings({});
    answer_to(PlanQuery{}, subject, {});
    QCOMPARE(subject.warnings().size(), 1U);
    QVERIFY(subject.warnings()[0].ends_with("No cell of the region does better."));
  }

  void the_long_traverse_is_as_long_as_it_claims() {
    const Mission mission = sample("long_traverse");
    const Plan plan = pipeline_.plan(mission, PlanMethod::risk_bounded, {});
    QCOMPARE(objection_to(plan, mission), "");
    QVERIFY(plan.status == PlanStatus::complete && plan.waypoints_visited >= 10);
    QVERIFY(plan.distance_m >= 100e3 && plan.duration_s >= 28 * kSecondsPerDay);
    QVERIFY(pipeline_.recovery(mission, {})->world().cell_count() >= 30000);
  }

  void a_whole_mission_is_planned_replayed_and_flown_data() {
    QTest::addColumn<bool>("sleeps");
    QTest::newRow("season") << true;
    QTest::newRow("sortie") << false;
    QTest::newRow("mouton_100_days") << true;
  }
  void a_whole_mission_is_planned_replayed_and_flown() {
    QFETCH(bool, sleeps);
    const Mission mission = sample(QTest::currentDataTag());
    const Plan plan = pipeline_.plan(mission, PlanMethod::risk_bounded, {});
    QCOMPARE(plan.status, PlanStatus::complete);
    QCOMPARE(objection_to(plan, mission), "");
    QCOMPARE(std::ranges::count(plan.steps, ActionKind::sleep, &PlanStep::action) > 0, sleeps);
    QCOMPARE(trials(mission, PolicyKind::plan, 1000).contradiction, "");
  }

  void the_usual_graph_does_as_well_as_every_cell() {
    for (const int seed : {0, 1, 2, 3}) {
      Mission mission = terrain_mission(seed, 4.5e6, 1.2);
      const Plan usual = pipeline_.plan(mission, PlanMethod::risk_bounded, {});
      QCOMPARE(objection_to(usual, mission), "");
      QCOMPARE(trials(mission, PolicyKind::plan, 2000).contradiction, "");
      mission.planner.node_spacing_m = mission.site.cell_m;
      const Plan finest = pipeline_.plan(mission, PlanMethod::risk_bounded, {});
      QCOMPARE(usual.waypoints_visited, finest.waypoints_visited);
      QVERIFY(usual.duration_s <= 1.03 * finest.duration_s);
    }
  }

  void trials_confirm_the_recommended_plan() {
    constexpr int kTrials = 10000;
    std::vector<Mission> missions{sample("viper"), as_stated(sample("connecting_ridge")),
                                  terrain_mission(2, 3e5, 1), terrain_mission(3, 3e5, 1)};
    missions.push_back(hard_mission("nobile"));
    for (const Mission& mission : missions) {
      const Plan plan = pipeline_.plan(mission, PlanMethod::optimal, {});
      const Expectation& expectation = plan.expectation.value();
      const TrialSummary flown = trials(mission, PolicyKind::optimal, kTrials);
      QCOMPARE(flown.contradiction, "");
      QVERIFY(expectation.mission_risk <= mission.planner.risk_bound);
      QVERIFY(expectation.expected_value <= expectation.value_upper_bound);
      for (std::size_t i = 0; i < mission.waypoints.size(); ++i) {
        const double chance = expectation.waypoint_chances[i];
        SUNWARD_COMPARE_NEAR(flown.waypoint_chances[i], chance,
                             (4 * std::sqrt(kTrials * chance * (1 - chance)) + 2) / kTrials);
      }
    }
  }

  void a_bigger_battery_does_not_lengthen_the_plan() {
    Mission mission = hard_mission("bigger_battery");
    double least_s = kInfinity;
    for (const double battery_wh : {9500, 10000, 10500, 11000, 13000}) {
      mission.rover.battery_wh = battery_wh;
      const Plan plan = pipeline_.plan(mission, PlanMethod::risk_bounded, {});
      QCOMPARE(plan.status, PlanStatus::complete);
      QVERIFY(plan.duration_s <= 1.01 * least_s);
      least_s = std::min(least_s, plan.duration_s);
    }
  }

  void a_bigger_battery_does_not_make_a_low_start_infeasible() {
    const Mission mission = hard_mission("loose_retreat", {"rover.battery_wh=3150"});
    QCOMPARE(pipeline_.plan(mission, PlanMethod::risk_bounded, {}).waypoints_visited, 4);
  }

  void idle_power_is_blamed_where_sleep_would_help() {
    Mission mission = hard_mission("one_night");
    const Plan plan = pipeline_.plan(mission, PlanMethod::risk_bounded, {});
    QCOMPARE(plan.status, PlanStatus::complete);
    QCOMPARE(objection_to(plan, mission), "");
    mission.rover.sleep.reset();
    QCOMPARE(explain(pipeline_, mission, {}, {}, Extent::until_one_helps).cause, Cause::idle_power);
  }

  void a_mission_that_will_not_fit_is_refused_before_its_light() {
    std::atomic<bool> has_worked = false;
    const JobControl control([&](std::string_view, double) { has_worked = true; });
    const Mission mission = sample("season", {"planner.node_spacing_m=10"});
    QVERIFY_THROWS_EXCEPTION(
        LimitError,
        Pipeline({.memory_budget_bytes = 16e9}).plan(mission, PlanMethod::risk_bounded, control));
    QVERIFY(!has_worked);
  }

  // The first waypoint fits with 48 Wh to spare, a third of an energy class.
  void a_second_look_finds_a_plan_that_only_just_fits() {
    for (const std::string area : {"1.1", "1.5", "1.9", "2.3"}) {
      const Mission mission =
          sample("cabeus", {"rover.battery_wh=4000", "rover.panel_area_m2=" + area});
      const Plan plan = pipeline_.plan(mission, PlanMethod::risk_bounded, {});
      QCOMPARE(objection_to(plan, mission), "");
      QCOMPARE(plan.waypoints_visited, 2);
    }
  }

  void a_hopeless_waypoint_is_dropped_with_a_reason() {
    const Mission mission = sample("lcross", {"waypoints[1].energy_wh=40000"});
    const Plan plan = pipeline_.plan(mission, PlanMethod::risk_bounded, {});
    QCOMPARE(plan.status, PlanStatus::partial);
    QCOMPARE(objection_to(plan, mission), "");
  }
};

SUNWARD_SUITE(RealTerrainTest);

}  // namespace sunward::test

#include "real_terrain_test.moc"
