#include "planner/core/threads.h"
#include "planner/solve/reward_table.h"
#include "planner/study/start_worths.h"
#include "tests/support/enumeration.h"
#include "tests/support/property.h"
#include "tests/support/suite.h"
#include "tests/support/toy_engine.h"

namespace sunward::test {

class OptimalTest : public QObject {
  Q_OBJECT

  /// Whether a share of so many trials is more than 4.5 standard errors above the chance.
  static bool is_above(double share, double chance, double trials) {
    return share > chance + (4.5 * std::sqrt(trials * chance * (1 - chance)) + 2) / trials;
  }

  static double mean_value(const TrialSummary& summary, const Mission& mission) {
    double value = 0;
    for (std::size_t i = 0; i < mission.waypoints.size(); ++i) {
      value += summary.waypoint_chances[i] * mission.waypoints[i].value;
    }
    return value;
  }

  /// A sunlit corridor, with a waypoint in each of its first three cells but the start's.
  static ToyMission sunny_corridor() {
    ToyMission toy = flat_mission(5, 1, 12);
    toy.set_all_light(1);
    for (const int column : {1, 2, 3}) {
      toy.mission.waypoints.push_back({.at = toy.centre(column), .duration_s = 3600});
    }
    return toy;
  }

 private slots:
  void trials_confirm_each_chance_and_never_contradict_the_risk() {
    constexpr int kTrials = 4000;
    int with_science = 0;
    QVERIFY(holds_for_seeds(32, [&](std::uint64_t seed) {
      const ToyEngine engine(with_choices(varied_graph_mission(seed, 3), seed));
      const auto policy = engine.policy(PolicyKind::optimal);
      if (!policy->recommendation) return;
      const Prospect& prospect = policy->recommendation->prospect;
      const TrialSummary flown = run_trials(*policy, {.count = kTrials}, {});
      RC_ASSERT(prospect.mission_risk <= engine.mission.planner.risk_bound);
      RC_ASSERT(!is_above(flown.risk, prospect.mission_risk, kTrials));
      for (std::size_t i = 0; i < prospect.waypoint_chances.size(); ++i) {
        RC_ASSERT(!is_above(flown.waypoint_chances[i], prospect.waypoint_chances[i], kTrials));
        RC_ASSERT(
            !is_above(1 - flown.waypoint_chances[i], 1 - prospect.waypoint_chances[i], kTrials));
      }
      RC_ASSERT(std::abs(flown.mean_reward - *policy->forecast.expected_reward) < 0.1);
      RC_ASSERT(engine.objection_to(engine.plan(PlanMethod::optimal)) == "");
      with_science += prospect.expected_value > 0;
    }));
    QVERIFY(with_science >= 12);
  }

  void no_other_policy_within_the_bound_earns_more() {
    QVERIFY(holds_for_seeds(28, [&](std::uint64_t seed) {
      const ToyEngine engine(varied_mission(seed, 3));
      const auto optimal = engine.policy(PolicyKind::optimal);
      if (!optimal->recommendation) return;
      for (const PolicyKind kind : {PolicyKind::plan, PolicyKind::online}) {
        const TrialSummary other = run_trials(*engine.policy(kind), {.count = 1000}, {});
        const double error = other.mean_waypoints_interval.high - other.mean_waypoints;
        RC_ASSERT(other.mean_waypoints - 2 * error - 0.01 <=
                  optimal->recommendation->prospect.expected_waypoints);
      }
    }));
  }

  void enumeration_agrees_with_the_table_the_policy_and_its_bound() {
    int compared = 0;
    int close = 0;
    QVERIFY(holds_for_seeds(30, [&](std::uint64_t seed) {
      const ToyEngine engine(with_choices(on_grid_mission(seed, 3), seed));
      const RoverState start = engine.referee.start();
      const auto ground = std::make_shared<const RewardGround>(
          engine.table, itinerary_of(engine.mission, engine.site), start, JobControl());
      RC_ASSERT(std::abs(RewardTable(ground, 5, 0, {}).regret(start) - ground->value_left(0) -
                         exact_priced_cost(engine.referee, 5)) < 2e-4);

      const auto policy = engine.policy(PolicyKind::optimal);
      if (!policy->recommendation) return;
      const Prospect& prospect = policy->recommendation->prospect;
      const double best = exact_best_value(engine.referee);
      RC_ASSERT(prospect.value_upper_bound >= best - 1e-3);
      ++compared;
      close += prospect.expected_value >= 0.98 * best - 1e-3;
    }));
    // The enumeration may toss a coin, and in a few missions that is worth more.
    QVERIFY(compared >= 10 && close >= 0.6 * compared);
  }

