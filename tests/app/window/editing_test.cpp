#include <QApplication>
#include <QClipboard>
#include <QDropEvent>
#include <QLabel>
#include <QLineEdit>
#include <QMimeData>
#include <QTableWidget>
#include <QUndoStack>

#include "planner/mission/mission_file.h"
#include "planner/model/placement.h"
#include "planner/pipeline.h"
#include "tests/app/window/window_driver.h"
#include "tests/support/comma_locale.h"
#include "tests/support/suite.h"
#include "widgets/editors/mission_tree.h"
#include "widgets/results/verdict_panel.h"

namespace sunward::test {

class EditingTest : public QObject {
  Q_OBJECT
  using Kind = MissionPart::Kind;

  static CellIndex cell_of(const Results& results, const Position& position) {
    const Terrain& terrain = *results.site.terrain;
    return terrain.grid.cell_at(terrain.projection.to_map(position)).value_or(-1);
  }

  static std::vector<CellIndex> science_cells(const Results& results) {
    std::vector<CellIndex> cells;
    for (const PlanStep& step : results.plan.steps) {
      if (step.action == ActionKind::science) cells.push_back(step.state.cell);
    }
    return cells;
  }

 private slots:
  void first_start_shows_the_practice_mission_planned() {
    WindowDriver user;
    const auto results = user.results();
    QCOMPARE(results->plan.status, PlanStatus::complete);
    QVERIFY(results->fastest && results->fastest->peak_risk > results->plan.peak_risk);
    QVERIFY(user.find<VerdictPanel>()->text().startsWith("Expect "));
    QVERIFY(!user.window().isWindowModified());
    user.shoot("practice");
  }

  void open_drag_undo_save_reopen() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user;
    user.keys("Ctrl+O");
    user.answer_file_dialog(sample_mission("cabeus").c_str());
    const auto opened = user.results();
    QCOMPARE(opened->plan.waypoints_visited, 5);
    user.view().set_time(opened->mission.start.time + 22 * kSecondsPerHour);
    user.select({Kind::waypoints, 0});
    user.shoot("cabeus");

    const Position target = MapPoint{-96600, 112200};
    user.drag(&user.map(), user.pixel_of(*user.mission().waypoints[1].at), user.pixel_of(target));
    QCOMPARE(*user.mission().waypoints[1].at, target);
    const auto dragged = user.results();
    QCOMPARE(science_cells(*dragged).at(1), cell_of(*dragged, target));
    QCOMPARE(dragged->plan.duration_s,
             Pipeline().plan(user.mission(), PlanMethod::optimal, {}).duration_s);
    QVERIFY(user.window().isWindowModified());

    user.keys("Ctrl+Z");
    QVERIFY(user.mission() == opened->mission);
    QCOMPARE(science_cells(*user.results()), science_cells(*opened));
    QVERIFY(!user.window().isWindowModified());

    user.keys("Ctrl+Shift+Z");
    user.keys("Ctrl+Shift+S");
    user.answer_file_dialog(user.scratch("moved"));
    QVERIFY(!user.window().isWindowModified());
    user.choose({"File", "Open a sample", "Practice"});
    QVERIFY(user.mission().file.empty());
    user.choose({"File", "Open recent", user.scratch("moved.json")});
    QCOMPARE(*user.mission().waypoints[1].at, target);
    QCOMPARE(science_cells(*user.results()), science_cells(*dragged));
  }

  void plans_arrive_during_a_drag_that_never_rests() {
    WindowDriver user;
    const Mission before = user.results()->mission;
    int plans = 0;
    connect(&user.view(), &ViewState::scene_changed, &user,
            [&, shown = user.view().scene().results]() mutable {
              if (std::exchange(shown, user.view().scene().results) != shown) ++plans;
            });
    const QPoint from = user.pixel_of(*before.waypoints[0].at);
    user.press(&user.map(), from);
    for (int step = 0; plans < 3 && step < 100'000; ++step) {
      user.move(&user.map(), from + QPoint(step % 2 == 0 ? 25 : -25, 0));
    }
    QVERIFY(plans >= 3);
    user.keys("Esc");
    user.release(&user.map(), from);
    QVERIFY(user.mission() == before);
    QCOMPARE(user.document().undo_stack().count(), 0);
    QVERIFY(user.results()->mission == before);
    user.view().disconnect(&user);
  }

