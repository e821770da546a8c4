#include <QLabel>
#include <QTableWidget>
#include <QUndoStack>

#include "app/controllers/mission_files.h"
#include "planner/shards/study_rows.h"
#include "tests/app/window/result_tabs.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/support/toy_on_disk.h"
#include "widgets/advice/advice_panel.h"
#include "widgets/plots/chart_layout.h"
#include "widgets/results/text_table_view.h"
#include "widgets/trades/sweep_plot.h"

namespace sunward::test {
namespace {

/// The window on a toy mission, whose answers are known by hand.
struct ToyWindow : ToyOnDisk {
  explicit ToyWindow(const ToyMission& toy)
      : ToyOnDisk(toy), user(save_mission(mission, mission.file).file) {
    user.settle();
  }
  WindowDriver user;
};

ToyMission short_of_charge() {
  ToyMission toy = drill_corridor();
  toy.mission.start.energy_wh = 800;
  return toy;
}

void open_study(WindowDriver& user, const QString& title) {
  user.choose({"Plan", "Trade studies", title});
}

void run_study(WindowDriver& user) {
  user.click_button("run_study");
  user.settle();
}

QString label_text(WindowDriver& user, const QString& name) {
  return user.find<QLabel>(name)->text();
}

QStringList column_in(WindowDriver& user, const QString& table, int column) {
  QStringList cells;
  for (const QStringList& row : user.find<TextTableView>(table)->table().rows) cells << row[column];
  return cells;
}

/// `down` is the share of the chart's height.
void click_point(WindowDriver& user, int column, double down = 0.3) {
  auto* plot = user.find<SweepPlot>();
  const QRect body = ChartLayout(plot->spec(), plot->size()).body();
  user.click(plot, QPoint(int(plot->pixel_of(column)), body.top() + int(down * body.height())));
  user.settle();
}

void click_cell(WindowDriver& user, int row, int column) {
  auto* table = user.find<QTableWidget>("order_waypoints");
  const QRect cell = table->visualItemRect(table->item(row, column));
  user.click(table->viewport(), QPoint(cell.left() + 9, cell.center().y()));
}

}  // namespace

class TradesTest : public QObject {
  Q_OBJECT

 private slots:
  void a_suggestion_is_applied_as_one_undo_step() {
    ToyWindow toy(short_of_charge());
    WindowDriver& user = toy.user;
    const Mission before = user.mission();
    auto* panel = user.find<AdvicePanel>();
    SUNWARD_VERIFY_HAS(label_text(user, "binding_cause"), "Energy is the limit");
    QCOMPARE(label_text(user, "change"), "Fits with 200 Wh more at the start");

    user.click_button("suggestion_0");
    QVERIFY(!panel->isEnabled());
    QCOMPARE(user.results()->plan.status, PlanStatus::complete);
    QCOMPARE(user.mission().start.energy_wh, 1000);
    QCOMPARE(user.document().undo_stack().count(), 1);
    QVERIFY(panel->isHidden());

    user.keys("Ctrl+Z");
    user.settle();
    QVERIFY(user.mission() == before);
    QVERIFY(panel->isVisible() && panel->isEnabled());
  }

  void advice_follows_the_mission_and_can_be_cancelled() {
    ToyWindow toy(short_of_charge());
    WindowDriver& user = toy.user;
    auto* panel = user.find<AdvicePanel>();
    // As soon as the search has begun, before any of its findings can arrive.
    const auto stop = connect(&user.view(), &ViewState::scene_changed, this, [&] {
      if (panel->isEnabled()) user.jobs().cancel_all();
    });
    user.edit("Less", [](Mission& mission) { mission.start.energy_wh = 750; });
    user.settle();
    disconnect(stop);
    QVERIFY(panel->advice().remedies.empty());
    SUNWARD_VERIFY_HAS(label_text(user, "advice_remark"), "cancelled");

    user.click_button("find_out_why");
    user.settle();
    QCOMPARE(label_text(user, "change"), "Fits with 250 Wh more at the start");
    user.files().load(sample_mission("practice"));
    QVERIFY(panel->isHidden());
  }

