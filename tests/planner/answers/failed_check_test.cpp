#include <nlohmann/json.hpp>

#include "planner/answers/order_answer.h"
#include "planner/answers/plan_answer.h"
#include "planner/answers/starts_answer.h"
#include "planner/answers/sweep_answer.h"
#include "planner/answers/trials_answer.h"
#include "planner/answers/why_not_answer.h"
#include "planner/mission/mission_file.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward::test {

/// A rover crosses a plain that the map shows as flat. The clones have a rise on its way: harmless
/// in those that plans allow for, and 1.4 times as high and fatal in the others.
class FailedCheckTest : public QObject {
  Q_OBJECT

  enum class Rise { mound, ridge };
  static constexpr double kRouteY = 31'550;

  MapFolder folder_;
  Pipeline pipeline_{{.use_cache = false}};

  std::string ground(const std::string& name, Rise rise, double height_m) const {
    return write_raster(folder_ / (name + ".tif"), {}, [&](double x, double y) {
      const double distance_m = std::hypot(x - 41'650, rise == Rise::mound ? y - kRouteY : 0);
      return 1000 + smooth_rolling_height_m(x, y) / 1000 +
             height_m * std::exp(-std::pow(distance_m / 120, 2));
    });
  }

  Mission crossing(Rise rise, int clones) const {
    const std::string name = std::to_string(int(rise)) + '_' + std::to_string(clones) + '_';
    Mission mission = mission_on(ground(name, rise, 0));
    mission.rover.battery_wh = mission.start.energy_wh = 50'000;
    mission.end_time = mission.start.time + 2 * kSecondsPerDay;
    mission.start.at = MapPoint{41'050, kRouteY};
    mission.waypoints = {{.at = MapPoint{42'250, kRouteY}, .duration_s = 600}};
    mission.havens = {{.at = MapPoint{42'950, kRouteY}, .by = mission.end_time}};
    mission.site.open_sky = true;
    HeightError error{.safety_factor = 1};
    for (int index = 0; index < clones; ++index) {
      error.clones.push_back(
          ground(name + std::to_string(index), rise, 2 * index < clones ? 10 : 14));
    }
    const double harmless_deg = std::ranges::max(terrain_of(mission_on(error.clones[0])).slope_deg);
    mission.faults = {
        {.mean_distance_m = 20,
         .fatal = true,
         .rate_factor_by_slope = {{1.05 * harmless_deg, 0}, {1.1 * harmless_deg, 1}}}};
    mission.site.height_error = error;
    return mission;
  }

  template <typename Query>
  auto asked(const Mission& mission, const Query& query) {
    Subject subject(mission, pipeline_);
    return answer_to(query, subject, {});
  }

  static Json json_of(const Answer& answer) { return Json::parse(answer.json.text()); }
  static QString words_of(const Answer& answer) { return QString::fromStdString(answer.text()); }

 private slots:
  void a_more_cautious_plan_passes_on_clones_that_no_attempt_saw() {
    const Mission mission = crossing(Rise::mound, 16);
    const Plan bold = pipeline_.unchecked_plan(mission, {});
    std::vector<Plan> early;
    pipeline_.vetted_plan(mission, PlanMethod::optimal, {},
                          [&](Plan plan) { early.push_back(std::move(plan)); });
    QVERIFY(early.back().is_rough && early.back().total_distance_m == bold.total_distance_m);
    for (const PlanMethod method : {PlanMethod::risk_bounded, PlanMethod::optimal}) {
      const PlanAnswer answer = asked(mission, PlanQuery{method});
      QCOMPARE(answer.outcome, Answer::Outcome::answered);
      QCOMPARE(answer.plan.status, PlanStatus::complete);
      QVERIFY(answer.plan.total_distance_m > bold.total_distance_m);
      const Json check = json_of(answer)["terrain_check"];
      QVERIFY(check["passed"] == true && check["attempts"] == 2 && check["safety_factor"] == 1.5);
      // Of the eight, the first attempt saw one.
      QVERIFY(check["terrains"] == 7 && check["risk"] == 0);
      // Seven clean terrains come up 1.25 times in 100 if 46.5 % are bad, and 1 % of those slip by.
      SUNWARD_COMPARE_NEAR(check["unnoticed_terrain_share"].get<double>(), 0.470, 1e-3);
      SUNWARD_VERIFY_HAS(words_of(answer), "2 attempts");
      SUNWARD_VERIFY_HAS(words_of(answer), "up to 47 % of all terrains");
    }
  }

  void trials_fly_the_policy_that_passed() {
    const Mission mission = crossing(Rise::mound, 16);
    for (const PolicyKind kind : {PolicyKind::online, PolicyKind::online_paper, PolicyKind::optimal,
                                  PolicyKind::recovery, PolicyKind::plan}) {
      const TrialsAnswer answer = asked(mission, TrialsQuery{kind, {.count = 80}});
      QCOMPARE(answer.outcome, Answer::Outcome::answered);
      QVERIFY(json_of(answer)["terrain_check"]["safety_factor"] == 1.5);
      QVERIFY2(answer.summary->lost <= 4, name_of(kind));
    }
    const RiskAnswer risk = asked(mission, RiskQuery());
    QVERIFY(risk.advice.terrain_check->is_passed() && risk.advice.terrain_check->attempts == 2);
  }

  void the_fastest_plan_states_the_risk_that_it_has() {
    const Plan plan = pipeline_.plan(crossing(Rise::ridge, 16), PlanMethod::risk_agnostic, {});
    QVERIFY(plan.terrain_check->is_passed());
    QVERIFY(plan.terrain_check->risk > 0.9 && plan.risk >= plan.terrain_check->risk - 0.01);
  }

  void without_a_cautious_plan_there_is_none() {
    const Mission mission = crossing(Rise::ridge, 16);
    for (const PlanMethod method : {PlanMethod::risk_bounded, PlanMethod::optimal}) {
      const PlanAnswer answer = asked(mission, PlanQuery{method});
      QCOMPARE(answer.outcome, Answer::Outcome::infeasible);
      QVERIFY(answer.plan.steps.empty() && answer.plan.risk == 1 && !answer.plan.expectation);
      QVERIFY(json_of(answer)["terrain_check"]["passed"] == false);
      SUNWARD_VERIFY_HAS(words_of(answer), "With a factor of 1.5 there is no plan");
    }
    const TrialsAnswer trials = asked(mission, TrialsQuery{PolicyKind::online, {.count = 16}});
    QCOMPARE(trials.outcome, Answer::Outcome::infeasible);
    QVERIFY(!trials.summary->forecast.predicted_risk);
    QCOMPARE(asked(mission, OrderQuery()).outcome, Answer::Outcome::infeasible);
  }

  void clones_that_run_out_leave_no_plan() {
    const Mission mission = crossing(Rise::mound, 6);
    const PlanAnswer answer = asked(mission, PlanQuery());
    QCOMPARE(answer.outcome, Answer::Outcome::infeasible);
    SUNWARD_VERIFY_HAS(words_of(answer), "Give more clones");
    const RiskAnswer risk = asked(mission, RiskQuery());
    QCOMPARE(risk.outcome, Answer::Outcome::infeasible);
    QCOMPARE(risk.advice.risk, 1.0);
  }

  void studies_suggest_only_what_passes() {
    const Mission mission = crossing(Rise::ridge, 16);
    // Unchecked, every one of these has a complete plan.
    const Json points =
        json_of(asked(mission, SweepQuery{{{parse_axis("planner.risk_bound=0.01,1")}}}))["points"];
    QVERIFY(points[0]["status"] == "infeasible" && points[1]["risk"] > 0.9);

    const WhyNotAnswer why_not = asked(mission, WhyNotQuery());
    QCOMPARE(why_not.advice.cause, Cause::height_error);
    for (const Remedy& remedy : why_not.advice.remedies) {
      QVERIFY(remedy.plan.terrain_check->is_passed());
    }

    const MapBounds west{41'000, 31'000, 41'300, 32'000};
    QCOMPARE(asked(mission, StartsQuery{.within = west, .confirmed = 1}).outcome,
             Answer::Outcome::infeasible);
  }

  void a_remedy_has_the_plan_that_the_changed_mission_gives() {
    Mission mission = crossing(Rise::mound, 16);
    mission.waypoints[0].latest = mission.start.time + 1800;
    const WhyNotAnswer why_not = asked(mission, WhyNotQuery());
    QVERIFY(!why_not.advice.remedies.empty());
    for (const auto& [change, promised] : why_not.advice.remedies) {
      const Plan plan =
          pipeline_.plan(with_settings(mission, change.settings), PlanMethod::optimal, {});
      QVERIFY(promised.terrain_check->is_passed());
      QCOMPARE(promised.waypoints_visited, plan.waypoints_visited);
      QCOMPARE(promised.duration_s, plan.duration_s);
    }
  }
};

SUNWARD_SUITE(FailedCheckTest);

}  // namespace sunward::test

#include "failed_check_test.moc"
