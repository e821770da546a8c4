#include "planner/answers/flight_answer.h"
#include "planner/answers/formats.h"
#include "planner/answers/trials_answer.h"
#include "planner/answers/verdict.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward::test {

class WordingTest : public QObject {
  Q_OBJECT

  /// A negative number stands for a lost trial.
  static std::shared_ptr<const TrialSummary> trials_with(const std::vector<int>& waypoints,
                                                         const PolicyForecast& forecast) {
    std::vector<TrialOutcome> outcomes;
    outcomes.reserve(waypoints.size());
    for (const int done : waypoints) {
      outcomes.push_back({std::ssize(outcomes),
                          done < 0 ? LossCause::battery : LossCause::none,
                          {.waypoints_done = std::max(0, done)}});
    }
    return std::make_shared<TrialSummary>(summarise(outcomes, forecast, 1, 3));
  }

 private slots:
  void a_risk_has_two_digits_and_is_never_rounded_to_a_certainty() {
    for (const auto& [risk, words] : {std::pair(0.0, "0 %"),
                                      {1e-9, "<0.001 %"},
                                      {3.4e-5, "0.0034 %"},
                                      {0.0062, "0.62 %"},
                                      {0.00999, "1.0 %"},
                                      {0.0996, "10 %"},
                                      {0.26, "26 %"},
                                      {0.9999, ">99 %"},
                                      {1, "100 %"}}) {
      QCOMPARE(risk_words(risk), words);
    }
  }

  void numbers_are_grouped_and_signed() {
    QCOMPARE(fixed_words(-1234567.891, 2), "−1,234,567.89");
    QCOMPARE(fixed_words(999.6), "1,000");
    QCOMPARE(fixed_words(-0.04, 1), "0.0");
    QCOMPARE(short_words(1200), "1,200");
    QCOMPARE(short_words(0.000125), "0.000125");
    QCOMPARE(percent_words(0.058), "5.8 %");
  }

  void every_obstacle_has_a_reason() {
    const Mission mission{.waypoints = {{.name = "Ice"}}};
    QCOMPARE(plan_reason({}, mission), "");
    for (int number = 1; number <= int(Obstacle::risky_start); ++number) {
      const QString reason = plan_reason({.obstacle = Obstacle(number)}, mission).c_str();
      QVERIFY(reason.endsWith('.'));
      QCOMPARE(reason.startsWith("Waypoint 1 (Ice) "), number < int(Obstacle::no_haven));
    }
  }

  void the_verdict_counts_the_sleeps() {
    Plan plan{.status = PlanStatus::complete};
    using enum ActionKind;
    for (const auto& [hour, action] :
         {std::pair(0, sleep), {10, wake}, {11, sleep}, {16, wake}, {17, end}}) {
      plan.steps.push_back({{.time = hour * kSecondsPerHour}, action});
    }
    SUNWARD_VERIFY_HAS(joined(verdict_sentences(plan, {})).c_str(),
                       "It sleeps twice, for 15.0 h in all.");
  }

  void the_science_gap_compares_trial_by_trial() {
    const std::vector trials = {trials_with({1, 2, 3, 0, 2}, {PolicyKind::online}),
                                trials_with({2, 3, 3, 1, 3}, {PolicyKind::optimal})};
    // The differences are 1, 1, 0, 1, 1: a mean of 0.8 with a standard error of 0.2, out of 2.4.
    SUNWARD_VERIFY_HAS(policies_answer(trials, 0.02).text().c_str(),
                       "gives up 0.80 ±0.39 waypoints");
    SUNWARD_VERIFY_HAS(policies_answer(trials, 0.02).text().c_str(), "33 % of its science");
    QVERIFY(policies_answer(std::span(trials).first(1), 0.02).sentences.empty());
  }

  void losses_beyond_the_prediction_are_said_plainly() {
    std::vector<int> outcomes(100, 2);
    std::fill_n(outcomes.begin(), 30, -1);
    const std::vector trials = {trials_with(outcomes, {.predicted_risk = 0.02})};
    QVERIFY(!trials[0]->contradiction.empty());
    const Answer answer = policies_answer(trials, 0.02);
    QCOMPARE(answer.warnings.at(0), "Optimal: " + trials[0]->contradiction);
    const QString table = answer.text().c_str();
    SUNWARD_VERIFY_HAS(table, "ABOVE");
    SUNWARD_VERIFY_HAS(table, "an empty battery (30)");
  }

  void trials_are_picked_by_their_outcome() {
    const auto trials = trials_with({1, 2, -1, 2, 3, 2}, {});
    QCOMPARE(pick_trial(*trials, TrialPick::typical), 3);
    QCOMPARE(pick_trial(*trials, TrialPick::best), 4);
    QCOMPARE(pick_trial(*trials, TrialPick::lost), 2);
    QCOMPARE(pick_trial(*trials, TrialPick::typical, 1), 0);
    QVERIFY(!pick_trial(*trials, TrialPick::lost, 1));
  }
};

SUNWARD_SUITE(WordingTest);

}  // namespace sunward::test

#include "wording_test.moc"