  void a_sweep_is_plotted_and_a_click_applies_a_point() {
    ToyWindow toy(short_of_charge());
    WindowDriver& user = toy.user;
    open_study(user, "Any one or two values");
    user.fill("first_key_values", "600 .. 1200 : 200");
    user.settle();
    QCOMPARE(column_in(user, "sweep_table", 1), (QStringList{"no plan", "0.00", "1.00", "1.00"}));
    auto* plot = user.find<SweepPlot>();
    QCOMPARE(plot->sweep().present, 1);
    QCOMPARE(plot->spec().panels.at(0).series.back().points.at(2), QPointF(2, 1));

    click_point(user, 3);
    click_point(user, 2);
    QCOMPARE(user.mission().start.energy_wh, 1000);
    QCOMPARE(user.results()->plan.status, PlanStatus::complete);
    QCOMPARE(user.document().undo_stack().count(), 2);
    user.keys("Ctrl+Z");
    QVERIFY(plot->isEnabled());
    QCOMPARE(plot->sweep().present, 3);

    user.click_button("save_sweep");
    user.answer_file_dialog(user.scratch("sweep.csv"));
    WindowDriver::wait_until([&] { return QFile::exists(user.scratch("sweep.csv")); }, "the file");
    QCOMPARE(bytes_of(user.scratch("sweep.csv")).toStdString(), csv_of(plot->sweep().result));
  }

  void two_values_make_a_grid_in_the_editors_units() {
    ToyWindow toy(short_of_charge());
    WindowDriver& user = toy.user;
    open_study(user, "Any one or two values");
    user.fill("first_key_values", "900, 1100, 1200");
    user.pick("second_key", "Waypoint 1: Duration");
    user.fill("study_trials", "20");
    user.fill("second_key_values", "0.5, 20");
    user.settle();
    QCOMPARE(column_in(user, "sweep_table", 2),
             (QStringList{"0.00", "0.00", "1.00", "0.00", "1.00", "0.00"}));
    QCOMPARE(column_in(user, "sweep_table", 7).at(2), "1.00 ±0.00");
    QCOMPARE(user.find<SweepPlot>()->spec().strips.at(1).title, "0.5 h");

    click_point(user, 2, 0.75);
    QCOMPARE(user.mission().start.energy_wh, 1200);
    QCOMPARE(user.mission().waypoints[0].duration_s, 1800);
    QCOMPARE(user.document().undo_stack().count(), 1);
  }

  void every_offered_key_can_be_swept() {
    const Mission mission = load_mission(sample_mission("viper")).mission;
    const std::vector<SweepKey> keys = sweep_keys(mission);
    QVERIFY(keys.size() > 50);
    for (const SweepKey& key : keys) {
      if (key.usual_values.isEmpty()) continue;
      const auto check = [&] { check_sweep(mission, {{key.axis_of(key.usual_values)}}); };
      QVERIFY2(refusal_of(check).isEmpty(), qPrintable(key.label + ": " + refusal_of(check)));
    }
    for (const auto preset :
         {SweepPreset::risk_bound, SweepPreset::departure, SweepPreset::battery_panel}) {
      const std::vector<SweepKey> shown = preset_keys(preset, mission);
      for (std::size_t i = 0; i < shown.size(); ++i) {
        QVERIFY(shown[i].axis_of(shown[i].usual_values) ==
                parse_axis(preset_axes(preset, mission).at(i)));
      }
    }
  }

  void panels_can_be_compared_by_their_mount() {
    for (const char* name : {"cabeus", "viper"}) {
      const Mission mission = load_mission(sample_mission(name)).mission;
      const SweepSpec spec{{parse_axis("rover.panel_mount=tracking,horizontal,vertical")}};
      for (int point = 0; point < 3; ++point) {
        QCOMPARE(with_settings(mission, point_settings(mission, spec, point)).rover.panel_mount,
                 PanelMount(point));
      }
    }
  }

