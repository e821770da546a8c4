#include "planner/advice/why_not.h"

#include <set>

#include "planner/answers/why_not_answer.h"
#include "tests/support/property.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/support/toy_on_disk.h"

namespace sunward::test {

class WhyNotTest : public QObject {
  Q_OBJECT

  struct WordedAdvice : Advice {
    QString explanation;
    QStringList changes;
  };

  static WordedAdvice advice_for(const ToyMission& toy, Extent effort = Extent::all) {
    const ToyOnDisk disk(toy);
    Subject subject(disk.mission, disk.pipeline);
    const WhyNotAnswer answer = answer_to(WhyNotQuery{effort}, subject, {});
    WordedAdvice advice{answer.advice, answer.sentences.front().c_str()};
    for (const WordedRemedy& remedy : answer.remedies) advice.changes << remedy.change.c_str();
    return advice;
  }

  static QString changes(const WordedAdvice& advice) { return advice.changes.join('\n') + '\n'; }

 private slots:
  void a_complete_plan_needs_no_advice() {
    const WordedAdvice advice = advice_for(drill_corridor());
    QCOMPARE(advice.cause, Cause::none);
    QVERIFY(advice.remedies.empty());
  }

  void energy_is_mended_by_exactly_what_is_missing() {
    ToyMission toy = drill_corridor();
    toy.mission.start.energy_wh = 800;
    const WordedAdvice advice = advice_for(toy);
    QCOMPARE(advice.cause, Cause::energy);
    QCOMPARE(advice.waypoint, 0);
    QCOMPARE(advice.changes.value(0), "Fits with 200 Wh more at the start");
    QCOMPARE(advice.remedies[0].change.settings, std::vector<std::string>{"start.energy_wh=1000"});
    SUNWARD_VERIFY_HAS(changes(advice), "if waypoint 1 draws 100 Wh");
    QVERIFY(!changes(advice).contains("risk bound"));
  }

  void a_short_search_ends_at_the_first_value_that_helps() {
    ToyMission toy = drill_corridor();
    toy.mission.start.energy_wh = 800;
    const WordedAdvice advice = advice_for(toy, Extent::until_one_helps);
    QCOMPARE(changes(advice), "Fits with 200 Wh more at the start\n");
    QVERIFY(advice.has_untried_values && !advice_for(toy).has_untried_values);
  }

  void an_infeasible_mission_is_mended_too() {
    ToyMission toy = drill_corridor();
    toy.mission.start.energy_wh = 400;
    const WordedAdvice advice = advice_for(toy);
    QCOMPARE(advice.cause, Cause::energy);
    QVERIFY(!advice.waypoint);
    QCOMPARE(advice.changes.value(0), "Fits with 600 Wh more at the start");
    QCOMPARE(advice.remedies[0].plan.status, PlanStatus::complete);
  }

  void a_deadline_moves_with_the_havens_date() {
    ToyMission toy = drill_corridor(3);
    toy.mission.waypoints[0].duration_s = 7000;
    toy.mission.havens[0].by = toy.hour(3);
    const WordedAdvice advice = advice_for(toy);
    QCOMPARE(advice.cause, Cause::deadline);
    SUNWARD_VERIFY_HAS(changes(advice), "the end time 2 h later, and the havens' dates too");
  }

  void a_window_that_closes_too_soon() {
    ToyMission toy = drill_corridor();
    toy.mission.waypoints[0].at = toy.centre(3);
    toy.mission.waypoints[0].latest = toy.hour(1.5);
    const WordedAdvice advice = advice_for(toy);
    QCOMPARE(advice.cause, Cause::time_window);
    SUNWARD_VERIFY_HAS(advice.explanation, "must end by");
    SUNWARD_VERIFY_HAS(changes(advice), "the window of waypoint 1 closes 3 h later");
  }

  void science_that_needs_the_sun_in_the_dark() {
    ToyMission toy = drill_corridor();
    toy.mission.waypoints[0].needs_sun = true;
    const WordedAdvice advice = advice_for(toy);
    QCOMPARE(advice.cause, Cause::time_window);
    QCOMPARE(changes(advice), "Fits if waypoint 1 does not need the Sun\n");
  }

  // Four drives of 359.8 m, each of which may be fatal: 1 − exp(−1439.2 / 25000) = 5.594 %.
  void the_bound_is_rounded_up_to_two_digits() {
    ToyMission toy = drill_corridor();
    toy.mission.havens[0].at = toy.centre(0);
    toy.mission.waypoints[0].at = toy.centre(2);
    toy.mission.faults = {{.name = "Rollover", .mean_distance_m = 25000, .fatal = true}};
    const WordedAdvice advice = advice_for(toy);
    QCOMPARE(advice.cause, Cause::risk);
    QCOMPARE(changes(advice), "Fits with a risk bound of 5.6 %\n");
    SUNWARD_COMPARE_NEAR(advice.remedies[0].plan.peak_risk,
                         1 - std::exp(-1440 * kToyGroundShare / 25000), 1e-6);
  }

