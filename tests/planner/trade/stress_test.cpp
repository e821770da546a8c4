#include "planner/trade/stress.h"

#include "planner/answers/stress_answer.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/support/toy_on_disk.h"

namespace sunward::test {

class StressTest : public QObject {
  Q_OBJECT

  static StressResult stressed(const ToyMission& toy, const Stress& sizes, std::int64_t trials) {
    ToyOnDisk disk(toy);
    return run_stress_test(*disk.pipeline.policy(disk.mission, PolicyKind::online, {}),
                           {.count = trials, .stress = sizes}, {});
  }

 private slots:
  // With only fatal faults and plenty to spare, the risk is 1 − exp(−1080 m × rate).
  void only_the_fault_rate_matters_to_a_rover_with_margins() {
    ToyMission toy = drill_corridor();
    toy.mission.faults = {{.name = "Rollover", .mean_distance_m = 30000, .fatal = true}};
    Stress sizes = usual_stress(ToyOnDisk(toy).mission);
    sizes.fault_rate_factor = 3;
    const StressResult result = stressed(toy, sizes, 8000);

    QCOMPARE(result.ranking.size(), 5U);
    const StressCase& worst = result.ranking[0];
    QCOMPARE(worst.assumption, Assumption::fault_rate);
    const double added = std::exp(-1080.0 / 30000) - std::exp(-1080.0 / 10000);
    QVERIFY(worst.added_risk_interval.low < added && added < worst.added_risk_interval.high);
    SUNWARD_COMPARE_NEAR(worst.added_risk, worst.summary.risk - result.baseline.risk, 1e-12);
    for (std::size_t i = 1; i < result.ranking.size(); ++i) {
      QCOMPARE(result.ranking[i].added_risk, 0);
      QVERIFY(result.ranking[i].added_risk_interval.high > 0);
    }
    QCOMPARE(result.together.value_or(StressCase{}).summary.lost, worst.summary.lost);
    SUNWARD_VERIFY_HAS(stress_answer(result, 0.05).sentences[0].c_str(),
                       "most sensitive to 200 % more faults");
    SUNWARD_VERIFY_HAS(stress_answer(result, 0.05).sentences[0].c_str(), "above the bound of 5 %");
  }

  // The bare way to the haven takes 600 Wh and 3 h, and the rover has 650 Wh and 14 h.
  void a_thin_margin_of_charge_is_found() {
    ToyMission toy = flat_mission(4, 1, 14);
    toy.mission.start.energy_wh = 750;
    const StressResult result = stressed(toy, {.start_delay_s = 3600, .missing_charge_wh = 60}, 50);
    QCOMPARE(result.baseline.lost, 0);
    QCOMPARE(result.ranking.size(), 2U);
    QCOMPARE(result.ranking[0].assumption, Assumption::start_charge);
    QCOMPARE(result.ranking[0].summary.lost, 50);
    QCOMPARE(result.ranking[1].summary.lost, 0);
  }

  void it_names_no_culprit_without_evidence() {
    const ToyMission toy = drill_corridor();
    const StressResult result = stressed(toy, usual_stress(ToyOnDisk(toy).mission), 50);
    QCOMPARE(result.ranking.size(), 4U);
    SUNWARD_VERIFY_HAS(stress_answer(result, 0.05).sentences[0].c_str(),
                       "No one change raises the risk");
  }

  void it_can_be_cancelled_between_cases() {
    ToyOnDisk disk(drill_corridor());
    const auto policy = disk.pipeline.policy(disk.mission, PolicyKind::online, {});
    const TrialOptions options{.count = 10, .stress = usual_stress(disk.mission)};
    const JobControl control;
    const auto stop = [&](const StressResult&) { control.cancel(); };
    QVERIFY_THROWS_EXCEPTION(Cancelled, run_stress_test(*policy, options, control, stop));
  }

  void it_needs_a_change() {
    SUNWARD_VERIFY_REFUSED(stressed(drill_corridor(), {}, 10), "at least one change");
  }
};

SUNWARD_SUITE(StressTest);

}  // namespace sunward::test

#include "stress_test.moc"
