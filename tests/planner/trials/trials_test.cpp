#include "planner/core/threads.h"
#include "tests/support/property.h"
#include "tests/support/suite.h"
#include "tests/support/toy_engine.h"

namespace sunward::test {

class TrialsTest : public QObject {
  Q_OBJECT

  /// Three drives in the dark.
  static ToyMission faulty_corridor(int hours, double fault_w) {
    ToyMission toy = flat_mission(4, 1, hours);
    toy.mission.faults = {{"Stall", 1800, 5 * 3600, fault_w}};
    toy.mission.planner.risk_bound = 0.9;
    return toy;
  }

  /// Whether so many losses are more than four standard errors above the risk.
  static bool exceeds(const TrialSummary& summary, double risk) {
    const auto trials = double(summary.trials);
    return double(summary.lost) >
           trials * risk + 4 * std::sqrt(trials * risk * (1 - risk)) + (risk > 0 ? 2 : 0);
  }

 private slots:
  void a_corridor_matches_its_closed_form() {
    // One fault is survived, and two are not. A fault in a second half adds no driving; one in a
    // first half has the drive done again.
    const double p = std::exp(-0.2);
    const double first = 1 - std::exp(-0.1);
    const double second = std::exp(-0.1) - p;
    const double risk = 1 - p * p * p - 3 * second * p * p - 3 * first * p * p * p;
    for (const LossCause cause : {LossCause::time, LossCause::battery}) {
      const ToyEngine engine(cause == LossCause::time ? faulty_corridor(9, 10)
                                                      : faulty_corridor(60, 200));
      const TrialSummary summary =
          run_trials(*engine.policy(PolicyKind::recovery), {.count = 100000}, {});
      SUNWARD_COMPARE_NEAR(*summary.forecast.predicted_risk, risk, 1e-6);
      SUNWARD_COMPARE_NEAR(summary.risk, risk, 4 * std::sqrt(risk / 100000));
      for (const TrialOutcome& outcome : summary.outcomes) {
        QCOMPARE(outcome.loss, outcome.faults >= 2 ? cause : LossCause::none);
      }
    }
  }

  void chosen_faults_strike_where_they_are_put() {
    const ToyMission toy = faulty_corridor(60, 200);
    const TrialLog log =
        fly_with_faults(*ToyEngine(toy).policy(PolicyKind::recovery), {{400}, {200}}, {});
    std::vector<ActionKind> actions;
    actions.reserve(log.steps.size());
    for (const TrialStep& step : log.steps) actions.push_back(step.action);
    using enum ActionKind;
    QVERIFY(actions == std::vector({drive, fault, drive, fault, lost}));
    // 2,100 Wh less two drives and one halt leaves 600 Wh above the reserve: three hours of halt.
    QCOMPARE(log.outcome.last.cell, 2);
    SUNWARD_COMPARE_NEAR(log.outcome.last.time, toy.hour(2 + 5 + 3), 1e-3);
    QCOMPARE(log.outcome.loss, LossCause::battery);
  }

  void no_policy_loses_more_than_it_predicted() {
    std::int64_t lost = 0;
    QVERIFY(holds_for_seeds(72, [&](std::uint64_t seed) {
      const ToyEngine engine(seed / 16 % 3 > 0 ? varied_mission(seed) : varied_graph_mission(seed));
      for (const PolicyKind kind : {PolicyKind::recovery, PolicyKind::plan,
                                    PolicyKind::risk_agnostic, PolicyKind::online}) {
        // Flights between the nodes of a coarse graph take longer.
        const int count = (kind == PolicyKind::online ? 600 : 2000) /
                          (engine.table->graph().has_every_cell() ? 1 : 4);
        const TrialSummary summary =
            run_trials(*engine.policy(kind), {.count = count, .seed = seed}, {});
        RC_ASSERT(!exceeds(summary, *summary.forecast.predicted_risk));
        if (!summary.forecast.is_feasible) continue;
        if (kind != PolicyKind::risk_agnostic)
          RC_ASSERT(*summary.forecast.predicted_risk <= engine.mission.planner.risk_bound);
        lost += summary.lost;
      }
    }));
    QVERIFY(lost > 1000);
  }

