#include <QAction>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QTest>

#include "planner/core/time_text.h"
#include "planner/kept/kept_plan.h"
#include "planner/mission/mission_file.h"
#include "planner/model/placement.h"
#include "planner/site/light_layers.h"
#include "planner/site/practice.h"
#include "tests/app/window/result_tabs.h"
#include "tests/support/folders.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "widgets/editors/mission_tree.h"
#include "widgets/editors/waypoint_grid.h"
#include "widgets/plots/timeline_panel.h"
#include "widgets/results/text_table_view.h"
#include "widgets/results/verdict_panel.h"

namespace sunward::test {

// The second half of docs/tutorial.md goes this way.
class OperatingTest : public QObject {
  Q_OBJECT

  static void keep(WindowDriver& user, const QString& name) {
    user.results();
    open_tab(user, "Plans");
    user.fill("plan_name", name);
    WindowDriver::wait_until(
        [&] {
          return user.window()
                     .findChild<QListWidget*>("kept_plans")
                     ->findItems(name, Qt::MatchStartsWith)
                     .size() == 1;
        },
        name);
  }

  static void click_kept(WindowDriver& user, int row, bool ticks) {
    open_tab(user, "Plans");
    auto* list = user.find<QListWidget>("kept_plans");
    WindowDriver::wait_until([&] { return list->count() > row; }, "the kept plans");
    user.click(list->viewport(),
               QPoint(ticks ? 9 : 60, list->visualItemRect(list->item(row)).center().y()));
  }

  static void move_cursor(WindowDriver& user, double days) {
    auto* timeline = user.find<TimelinePanel>();
    user.click(timeline, timeline->point_at(user.mission().start.time + days * kSecondsPerDay));
  }

  static QStringList exported(WindowDriver& user, const QString& name) {
    user.results();
    user.choose({"File", "Export", "Plan for GIS"});
    user.answer_file_dialog(user.scratch(name));
    return QString(bytes_of(user.scratch(name))).trimmed().split('\n');
  }

  static void require_export_of_what_is_shown(WindowDriver& user, const QString& name) {
    const QStringList lines = exported(user, name);
    const std::vector<PlanStep>& steps = user.results()->plan.steps;
    QCOMPARE(lines.size(), std::ssize(steps) + 1);
    SUNWARD_VERIFY_HAS(lines[1], iso_time(steps.front().state.time).c_str());
    SUNWARD_VERIFY_HAS(lines.back(), iso_time(steps.back().state.time).c_str());
  }

  /// The middle of the plan's drives to that waypoint.
  static QPoint on_leg_to(WindowDriver& user, int waypoint) {
    const auto results = user.results();
    std::vector<CellIndex> cells;
    for (const PlanStep& step : results->plan.steps) {
      if (step.action == ActionKind::drive && step.state.waypoints_done == waypoint)
        cells.push_back(step.state.cell);
    }
    return user.pixel_of(results->site.terrain->grid.centre(cells.at(cells.size() / 2)));
  }

  static void draw_and_judge(WindowDriver& user) {
    const auto recommended = user.results();
    user.map().setFocus();
    user.keys("R");
    for (const Waypoint& waypoint : user.mission().waypoints)
      user.click(&user.map(), user.pixel_of(*waypoint_marker(waypoint, recommended->site)));
    user.click(&user.map(), user.pixel_of(recommended->site.terrain->grid.centre(
                                recommended->plan.steps.back().state.cell)));
    user.keys("Return");
    QCOMPARE(user.results()->plan.method, PlanMethod::route);
    QVERIFY(!user.find<TextTableView>("breaches")->table().rows.empty());
    user.shoot("judge");
    user.click_button("take_nearest");
    const auto nearest = user.results();
    QVERIFY(nearest->plan.waypoints_visited > 0 &&
            nearest->plan.mission_risk() <= user.mission().planner.risk_bound);
    QCOMPARE(user.find<TextTableView>("route_comparison")->table().headers.mid(1, 2),
             QStringList({"Recommended", "Yours"}));
    require_export_of_what_is_shown(user, "mine.csv");
  }

  static void steer(WindowDriver& user) {
    user.choose({"Plan", "Show the recommended plan"});
    const QPoint from = on_leg_to(user, 2);
    user.drag(&user.map(), from, from + QPoint(0, 22));
    QVERIFY(user.mission().waypoints.at(2).via);
    QVERIFY(user.results()->plan.does(2));
    move_cursor(user, 0.5);
    user.keys("Ctrl+L");
    QVERIFY(!user.mission().locked.empty());
    user.results();
    QCOMPARE(user.find<TextTableView>("steering_costs")->table().rows.size(), 3U);
    user.say({});
    user.shoot("steer");
  }

