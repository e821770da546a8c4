#include <QTest>
#include <cmath>

#include "planner/advice/landing.h"
#include "planner/answers/legs_answer.h"
#include "planner/answers/verdict.h"
#include "planner/mission/success.h"
#include "planner/plan/reasons.h"
#include "planner/policy/risk_shares.h"
#include "tests/support/folders.h"
#include "tests/support/property.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/support/toy_engine.h"
#include "tests/support/toy_on_disk.h"

namespace sunward::test {

/// What a board asks: the chance of success, where the risk lies, why, and the landing ellipse.
class ReviewFiguresTest : public QObject {
  Q_OBJECT

  static Waypoint station(const ToyMission& toy, const char* name, int column, int row = 0) {
    return {.name = name, .at = toy.centre(column, row), .duration_s = 3600, .energy_wh = 300};
  }

  static Plan reviewed(const ToyEngine& engine, const Recommendation& found) {
    const Itinerary itinerary = itinerary_of(engine.mission, engine.site);
    Plan plan = found.plan;
    add_risk_shares(plan, *found.strategy, itinerary);
    plan.expectation->success_chances = success_chances(*found.strategy, itinerary, engine.mission);
    plan.reasons = reasons_for(*engine.world, found.strategy->traverse(), itinerary);
    return plan;
  }

  static QStringList reasons_of(const ToyMission& toy) {
    const ToyEngine engine(toy);
    QStringList words;
    for (const Reason& reason : reviewed(engine, engine.recommended()).reasons)
      words << reason_words(reason, engine.mission).c_str();
    return words;
  }

  /// The first figure of the plan that the trials contradict.
  static std::string contradicted(const Plan& plan, const Mission& mission,
                                  const TrialSummary& trials) {
    std::vector<int> lost(plan.legs.size());
    for (const TrialOutcome& outcome : trials.outcomes) {
      const auto passed = outcome.last.waypoints_done + std::ssize(outcome.skipped);
      const auto leg = std::ranges::count_if(plan.legs, [&](const PlanLeg& one) {
        return one.waypoint >= 0 && one.waypoint < passed;
      });
      lost[leg] += int(outcome.loss != LossCause::none);
    }
    double sum = 0;
    for (std::size_t leg = 0; leg < lost.size(); ++leg) {
      sum += plan.legs[leg].risk_share;
      if (is_too_many(lost[leg], trials.trials, plan.legs[leg].risk_share, 1e5))
        return "leg " + std::to_string(leg);
    }
    if (std::abs(sum - plan.mission_risk()) > 1e-12) return "the sum";
    const std::vector<double> shares = success_shares(trials, mission);
    for (std::size_t i = 0; i < shares.size(); ++i) {
      const double stated = plan.expectation->success_chances.at(i);
      const auto met = std::llround(shares[i] * double(trials.trials));
      // A rover that the plan gives up for lost may yet do some science.
      if (is_too_many(trials.trials - met, trials.trials, 1 - stated + 1e-12, 1e5) ||
          is_too_many(met, trials.trials,
                      std::min(1.0, stated + plan.mission_risk() - trials.risk_interval.low / 2),
                      1e5))
        return mission.success[i].name;
    }
    return {};
  }

 private slots:
  void a_corridor_has_its_closed_forms() {
    ToyMission toy = flat_mission(5, 1, 12);
    toy.mission.faults = {{.mean_distance_m = 3600, .fatal = true}};
    toy.mission.planner.risk_bound = 0.5;
    toy.mission.waypoints = {station(toy, "Rock", 1), station(toy, "Pit", 3)};
    toy.mission.success = {{"One", 1, {"Pit", "Rock"}}, {"Both", {}, {"Rock", "Pit"}}};
    toy.set_all_light(1);
    toy.set_light(3, 0, 12, 0);
    const ToyEngine engine(toy);
    const Plan plan = reviewed(engine, engine.recommended());
    SUNWARD_COMPARE_NEAR(plan.expectation->success_chances.at(0), std::exp(-0.1), 1e-9);
    SUNWARD_COMPARE_NEAR(plan.expectation->success_chances.at(1), std::exp(-0.3), 1e-9);
    QCOMPARE(plan.legs.size(), 3U);
    SUNWARD_COMPARE_NEAR(plan.legs[0].risk_share, 1 - std::exp(-0.1), 1e-9);
    SUNWARD_COMPARE_NEAR(plan.legs[1].risk_share, std::exp(-0.1) - std::exp(-0.3), 1e-9);
    SUNWARD_COMPARE_NEAR(plan.legs[2].risk_share, std::exp(-0.3) - std::exp(-0.4), 1e-9);
    QCOMPARE(leg_words(plan, toy.mission, 1), "Rock to Pit");
    QCOMPARE(plan.shadows.size(), 1U);
    QCOMPARE(plan.shadows[0].waypoint, 1);
    QVERIFY(risks_by_shadow(plan, toy.mission).at(0).name.starts_with("Pit, "));
  }