  void findings_never_stand_for_another_mission() {
    ToyWindow toy(short_of_charge());
    WindowDriver& user = toy.user;
    open_study(user, "Science against the risk bound");
    run_study(user);
    auto* plot = user.find<SweepPlot>();
    user.document().save(user.scratch("moved.json").toStdString());
    QVERIFY(plot->isEnabled());

    user.edit("More", [](Mission& mission) { mission.start.energy_wh = 1000; });
    SUNWARD_VERIFY_HAS(label_text(user, "study_status"), "The mission has changed");
    click_point(user, 0);
    QCOMPARE(user.document().undo_stack().count(), 1);
    user.document().undo_stack().undo();
    QVERIFY(plot->isEnabled());

    user.click_button("run_study");
    user.files().load(sample_mission("practice"));
    user.settle();
    QVERIFY(!plot->isVisible());
  }

  void a_long_study_stops_on_request_and_on_an_edit() {
    ToyWindow toy(short_of_charge());
    WindowDriver& user = toy.user;
    open_study(user, "Any one or two values");
    user.fill("study_trials", "1000000");
    user.fill("first_key_values", "800..2000:1");
    user.click_button("Cancel");
    SUNWARD_VERIFY_HAS(label_text(user, "study_status"), "Cancelled");
    user.click_button("Run");
    user.edit("More", [](Mission& mission) { mission.start.energy_wh = 1000; });
    WindowDriver::wait_until([&] { return !user.jobs().has_busy_thread(); }, "the threads");
    SUNWARD_VERIFY_HAS(label_text(user, "study_status"), "The mission has changed");
  }

  void bad_values_get_a_message_in_place() {
    ToyWindow toy(short_of_charge());
    WindowDriver& user = toy.user;
    open_study(user, "Any one or two values");
    for (const auto& [values, message] :
         {std::pair("800..900", "needs a step"), std::pair("1..9000:1", "9,000 points"),
          std::pair("1e9", "Starting charge")}) {
      user.fill("first_key_values", values);
      user.settle();
      SUNWARD_VERIFY_HAS(label_text(user, "study_status"), message);
    }
    user.fill("first_key_values", "1000, 1e9");
    user.settle();
    SUNWARD_VERIFY_HAS(label_text(user, "sweep_warnings"), "1 point broke a rule");
    click_point(user, 1);
    QVERIFY(!user.document().is_modified());
    QVERIFY(!user.messages().text("refusal").isEmpty());
  }

  // Three drives and one hour of science fill the four hours, so only one waypoint fits.
  void the_best_order_heeds_values_and_pins() {
    ToyMission corridor = flat_mission(4, 1, 4);
    corridor.set_all_light(1);
    for (const int column : {1, 2, 3}) {
      corridor.mission.waypoints.push_back({.name = "At " + std::to_string(column),
                                            .at = corridor.centre(column),
                                            .duration_s = 3000});
    }
    ToyWindow toy(corridor);
    WindowDriver& user = toy.user;
    open_study(user, "Best order");
    click_cell(user, 1, 1);
    user.type("5");
    user.keys("Return");
    QCOMPARE(user.mission().waypoints[1].value, 5);
    click_cell(user, 0, 2);
    QVERIFY(user.mission().waypoints[0].pinned);
    run_study(user);
    SUNWARD_VERIFY_HAS(label_text(user, "order_verdict"), "The present order is the best");

    click_cell(user, 0, 2);
    run_study(user);
    QCOMPARE(column_in(user, "best_order", 3),
             (QStringList{"At 2", "At 1 (dropped)", "At 3 (dropped)"}));
    const int steps = user.document().undo_stack().count();
    user.click_button("apply_order");
    QCOMPARE(user.mission().waypoints[0].name, "At 2");
    QCOMPARE(user.document().undo_stack().count(), steps + 1);
  }

