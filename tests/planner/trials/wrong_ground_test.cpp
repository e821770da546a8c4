#include "planner/pipeline.h"
#include "planner/trials/policy.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward::test {

/// A rover with a battery for the whole way crosses a plain from west to east, by one waypoint.
class WrongGroundTest : public QObject {
  Q_OBJECT

  static constexpr double kRouteY = 31'550;

  MapFolder folder_;
  Mission mission_;
  Pipeline pipeline_{{.use_cache = false}};

  // The plain, with a mound at each of these places whose flanks are far too steep.
  std::string ground(const char* name, const std::vector<MapPoint>& mounds = {}) const {
    return write_raster(folder_ / name, {}, [&](double x, double y) {
      double height_m = smooth_rolling_height_m(x, y) / 10;
      for (const MapPoint& mound : mounds) {
        height_m += 300 * std::exp(-std::pow(std::hypot(x - mound.x_m, y - mound.y_m) / 90, 2));
      }
      return height_m;
    });
  }

  TrialLog flight_on(const std::string& elevation) {
    return fly_with_faults(*pipeline_.policy(mission_, PolicyKind::plan, {}), {}, {},
                           {.true_elevation = elevation});
  }

 private slots:
  void init() {
    mission_ = mission_on(ground("plain.tif"));
    mission_.rover.battery_wh = mission_.start.energy_wh = 50'000;
    mission_.end_time = mission_.start.time + 2 * kSecondsPerDay;
    mission_.start.at = MapPoint{41'050, kRouteY};
    mission_.waypoints = {{.at = MapPoint{42'250, kRouteY}, .duration_s = 600}};
    mission_.havens = {{.at = MapPoint{42'950, kRouteY}, .by = mission_.end_time}};
  }

  void the_same_ground_changes_nothing() {
    const TrialOutcome flown = flight_on(ground("copy.tif")).outcome;
    QVERIFY(flown.last == flight_on("").outcome.last);
    QCOMPARE(flown.detours, 0);
  }

  void the_rover_goes_round_what_proves_too_steep() {
    Mission truth = mission_;
    truth.site.elevation = ground("mound.tif", {{41'650, kRouteY}});
    const TrialLog log = flight_on(truth.site.elevation);
    QVERIFY(log.outcome.detours > 0);
    QCOMPARE(log.outcome.loss, LossCause::none);
    QCOMPARE(log.outcome.last.waypoints_done, 1);
    const Terrain real = terrain_of(truth);
    for (const TrialStep& step : log.steps) {
      QVERIFY(real.slope_deg[step.state.cell] <= truth.rover.max_slope_deg);
    }
  }

  void a_waypoint_out_of_reach_is_given_up() {
    const TrialOutcome flown = flight_on(ground("mound.tif", {{42'250, kRouteY}})).outcome;
    QCOMPARE(flown.loss, LossCause::none);
    QCOMPARE(flown.last.waypoints_done, 0);
  }

  void a_haven_out_of_reach_loses_the_rover() {
    QVERIFY(flight_on(ground("mound.tif", {{42'950, kRouteY}})).outcome.loss != LossCause::none);
  }

  void a_true_elevation_must_cover_the_region() {
    const std::string half = write_raster(folder_ / "half.tif", {.columns = 20}, rolling_height_m);
    SUNWARD_VERIFY_REFUSED(flight_on(half), "half.tif");
    SUNWARD_VERIFY_REFUSED(flight_on(folder_ / "none.tif"), "none.tif");
  }

  void a_fault_of_flat_ground_is_no_rarer_for_a_height_error() {
    mission_.faults = {
        {.mean_distance_m = 1e4, .fatal = true, .rate_factor_by_slope = {{0, 1}, {4, 0}}}};
    const auto risk = [&] { return pipeline_.plan(mission_, PlanMethod::risk_agnostic, {}).risk; };
    const double on_the_map = risk();
    mission_.site.height_error = HeightError{.rms_m = 2, .correlation_m = 200};
    QVERIFY(on_the_map > 0.01 && risk() > on_the_map);
  }

  void the_check_on_unseen_terrains_uses_up_the_margins() {
    mission_.margins = {.power_draw = 0.2, .solar_power = 0.5, .horizon_deg = 1};
    mission_.site.height_error = HeightError{.rms_m = 0.001};
    mission_.start.energy_wh = 25'000;
    const auto policy = pipeline_.policy(mission_, PolicyKind::plan, {});
    const Plan plan = pipeline_.plan(mission_, PlanMethod::risk_bounded, {});
    for (const Terrains terrains : {Terrains::all, Terrains::none}) {
      const TrialOptions options{.count = 1, .terrains = terrains, .uses_up_margins = true};
      SUNWARD_COMPARE_NEAR(run_trials(*policy, options, {}).outcomes[0].last.energy_wh,
                           plan.steps.back().state.energy_wh, 5);
    }
    const auto check = pipeline_.retreat_from(plan.steps[3].state, mission_, {}).terrain_check;
    QVERIFY(check && check->is_passed());
  }

  void trials_draw_terrains_and_compare_with_the_exact_map() {
    mission_.site.height_error = HeightError{.rms_m = 1, .correlation_m = 200};
    mission_.start.energy_wh = 25'000;
    const auto policy = pipeline_.policy(mission_, PolicyKind::plan, {});
    const TrialOptions options{.count = 64};
    const TrialSummary flown =
        with_exact_map(run_trials(*policy, options, {}), *policy, options, {});
    QCOMPARE(flown.terrains, 32);
    QCOMPARE(flown.without_height_error->terrains, 0);
    // Without faults, only the terrain tells trials apart.
    QVERIFY(flown.outcomes[0].last != flown.outcomes[1].last);
    QVERIFY(flown.outcomes[1].last == flown.outcomes[33].last);
    QVERIFY(replay_trial(*policy, 1, 33, {}).outcome.last == flown.outcomes[33].last);

    const Plan plan = pipeline_.vetted_plan(mission_, PlanMethod::risk_bounded, {});
    QVERIFY(plan.terrain_check && plan.terrain_check->is_passed());
    for (const TrialOutcome& outcome : flown.outcomes) {
      QVERIFY(outcome.last.energy_wh >= plan.steps.back().state.energy_wh);
    }
  }
};

SUNWARD_SUITE(WrongGroundTest);

}  // namespace sunward::test

#include "wrong_ground_test.moc"
