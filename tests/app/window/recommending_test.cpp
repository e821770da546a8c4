#include "tests/app/window/result_tabs.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "widgets/results/text_table_view.h"
#include "widgets/results/verdict_panel.h"

namespace sunward::test {

class RecommendingTest : public QObject {
  Q_OBJECT

 private slots:
  void the_recommended_plan_follows_the_quick_one_but_never_in_a_drag() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user(sample_mission("cabeus"));
    user.choose({"Plan", "Show the recommended"});
    const auto results = user.results();
    QCOMPARE(results->plan.method, PlanMethod::optimal);
    QVERIFY(user.find<VerdictPanel>()->text().startsWith("Expect 3."));
    open_tab(user, "Odds");
    QCOMPARE(user.find<TextTableView>("chances")->table().rows.size(), 5U);
    SUNWARD_VERIFY_HAS(user.find<TextTableView>("flight_rules")->table().rows.at(0).at(1),
                       "If halted");
    user.shoot("recommended");

    const QPoint from = user.pixel_of(user.mission().waypoints[1].at.value_or(Position()));
    user.press(&user.map(), from);
    user.move(&user.map(), from - QPoint(0, 35));
    QCOMPARE(user.results()->plan.method, PlanMethod::risk_bounded);
    user.release(&user.map(), from - QPoint(0, 35));
    QCOMPARE(user.results()->plan.method, PlanMethod::optimal);
    QVERIFY(user.results()->mission == user.mission());

    user.choose({"Plan", "Show the fastest"});
    QCOMPARE(user.results()->plan.method, PlanMethod::risk_agnostic);
    user.choose({"Plan", "Show the risk-bounded"});
    QCOMPARE(user.results()->plan.method, PlanMethod::risk_bounded);
  }

  void a_plan_without_slack_gets_margins_in_one_click() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user(source_folder() / "tests/planner/missions/hard/tiny_risk.json");
    user.results();
    SUNWARD_VERIFY_HAS(user.find<VerdictPanel>()->text(), "Next to no slack");
    user.shoot("no_slack");
    user.click_button("add_margins");
    QVERIFY(!user.results()->plan.nominal_energy_curve.empty());
    SUNWARD_VERIFY_HAS(user.find<VerdictPanel>()->text(), "worst case of the margins. Slack:");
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