 private slots:
  void draw_judge_steer_keep_reopen_advance_and_export() {
    SUNWARD_NEEDS_SHARED();
    const QTemporaryDir folder;
    const std::filesystem::path file = folder.filePath("team.json").toStdString();
    save_mission(
        load_mission(source_folder() / "tests/planner/missions/team/direct_to_earth.json").mission,
        file);
    double steered_risk = 0;
    {
      WindowDriver user(file);
      keep(user, "Board");
      draw_and_judge(user);
      keep(user, "Mine");
      steer(user);
      keep(user, "Steered");
      steered_risk = user.results()->plan.mission_risk();
      user.keys("Ctrl+S");
      QVERIFY(!user.document().is_modified());
    }

    WindowDriver user(file);
    WindowDriver::wait_until([&] { return user.planning().current_results() != nullptr; },
                             "the last plan");
    QVERIFY(!user.planning().current_results()->plan.is_rough);
    QCOMPARE(user.planning().current_results()->plan.mission_risk(), steered_risk);
    user.results();
    for (const int row : {0, 1}) click_kept(user, row, true);
    QCOMPARE(user.find<TextTableView>("differences")->table().headers,
             QStringList({"", "Board", "Mine", "Now"}));
    user.shoot("compare");
    for (const int row : {0, 1}) click_kept(user, row, true);

    click_kept(user, 0, false);
    user.click_button("show_kept");
    QVERIFY(user.results()->kept && user.view().scene().mission->locked.empty());
    require_export_of_what_is_shown(user, "board.csv");
    user.click_button("Restore it as the mission");
    user.say({});
    QVERIFY(!user.results()->kept && user.mission().locked.empty() &&
            user.mission().own_route.empty());

    move_cursor(user, 12);
    user.choose({"Plan", "Advance to the cursor"});
    const Present present = user.mission().present.value();
    SUNWARD_COMPARE_NEAR((present.time - user.mission().start.time) / kSecondsPerDay, 12, 0.3);
    QVERIFY(user.mission().waypoints[0].done && !user.mission().waypoints.back().done &&
            present.track.size() > 2);
    user.fill("present.energy_wh", "3000");
    QCOMPARE(user.results()->plan.steps.front().state.time, present.time);
    SUNWARD_VERIFY_HAS(user.find<VerdictPanel>()->text(), "The kept plan \"Board\" would have had");
    open_tab(user, "Odds");
    user.find<TextTableView>("flight_rules")->select_row(1);
    QVERIFY(chosen_gate(user.view().picture()) == &user.results()->plan.flight_rules->gates[1]);
    user.shoot("present");
    require_export_of_what_is_shown(user, "day12.csv");
    user.choose({"File", "Export", "Sheet"});
    user.answer_file_dialog(user.scratch("sheet.pdf"));
    user.settle();
    SUNWARD_VERIFY_HAS(run_program("pdftotext", {user.scratch("sheet.pdf"), "-"}).out,
                       iso_time(user.view().time()).substr(0, 10).c_str());
  }

  void an_undo_brings_back_the_final_plan_without_a_rough_one() {
    WindowDriver user;
    const double risk = user.results()->plan.mission_risk();
    user.fill("risk_bound", "7");
    user.results();
    user.map().setFocus();
    bool has_shown_rough = false;
    connect(&user.view(), &ViewState::scene_changed, &user,
            [&] { has_shown_rough |= user.view().scene().results->plan.is_rough; });
    user.keys("Ctrl+Z");
    QCOMPARE(user.results()->plan.mission_risk(), risk);
    QVERIFY(!has_shown_rough);
  }

  void a_first_keep_saves_the_mission_and_the_plan_stays_beside_later_ones() {
    WindowDriver user;
    user.results();
    user.keys("Ctrl+K");
    user.answer_file_dialog(user.scratch("practice.json"));
    click_kept(user, 0, true);
    user.fill("risk_bound", "60");
    user.results();
    const std::vector<QStringList> rows = user.find<TextTableView>("differences")->table().rows;
    QVERIFY(rows.at(0).at(0) == "Waypoints to expect" && rows.at(0).at(3).startsWith("+"));
    QCOMPARE(rows.back(), QStringList({"Risk bound", "2\u00a0%", "60\u00a0%"}));
    QCOMPARE(user.view().scene().pinned->kept->name, "Plan 1");
  }