  void a_corridor_with_fatal_faults_matches_its_closed_form() {
    ToyMission toy = sunny_corridor();
    toy.mission.faults = {{.mean_distance_m = 36000, .fatal = true}};
    toy.mission.havens.push_back({.at = toy.centre(2), .energy_wh = 100});
    // Each drive is survived with p. Two drives fit within the bound, and the four to the last
    // waypoint and a haven do not.
    const double p = std::exp(-toy.terrain.grid.cell_m / 36000);
    toy.mission.planner.risk_bound = 1 - std::pow(p, 2.5);
    const Plan plan = ToyEngine(toy).plan(PlanMethod::optimal);
    QCOMPARE(plan.waypoints_visited, 2);
    SUNWARD_COMPARE_NEAR(plan.prospect->mission_risk, 1 - p * p, 1e-9);
    SUNWARD_COMPARE_NEAR(plan.prospect->waypoint_chances[0], p, 1e-9);
    SUNWARD_COMPARE_NEAR(plan.prospect->expected_waypoints, p + p * p, 1e-9);
    QVERIFY(plan.prospect->value_upper_bound > 1.02 * plan.prospect->expected_value);
  }

  void every_method_skips_an_optional_waypoint_that_stands_in_the_way() {
    ToyMission toy = sunny_corridor();
    std::vector<Waypoint>& waypoints = toy.mission.waypoints;
    waypoints[0].duration_s = 7 * 3600;
    waypoints[2].value = 5;
    QCOMPARE(ToyEngine(toy).plan().waypoints_visited, 2);
    waypoints[0].optional = true;
    const ToyEngine engine(toy);
    for (const auto method :
         {PlanMethod::risk_bounded, PlanMethod::risk_agnostic, PlanMethod::optimal}) {
      const Plan plan = engine.plan(method);
      QCOMPARE(engine.objection_to(plan), "");
      QVERIFY(plan.skipped == std::vector{0} && plan.does(1) && plan.does(2));
      QCOMPARE(plan.status, PlanStatus::partial);
    }
    for (const auto kind : {PolicyKind::online, PolicyKind::optimal}) {
      const TrialSummary flown = run_trials(*engine.policy(kind), {.count = 1}, {});
      QCOMPARE(flown.mean_waypoints, 2);
      QCOMPARE(mean_value(flown, toy.mission), 6);
    }
  }

  void plans_with_areas_and_optional_waypoints_pass_the_replay() {
    int skipping = 0;
    QVERIFY(holds_for_seeds(120, [&](std::uint64_t seed) {
      const ToyMission points = varied_graph_mission(seed, 3);
      const ToyEngine engine(with_choices(points, seed));
      for (const PlanMethod method : {PlanMethod::risk_bounded, PlanMethod::risk_agnostic}) {
        const Plan plan = engine.plan(method);
        RC_ASSERT(engine.objection_to(plan) == "");
        skipping += !plan.skipped.empty();
      }
    }));
    QVERIFY(skipping >= 4);
  }

  void with_areas_the_fastest_plan_is_as_fast_as_enumeration() {
    int compared = 0;
    QVERIFY(holds_for_seeds(60, [&](std::uint64_t seed) {
      ToyMission toy = with_choices(on_grid_mission(seed, 2), seed);
      for (Waypoint& waypoint : toy.mission.waypoints) waypoint.optional = false;
      toy.mission.faults.clear();
      const ToyEngine engine(toy);
      const UnixTime finish = exact_earliest_finish(engine.referee);
      if (finish == kInfinity) return;
      const Plan plan = engine.plan(PlanMethod::risk_agnostic);
      RC_ASSERT(plan.status == PlanStatus::complete);
      RC_ASSERT(toy.mission.start.time + plan.duration_s <= finish + 30);
      ++compared;
    }));
    QVERIFY(compared >= 15);
  }

