#include <sunward/sunward.h>

#include <QJsonArray>
#include <QJsonDocument>

#include "tests/app/window/result_tabs.h"

#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "widgets/results/text_table_view.h"
#include "widgets/results/verdict_panel.h"

namespace sunward::test {

class RecommendingTest : public QObject {
  Q_OBJECT

 private slots:
  void the_recommended_plan_is_shown_first_and_in_a_drag() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user(sample_mission("cabeus"));
    const auto results = user.results();
    QCOMPARE(results->plan.method, PlanMethod::optimal);
    QVERIFY(user.find<VerdictPanel>()->text().startsWith("Expect 3."));
    open_tab(user, "Odds");
    QCOMPARE(user.find<TextTableView>("chances")->table().rows.size(), 5U);
    SUNWARD_VERIFY_HAS(user.find<TextTableView>("flight_rules")->table().rows.at(0).at(1),
                       "Before");
    user.shoot("recommended");

    const QPoint from = user.pixel_of(user.mission().waypoints[1].at.value_or(Position()));
    user.press(&user.map(), from);
    user.move(&user.map(), from - QPoint(0, 35));
    QCOMPARE(user.results()->plan.method, PlanMethod::optimal);
    user.release(&user.map(), from - QPoint(0, 35));
    QCOMPARE(user.results()->plan.method, PlanMethod::optimal);
    QVERIFY(user.results()->mission == user.mission());

    user.choose({"Plan", "Show the fastest"});
    QCOMPARE(user.results()->plan.method, PlanMethod::risk_agnostic);
    user.choose({"Plan", "Show the paper's risk-bounded"});
    QCOMPARE(user.results()->plan.method, PlanMethod::risk_bounded);
  }

  void every_front_end_gives_the_same_plan_by_default() {
    SUNWARD_NEEDS_SHARED();
    const std::filesystem::path file = sample_mission("cabeus");
    const QString name = QString::fromStdString(file.string());
    WindowDriver user(file);
    const Plan shown = user.results()->plan;
    const double value = shown.expectation->expected_value;
    const double risk = shown.mission_risk();

    const QJsonObject plan = run_sunward({"plan", name, "--json"}).json();
    QVERIFY(plan["expected_value"] == value && plan["mission_risk"] == risk);
    const QJsonArray steps = plan["steps"].toArray();
    QCOMPARE(std::size_t(steps.size()), shown.steps.size());
    for (int i = 0; i < steps.size(); ++i) {
      QVERIFY(steps[i]["energy_wh"] == shown.steps[i].state.energy_wh &&
              steps[i]["mission_risk"] == shown.steps[i].mission_risk);
    }
    QVERIFY(run_sunward({"simulate", name, "--trials", "10", "--json"}).json()["predicted_risk"] ==
            risk);
    const QJsonObject sweep =
        run_sunward({"sweep", name, "--vary", "planner.risk_bound=0.02", "--json"}).json();
    QVERIFY(sweep["points"][0]["expected_value"] == value);

    const QString route = user.scratch("route.geojson");
    SUNWARD_COMPARE_STATUS(run_sunward({"export", name, "--out", route}), 0);
    const QJsonValue exported =
        QJsonDocument::fromJson(bytes_of(route))["features"][0]["properties"];
    SUNWARD_COMPARE_NEAR(exported["expected_value"].toDouble(), value, 1e-9);

    const auto by_library = api::Mission(file).plan();
    QVERIFY(by_library.expected_value == value && by_library.steps.size() == shown.steps.size());
#ifdef SUNWARD_PYTHON_PROGRAM
    const QString script =
        "import sys; sys.path.insert(0, sys.argv[1]); import sunward; "
        "print(repr(sunward.Mission(sys.argv[2]).plan().expected_value))";
    QCOMPARE(run_program(SUNWARD_PYTHON_PROGRAM, {"-c", script, SUNWARD_PYTHON_FOLDER, name})
                 .out.toDouble(),
             value);
#endif
  }

  void a_plan_without_slack_gets_margins_in_one_click() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user(source_folder() / "tests/planner/missions/hard/no_slack.json");
    user.results();
    SUNWARD_VERIFY_HAS(user.find<VerdictPanel>()->text(), "Next to no slack");
    user.shoot("no_slack");
    user.click_button("add_margins");
    QVERIFY(!user.results()->plan.nominal_energy_curve.empty());
    SUNWARD_VERIFY_HAS(user.find<VerdictPanel>()->text(),
                       "worst case of the margins. Slack for the rover as stated:");
    user.select({MissionPart::Kind::margins});
    user.shoot("margins");
    user.keys("Ctrl+Z");
    QVERIFY(!user.mission().margins.any());
  }

  void a_waypoints_area_is_reshaped_on_the_map() {
    WindowDriver user;
    const MapPoint corner = {-31'000, 41'000};
    user.edit("Area", [&](Mission& mission) {
      mission.waypoints[0].at.reset();
      mission.waypoints[0].area = {corner, MapPoint{-30'400, 41'000}, MapPoint{-30'400, 40'400},
                                   MapPoint{-31'000, 40'400}};
    });
    user.results();
    user.drag(&user.map(), user.pixel_of(corner), user.pixel_of(MapPoint{-31'300, 41'200}));
    QCOMPARE(user.mission().waypoints[0].area.front(), Position(MapPoint{-31'300, 41'200}));
    user.shoot("science_area");
  }

  void the_best_start_is_found_and_applied() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user(sample_mission("cabeus"));
    const Start before = user.results()->mission.start;
    user.choose({"Plan", "Trade studies", "Where and when"});
    user.click_button("Run");
    user.settle();
    user.shoot("starts");
    QVERIFY(!user.find<TextTableView>("best_starts")->table().rows.empty());
    user.click_button("apply_start");
    QVERIFY(user.mission().start != before);
  }
};

SUNWARD_SUITE(RecommendingTest);

}  // namespace sunward::test

#include "recommending_test.moc"
