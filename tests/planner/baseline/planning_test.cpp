#include "tests/support/enumeration.h"
#include "tests/support/property.h"
#include "tests/support/suite.h"
#include "tests/support/toy_engine.h"

namespace sunward::test {

class PlanningTest : public QObject {
  Q_OBJECT

  static ToyMission corridor_with_waypoint() {
    ToyMission toy = flat_mission(4, 1, 14);
    toy.mission.waypoints = {
        {.name = "Drill", .at = toy.centre(1), .duration_s = 3600, .energy_wh = 300}};
    return toy;
  }

 private slots:
  void every_plan_replays() {
    std::array<int, 4> by_status{};
    std::ptrdiff_t sleeps = 0;
    QVERIFY(holds_for_seeds(432, [&](std::uint64_t seed) {
      const auto mission_for = seed / 16 % 3 > 0 ? varied_mission : varied_graph_mission;
      const ToyEngine engine(mission_for(seed, 1 + int(seed / 8 % 3)));
      for (const PlanMethod method : {PlanMethod::risk_bounded, PlanMethod::risk_agnostic}) {
        const Plan plan = engine.plan(method);
        RC_ASSERT(engine.objection_to(plan) == "");
        sleeps += std::ranges::count(plan.steps, ActionKind::sleep, &PlanStep::action);
        if (method == PlanMethod::risk_bounded) ++by_status[int(plan.status)];
      }
    }));
    for (const int count : by_status) QVERIFY(count >= 10);
    QVERIFY(sleeps >= 30);
  }

  void the_referee_notices_a_wrong_plan() {
    ToyMission toy = corridor_with_waypoint();
    toy.mission.faults = {{"Stall", 9000, 20000, 100}};
    const ToyEngine engine(toy);
    const Plan good = engine.plan();
    QCOMPARE(engine.objection_to(good), "");
    std::array<Plan, 4> bad{good, good, good, good};
    bad[0].steps[2].state.energy_wh += 1;
    bad[1].steps[2].risk *= 0.99;
    bad[2].steps[3].state.time -= 1;
    bad[3].steps.pop_back();
    for (const Plan& plan : bad) QVERIFY(!engine.objection_to(plan).empty());
  }

  void the_risk_agnostic_plan_is_as_fast_as_enumeration() {
    int complete = 0;
    QVERIFY(holds_for_seeds(80, [&](std::uint64_t seed) {
      ToyMission toy = on_grid_mission(seed, 2);
      toy.mission.faults.clear();
      const ToyEngine engine(toy);
      const UnixTime exact = exact_earliest_finish(engine.referee);
      if (exact == kInfinity) return;
      const Plan plan = engine.plan(PlanMethod::risk_agnostic);
      RC_ASSERT(plan.status == PlanStatus::complete);
      RC_ASSERT(toy.hour(0) + plan.duration_s <= exact);
      ++complete;
    }));
    QVERIFY(complete > 30);
  }

  void the_least_energy_is_enough_and_no_more() {
    int checked = 0;
    QVERIFY(holds_for_seeds(140, [&](std::uint64_t seed) {
      const ToyEngine engine(seed / 16 % 2 > 0 ? varied_mission(seed) : varied_graph_mission(seed));
      const Plan plan = engine.planned(PlanMethod::risk_bounded).plan;
      if (plan.status != PlanStatus::complete) return;
      // The same steps with another charge, by the referee's rules: the peak risk, or 1 if lost.
      const auto peak_risk_with = [&](double energy_wh) {
        Referee::Result state = plan.steps[0].state;
        state->energy_wh = energy_wh;
        std::vector<std::vector<Referee::Outcome>> steps;
        for (std::size_t i = 0; state && i + 1 < plan.steps.size(); ++i) {
          const RoverState& next = plan.steps[i + 1].state;
          const ActionKind action = plan.steps[i].action;
          if (action == ActionKind::drive) steps.push_back(engine.referee.drive(*state, next.cell));
          if (action == ActionKind::wait)
            steps.push_back({{1, engine.referee.wait(*state, next.time - state->time)}});
          if (action == ActionKind::sleep)
            steps.push_back({{1, engine.referee.sleep(*state, next.time - state->time)}});
          if (action == ActionKind::science) steps.push_back({{1, engine.referee.science(*state)}});
          state = steps.back()[0].state;
        }
        double risk = state && engine.referee.is_safe(*state) ? 0 : 1;
        double peak = risk;
        for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
          risk *= step->front().probability;
          for (auto leaf = step->begin() + 1; leaf != step->end(); ++leaf) {
            risk += leaf->probability * (leaf->state ? engine.table->risk(*leaf->state) : 1);
          }
          peak = std::max(peak, risk);
        }
        return peak;
      };
      const double least_wh = plan.steps[0].min_energy_wh;
      RC_ASSERT(peak_risk_with(least_wh + 1e-4) <= engine.mission.planner.risk_bound);
      if (least_wh > engine.mission.rover.reserve_wh + 1) {
        RC_ASSERT(peak_risk_with(least_wh - 0.5) > engine.mission.planner.risk_bound);
        ++checked;
      }
    }));
    QVERIFY(checked > 8);
  }

