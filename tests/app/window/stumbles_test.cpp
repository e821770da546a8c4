#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QScrollBar>

#include "planner/core/operating_system.h"
#include "tests/app/window/result_tabs.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "widgets/advice/advice_panel.h"
#include "widgets/map/map_furniture.h"
#include "widgets/results/text_table_view.h"
#include "widgets/results/verdict_panel.h"

namespace sunward::test {

// Places where the window once left a new user stuck or misled.
class StumblesTest : public QObject {
  Q_OBJECT

  using Kind = MissionPart::Kind;

 private slots:
  void a_hidden_earth_is_named_and_its_remedy_is_whole() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user(sample_mission("viper"));
    user.select({Kind::waypoints, 1});
    user.fill("waypoints[1].at.xy", "71880, 119160");
    QCOMPARE(user.results()->plan.waypoints_visited, 1);
    const QString cause = user.find<QLabel>("binding_cause")->text();
    SUNWARD_VERIFY_HAS(cause, "Earth stays below the horizon at waypoint 2");
    QVERIFY(!(cause + user.find<VerdictPanel>()->text()).contains("window"));
    QCoreApplication::processEvents();
    user.shoot("hidden_earth");
    const QWidget* remedy = user.find("suggestion_0")->parentWidget();
    QCOMPARE(remedy->visibleRegion().boundingRect(), remedy->rect());
    QCOMPARE(user.find<AdvicePanel>()->findChild<QScrollArea*>()->verticalScrollBar()->maximum(),
             0);
    QCOMPARE(user.window().height(), 730);
  }

  void a_search_that_finds_nothing_more_says_so() {
    AdvicePanel panel;
    WhyNotAnswer advice{
        {.sentences = {"Risk is the limit."}}, {.has_untried_values = true}, {{"Skip it"}}};
    panel.show_advice(advice);
    panel.show_search(AdvicePanel::Search::finished);
    auto* more = panel.findChild<QPushButton*>("find_out_why");
    QVERIFY(!more->isHidden());
    more->click();
    panel.show_search(AdvicePanel::Search::running);
    advice.advice.has_untried_values = false;
    panel.show_advice(advice);
    panel.show_search(AdvicePanel::Search::finished);
    QVERIFY(more->isHidden());
    SUNWARD_VERIFY_HAS(panel.findChild<QLabel*>("advice_remark")->text(), "No other single change");
  }

  void a_moved_region_takes_the_start_and_the_timeline_along() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user(sample_mission("cabeus"));
    user.results();
    user.choose({"Edit", "Region and dates"});
    user.settle();
    user.fill("centre", "85.19 S, 36.9 E");
    user.fill("start", "2029-11-01");
    user.settle();
    SUNWARD_VERIFY_HAS(user.find<QLabel>("summary")->text(), "will move into it");
    user.click_button("Apply");
    user.settle();
    SUNWARD_VERIFY_HAS(user.find<QLabel>("clock")->text(), "2029-11-01");
    QCOMPARE(user.messages().text("stray places"), "Outside the region: 5 waypoints, 1 haven.");
    user.click_button("Remove the places outside");
    QVERIFY(user.results()->mission.waypoints.empty());
  }

  void a_start_left_outside_is_moved_by_a_button() {
    WindowDriver user;
    user.results();
    user.edit("Away", [](Mission& mission) { mission.start.at = MapPoint{0, 0}; });
    user.click_button("Move the start into the region");
    user.settle();
    const Terrain& terrain = *user.results()->site.terrain;
    QVERIFY(terrain.grid.cell_at(terrain.projection.to_map(user.mission().start.at)).has_value());
  }

  void the_toolbars_risk_bound_is_undone() {
    WindowDriver user;
    user.fill("risk_bound", "7");
    QCOMPARE(user.mission().planner.risk_bound, 0.07);
    user.keys("Ctrl+Z");
    QCOMPARE(user.mission().planner.risk_bound, 0.02);
    user.keys("Ctrl+Shift+Z");
    QCOMPARE(user.mission().planner.risk_bound, 0.07);
  }

  void the_capacity_and_the_starting_charge_change_together() {
    WindowDriver user;
    const Mission before = user.mission();
    user.select({Kind::start});
    user.fill("start.energy_wh", "9000");
    user.click_button("start.energy_wh.change_both");
    QVERIFY(user.mission().rover.battery_wh == 9000 && user.mission().start.energy_wh == 9000);
    user.select({Kind::rover});
    user.fill("rover.battery_wh", "6000");
    SUNWARD_VERIFY_HAS(user.find<QLabel>("rover.battery_wh.refusal")->text(),
                       "Lower the starting charge to 6,000");
    user.click_button("rover.battery_wh.change_both");
    QVERIFY(user.mission().rover.battery_wh == 6000 && user.mission().start.energy_wh == 6000);
    user.map().setFocus();
    user.keys("Ctrl+Z");
    user.keys("Ctrl+Z");
    QVERIFY(user.mission() == before);
  }

  void the_compass_and_the_losses_are_in_plain_words() {
    QCOMPARE(sky_height_text("Sun", {0, -1.9}), "Sun 1.9° below");
    WindowDriver user;
    user.results();
    user.keys("Ctrl+T");
    user.settle();
    const TextTable table = user.find("trials")->findChild<TextTableView*>()->table();
    const QString causes = table.rows.back().value(table.headers.indexOf("Lost to"));
    QVERIFY2(causes.contains(QRegularExpression(R"(^(an empty battery|lateness) \(\d+\))")),
             qPrintable(causes));
  }

  void a_mission_past_the_memory_budget_still_shows_its_terrain() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user(sample_mission("season"),
                      {.memory_budget_bytes = std::size_t(resident_bytes() + 150e6)});
    user.settle();
    SUNWARD_VERIFY_HAS(user.find<VerdictPanel>()->text(), "memory");
    QVERIFY(!user.view().scene().site.light);
    QVERIFY(shown_layer(user, LayerKind::relief));
    user.shoot("refused");
  }

  void the_first_window_fits_a_small_screen() {
    WindowDriver user(sample_mission("practice"));
    user.results();
    const QSize first = MainWindow::first_size_on({1366, 728});
    QVERIFY(first.height() + 30 <= 728);
    user.window().resize(first);
    QCoreApplication::processEvents();
    QCOMPARE(user.window().size(), first);
  }
};

SUNWARD_SUITE(StumblesTest);

}  // namespace sunward::test

#include "stumbles_test.moc"
