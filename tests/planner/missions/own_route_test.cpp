#include <QTest>
#include <cmath>

#include "planner/advice/nearest_route.h"
#include "planner/answers/judge_answer.h"
#include "planner/plan/line.h"
#include "planner/trials/flight.h"
#include "tests/support/folders.h"
#include "tests/support/property.h"
#include "tests/support/referee.h"
#include "tests/support/refereed_flight.h"
#include "tests/support/suite.h"
#include "tests/support/toy_on_disk.h"

namespace sunward::test {

/// The user's own route, and the operator who has only a route and its rules.
class OwnRouteTest : public QObject {
  Q_OBJECT

  static RoutePoints through(const ToyMission& toy, const std::vector<std::pair<int, int>>& cells) {
    RoutePoints route;
    for (const auto& [column, row] : cells) route.push_back({toy.centre(column, row)});
    return route;
  }

  static Plan judged(const ToyMission& toy) {
    ToyOnDisk disk(toy);
    return disk.pipeline.vetted_plan(disk.mission, PlanMethod::route, {});
  }

  static std::vector<Breach::Kind> breaches_of(const Plan& plan) {
    std::vector<Breach::Kind> kinds;
    for (const Breach& breach : plan.breaches) kinds.push_back(breach.kind);
    return kinds;
  }

  static RefereedFlights refereed(Pipeline& pipeline, const Mission& mission, PolicyKind kind,
                                  int count) {
    Referee referee(as_stated(mission), with_variant(pipeline.site(mission, {}), {}));
    if (mission.site.illumination.index.empty()) referee.follow_the_sun();
    return fly_refereed(*pipeline.policy(mission, kind, {}), referee, count);
  }

 private slots:
  void a_fatal_fault_counts_over_every_drive_of_the_route() {
    ToyMission toy = drill_corridor();
    toy.mission.faults = {{.name = "Rollover", .mean_distance_m = 3600, .fatal = true}};
    toy.mission.planner.risk_bound = 0.5;
    const double survives_drive = std::exp(-0.1 * kToyGroundShare);
    toy.mission.own_route = through(toy, {{0, 0}, {3, 0}});
    const Plan straight = judged(toy);
    SUNWARD_COMPARE_NEAR(straight.mission_risk(), 1 - std::pow(survives_drive, 3), 1e-6);
    SUNWARD_COMPARE_NEAR(straight.expectation.value().expected_waypoints, survives_drive, 1e-6);
    toy.mission.own_route = through(toy, {{0, 0}, {2, 0}, {1, 0}, {3, 0}});
    SUNWARD_COMPARE_NEAR(judged(toy).mission_risk(), 1 - std::pow(survives_drive, 5), 1e-6);
  }

  // The battery has 2,000 Wh to give: 600 for the drives, and 1,000 for one halt but not for two.
  void one_halt_can_be_survived_and_two_cannot() {
    ToyMission toy = flat_mission(4, 1, 14);
    toy.mission.faults = {{"Stall", 3600, 2 * 3600, 500}};
    toy.mission.planner.risk_bound = 0.5;
    toy.mission.own_route = through(toy, {{0, 0}, {3, 0}});
    const double half = std::exp(-0.05 * kToyGroundShare);
    // A halt in a drive's first half means driving it again; one in its second half does not.
    const double survived =
        std::pow(half, 6) * (1 + 3 * (1 - half)) + 3 * std::pow(half, 5) * (1 - half);
    SUNWARD_COMPARE_NEAR(judged(toy).mission_risk(), 1 - survived, 1e-5);
  }

