#include <fmt/core.h>

#include <numbers>

#include "planner/mission/mission_file.h"
#include "tests/support/enumeration.h"
#include "tests/support/property.h"
#include "tests/support/refereed_flight.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/support/toy_engine.h"
#include "tests/support/worlds_within.h"

namespace sunward::test {

class HazardsTest : public QObject {
  Q_OBJECT

  /// Three dark hours of driving and one of science, which together take 900 of the 2,000 Wh.
  static ToyMission corridor(int hours = 40) {
    ToyMission toy = flat_mission(4, 1, hours);
    toy.mission.waypoints = {{.at = toy.centre(2), .duration_s = 3600, .energy_wh = 300}};
    toy.mission.planner = {.risk_bound = 0.9};
    return toy;
  }

  static Expectation expectation_of(const ToyMission& toy) {
    return ToyEngine(toy).recommended().plan.expectation.value();
  }

  static double flown_risk(const ToyMission& toy, int count) {
    return run_trials(*ToyEngine(toy).recommended().policy, {.count = count}, {}).risk;
  }

  static bool is_too_many(int lost, int count, double risk) {
    return lost > count * risk + 4 * std::sqrt(count * risk * (1 - risk)) + 1;
  }

 private slots:
  void a_fatal_fault_by_time_has_its_closed_form() {
    ToyMission toy = corridor();
    toy.mission.faults = {{.fatal = true, .mean_time_s = 100 * kSecondsPerHour}};
    toy.mission.waypoints[0].earliest = toy.hour(6);
    const Expectation found = expectation_of(toy);
    SUNWARD_COMPARE_NEAR(found.mission_risk, 1 - std::exp(-0.08), 1e-4);
    SUNWARD_COMPARE_NEAR(found.expected_value, std::exp(-0.07), 1e-4);
    SUNWARD_COMPARE_NEAR(flown_risk(toy, 40000), 1 - std::exp(-0.08), 0.005);
    const ToyEngine engine(toy);
    SUNWARD_COMPARE_NEAR(engine.plan().risk, 1 - std::exp(-0.08), 2e-3);
    SUNWARD_COMPARE_NEAR(engine.table->risk(engine.request.start), 1 - std::exp(-0.03), 1e-3);
  }