  void a_pinned_obstacle_can_be_skipped() {
    ToyMission corridor = drill_corridor();
    corridor.mission.waypoints[0].needs_sun = corridor.mission.waypoints[0].pinned = true;
    corridor.mission.waypoints.push_back({.at = corridor.centre(2), .duration_s = 3600});
    ToyWindow toy(corridor);
    WindowDriver& user = toy.user;
    open_study(user, "Best order");
    user.click_button("unfold_advice");
    QCOMPARE(label_text(user, "change"), "Fits if waypoint 1 does not need the Sun");
    user.click_button("unfold_advice");
    run_study(user);
    user.shoot("trades_skip");
    user.click_button("apply_skip");
    QCOMPARE(user.mission().waypoints.size(), 1U);
    QCOMPARE(user.results()->plan.status, PlanStatus::complete);
  }

  // The way to the haven leaves 50 Wh to spare, and eleven hours.
  void the_stress_test_ranks_the_thin_margin_first() {
    ToyMission corridor = flat_mission(4, 1, 14);
    corridor.mission.start.energy_wh = 750;
    ToyWindow toy(corridor);
    WindowDriver& user = toy.user;
    open_study(user, "Stress test");
    user.fill("more_power", "0");
    user.fill("less_speed", "0");
    user.fill("missing_charge", "60");
    user.fill("study_trials", "50");
    run_study(user);
    QCOMPARE(
        column_in(user, "stress_ranking", 0).replaceInStrings("\u00a0", " "),
        (QStringList{"As assumed", "60 Wh less at the start", "A start 2 h late", "All together"}));
    SUNWARD_VERIFY_HAS(label_text(user, "stress_verdict"), "most sensitive to 60\u00a0Wh less");

    user.when_dialog_opens([&] { user.answer_file_dialog(user.scratch("review.pdf")); });
    user.keys("Ctrl+R");
    SUNWARD_VERIFY_HAS(run_program("pdftotext", {user.scratch("review.pdf"), "-"}).out,
                       "most sensitive to 60");
    user.edit("Change", [](Mission& mission) { mission.start.energy_wh = 2000; });
    QVERIFY(user.view().picture().answers.empty());
  }

  void every_study_runs_on_real_terrain() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user(sample_mission("cabeus"));
    open_study(user, "Science against the risk bound");
    user.shoot("trades_form");
    user.fill("study_trials", "100");
    run_study(user);
    SUNWARD_COMPARE_NEAR(column_in(user, "sweep_table", 1).at(4).toDouble(), 3.92, 0.04);
    user.shoot("trades_risk_bound");

    user.edit("Hurry", [](Mission& mission) { mission.planner.effort = Effort::quick; });
    open_study(user, "Battery against panel area");
    run_study(user);
    QVERIFY(user.find<SweepPlot>()->sweep().present.has_value());
    user.shoot("trades_battery_panel");

    open_study(user, "Best order");
    run_study(user);
    SUNWARD_VERIFY_HAS(label_text(user, "order_verdict"), "all 5 waypoints");
    user.shoot("trades_order");

    open_study(user, "Stress test");
    user.shoot("trades_stress_form");
    user.fill("study_trials", "300");
    run_study(user);
    QCOMPARE(column_in(user, "stress_ranking", 0).size(), 8);
    user.shoot("trades_stress");

    open_study(user, "Departure date");
    run_study(user);
    user.shoot("trades_departure");
    const Mission before = user.mission();
    click_point(user, 31);
    QCOMPARE(user.mission().end_time, before.end_time + 12 * kSecondsPerHour);
    user.keys("Ctrl+Z");

    click_point(user, 32);
    user.shoot("trades_applied");
    user.keys("Ctrl+Z");
    user.fill("risk_bound", "0.3");
    QCOMPARE(user.results()->plan.status, PlanStatus::partial);
    open_tab(user, "Steps");
    user.shoot("remedies");
    const int promised =
        user.find<AdvicePanel>()->advice().advice.remedies.at(0).plan.waypoints_visited;
    user.click_button("suggestion_0");
    QCOMPARE(user.results()->plan.waypoints_visited, promised);
  }
};

SUNWARD_SUITE(TradesTest);

}  // namespace sunward::test

#include "trades_test.moc"
