#include "planner/pipeline.h"
#include "tests/support/suite.h"
#include "tests/support/terrain_mission.h"
#include "tests/support/worlds_within.h"

namespace sunward::test {

/// Margins, slack and height error on real terrain.
class RobustnessTest : public QObject {
  Q_OBJECT

  Pipeline pipeline_;

 private slots:
  void init() { SUNWARD_NEEDS_SHARED(); }

  void no_world_within_the_margins_breaks_a_bound() {
    for (const int seed : {0, 1, 2, 4}) {
      Mission mission = terrain_mission(seed, 1e5, 1);
      mission.margins = {0.1, 0.1, 0.1, 0.2};
      const auto policy =
          pipeline_.policy(mission, seed % 2 == 0 ? PolicyKind::optimal : PolicyKind::plan, {});
      QVERIFY(policy->forecast.is_feasible);
      Chance chance(seed, 13);
      for (const Margins& error : errors_within(mission.margins, chance)) {
        QCOMPARE(broken_promise(*policy, wrong_by(error, *policy), 1000), "");
      }
    }
  }

  void plans_without_slack_say_so_and_margins_give_them_some() {
    for (const char* name : {"no_slack", "tiny_risk"}) {
      const auto is_thin = [&](const Mission& mission) {
        return pipeline_.plan(mission, PlanMethod::risk_bounded, {})
            .slack.value_or(Slack())
            .is_thin;
      };
      // In this light, each plan only just fits.
      const Mission mission =
          hard_mission(name, {"site.illumination.between=held", "site.true_sun_distance=false"});
      QVERIFY(is_thin(mission));
      QVERIFY(!is_thin(with_modest_margins(mission)));
    }
  }

  void a_metre_of_height_error_breaks_a_plan_unless_it_allows_for_it() {
    Mission mission = hard_mission("no_slack");
    const auto flown = [&](double further_m) {
      return run_trials(*pipeline_.policy(mission, PolicyKind::optimal, {}),
                        {.count = 3200, .stress = {.height_error_m = further_m}}, {});
    };
    QVERIFY(flown(1).risk_interval.low > mission.planner.risk_bound);
    mission.site.height_error = HeightError{.rms_m = 1};
    QVERIFY(flown(0).risk <= mission.planner.risk_bound);
  }

  void a_loose_retreat_is_shown_close_to_its_flown_risk() {
    const Mission mission = hard_mission("loose_retreat");
    const double shown = pipeline_.vetted_plan(mission, PlanMethod::risk_bounded, {}).recovery_risk;
    const TrialSummary flown =
        run_trials(*pipeline_.policy(mission, PolicyKind::recovery, {}), {.count = 40000}, {});
    QVERIFY(shown >= flown.risk && shown <= 1.5 * flown.risk + 0.002);
  }
};

SUNWARD_SUITE(RobustnessTest);

}  // namespace sunward::test

#include "robustness_test.moc"