  void trials_confirm_success_and_legs_on_random_missions() {
    int flown = 0;
    QVERIFY(holds_for_seeds(40, [&](std::uint64_t seed) {
      ToyMission toy = seed % 16 == 0 ? hazardous_mission(seed) : varied_graph_mission(seed, 3);
      std::vector<std::string> names;
      for (Waypoint& waypoint : toy.mission.waypoints) {
        waypoint.name = names.emplace_back("W" + std::to_string(names.size()));
        waypoint.optional = (seed / 64 + names.size()) % 2 == 0;
      }
      toy.mission.success = {{"two", 2, names}, {"all", {}, names}, {"last", {}, {names.back()}}};
      const ToyEngine engine(toy);
      const Recommendation found = engine.recommended();
      if (!found.strategy) return;
      ++flown;
      const Plan plan = reviewed(engine, found);
      RC_ASSERT(std::abs(plan.expectation->success_chances[2] -
                         plan.expectation->waypoint_chances.back()) < 1e-9);
      RC_ASSERT(contradicted(plan, toy.mission, run_trials(*found.policy, {.count = 2000}, {})) ==
                "");
    }));
    QVERIFY(flown >= 20);
  }

  void trials_confirm_them_on_real_terrain() {
    SUNWARD_NEEDS_SHARED();
    Mission mission = load_mission(source_folder() / "sample_missions/cabeus.json").mission;
    std::vector<std::string> names;
    for (Waypoint& waypoint : mission.waypoints)
      waypoint.name = names.emplace_back("W" + std::to_string(names.size()));
    mission.success = {{"three", 3, names}, {"all", {}, names}};
    Pipeline pipeline;
    const Plan plan = pipeline.vetted_plan(mission, PlanMethod::optimal, {});
    const auto policy = pipeline.policy(mission, PolicyKind::optimal, {});
    QCOMPARE(contradicted(plan, mission, run_trials(*policy, {.count = 20'000}, {})), "");

    const Plan paper = pipeline.vetted_plan(mission, PlanMethod::risk_bounded, {});
    QCOMPARE(contradicted(
                 paper, {},
                 run_trials(*pipeline.policy(mission, PolicyKind::plan, {}), {.count = 5000}, {})),
             "");

    mission.waypoints[0].done = true;
    mission.success = {{"done", 1, {"W0", "W4"}}};
    QCOMPARE(
        pipeline.vetted_plan(mission, PlanMethod::optimal, {}).expectation->success_chances.at(0),
        1.0);
  }

  void a_criterion_is_checked_and_follows_its_waypoints() {
    ToyMission toy = flat_mission(5, 1, 12);
    toy.mission.waypoints = {station(toy, "Rock", 1), station(toy, "Pit", 2),
                             station(toy, "Ice", 3)};
    ToyOnDisk disk(toy);
    const auto with = [&](const char* criterion, const std::vector<std::string>& more = {}) {
      return with_settings(
          with_settings(disk.mission, {std::string("success=[") + criterion + ']'}), more);
    };
    const auto refusal = [&](const char* criterion, const std::vector<std::string>& more = {}) {
      try {
        with(criterion, more);
      } catch (const InputError& error) {
        return QString(error.what());
      }
      return QString();
    };
    SUNWARD_VERIFY_HAS(refusal(R"({"of": ["Rok"]})"), "no waypoint with science has that name");
    SUNWARD_VERIFY_HAS(refusal(R"({"any": 2, "of": ["Pit", "Pit"]})"), "lists it again");
    SUNWARD_VERIFY_HAS(refusal(R"({"any": 1.5, "of": ["Pit", "Ice"]})"), "whole number");
    SUNWARD_VERIFY_HAS(refusal(R"({"of": ["Pit"]})", {"waypoints[0].name=Pit"}),
                       "several waypoints");
    SUNWARD_VERIFY_HAS(refusal(R"({"of": ["Pit", "Ice"]})", {"waypoints[1]=null"}), "lists only 1");
    const char* either = R"({"any": 1, "of": ["Pit", "Ice"]})";
    QCOMPARE(with(either, {"waypoints[1].name=Hole"}).success.at(0).of.at(0), "Hole");
    QCOMPARE(with(either, {"waypoints[1]=null"}).success.at(0).of.size(), 1U);
  }

  void each_rest_has_the_reason_that_was_built_in() {
    ToyMission toy = flat_mission(4, 1, 20);
    toy.mission.waypoints = {station(toy, "Pit", 2)};
    ToyMission late = toy;
    late.set_all_light(1);
    late.mission.waypoints[0].earliest = toy.hour(8);
    QCOMPARE(reasons_of(late), QStringList{"Waits until Pit may begin"});

    ToyMission flat = toy;
    flat.mission.start.energy_wh = 200;
    flat.set_light(0, 0, 20, 0.5);
    QCOMPARE(reasons_of(flat), QStringList{"Charges for Pit"});

    ToyMission cut_off = toy;
    cut_off.set_all_light(1);
    cut_off.mission.rover.drive_needs_earth = true;
    cut_off.mission.link = LinkSpec{.outages = {{toy.hour(0), toy.hour(6)}}};
    QCOMPARE(reasons_of(cut_off), QStringList{"Waits for Earth"});

    ToyMission dark = toy;
    dark.mission.waypoints[0].energy_wh = 2200;
    dark.set_all_light(1);
    for (const CellIndex cell : {1, 2, 3}) dark.set_light(cell, 0, 8, 0);
    QCOMPARE(reasons_of(dark), QStringList{"Waits for light on the way to Pit"});
  }

  void a_detour_by_the_light_is_set_beside_the_direct_way() {
    ToyMission toy = flat_mission(9, 8, 40);
    toy.set_all_light(1);
    for (int row = 0; row < 7; ++row) {
      for (int column = 1; column < 8; ++column)
        toy.set_light(toy.terrain.grid.index(column, row), 0, 40, 0);
    }
    toy.mission.rover.battery_wh = toy.mission.start.energy_wh = 500;
    toy.mission.waypoints = {station(toy, "Far", 8, 0)};
    ToyOnDisk disk(toy);
    Subject subject(disk.mission, disk.pipeline);
    const std::string text = answer_to(WhyQuery{.leg = 0}, subject, {}).text();
    SUNWARD_VERIFY_HAS(QString::fromStdString(text), "Detour to Far. Goes by the light");
    SUNWARD_VERIFY_HAS(QString::fromStdString(text), "By the direct way no schedule was found");
    QCOMPARE(answer_to(WhyQuery{.leg = 1}, subject, {}).sentences.at(0),
             "This leg is the direct way.");
  }

  // Each dark drive takes 200 Wh, so only the last four cells are near enough to the haven.
  void the_share_of_an_ellipse_is_that_of_its_area() {
    ToyMission toy = flat_mission(9, 3, 12);
    toy.mission.start = {toy.centre(5, 2), toy.hour(0), 850, LandingEllipse{1800, 300, 90}};
    ToyOnDisk disk(toy);
    const LandingStudy study = study_landing(disk.pipeline, disk.mission, {});
    QVERIFY(std::isinf(study.values[study.grid.index(4, 2)]) && std::isnan(study.values[0]));
    QCOMPARE(study.share_beyond_region, 0.0);
    // Less a segment whose chord is at 0.2 of the long half-axis.
    SUNWARD_COMPARE_NEAR(study.share_in_bound, 1 - (std::acos(0.2) - 0.2 * std::sqrt(0.96)) / M_PI,
                         0.002);
  }

  void a_waypoint_with_a_chance_is_not_called_impossible() {
    const ToyMission toy = drill_corridor();
    Plan plan{.status = PlanStatus::recovery_only, .obstacle = Obstacle::exhausted};
    plan.expectation = Expectation{.waypoint_chances = {0.55}};
    SUNWARD_VERIFY_HAS(QString::fromStdString(plan_reason(plan, toy.mission)),
                       "is left out if nothing breaks, but has a chance of 55 %");
  }
};
SUNWARD_SUITE(ReviewFiguresTest);

}  // namespace sunward::test

#include "review_figures_test.moc"