  void a_wait_has_just_the_length_that_is_needed() {
    ToyMission toy = corridor_with_waypoint();
    toy.mission.waypoints[0].earliest = toy.hour(2.3);
    const Plan plan = ToyEngine(toy).plan();
    SUNWARD_COMPARE_NEAR(plan.duration_s, 3.3 * 3600, 1e-3);
    SUNWARD_COMPARE_NEAR(plan.distance_m, 360, 1e-9);
    SUNWARD_COMPARE_NEAR(plan.energy_curve.back().energy_wh, plan.steps.back().state.energy_wh,
                         1e-6);
  }

  void says_why_a_waypoint_is_dropped() {
    const auto plan_with = [](auto change) {
      ToyMission toy = corridor_with_waypoint();
      toy.mission.waypoints.push_back(
          {.name = "Ice", .at = toy.centre(0), .duration_s = 3600, .energy_wh = 100});
      change(toy, toy.mission.waypoints[1]);
      return ToyEngine(toy).plan();
    };
    QCOMPARE(plan_with([](ToyMission&, Waypoint&) {}).status, PlanStatus::complete);
    const Plan dark = plan_with([](ToyMission&, Waypoint& ice) { ice.needs_sun = true; });
    QCOMPARE(dark.status, PlanStatus::partial);
    QCOMPARE(dark.waypoints_visited, 1);
    QCOMPARE(dark.obstacle, Obstacle::window);
    QCOMPARE(plan_with([](ToyMission&, Waypoint& ice) { ice.duration_s = 9.5 * 3600; }).obstacle,
             Obstacle::deadline);
    QCOMPARE(plan_with([](ToyMission&, Waypoint& ice) { ice.energy_wh = 1900; }).obstacle,
             Obstacle::retreat);
    QCOMPARE(plan_with([](ToyMission&, Waypoint& ice) { ice.energy_wh = 1000; }).obstacle,
             Obstacle::exhausted);
    const Plan stuck =
        plan_with([](ToyMission& toy, Waypoint&) { toy.mission.start.energy_wh = 500; });
    QCOMPARE(stuck.status, PlanStatus::infeasible);
    QVERIFY(stuck.steps.empty() && stuck.obstacle == Obstacle::too_little_charge);
    const Plan doomed = plan_with([](ToyMission& toy, Waypoint&) {
      toy.mission.faults = {{.mean_distance_m = 1, .fatal = true}};
    });
    QVERIFY(doomed.obstacle == Obstacle::risky_start && doomed.recovery_risk > 0.9995);
    QCOMPARE(
        plan_with([](ToyMission& toy, Waypoint&) { toy.mission.start.energy_wh = 800; }).status,
        PlanStatus::recovery_only);
  }

  void a_sleeper_gets_through_a_night_that_waiting_does_not() {
    ToyMission toy = flat_mission(2, 1, 40);
    toy.mission.rover.hibernate_w = 20;
    toy.mission.waypoints = {
        {.at = toy.centre(0), .duration_s = 3600, .energy_wh = 300, .earliest = toy.hour(30)}};
    QCOMPARE(ToyEngine(toy).plan().waypoints_visited, 0);

    toy.mission.rover.sleep = Sleep{1800, 75};
    const ToyEngine engine(toy);
    Plan plan = engine.plan();
    QCOMPARE(engine.objection_to(plan), "");
    QCOMPARE(plan.steps[0].action, ActionKind::sleep);
    QCOMPARE(plan.steps[1].state.time, toy.hour(29.5));
    SUNWARD_COMPARE_NEAR(plan.steps[2].state.energy_wh, 2100 - 29.5 * 20 - 75, 1e-6);
    plan.steps[1].action = ActionKind::wait;
    QVERIFY(!engine.objection_to(plan).empty());
  }

  void of_plans_that_finish_together_the_safest_is_taken() {
    // The straight way is dark, and a fault there is fatal to so small a charge. The lit way round
    // is two drives longer, and the window leaves time for it.
    ToyMission toy = flat_mission(7, 3, 30);
    toy.set_all_light(1);
    for (const int row : {0, 1}) {
      for (const int column : {2, 3, 4}) toy.set_light(row * 7 + column, 0, 99, 0);
    }
    toy.mission.faults = {{"Stall", 40000, 5 * 3600, 450}};
    toy.mission.havens = {{.at = toy.centre(0), .energy_wh = 100},
                          {.at = toy.centre(6), .energy_wh = 100}};
    toy.mission.waypoints = {{.at = toy.centre(6), .duration_s = 3600, .energy_wh = 100}};
    const Plan hurried = ToyEngine(toy).plan();
    QVERIFY(hurried.risk > 0.02);

    toy.mission.waypoints[0].earliest = toy.hour(15);
    const ToyEngine engine(toy);
    const Plan plan = engine.plan();
    QCOMPARE(engine.objection_to(plan), "");
    QCOMPARE(plan.duration_s, 16 * 3600.0);
    QVERIFY(plan.risk < 0.001);
  }

  void giving_up_is_not_the_same_as_no_plan() {
    ToyEngine engine(corridor_with_waypoint());
    engine.request.most_search_bytes = 10;
    QVERIFY_THROWS_EXCEPTION(LimitError, engine.plan());
  }
};

SUNWARD_SUITE(PlanningTest);

}  // namespace sunward::test

#include "planning_test.moc"
