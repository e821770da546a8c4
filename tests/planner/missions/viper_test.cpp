#include <algorithm>

#include "planner/mission/mission_file.h"
#include "planner/pipeline.h"
#include "planner/table/recovery_table.h"
#include "tests/support/referee.h"
#include "tests/support/suite.h"

namespace sunward::test {

/// The sample with a link to Earth, fixed panels and two kinds of fault.
class ViperTest : public QObject {
  Q_OBJECT

  const Mission mission_ = load_mission(source_folder() / "sample_missions/viper.json").mission;
  Pipeline pipeline_;

 private slots:
  void the_rover_has_the_reported_figures() {
    const Rover& rover = mission_.rover;
    QCOMPARE(rover.battery_wh, 5420);
    QCOMPARE(rover.max_slope_deg, 15);
    QCOMPARE(rover.speed_m_s, 0.2);
    QCOMPARE(rover.panel_faces_deg.size(), 3U);
    SUNWARD_COMPARE_NEAR(rover.panel_area_m2 * rover.panel_efficiency * kSolarConstantWM2, 320, 1);
    QCOMPARE((rover.battery_wh - rover.reserve_wh) / (rover.hibernate_w + rover.heater_w), 50);
    QVERIFY(rover.drive_needs_earth && mission_.faults.size() == 2);
  }

  void the_referee_confirms_both_plans() {
    SUNWARD_NEEDS_SHARED();
    const auto table = pipeline_.recovery(mission_, {});
    const Referee referee(mission_, pipeline_.site(mission_, {}));
    const Outage outage = mission_.link.value_or(LinkSpec{}).outages.at(0);
    for (const PlanMethod method : {PlanMethod::risk_bounded, PlanMethod::risk_agnostic}) {
      const Plan plan = pipeline_.plan(mission_, method, {});
      QCOMPARE(plan.status, PlanStatus::complete);
      QCOMPARE(
          referee.objection_to(plan, [&](const RoverState& state) { return table->risk(state); }),
          "");
      QVERIFY(method == PlanMethod::risk_agnostic || plan.peak_risk <= 0.02);
      QVERIFY(plan.steps.back().state.time > outage.to);
      QVERIFY(std::ranges::none_of(plan.steps, [&](const PlanStep& step) {
        return step.action == ActionKind::drive && step.state.time >= outage.from &&
               step.state.time < outage.to;
      }));
    }
  }

  void trials_lose_no_more_than_predicted() {
    SUNWARD_NEEDS_SHARED();
    const TrialSummary summary =
        run_trials(*pipeline_.policy(mission_, PolicyKind::plan, {}), {.count = 10000}, {});
    QVERIFY(summary.lost > 0);
    QVERIFY(summary.risk_interval.low <= summary.forecast.predicted_risk.value_or(0));
  }
};

SUNWARD_SUITE(ViperTest);

}  // namespace sunward::test

#include "viper_test.moc"