  void online_keeps_the_bound_where_a_fresh_one_for_each_plan_breaks_it() {
    // Every cell is a haven, so a halt ends a plan's risk; and each drive may be fatal.
    ToyMission toy = flat_mission(12, 1, 60);
    toy.set_all_light(1);
    toy.mission.faults = {{"Stall", 400, 600, 100}, {.mean_distance_m = 20000, .fatal = true}};
    toy.mission.havens.clear();
    for (int column = 0; column < 12; ++column) {
      toy.mission.havens.push_back({.at = toy.centre(column), .energy_wh = 100});
      toy.mission.waypoints.push_back({.at = toy.centre(column), .duration_s = 600});
    }
    const ToyEngine engine(toy);
    const auto flown = [&](PolicyKind kind) {
      return run_trials(*engine.policy(kind), {.count = 4000}, {});
    };
    const double bound = toy.mission.planner.risk_bound;
    QVERIFY(flown(PolicyKind::online_paper).risk > 3 * bound);
    const TrialSummary online = flown(PolicyKind::online);
    QVERIFY(!exceeds(online, bound));
    QVERIFY(online.mean_waypoints > flown(PolicyKind::plan).mean_waypoints + 0.3);
  }

  void results_depend_on_the_seed_alone() {
    const ToyEngine engine(random_mission(3, {.short_faults = true}));
    const auto run = [&](int threads, TrialOptions options) {
      set_thread_count(threads);
      options.with_traces = true;
      return run_trials(*engine.policy(PolicyKind::online), options, {});
    };
    const TrialSummary one = run(1, {.count = 300, .seed = 9});
    const TrialSummary four = run(4, {.count = 300, .seed = 9});
    const TrialSummary shard = run(2, {.first = 250, .count = 50, .seed = 9});
    QVERIFY(one.mean_waypoints > 0 && one.mean_reward == four.mean_reward &&
            one.visits == four.visits);
    QCOMPARE(one.visits[engine.referee.start().cell], 300);
    SUNWARD_COMPARE_NEAR(one.energy_bands[0].p50_wh, engine.mission.start.energy_wh, 2);
    for (const TrialOutcome& outcome : shard.outcomes)
      QVERIFY(outcome.last == one.outcomes[outcome.number].last);
    QVERIFY(replay_trial(*engine.policy(PolicyKind::online), 9, 77, {}).outcome.last ==
            one.outcomes[77].last);
    QVERIFY(run(2, {.count = 300, .seed = 10}).mean_reward != one.mean_reward);
  }

  void statistics_match_published_values_and_flag_a_contradiction() {
    std::vector<TrialOutcome> outcomes(100);
    for (int i = 0; i < 10; ++i) outcomes[i].loss = LossCause::battery;
    const TrialSummary summary = summarise(outcomes, {.predicted_risk = 0.05}, 1, 0);
    SUNWARD_COMPARE_NEAR(summary.risk_interval.low, 0.0552, 1e-4);
    SUNWARD_COMPARE_NEAR(summary.risk_interval.high, 0.1744, 1e-4);
    QVERIFY(summary.contradiction.empty());
    QVERIFY(!summarise(outcomes, {.predicted_risk = 0.02}, 1, 0).contradiction.empty());
  }

  void stress_changes_the_world_and_not_the_policy() {
    ToyMission toy = flat_mission(4, 1, 5);
    toy.mission.start.energy_wh = 1100;
    toy.mission.waypoints = {{.at = toy.centre(1), .duration_s = 3600, .energy_wh = 200}};
    const auto policy = ToyEngine(toy).policy(PolicyKind::plan);
    const auto loss_under = [&](const Stress& stress) {
      return run_trials(*policy, {.count = 1, .stress = stress}, {}).outcomes[0].loss;
    };
    QCOMPARE(loss_under({.start_delay_s = 3500, .missing_charge_wh = 100}), LossCause::none);
    QCOMPARE(loss_under({.start_delay_s = 3700}), LossCause::time);
    QCOMPARE(loss_under({.missing_charge_wh = 201}), LossCause::battery);
    QCOMPARE(loss_under({.power_factor = 1.26}), LossCause::battery);
    QCOMPARE(loss_under({.speed_factor = 0.8}), LossCause::none);
  }
};

SUNWARD_SUITE(TrialsTest);

}  // namespace sunward::test

#include "trials_test.moc"
