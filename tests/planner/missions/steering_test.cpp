#include <QTest>
#include <nlohmann/json.hpp>

#include "planner/answers/present.h"
#include "planner/answers/steering_answer.h"
#include "planner/answers/verdict.h"
#include "planner/plan/line.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/support/toy_on_disk.h"

namespace sunward::test {

/// Via points, ground to avoid, a locked part and a present.
class SteeringTest : public QObject {
  Q_OBJECT

  /// Sunny and 7 × 3 cells, with science along the bottom row and a fatal fault in 100 drives.
  static ToyMission plain() {
    ToyMission toy = flat_mission(7, 3, 30);
    toy.set_all_light(1);
    toy.mission.start.at = toy.centre(0, 2);
    for (const int column : {1, 5})
      toy.mission.waypoints.push_back({.name = column == 1 ? "Near" : "Far, and deep",
                                       .at = toy.centre(column, 2),
                                       .duration_s = 3600,
                                       .energy_wh = 100});
    toy.mission.faults = {{.name = "Rollover", .mean_distance_m = 36'000, .fatal = true}};
    toy.mission.planner.risk_bound = 0.2;
    return toy;
  }

  static KeepOut avoided(const ToyMission& toy, int column, int first_row) {
    const auto [x, top] = toy.centre(column, first_row);
    const double bottom = toy.centre(column, 2).y_m - 9;
    return {.area = {MapPoint{x - 9, top + 9}, MapPoint{x + 9, top + 9}, MapPoint{x + 9, bottom},
                     MapPoint{x - 9, bottom}},
            .soft = true};
  }

  static bool passes(const Plan& plan, CellIndex cell) {
    return std::ranges::any_of(plan.steps,
                               [&](const PlanStep& step) { return step.state.cell == cell; });
  }

  static Plan plan_of(ToyOnDisk& disk) {
    return disk.pipeline.vetted_plan(disk.mission, PlanMethod::optimal, {});
  }

 private slots:
  void a_via_point_is_passed_has_no_number_and_costs_what_its_detour_risks() {
    ToyMission toy = plain();
    toy.mission.waypoints.insert(toy.mission.waypoints.begin() + 1,
                                 {.at = toy.centre(3, 0), .via = true});
    ToyOnDisk disk(toy);
    const Plan plan = plan_of(disk);
    QVERIFY(passes(plan, toy.terrain.grid.index(3, 0)) && plan.status == PlanStatus::complete);
    QVERIFY(plan.waypoints_visited == 2 && plan.expectation->expected_value < 2);
    QCOMPARE(waypoint_number(disk.mission, 2), 2);

    Subject subject(disk.mission, disk.pipeline);
    const nlohmann::json cost =
        nlohmann::json::parse(answer_to(SteeringQuery(), subject, {}).json.text())["steering"][0];
    const auto survives = [](double drives) { return std::exp(-0.01 * kToyGroundShare * drives); };
    SUNWARD_COMPARE_NEAR(cost["risk_cost"].get<double>(),
                         survives(6) - survives(2 + 4 * std::sqrt(2)), 1e-5);
    SUNWARD_COMPARE_NEAR(cost["value_cost"].get<double>(),
                         survives(5) - survives(1 + 4 * std::sqrt(2)), 1e-5);
  }

  void ground_to_avoid_is_crossed_only_where_there_is_no_way_round() {
    ToyMission toy = plain();
    toy.mission.keep_out = {avoided(toy, 3, 1)};
    ToyOnDisk with_gap(toy);
    QVERIFY(passes(plan_of(with_gap), toy.terrain.grid.index(3, 0)));
    toy.mission.keep_out = {avoided(toy, 3, 0)};
    ToyOnDisk without(toy);
    QCOMPARE(plan_of(without).status, PlanStatus::complete);
  }

  void an_edit_changes_only_what_follows_the_lock() {
    ToyMission toy = plain();
    toy.mission.waypoints[1].at = toy.centre(4, 0);
    ToyOnDisk disk(toy);
    const Plan before = plan_of(disk);
    const GridGeometry grid = disk.pipeline.site(disk.mission, {}).terrain->grid;
    const auto last_locked = std::ranges::find_if(
        before.steps, [&](const PlanStep& step) { return step.state.cell < grid.index(0, 2); });
    disk.mission.locked = timed_route(before.steps, grid, last_locked->state.time);
    disk.mission.waypoints[1].at = toy.centre(5, 2);
    const Plan after = plan_of(disk);
    QCOMPARE(after.status, PlanStatus::complete);
    for (int i = 0; i <= last_locked - before.steps.begin(); ++i) {
      QCOMPARE(after.steps[i].state.cell, before.steps[i].state.cell);
      SUNWARD_COMPARE_NEAR(after.steps[i].state.time, before.steps[i].state.time, 1e-3);
    }
    SUNWARD_COMPARE_NEAR(after.mission_risk(), 1 - std::exp(-after.total_distance_m / 36'000),
                         1e-5);

    disk.mission.keep_out = {avoided(toy, last_locked->state.cell % 7, 1)};
    disk.mission.keep_out[0].soft = false;
    QCOMPARE(plan_of(disk).obstacle, Obstacle::broken_lock);
  }

  void any_set_of_waypoints_can_be_done_and_a_halt_is_sat_out() {
    const ToyMission toy = plain();
    ToyOnDisk disk(toy);
    const Site site = disk.pipeline.site(disk.mission, {});
    StatedPresent present{
        toy.centre(3, 2), toy.hour(5), 1000, 0, std::vector<std::string>{"far, and deep"},
        toy.hour(7)};
    disk.mission = with_present(disk.mission, present, site);
    const Plan plan = plan_of(disk);
    QCOMPARE(plan.steps.front().state.time, toy.hour(7));
    QCOMPARE(std::ranges::count(plan.steps, ActionKind::science, &PlanStep::action), 1);
    QVERIFY(plan.waypoints_visited == 2 && plan.expectation->waypoint_chances[1] == 1);
    SUNWARD_COMPARE_NEAR(plan.mission_risk(), 1 - std::exp(-0.07 * kToyGroundShare), 1e-5);
    present.done = {"1,3"};
    SUNWARD_VERIFY_REFUSED(with_present(disk.mission, present, site), "from 1 to 2");
  }

  void every_impossible_waypoint_says_why_and_can_be_made_optional() {
    ToyMission toy = plain();
    toy.mission.waypoints[0].energy_wh = 1e5;
    toy.mission.waypoints.insert(
        toy.mission.waypoints.begin() + 1,
        {.at = toy.centre(4, 2), .duration_s = 3600, .latest = toy.hour(2)});
    ToyOnDisk disk(toy);
    const Plan plan = plan_of(disk);
    QCOMPARE(plan.impossible.size(), 2U);
    QVERIFY(plan.impossible[0].obstacle == Obstacle::too_costly &&
            plan.impossible[1].obstacle == Obstacle::window);
    SUNWARD_VERIFY_HAS(joined(verdict_sentences(plan, disk.mission)).c_str(),
                       "holds back 1 later waypoint");
    disk.mission = with_impossible_optional(disk.mission, plan);
    QCOMPARE(plan_of(disk).done, std::vector{2});
  }
};
SUNWARD_SUITE(SteeringTest);

}  // namespace sunward::test

#include "steering_test.moc"
