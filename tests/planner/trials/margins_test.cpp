#include "tests/support/property.h"
#include "tests/support/suite.h"
#include "tests/support/toy_engine.h"
#include "tests/support/toy_on_disk.h"
#include "tests/support/worlds_within.h"

namespace sunward::test {

class MarginsTest : public QObject {
  Q_OBJECT

  static Margins random_margins(Chance& chance) {
    return {0.2 * chance.uniform(), 0.2 * chance.uniform(), 0.2 * chance.uniform()};
  }

  static Slack slack_of(const ToyMission& toy) {
    return ToyOnDisk(toy).plan().slack.value_or(Slack{-1});
  }

 private slots:
  void no_world_within_the_margins_breaks_a_bound() {
    int flown = 0;
    QVERIFY(holds_for_seeds(48, [&](std::uint64_t seed) {
      Chance chance(seed, 11);
      ToyMission toy = varied_graph_mission(seed);
      toy.mission.margins = random_margins(chance);
      const ToyEngine engine(toy);
      const auto policy = engine.policy(
          std::array{PolicyKind::plan, PolicyKind::optimal, PolicyKind::recovery}[seed / 16 % 3]);
      if (!policy->forecast.is_feasible) return;
      ++flown;
      for (const Margins& error : errors_within(toy.mission.margins, chance)) {
        RC_ASSERT(broken_promise(*policy, wrong_by(error, *policy), 400) == "");
      }
    }));
    QVERIFY(flown >= 24);
  }

  void without_margins_the_same_errors_do() {
    int broken = 0;
    for (std::uint64_t seed = 0; seed < 24; ++seed) {
      const ToyEngine engine(varied_graph_mission(seed));
      const auto policy = engine.policy(PolicyKind::plan);
      broken += policy->forecast.is_feasible &&
                !broken_promise(*policy, wrong_by({0.15, 0.15, 0.15}, *policy), 400).empty();
    }
    QVERIFY(broken >= 6);
  }

  void a_plan_has_the_worst_and_the_nominal_charge() {
    ToyMission toy = drill_corridor();
    toy.mission.margins = {.power_draw = 0.1, .speed = 0.2};
    const Plan plan = ToyOnDisk(toy).plan();
    // Each drive takes 1.25 h. The rover as stated drives for 1 h of that, and waits for the rest.
    const PlanStep& end = plan.steps.back();
    SUNWARD_COMPARE_NEAR(end.state.time, toy.hour(4.75), 10);
    SUNWARD_COMPARE_NEAR(end.state.energy_wh, 2100 - 1.1 * (3 * 250 + 300), 1);
    SUNWARD_COMPARE_NEAR(end.nominal_energy_wh, 2100 - (3 * 225 + 300), 1);
    QCOMPARE(plan.nominal_energy_curve.back().energy_wh, end.nominal_energy_wh);
  }

  void a_margin_drops_science_that_only_just_fits() {
    ToyMission toy = drill_corridor();
    toy.mission.start.energy_wh = 1010;
    ToyOnDisk disk(toy);
    QCOMPARE(disk.plan().waypoints_visited, 1);
    QVERIFY(disk.plan().nominal_energy_curve.empty());
    QCOMPARE(disk.plan({"margins.power_draw=0.05"}).waypoints_visited, 0);
  }

  void slack_is_what_the_battery_and_the_clock_leave() {
    ToyMission toy = drill_corridor();
    const Slack by_clock = slack_of(toy);
    SUNWARD_COMPARE_NEAR(by_clock.energy_wh, 1100, 1);
    SUNWARD_COMPARE_NEAR(by_clock.tightest_time, toy.hour(4), 10);
    QVERIFY(by_clock.delay_s <= 10.01 * kSecondsPerHour &&
            by_clock.delay_s > 9.7 * kSecondsPerHour);
    QVERIFY(!by_clock.is_thin);

    toy.mission.start.energy_wh = 1200;
    const Slack by_battery = slack_of(toy);
    SUNWARD_COMPARE_NEAR(by_battery.energy_wh, 200, 1);
    SUNWARD_COMPARE_NEAR(by_battery.delay_s, 1.98 * kSecondsPerHour, 0.03 * kSecondsPerHour);

    toy.mission.start.energy_wh = 1010;
    QVERIFY(slack_of(toy).is_thin);
  }

  void a_window_limits_the_delay() {
    ToyMission toy = drill_corridor();
    toy.mission.waypoints[0].latest = toy.hour(2.1);
    const Slack slack = slack_of(toy);
    SUNWARD_COMPARE_NEAR(slack.delay_s, 345, 20);
    QVERIFY(slack.is_thin);
  }

  void the_risk_of_one_state_is_close_to_the_flown_one() {
    constexpr int kTrials = 4000;
    int lowered = 0;
    QVERIFY(holds_for_seeds(24, [&](std::uint64_t seed) {
      const ToyEngine engine(varied_graph_mission(seed));
      Chance chance(seed, 12);
      for (int look = 0; look < 4; ++look) {
        const RoverState state = random_state(*engine.world, chance);
        if (!engine.world->drives().is_open(state.cell)) continue;
        const auto retreat = engine.policy(PolicyKind::recovery, state);
        const double proven = engine.table->risk(state);
        const double close = close_retreat_risk(retreat->inputs(), proven, {});
        const TrialSummary flown = run_trials(*retreat, {.count = kTrials}, {});
        RC_ASSERT(close <= proven);
        RC_ASSERT(!is_too_many(flown.lost, kTrials, close, 1e5));
        RC_ASSERT(close <= 1.5 * flown.risk_interval.high + 0.002);
        lowered += close < proven;
      }
    }));
    QVERIFY(lowered > 0);
  }
};

SUNWARD_SUITE(MarginsTest);

}  // namespace sunward::test

#include "margins_test.moc"