  void without_times_it_waits_for_the_light_and_with_them_it_obeys() {
    ToyMission toy = drill_corridor(30);
    toy.mission.start.energy_wh = 700;
    toy.set_light(0, 2, 30, 1);
    toy.mission.own_route = through(toy, {{0, 0}, {3, 0}});
    const Plan free = judged(toy);
    QVERIFY(free.status == PlanStatus::complete && free.steps[0].action == ActionKind::wait);

    toy.mission.own_route[0].time = toy.hour(10);
    toy.mission.own_route[1].time = toy.hour(14.1);
    const Plan timed = judged(toy);
    QCOMPARE(timed.status, PlanStatus::complete);
    QVERIFY(std::ranges::find(timed.steps, ActionKind::drive, &PlanStep::action)->state.time >=
            toy.hour(10));

    toy.mission.own_route[0].time = toy.hour(0);
    toy.mission.own_route[1].time = toy.hour(4.1);
    const Plan hasty = judged(toy);
    QVERIFY(hasty.steps.empty() && hasty.mission_risk() == 1);
    QVERIFY(std::ranges::count(breaches_of(hasty), Breach::Kind::battery) == 1);
  }

  void each_broken_limit_is_named_and_the_nearest_route_goes_round() {
    ToyMission toy = flat_mission(7, 3, 20);
    toy.set_all_light(1);
    for (const int column : {2, 4}) {
      const auto [x, y] = toy.centre(column, 2);
      toy.mission.keep_out.push_back(
          {.area = {MapPoint{x - 9, y - 9}, MapPoint{x + 9, y - 9}, MapPoint{x, y + 9}}});
    }
    toy.mission.own_route = through(toy, {{0, 0}, {0, 2}, {6, 2}});
    ToyOnDisk disk(toy);
    Subject subject(disk.mission, disk.pipeline);
    const PlanAnswer answer = answer_to(JudgeQuery(), subject, {});
    QCOMPARE(answer.outcome, Answer::Outcome::infeasible);
    QCOMPARE(breaches_of(answer.plan), std::vector(2, Breach::Kind::keep_out));
    QCOMPARE(answer.plan.breaches[1].cell, toy.terrain.grid.index(4, 2));
    const Plan nearest = disk.pipeline.plan(answer.suggested.value(), PlanMethod::route, {});
    QVERIFY(nearest.breaches.empty() && nearest.mission_risk() == 0);
    QVERIFY(std::ranges::count(nearest.steps, toy.terrain.grid.index(0, 2),
                               [](const PlanStep& step) { return step.state.cell; }) > 0);
  }

  void no_judged_risk_and_no_risk_of_rules_is_too_low() {
    constexpr int kFlights = 1500;
    int flown = 0;
    QVERIFY(holds_for_seeds(20, [&](std::uint64_t seed) {
      ToyOnDisk disk(random_mission(
          seed,
          {.flickers = seed % 2 == 0, .short_faults = seed % 3 == 0, .sleeps = seed % 5 == 0}));
      Mission mission = disk.mission;
      const Plan plan = disk.pipeline.vetted_plan(mission, PlanMethod::optimal, {});
      if (plan.steps.size() < 3) return;
      const RefereedFlights by_rules =
          refereed(disk.pipeline, mission, PolicyKind::rules, kFlights);
      RC_ASSERT(by_rules.objection == "");
      RC_ASSERT(!is_too_many(by_rules.lost, kFlights, plan.flight_rules->risk));
      mission.own_route =
          untimed(timed_route(plan.steps, disk.pipeline.site(mission, {}).terrain->grid));
      const Plan own = disk.pipeline.plan(mission, PlanMethod::route, {});
      if (own.steps.empty()) return;
      const RefereedFlights flights = refereed(disk.pipeline, mission, PolicyKind::route, kFlights);
      RC_ASSERT(flights.objection == "");
      RC_ASSERT(!is_too_many(flights.lost, kFlights, own.mission_risk()));
      ++flown;
    }));
    QVERIFY(flown >= 8);
  }

