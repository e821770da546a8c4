#include "planner/core/threads.h"
#include "planner/policy/regret_table.h"
#include "planner/policy/start_worths.h"
#include "tests/support/enumeration.h"
#include "tests/support/property.h"
#include "tests/support/refereed_flight.h"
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
      const Recommendation found = engine.recommended();
      const auto& policy = found.policy;
      if (!found.plan.expectation) return;
      const Expectation& expectation = *found.plan.expectation;
      const TrialSummary flown = run_trials(*policy, {.count = kTrials}, {});
      RC_ASSERT(expectation.mission_risk <= engine.mission.planner.risk_bound);
      RC_ASSERT(!is_above(flown.risk, expectation.mission_risk, kTrials));
      for (std::size_t i = 0; i < expectation.waypoint_chances.size(); ++i) {
        RC_ASSERT(!is_above(flown.waypoint_chances[i], expectation.waypoint_chances[i], kTrials));
        RC_ASSERT(
            !is_above(1 - flown.waypoint_chances[i], 1 - expectation.waypoint_chances[i], kTrials));
      }
      RC_ASSERT(std::abs(flown.mean_reward - *policy->forecast.expected_reward) < 0.1);
      RC_ASSERT(engine.objection_to(found) == "");
      with_science += expectation.expected_value > 0;
    }));
    QVERIFY(with_science >= 12);
  }

  void the_referee_flies_the_policy_with_margins_and_confirms_its_figures() {
    constexpr int kFlights = 1000;
    int flown = 0;
    QVERIFY(holds_for_seeds(32, [&](std::uint64_t seed) {
      ToyMission toy = with_choices(varied_graph_mission(seed, 3), seed);
      if (seed % 4 != 0)
        toy.mission.margins = {.power_draw = 0.05, .solar_power = 0.1, .speed = 0.1};
      const Recommendation found = ToyEngine(toy).recommended();
      if (!found.plan.expectation) return;
      const RefereedFlights flights =
          fly_refereed(*found.policy, {as_stated(toy.mission), toy.site()}, kFlights);
      RC_ASSERT(flights.objection == "");
      RC_ASSERT(!is_above(double(flights.lost) / kFlights, found.plan.mission_risk(), kFlights));
      for (std::size_t i = 0; i < flights.waypoint_shares.size(); ++i) {
        RC_ASSERT(!is_above(1 - flights.waypoint_shares[i],
                            1 - found.plan.expectation->waypoint_chances[i], kFlights));
      }
      ++flown;
    }));
    QVERIFY(flown >= 16);
  }

  // Of the trials that have had no fault by a step, so many are lost as that step says, or fewer.
  void the_risk_curve_begins_at_the_headline_and_trials_bear_it_out() {
    constexpr int kTrials = 3000;
    int with_risk = 0;
    QVERIFY(holds_for_seeds(16, [&](std::uint64_t seed) {
      const auto [policy, plan, traverse] = ToyEngine(varied_mission(seed, 3)).recommended();
      if (!plan.expectation) return;
      RC_ASSERT(plan.steps.front().mission_risk == plan.expectation->mission_risk);
      RC_ASSERT(plan.steps.back().mission_risk == 0);
      const PlanStep& middle = plan.steps[plan.steps.size() / 2];
      double reached = 0;
      double lost = 0;
      for (int number = 0; number < kTrials; ++number) {
        const TrialLog log = replay_trial(*policy, 1, number, {});
        const auto fault = std::ranges::find(log.steps, ActionKind::fault, &TrialStep::action);
        if (fault != log.steps.end() && fault->state.time <= middle.state.time) continue;
        ++reached;
        lost += log.outcome.loss != LossCause::none;
      }
      RC_ASSERT(reached == 0 || !is_above(lost / reached, middle.mission_risk, reached));
      with_risk += lost > 0;
    }));
    QVERIFY(with_risk >= 3);
  }

  void the_risk_curve_of_fatal_faults_matches_its_closed_form() {
    ToyMission toy = sunny_corridor();
    toy.mission.faults = {{.mean_distance_m = 36000, .fatal = true}};
    const Plan plan = ToyEngine(toy).plan(PlanMethod::optimal);
    auto drives_left = std::ranges::count(plan.steps, ActionKind::drive, &PlanStep::action);
    QCOMPARE(drives_left, 4);
    for (const PlanStep& step : plan.steps) {
      SUNWARD_COMPARE_NEAR(step.mission_risk, 1 - std::exp(-double(drives_left) * 360 / 36000),
                           1e-4);
      drives_left -= step.action == ActionKind::drive;
    }
  }

  void a_waypoint_of_no_value_is_still_done() {
    ToyMission toy = sunny_corridor();
    toy.mission.waypoints[2].value = 0;
    const Plan plan = ToyEngine(toy).plan(PlanMethod::optimal);
    QCOMPARE(plan.status, PlanStatus::complete);
    QCOMPARE(plan.expectation->expected_value, 2);
    QCOMPARE(plan.expectation->value_upper_bound, 2);
  }

  void on_open_ground_it_turns_once_and_never_rests() {
    ToyMission toy = flat_mission(12, 7, 40);
    toy.set_all_light(1);
    toy.mission.faults = {{"Stall", 9000, 3600, 10}};
    toy.mission.havens = {{.at = toy.centre(11, 5), .energy_wh = 100, .by = toy.mission.end_time}};
    const Plan plan = ToyEngine(toy).plan(PlanMethod::optimal);
    QCOMPARE(plan.steps.size(), 12U);
    int turns = 0;
    for (std::size_t i = 2; i < plan.steps.size(); ++i) {
      const auto move_to = [&](std::size_t step) {
        return plan.steps[step].state.cell - plan.steps[step - 1].state.cell;
      };
      turns += move_to(i) != move_to(i - 1);
    }
    QCOMPARE(turns, 1);
  }

  void no_other_policy_within_the_bound_earns_more() {
    QVERIFY(holds_for_seeds(28, [&](std::uint64_t seed) {
      const ToyEngine engine(varied_mission(seed, 3));
      const std::optional<Expectation> optimal = engine.recommended().plan.expectation;
      RC_ASSERT(optimal || engine.plan().status == PlanStatus::infeasible);
      if (!optimal) return;
      for (const PolicyKind kind : {PolicyKind::plan, PolicyKind::online}) {
        const TrialSummary other = run_trials(*engine.policy(kind), {.count = 1000}, {});
        const double error = other.mean_waypoints_interval.high - other.mean_waypoints;
        RC_ASSERT(other.mean_waypoints - 2 * error - 0.01 <= optimal->expected_waypoints);
      }
    }));
  }

  void enumeration_agrees_with_the_table_the_policy_and_its_bound() {
    int compared = 0;
    int close = 0;
    QVERIFY(holds_for_seeds(30, [&](std::uint64_t seed) {
      const ToyEngine engine(with_choices(on_grid_mission(seed, 3), seed));
      const RoverState start = engine.referee.start();
      const auto reach = std::make_shared<const Reach>(
          PlanProblem{engine.world, itinerary_of(engine.mission, engine.site), start,
                      engine.mission.planner},
          Reach::From::start, JobControl());
      const auto grid =
          std::make_shared<const PolicyGrid>(reach, reach->band(), engine.request.resolution,
                                             nullptr, std::vector<CellIndex>(), JobControl());
      RC_ASSERT(std::abs(RegretTable(grid, 5, Calm(), {}).regret(start) - reach->value_left(0) -
                         exact_priced_cost(engine.referee, 5)) < 2e-4);

      const std::optional<Expectation> expectation = engine.recommended().plan.expectation;
      if (!expectation) return;
      const double best = exact_best_value(engine.referee);
      RC_ASSERT(expectation->value_upper_bound >= best - 1e-3);
      RC_ASSERT(expectation->expected_value >=
                0.99 * exact_value_without_coin(engine.referee) - 1e-3);
      ++compared;
      close += expectation->expected_value >= 0.98 * best - 1e-3;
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
    SUNWARD_COMPARE_NEAR(plan.expectation->mission_risk, 1 - p * p, 1e-9);
    SUNWARD_COMPARE_NEAR(plan.expectation->waypoint_chances[0], p, 1e-9);
    SUNWARD_COMPARE_NEAR(plan.expectation->expected_waypoints, p + p * p, 1e-9);
    QVERIFY(plan.expectation->value_upper_bound > 1.02 * plan.expectation->expected_value);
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
    QVERIFY(plan.expectation->mission_risk < 1e-4 && plan.total_duration_s() < 9 * 3600);
  }

  void the_worth_of_a_start_is_near_what_its_policy_expects() {
    int compared = 0;
    QVERIFY(holds_for_seeds(24, [&](std::uint64_t seed) {
      const ToyEngine engine(with_choices(on_grid_mission(seed, 2), seed));
      const RoverState start = engine.referee.start();
      const double worth = StartWorths(engine.world, engine.mission, {}, {})
                               .layer(start.time, start.energy_wh, {})[start.cell];
      const Plan plan = engine.recommended().plan;
      RC_ASSERT(std::isnan(worth) == !plan.expectation);
      if (!plan.expectation) return;
      const Expectation& expectation = *plan.expectation;
      RC_ASSERT(worth >= expectation.expected_value - 0.02);
      compared += worth <= 1.15 * exact_best_value(engine.referee) + 0.05;
    }));
    QVERIFY(compared >= 8);
  }

  void it_does_not_depend_on_the_number_of_threads() {
    const ToyEngine engine(random_mission(3, {.short_faults = true}));
    const auto expectation_on = [&](int threads) {
      set_thread_count(threads);
      return engine.recommended().plan.expectation.value();
    };
    const Expectation one = expectation_on(1);
    const Expectation four = expectation_on(4);
    set_thread_count(std::nullopt);
    QVERIFY(one.expected_value > 0 && one.waypoint_chances == four.waypoint_chances &&
            one.mission_risk == four.mission_risk);
  }
};

SUNWARD_SUITE(OptimalTest);

}  // namespace sunward::test

#include "optimal_test.moc"