  void tools_place_and_delete_with_one_undo_step_each() {
    WindowDriver user;
    const auto first = user.results();
    const Mission& mission = user.mission();
    user.keys("W");
    user.drag(&user.map(), user.pixel_in_region(0.1, 0.1), user.pixel_in_region(0.2, 0.15));
    QCOMPARE(mission.waypoints.size(), first->mission.waypoints.size() + 1);
    user.keys("S");
    user.click(&user.map(), user.pixel_in_region(0.9, 0.9));
    QVERIFY(mission.start.at != first->mission.start.at);
    user.keys("H");
    user.double_click(&user.map(), user.pixel_in_region(0.5, 0.9));
    QVERIFY(mission.havens.back().at);
    user.keys("Del");
    QVERIFY(mission.havens == first->mission.havens);
    user.keys("Esc");
    user.click(&user.map(), user.pixel_of(*mission.waypoints.back().at), Qt::RightButton);
    user.shoot("map_menu");
    user.choose({"Delete"});
    QVERIFY(mission.waypoints == first->mission.waypoints);

    QCOMPARE(user.document().undo_stack().count(), 5);
    for (int i = 0; i < 5; ++i) user.keys("Ctrl+Z");
    QVERIFY(mission == first->mission);
  }

  void areas_are_drawn_and_reshaped() {
    WindowDriver user;
    const Terrain terrain = *user.results()->site.terrain;
    const auto corner = [&](int column, int row) {
      return MapPoint{terrain.grid.x_min_m + column * terrain.grid.cell_m,
                      terrain.grid.y_max_m - row * terrain.grid.cell_m};
    };
    const auto at = [&](int column, int row) { return user.pixel_of(corner(column, row)); };
    user.keys("H");
    user.drag(&user.map(), at(1, 1), at(4, 3));
    QCOMPARE(haven_cells(user.mission().havens.back(), user.view().scene().site).size(), 6U);

    user.keys("K");
    for (const QPoint point : {at(1, 5), at(7, 5), at(9, 9), at(1, 11)}) {
      user.click(&user.map(), point);
      if (point == at(9, 9)) user.keys("Backspace");
    }
    user.keys("Return");
    const auto outline = [&] { return user.mission().keep_out.back().area; };
    QCOMPARE(outline(), (Area{corner(1, 5), corner(7, 5), corner(1, 11)}));

    user.keys("V");
    user.double_click(&user.map(), at(4, 8));
    user.drag(&user.map(), at(4, 8), at(7, 11));
    QCOMPARE(outline(), (Area{corner(1, 5), corner(7, 5), corner(7, 11), corner(1, 11)}));
    user.shoot("areas");
    user.double_click(&user.map(), at(1, 5));
    user.drag(&user.map(), at(6, 10), at(7, 10));
    user.keys("Down");
    QCOMPARE(outline(), (Area{corner(8, 6), corner(8, 12), corner(2, 12)}));
  }

  void waypoints_reorder_by_drag() {
    WindowDriver user;
    std::vector<Waypoint> expected = user.mission().waypoints;
    std::rotate(expected.begin(), expected.begin() + 1, expected.end());
    auto* tree = user.find<MissionTree>();
    const auto row = [&](int i) {
      return tree->visualItemRect(tree->item_of({Kind::waypoints, i})).center();
    };
    user.drag(tree->viewport(), row(0), row(int(expected.size()) - 1));
    QVERIFY(user.mission().waypoints == expected);
    QCOMPARE(user.document().undo_stack().count(), 1);
  }