  void a_strike_that_no_battery_outlasts_is_as_bad_even_at_rest() {
    ToyMission toy = corridor();
    toy.mission.faults = {{.recovery_s = 36000, .power_w = 300, .mean_time_s = 360'000}};
    toy.mission.waypoints[0].earliest = toy.hour(6);
    SUNWARD_COMPARE_NEAR(expectation_of(toy).mission_risk, 1 - std::exp(-0.08), 1e-4);
    SUNWARD_COMPARE_NEAR(flown_risk(toy, 40000), 1 - std::exp(-0.08), 0.005);
  }

  void harmless_strikes_cost_neither_science_nor_the_rover() {
    ToyMission toy = corridor(120);
    toy.set_all_light(1);
    toy.mission.faults = {{.recovery_s = 3600, .power_w = 150, .mean_time_s = 36000}};
    toy.mission.waypoints[0].earliest = toy.hour(20);
    toy.mission.planner.risk_bound = 0.01;
    const Expectation found = expectation_of(toy);
    QVERIFY2(found.expected_value > 0.97 && found.mission_risk < 1e-3,
             fmt::format("{} at {}", found.expected_value, found.mission_risk).c_str());
  }

  void interrupted_science_is_begun_again() {
    ToyMission toy = corridor();
    toy.mission.faults = {{.recovery_s = 3600, .power_w = 50, .mean_time_s = 1e6}};
    const TrialLog log =
        fly_with_faults(*ToyEngine(toy).recommended().policy, {{.time = toy.hour(2.5)}}, {});
    QCOMPARE(std::ranges::count(log.steps, ActionKind::science, &TrialStep::action), 2);
    QCOMPARE(log.outcome.last.waypoints_done, 1);
    QVERIFY(log.outcome.last.time >= toy.hour(5.5));
  }

  // Rare faults, so that only one counts. 1,400 Wh are spare, which last 14 h at 100 W.
  void spread_halts_have_their_closed_form() {
    for (const double median_h : {4.0, 8.0, 14.0}) {
      ToyMission toy = corridor(400);
      toy.mission.waypoints.clear();
      toy.mission.faults = {{.mean_distance_m = 108'000,
                             .recovery_s = median_h * 3600,
                             .power_w = 100,
                             .recovery_p90_s = 2.5 * median_h * 3600}};
      const double deviations = std::log(14 / median_h) / std::log(2.5) * 1.2815516;
      const double exact = 0.01 * std::erfc(deviations / std::numbers::sqrt2) / 2;
      const double stated = expectation_of(toy).mission_risk;
      QVERIFY2(stated > 0.98 * exact && stated < 1.4 * exact,
               fmt::format("{} for {}", stated, exact).c_str());
      SUNWARD_COMPARE_NEAR(flown_risk(toy, 400'000), exact, 4 * std::sqrt(exact / 4e5) + 3e-5);
    }
  }

  void a_halt_that_needs_the_link_waits_out_each_outage() {
    ToyMission toy = corridor();
    toy.mission.faults = {
        {.mean_distance_m = 1e5, .recovery_s = 3 * 3600, .power_w = 10, .needs_link = true}};
    toy.mission.link = LinkSpec{.outages = {{toy.hour(-23), toy.hour(-22.5), 2 * 3600}}};
    const TrialLog log = fly_with_faults(*ToyEngine(toy).recommended().policy, {{1}}, {});
    QCOMPARE(log.steps[0].action, ActionKind::fault);
    QCOMPARE(log.steps[1].state.time, toy.hour(4));
  }

  void a_long_blackout_must_find_the_rover_in_a_haven() {
    ToyMission toy = corridor();
    toy.mission.link = LinkSpec{.outages = {{toy.hour(3.5), toy.hour(9)}}};
    QCOMPARE(expectation_of(toy).expected_value, 1.0);
    toy.mission.link->haven_in_blackouts_s = 6 * 3600;
    QCOMPARE(expectation_of(toy).expected_value, 1.0);
    toy.mission.link->haven_in_blackouts_s = 5 * 3600;
    toy.mission.faults = {{"Stall", 1e6, 3600, 0}};
    const Recommendation found = ToyEngine(toy).recommended();
    for (const PlanStep& step : found.plan.steps) {
      if (step.action == ActionKind::science) QVERIFY(step.state.time >= toy.hour(9));
    }
    QCOMPARE(fly_with_faults(*found.policy, {{400}}, {}).outcome.loss, LossCause::blackout);
  }

  void a_steady_source_needs_no_panel() {
    ToyMission toy = corridor();
    toy.mission.start.energy_wh = 100;
    toy.mission.rover.steady_w = 300;
    std::string text = mission_text(toy.mission);
    for (const char* key : {"\"panel_area_m2\"", "\"panel_efficiency\""}) {
      const std::size_t at = text.find(key);
      text.erase(at, text.find('\n', at) - at);
    }
    text.replace(text.find("\"elevation\": \"\""), 15, "\"elevation\": \"x\"");
    toy.mission.rover = parse_mission(text, "m.json").mission.rover;
    const Plan plan = ToyEngine(toy).recommended().plan;
    QCOMPARE(plan.waypoints_visited, 1);
    SUNWARD_COMPARE_NEAR(plan.steps.back().state.energy_wh, 100 + 3 * 100, 1e-6);
  }

  void a_flat_panel_tilts_with_the_ground_and_a_halted_rover_keeps_its_heading() {
    ToyMission toy = corridor();
    toy.set_all_light(1);
    toy.mission.rover.panel_mount = PanelMount::horizontal;
    const auto supply_w = [&](float rise_toward_sun) {
      toy.terrain.gradient.assign(4, {0, rise_toward_sun});
      return SolarPanel(toy.mission, toy.site()).supply_w(1, kParked, 0);
    };
    SUNWARD_COMPARE_NEAR(supply_w(-0.1F), 500 * std::sin(2 * kRadiansPerDegree + std::atan(0.1)),
                         1e-3);
    QCOMPARE(supply_w(0.1F), 0.0);

    // The Sun is in the north, and the one face looks to the south on a drive to the east.
    toy.terrain.gradient.clear();
    toy.mission.rover.panel_mount = PanelMount::vertical;
    toy.mission.rover.panel_faces_deg = {90};
    toy.mission.faults = {{"Stall", 1e6, 2 * 3600, 100}};
    const TrialLog log = fly_with_faults(*ToyEngine(toy).recommended().policy, {{1}}, {});
    SUNWARD_COMPARE_NEAR(log.steps[1].state.energy_wh, 2100 - 200, 1e-6);
  }

  void pitch_and_roll_limit_a_drive_by_its_heading() {
    ToyMission toy = flat_mission(3, 3, 10);
    toy.terrain.gradient.assign(9, {0, float(std::tan(14 * kRadiansPerDegree))});
    const auto open_ways = [&](std::optional<double> pitch_deg, std::optional<double> roll_deg) {
      toy.mission.rover.max_pitch_deg = pitch_deg;
      toy.mission.rover.max_roll_deg = roll_deg;
      const DriveMap map(toy.mission, toy.site());
      QString ways;
      for (int way = 0; way < kDirections; ++way) ways += map.toward(way).is_open[4] ? 'o' : '-';
      return ways;
    };
    QCOMPARE(open_ways(12, {}), "-ooo-ooo");
    QCOMPARE(open_ways({}, 9), "o---o---");
    QCOMPARE(open_ways(12, 12), "-o-o-o-o");
  }

  void tables_equal_enumeration() {
    int uncertain = 0;
    QVERIFY(holds_for_seeds(36, [&](std::uint64_t seed) {
      ToyMission toy = on_grid_mission(seed, 0);
      Mission& mission = toy.mission;
      mission.faults[0].needs_link = (seed & 1) != 0;
      mission.faults.push_back({.fatal = true, .mean_time_s = 2e5});
      mission.rover.steady_w = (seed & 2) != 0 ? 100 : 0;
      mission.link = LinkSpec{.outages = {{toy.hour(3), toy.hour(5), 7 * 3600}}};
      if ((seed & 4) != 0) mission.link->haven_in_blackouts_s = 3600;
      const ToyEngine engine(toy);
      for (CellIndex cell = 0; cell < engine.world->cell_count(); ++cell) {
        for (const int hour : {0, 5, 9}) {
          for (const double energy_wh : {350.0, 600.0, mission.rover.battery_wh}) {
            const RoverState state{cell, toy.hour(hour), energy_wh};
            const double exact = exact_recovery_risk(engine.referee, state);
            RC_ASSERT(std::abs(engine.table->risk(state) - exact) < 1e-6);
            uncertain += exact > 1e-3 && exact < 0.999;
          }
        }
      }
    }));
    QVERIFY(uncertain > 300);
  }

  void refereed_flights_contradict_no_stated_risk() {
    constexpr int kFlights = 600;
    int flown = 0;
    QVERIFY(holds_for_seeds(40, [&](std::uint64_t seed) {
      const ToyEngine engine(hazardous_mission(seed));
      for (const PolicyKind kind : {PolicyKind::optimal, PolicyKind::plan}) {
        const auto policy = engine.policy(kind);
        if (!policy->forecast.is_feasible) continue;
        ++flown;
        const double risk = policy->forecast.predicted_risk.value();
        RC_ASSERT(risk <= engine.mission.planner.risk_bound);
        const RefereedFlights flights = fly_refereed(*policy, engine.referee, kFlights);
        RC_ASSERT(flights.objection == "");
        RC_ASSERT(!is_too_many(flights.lost, kFlights, risk));
        RC_ASSERT(run_trials(*policy, {.count = kFlights}, {}).contradiction == "");
      }
    }));
    QVERIFY2(flown >= 25, std::to_string(flown).c_str());
  }

  void a_retreat_is_lost_no_more_often_than_the_table_says() {
    constexpr int kFlights = 300;
    int uncertain = 0;
    QVERIFY(holds_for_seeds(60, [&](std::uint64_t seed) {
      const ToyEngine engine(hazardous_mission(seed));
      Chance chance(seed, 3);
      for (int i = 0; i < 6; ++i) {
        const RoverState state = random_state(*engine.world, chance);
        const double risk = engine.table->risk(state);
        if (risk < 1e-3 || risk > 0.8) continue;
        ++uncertain;
        const auto policy = engine.policy(PolicyKind::recovery, state);
        RC_ASSERT(
            !is_too_many(int(run_trials(*policy, {.count = kFlights}, {}).lost), kFlights, risk));
      }
    }));
    QVERIFY2(uncertain >= 30, std::to_string(uncertain).c_str());
  }

  void no_world_within_the_margins_breaks_a_bound() {
    int flown = 0;
    QVERIFY(holds_for_seeds(14, [&](std::uint64_t seed) {
      Chance chance(seed, 11);
      ToyMission toy = hazardous_mission(seed);
      toy.mission.margins = {0.1 * chance.uniform(), 0.1 * chance.uniform(),
                             0.2 * chance.uniform()};
      const auto policy = ToyEngine(toy).policy(PolicyKind::optimal);
      if (!policy->forecast.is_feasible) return;
      ++flown;
      for (const Margins& error : errors_within(toy.mission.margins, chance))
        RC_ASSERT(broken_promise(*policy, wrong_by(error, *policy), 120) == "");
    }));
    QVERIFY(flown >= 5);
  }

  void keys_that_contradict_each_other_are_refused() {
    Mission mission = corridor().mission;
    mission.site.elevation = "ground.tif";
    mission.faults = {{"Stall", 5000, 3600, 50}};
    const auto with = [&](const char* setting) { return with_settings(mission, {setting}); };
    SUNWARD_VERIFY_REFUSED(with("faults[0].mean_time_s=1e6"), "not both");
    SUNWARD_VERIFY_REFUSED(with("faults[0].recovery_p90_s=100"), "at least the median");
    SUNWARD_VERIFY_REFUSED(with(R"(link={"via": [{"height_m": 4}]})"), "needs either");
    SUNWARD_VERIFY_REFUSED(with(R"(link={"via": [{"earth": true, "stations": ["Perth"]}]})"),
                           "needs lat_deg");
    SUNWARD_VERIFY_REFUSED(
        with(
            R"(link={"via": [{"orbiter": {"time": "2029-01-01", "position_km": [3000, 0, 0], "velocity_km_s": [0, 1200, 0]}}]})"),
        "escapes");
    SUNWARD_VERIFY_REFUSED(
        with(R"(link={"outages": [{"from": "2029-01-01", "to": "2029-01-03", "every_s": 86400}]})"),
        "longer than the outage");
  }
};
SUNWARD_SUITE(HazardsTest);

}  // namespace sunward::test

#include "hazards_test.moc"