  void of_two_ways_to_the_same_science_it_takes_the_safer_and_then_the_sooner() {
    // The Sun rises after six hours. Before that, a halt is the end.
    ToyMission toy = flat_mission(3, 1, 60);
    const std::size_t cells = toy.terrain.grid.cell_count();
    std::fill(toy.sunlight.begin() + std::ptrdiff_t(6 * cells), toy.sunlight.end(),
              Light::kWholeDisk);
    toy.mission.start.energy_wh = 1000;
    toy.mission.faults = {{"Stall", 20000, 4 * 3600, 400}};
    toy.mission.waypoints = {{.at = toy.centre(0), .duration_s = 600}};
    toy.mission.planner.risk_bound = 0.5;
    const Plan plan = ToyEngine(toy).plan(PlanMethod::optimal);
    QCOMPARE(plan.duration_s, 600);
    QVERIFY(plan.prospect->mission_risk < 1e-4 && plan.total_duration_s() < 9 * 3600);
  }

  void a_flight_rule_says_what_the_rover_does_after_that_fault() {
    ToyMission toy = sunny_corridor();
    toy.mission.faults = {{"Stall", 4000, 5.5 * 3600, 10}};
    toy.mission.planner.risk_bound = 0.2;
    const auto policy = ToyEngine(toy).policy(PolicyKind::optimal);
    const std::vector<Contingency>& rules = policy->recommendation->prospect.contingencies;
    // Of twelve hours, the four drives and the halt leave time for two waypoints and no more.
    QVERIFY(rules.size() >= 2);
    for (const Contingency& rule : rules) QCOMPARE(rule.haven, rule.waypoints.size() <= 2 ? 0 : -1);
    const double cell_m = toy.terrain.grid.cell_m;
    const TrialLog log = fly_with_faults(*policy, {{0.75 * cell_m}}, {});
    QCOMPARE(int(rules[0].waypoints.size()), log.outcome.last.waypoints_done);
    QCOMPARE(rules[0].route.back(), log.outcome.last.cell);
    QCOMPARE(rules.back().waypoints, (std::vector{0, 1, 2}));
    double chance = 0;
    for (const Contingency& rule : rules) chance += rule.chance;
    SUNWARD_COMPARE_NEAR(chance, 1 - std::exp(-4 * cell_m / 4000), 1e-9);
  }

  void the_worth_of_a_start_is_near_what_its_policy_expects() {
    int compared = 0;
    QVERIFY(holds_for_seeds(24, [&](std::uint64_t seed) {
      const ToyEngine engine(with_choices(on_grid_mission(seed, 2), seed));
      const RoverState start = engine.referee.start();
      const double worth = StartWorths(engine.table, engine.mission, {}, {})
                               .layer(start.time, start.energy_wh, {})[start.cell];
      const auto policy = engine.policy(PolicyKind::optimal);
      RC_ASSERT(std::isnan(worth) == !policy->forecast.is_feasible);
      if (!policy->recommendation) return;
      const Prospect& prospect = policy->recommendation->prospect;
      RC_ASSERT(worth >= prospect.expected_value - 0.02);
      compared += worth <= 1.15 * prospect.value_upper_bound + 0.05;
    }));
    QVERIFY(compared >= 8);
  }

  void it_does_not_depend_on_the_number_of_threads() {
    const ToyEngine engine(random_mission(3, {.short_faults = true}));
    const auto prospect_on = [&](int threads) {
      set_thread_count(threads);
      return engine.policy(PolicyKind::optimal)->recommendation->prospect;
    };
    const Prospect one = prospect_on(1);
    const Prospect four = prospect_on(4);
    set_thread_count(std::nullopt);
    QVERIFY(one.expected_value > 0 && one.waypoint_chances == four.waypoint_chances &&
            one.mission_risk == four.mission_risk);
  }
};

SUNWARD_SUITE(OptimalTest);

}  // namespace sunward::test

#include "optimal_test.moc"