  void a_kept_plan_shows_even_without_its_data() {
    SUNWARD_NEEDS_SHARED();
    const QTemporaryDir folder;
    Mission mission = load_mission(sample_mission("cabeus")).mission;
    mission.site.elevation = folder.filePath("ground.tif").toStdString();
    QFile::link((shared_folder() / "data/south_pole_240m.tif").c_str(),
                mission.site.elevation.c_str());
    mission = save_mission(mission, folder.filePath("gone.json").toStdString());
    SUNWARD_COMPARE_STATUS(run_sunward({"plan", mission.file.c_str(), "--keep", "A"}), 0);
    QFile::remove(mission.site.elevation.c_str());
    WindowDriver user(mission.file);
    user.settle();
    click_kept(user, 0, false);
    user.click_button("show_kept");
    QCOMPARE(user.results()->plan.waypoints_visited, 5);
    SUNWARD_VERIFY_HAS(user.find<VerdictPanel>()->text(), "has changed or is missing");
    for (const char* tab : {"Steps", "Odds", "Route", "Trials", "What if"}) open_tab(user, tab);
  }

  void a_plan_becomes_a_route_that_can_be_pulled() {
    WindowDriver user;
    const auto recommended = user.results();
    const QPoint from = on_leg_to(user, 1);
    user.choose({"Plan", "Make this plan my route"});
    QVERIFY(user.results()->plan.expectation->expected_value >
            0.95 * recommended->plan.expectation->expected_value);
    const RoutePoints before = user.mission().own_route;
    user.drag(&user.map(), from, from + QPoint(-20, -20));
    QVERIFY(user.mission().own_route != before && !user.mission().own_route[0].time);
    QCOMPARE(user.results()->plan.method, PlanMethod::route);
    user.keys("Ctrl+Z");
    QVERIFY(user.mission().own_route == before);
    user.choose({"Plan", "Delete my route"});
    QCOMPARE(user.results()->plan.method, PlanMethod::optimal);
  }

  void stations_are_drawn_picked_and_edited_together() {
    WindowDriver user;
    const Site site = user.results()->site;
    const std::size_t count = user.mission().waypoints.size();
    user.keys("E");
    user.drag(&user.map(), user.pixel_in_region(0.1, 0.1), user.pixel_in_region(0.2, 0.2));
    user.keys("A");
    user.drag(&user.map(), user.pixel_in_region(0.8, 0.8), user.pixel_in_region(0.9, 0.9));
    user.keys("V");
    QVERIFY(user.mission().waypoints.back().area.size() == 4 &&
            user.mission().keep_out.back().soft);

    const Layer<float> shadow = permanent_shadow(user.mission(), site, {}, {});
    const auto dark = CellIndex(std::ranges::find(shadow, 1.0F) - shadow.begin());
    user.click(&user.map(), user.pixel_of(site.terrain->grid.centre(dark)), Qt::RightButton);
    user.choose({"Add this shadowed region"});
    user.settle();
    QCOMPARE(user.mission().waypoints.size(), count + 2);
    const std::vector<CellIndex> cells = waypoint_cells(user.mission().waypoints.back(), site);
    QVERIFY(std::ranges::count(cells, dark) == 1 &&
            std::ranges::all_of(cells, [&](CellIndex cell) { return shadow[cell] == 1; }));

    user.choose({"Edit", "Table of waypoints"});
    auto* grid = user.find<WaypointGrid>();
    const auto cell_at = [&](int row, int column) {
      return grid->visualRect(grid->model()->index(row, column)).center();
    };
    grid->scrollToTop();
    user.click(grid->viewport(), cell_at(0, 0));
    user.keys("Shift+Down");
    user.double_click(grid->viewport(), cell_at(0, 2));
    user.keys("Ctrl+A");
    user.type("90000");
    user.keys("Return");
    const std::vector<Waypoint>& waypoints = user.mission().waypoints;
    QVERIFY(waypoints[0].energy_wh == 90'000 && waypoints[1].energy_wh == 90'000 &&
            waypoints[2].energy_wh < 90'000);
    user.results();
    for (const int index : {0, 1})
      SUNWARD_VERIFY_HAS(
          user.find<MissionTree>()->item_of({MissionPart::Kind::waypoints, index})->toolTip(0),
          "more energy");
    user.shoot("stations");
    user.click_button("make_optional");
    QVERIFY(user.results()->plan.does(2));
  }
};
SUNWARD_SUITE(OperatingTest);

}  // namespace sunward::test

#include "operating_test.moc"