  void values_are_typed_with_units_and_refused_in_place() {
    WindowDriver user;
    user.settle();
    user.select({Kind::rover});
    const Mission before = user.mission();
    user.fill("rover.reserve_wh", "1e6");
    QVERIFY(user.mission() == before);
    QVERIFY(user.find<QLabel>("rover.reserve_wh.refusal")->text().contains("below “Capacity”"));
    user.shoot("refusal");
    user.keys("Esc");
    QCOMPARE(user.find<QLineEdit>("rover.reserve_wh")->text().toDouble(), before.rover.reserve_wh);

    user.fill("rover.panel_efficiency", "28,5 %");
    QCOMPARE(user.mission().rover.panel_efficiency, 0.285);
    user.keys("Ctrl+Z");
    QVERIFY(user.mission() == before);
    user.pick("rover.panel_mount", "Fixed");
    user.fill("rover.panel_faces_deg", "0, 120, 240");
    QCOMPARE(user.mission().rover.panel_faces_deg, (std::vector<double>{0, 120, 240}));

    user.click(user.find<QTableWidget>("rover.speed_factor_by_slope")->viewport(), QPoint(9, 9));
    user.type("15");
    user.keys("Tab");
    user.type("0.5");
    user.keys("Return");
    user.settle();
    QVERIFY(user.mission().rover.speed_factor_by_slope == (SlopeTable{{15, 0.5}}));
    user.shoot("rover");

    user.select({Kind::waypoints, 0});
    user.fill("waypoints[0].duration_s", "1.1");
    user.fill("waypoints[0].at", "84.67 S, 48.7 W");
    QCOMPARE(user.mission().waypoints[0].duration_s, 3960.0);
    QCOMPARE(*user.mission().waypoints[0].at, Position(LatLon{-84.67, -48.7}));
    user.settle();
    QVERIFY(user.find<QLabel>("problems")->text().contains("outside the planning region"));
    QVERIFY(user.view().scene().is_outdated);
    QVERIFY(user.find<VerdictPanel>()->text().contains("West rim panorama. The position"));
    user.shoot("outside");
    user.fill("risk_bound", "0,25");
    QCOMPARE(user.mission().planner.risk_bound, 0.0025);
  }

  void a_comma_locale_changes_no_number() {
    const CommaLocale german;
    WindowDriver user;
    user.select({Kind::rover});
    QCOMPARE(user.find<QLineEdit>("rover.panel_area_m2")->text(), "1.5");
    user.fill("rover.panel_area_m2", "1,75");
    user.fill("risk_bound", "2.5");
    user.keys("Ctrl+S");
    user.answer_file_dialog(user.scratch("comma.json"));
    const QByteArray saved = bytes_of(user.scratch("comma.json"));
    QVERIFY(saved.contains(R"("panel_area_m2": 1.75,)"));
    QVERIFY(saved.contains(R"("risk_bound": 0.025)"));
    QCOMPARE(user.results()->plan.status, PlanStatus::complete);
  }

  void a_users_text_stays_text() {
    const QString name = "<b>x</b> =1+1 Ämundsen 月";
    WindowDriver user;
    user.fill("name", name);
    user.select({Kind::waypoints, 0});
    user.keys("F2");
    user.type(name);
    user.keys("Return");
    QCOMPARE(user.mission().waypoints[0].name, name.toStdString());
    user.select({Kind::site});
    user.fill("site.elevation", name);
    user.settle();
    user.keys("Ctrl+Q");
    int labels = 0;
    for (const QLabel* label : user.window().findChildren<QLabel*>()) {
      if (!label->text().contains("<b>x")) continue;
      QCOMPARE(label->textFormat(), Qt::PlainText);
      ++labels;
    }
    QVERIFY(labels >= 3);
    const QString tip = user.window().findChild<MissionTree*>()->item_of({Kind::site})->toolTip(0);
    QVERIFY(tip.contains("&lt;b&gt;x"));
  }

  void every_section_fits_its_panel() {
    WindowDriver user;
    user.settle();
    for (int kind = 0; kind <= int(Kind::solver); ++kind) {
      user.select({Kind(kind), entry_count(user.mission(), Kind(kind)) - 1});
      QCoreApplication::processEvents();
      const QWidget* panel = user.find<MissionTree>()->parentWidget();
      for (const QLineEdit* line : panel->findChildren<QLineEdit*>()) {
        if (!line->isVisible()) continue;
        QVERIFY(line->width() >= 80);
        QVERIFY(line->mapTo(panel, line->rect().topRight()).x() < panel->width());
      }
      user.shoot(QString("section_%1").arg(kind));
    }
  }
};

SUNWARD_SUITE(EditingTest);

}  // namespace sunward::test

#include "editing_test.moc"