  // The slope in column 4 is atan(300 / 720) = 22.6°.
  void a_waypoint_on_a_slope() {
    ToyMission toy = flat_mission(7, 3, 20);
    for (int row = 0; row < 3; ++row) {
      toy.terrain.elevation_m[toy.terrain.grid.index(5, row)] = 300;
      toy.terrain.elevation_m[toy.terrain.grid.index(6, row)] = 600;
    }
    toy.mission.havens[0].at = toy.centre(2, 1);
    toy.mission.waypoints = {{.at = toy.centre(4, 1), .duration_s = 3600, .energy_wh = 100}};
    const WordedAdvice advice = advice_for(toy);
    QCOMPARE(advice.cause, Cause::no_route);
    SUNWARD_VERIFY_HAS(advice.explanation, "slope of 22.6°");
    QCOMPARE(changes(advice), "Fits with a slope limit of 23°\nFits if waypoint 1 moves 360 m\n");
  }

  void a_keep_out_area_across_the_way() {
    ToyMission toy = drill_corridor();
    const MapPoint at = toy.centre(2);
    toy.mission.keep_out = {{"Boulders",
                             {MapPoint{at.x_m - 99, at.y_m - 99},
                              MapPoint{at.x_m + 99, at.y_m - 99}, MapPoint{at.x_m, at.y_m + 99}}}};
    const WordedAdvice advice = advice_for(toy);
    QCOMPARE(advice.cause, Cause::no_route);
    SUNWARD_VERIFY_HAS(changes(advice), "without keep-out area \"Boulders\"");
  }

  // Waiting 29 dark hours for the window takes 2,900 Wh, and sleeping takes none.
  void a_long_wait_is_blamed_on_idle_power_and_mended_by_sleep() {
    ToyMission toy = drill_corridor(40);
    toy.mission.waypoints[0].earliest = toy.hour(30);
    const WordedAdvice advice = advice_for(toy);
    QCOMPARE(advice.cause, Cause::idle_power);
    SUNWARD_VERIFY_HAS(advice.explanation, "Idle power is the limit");
    SUNWARD_VERIFY_HAS(advice.changes.value(0), "if the rover can sleep");
    QCOMPARE(advice.remedies.at(0).plan.status, PlanStatus::complete);
  }

  void the_obstacle_can_be_skipped_even_if_it_fits() {
    ToyMission toy = drill_corridor();
    toy.mission.waypoints[0].energy_wh = 1300;
    for (const int column : {2, 3}) {
      toy.mission.waypoints.push_back(
          {.at = toy.centre(column), .duration_s = 3600, .energy_wh = 400});
    }
    const WordedAdvice advice = advice_for(toy);
    QCOMPARE(advice.waypoint, 1);
    SUNWARD_VERIFY_HAS(changes(advice), "Skip waypoint 1 (Drill)");
  }

  void a_mission_without_a_haven() {
    ToyMission toy = drill_corridor();
    toy.mission.havens.clear();
    QCOMPARE(advice_for(toy).cause, Cause::no_haven);
  }

  void it_can_be_cancelled() {
    ToyMission toy = drill_corridor();
    toy.mission.start.energy_wh = 800;
    const ToyOnDisk disk(toy);
    const JobControl control;
    QVERIFY_THROWS_EXCEPTION(Cancelled, explain(disk.pipeline, disk.mission, control,
                                                [&](const Advice&) { control.cancel(); }));
  }

  void every_remedy_gives_what_it_promises() {
    std::set<Cause> causes;
    int remedies = 0;
    QVERIFY(holds_for_seeds(25, [&](std::uint64_t seed) {
      ToyOnDisk disk(random_mission(seed, {.waypoints = 3}));
      // Most random missions are complete, and would need no remedy.
      if (seed % 4 == 0) disk.mission.planner.risk_bound /= 10;
      const auto plan_with = [&](const std::vector<std::string>& settings) {
        return disk.pipeline.plan(with_settings(disk.mission, settings), PlanMethod::optimal, {});
      };
      const Plan before = plan_with({});
      const Advice advice = explain(disk.pipeline, disk.mission, {});
      RC_ASSERT((advice.cause == Cause::none) == (before.status == PlanStatus::complete));
      causes.insert(advice.cause);
      for (const Remedy& remedy : advice.remedies) {
        const Plan after = plan_with(remedy.change.settings);
        RC_ASSERT(after.status != PlanStatus::infeasible);
        RC_ASSERT(after.waypoints_visited == remedy.plan.waypoints_visited);
        RC_ASSERT(after.peak_risk == remedy.plan.peak_risk);
        RC_ASSERT(after.waypoints_visited > before.waypoints_visited ||
                  before.status == PlanStatus::infeasible);
        ++remedies;
      }
    }));
    QVERIFY(remedies >= 20);
    QVERIFY(causes.size() >= 4);
  }
};

SUNWARD_SUITE(WhyNotTest);

}  // namespace sunward::test

#include "why_not_test.moc"
