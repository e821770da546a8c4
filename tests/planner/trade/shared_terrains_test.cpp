#include <functional>
#include <vector>

#include "planner/core/chance.h"
#include "planner/trade/paired_trials.h"
#include "tests/support/suite.h"

namespace sunward::test {

class SharedTerrainsTest : public QObject {
  Q_OBJECT

  static constexpr int kTerrains = 32;
  static constexpr int kSeeds = 100;

  /// Each terrain's risk comes from a uniform number. A trial that is not lost does both waypoints.
  static TrialSummary flown(std::uint64_t seed, const std::function<double(double)>& risk_of,
                            double predicted = 1) {
    std::vector<TrialOutcome> outcomes(50 * kTerrains);
    for (int number = 0; number < std::ssize(outcomes); ++number) {
      const double risk = risk_of(Chance(seed, ~std::uint64_t(number % kTerrains)).uniform());
      const bool is_lost = Chance(seed, number).uniform() < risk;
      outcomes[number] = {number, is_lost ? LossCause::battery : LossCause::none};
      outcomes[number].last.waypoints_done = is_lost ? 0 : 2;
    }
    return summarise(outcomes, {.predicted_risk = predicted}, seed, 2, kTerrains);
  }

  static bool covers(Interval interval, double truth) {
    return interval.low <= truth && truth <= interval.high;
  }

 private slots:
  void intervals_cover_the_truth_data() {
    QTest::addColumn<double>("bad_share");
    QTest::addColumn<double>("bad_risk");
    QTest::newRow("half of the terrains are fatal") << 0.45 << 1.0;
    QTest::newRow("most samples lack the fatal terrain") << 0.01 << 1.0;
    QTest::newRow("some terrains are worse") << 0.2 << 0.3;
    QTest::newRow("all are alike") << 1.0 << 0.05;
  }
  void intervals_cover_the_truth() {
    QFETCH(double, bad_share);
    QFETCH(double, bad_risk);
    const double risk = bad_share * bad_risk;
    int risks = 0;
    int means = 0;
    int added = 0;
    int contradictions = 0;
    for (int seed = 0; seed < kSeeds; ++seed) {
      const TrialSummary trials = flown(
          seed, [&](double terrain) { return terrain < bad_share ? bad_risk : 0; }, risk);
      risks += covers(trials.risk_interval, risk);
      means += covers(trials.mean_waypoints_interval, 2 * (1 - risk));
      added += covers(added_risk(trials, flown(seed, [](double) { return 0; })).second, risk);
      contradictions += !trials.contradiction.empty();
    }
    QVERIFY2(std::min({risks, means, added}) >= 93,
             qPrintable(QString("%1, %2, %3").arg(risks).arg(means).arg(added)));
    QVERIFY(contradictions <= 1);
  }

  void terrains_that_decide_all_give_clopper_and_pearsons_interval() {
    std::vector<TrialOutcome> outcomes(6400);
    for (int number = 0; number < std::ssize(outcomes); ++number) {
      outcomes[number] = {number, number % kTerrains < 9 ? LossCause::battery : LossCause::none};
    }
    const TrialSummary trials = summarise(outcomes, {.predicted_risk = 0.02}, 1, 0, kTerrains);
    SUNWARD_COMPARE_NEAR(trials.risk_interval.low, 0.1375, 0.005);
    SUNWARD_COMPARE_NEAR(trials.risk_interval.high, 0.4675, 0.005);
    QVERIFY(!trials.contradiction.empty());
    QVERIFY(summarise(outcomes, {.predicted_risk = 0.15}, 1, 0, kTerrains).contradiction.empty());
  }

  void the_gap_in_science_covers_the_truth() {
    int covered = 0;
    for (int seed = 0; seed < kSeeds; ++seed) {
      const auto gap = science_gap(flown(seed, [](double terrain) { return terrain < 0.3; }),
                                   flown(seed, [](double) { return 0; }));
      covered += covers(gap->interval, 0.6);
    }
    QVERIFY(covered >= 93);
  }
};

SUNWARD_SUITE(SharedTerrainsTest);

}  // namespace sunward::test

#include "shared_terrains_test.moc"