  void a_contingency_says_what_the_rover_does_after_that_fault() {
    ToyMission toy = flat_mission(5, 1, 12);
    toy.set_all_light(1);
    for (const int column : {1, 2, 3})
      toy.mission.waypoints.push_back(
          {.at = toy.centre(column), .duration_s = 3600, .energy_wh = 100});
    toy.mission.faults = {{"Stall", 4000, 5.5 * 3600, 10}};
    toy.mission.planner.risk_bound = 0.2;
    ToyOnDisk disk(toy);
    const std::vector<Contingency> rules =
        disk.pipeline.vetted_plan(disk.mission, PlanMethod::optimal, {})
            .expectation.value()
            .contingencies;
    // Of twelve hours, the four drives and the halt leave time for two waypoints and no more.
    QVERIFY(rules.size() >= 2);
    for (const Contingency& rule : rules) QCOMPARE(rule.haven, rule.waypoints.size() <= 2 ? 0 : -1);
    const double cell_m = toy.terrain.grid.cell_m * kToyGroundShare;
    const TrialLog log = fly_with_faults(
        *disk.pipeline.policy(disk.mission, PolicyKind::optimal, {}), {{0.25 * cell_m}}, {});
    QCOMPARE(int(rules[0].waypoints.size()), log.outcome.last.waypoints_done);
    QCOMPARE(rules[0].route.back(), log.outcome.last.cell);
    QCOMPARE(rules.back().waypoints, (std::vector{0, 1, 2}));
    double chance = 0;
    for (const Contingency& rule : rules) chance += rule.chance;
    SUNWARD_COMPARE_NEAR(chance, 1 - std::exp(-4 * cell_m / 4000), 1e-6);
  }

  void a_teams_rules_and_its_judged_route_do_nearly_as_well_as_its_policy_data() {
    QTest::addColumn<QString>("name");
    for (const char* name : {"first_try", "direct_to_earth", "two_lunar_days"})
      QTest::newRow(name) << name;
  }

  void a_teams_rules_and_its_judged_route_do_nearly_as_well_as_its_policy() {
    SUNWARD_NEEDS_SHARED();
    constexpr int kFlights = 200;
    QFETCH(QString, name);
    Mission mission = load_mission(source_folder() / "tests/planner/missions/team" /
                                   (name.toStdString() + ".json"))
                          .mission;
    Pipeline pipeline;
    const Plan plan = pipeline.vetted_plan(mission, PlanMethod::optimal, {});
    const double value = plan.expectation.value().expected_value;
    const FlightRules& rules = plan.flight_rules.value();
    QVERIFY2(rules.risk <= mission.planner.risk_bound && rules.expected_value >= 0.95 * value,
             qPrintable(QString::number(rules.expected_value)));
    const TrialSummary trials =
        run_trials(*pipeline.policy(mission, PolicyKind::rules, {}), {.count = 20'000}, {});
    QVERIFY(!is_too_many(trials.lost, trials.trials, rules.risk));
    QVERIFY(trials.mean_waypoints >= 0.95 * plan.expectation->expected_waypoints);
    QCOMPARE(refereed(pipeline, mission, PolicyKind::rules, kFlights).objection, "");

    // Where a contingency says that the rover is lost or safe, it is.
    const auto policy = pipeline.policy(mission, PolicyKind::optimal, {});
    int checked = 0;
    for (int flight = 0; flight < 60; ++flight) {
      const TrialLog log =
          fly_with_faults(*policy, {{plan.total_distance_m * (flight + 0.5) / 60}}, {});
      const auto halt = std::ranges::find(log.steps, ActionKind::fault, &TrialStep::action);
      for (const Contingency& rule : plan.expectation->contingencies) {
        if (halt == log.steps.end() || rule.fault_kind != halt->fault_kind ||
            halt->state.time < rule.from || halt->state.time > rule.to)
          continue;
        QCOMPARE(rule.haven < 0, log.outcome.loss != LossCause::none);
        ++checked;
      }
    }
    QVERIFY(checked >= 55);

    mission.own_route = timed_route(plan.steps, pipeline.site(mission, {}).terrain->grid);
    const Plan own = pipeline.plan(mission, PlanMethod::route, {});
    QVERIFY(own.mission_risk() <= mission.planner.risk_bound &&
            own.expectation.value().expected_value >= 0.98 * value);
    const RefereedFlights flights = refereed(pipeline, mission, PolicyKind::route, kFlights);
    QCOMPARE(flights.objection, "");
    QVERIFY(!is_too_many(flights.lost, kFlights, own.mission_risk()));
  }
};
SUNWARD_SUITE(OwnRouteTest);

}  // namespace sunward::test

#include "own_route_test.moc"
