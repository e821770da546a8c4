#include <QAction>
#include <QDir>
#include <QJsonArray>
#include <QLabel>
#include <QLineEdit>
#include <QTest>
#include <QTextBrowser>

#include "planner/answers/formats.h"
#include "planner/mission/mission_file.h"
#include "planner/site/practice.h"
#include "tests/app/window/result_tabs.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "widgets/plots/chart.h"
#include "widgets/plots/timeline_panel.h"
#include "widgets/results/text_table_view.h"
#include "widgets/results/verdict.h"
#include "widgets/results/verdict_panel.h"

namespace sunward::test {

/// What a team shows its review board.
class PresentingTest : public QObject {
  Q_OBJECT

  static Chart* plots_of(WindowDriver& user) {
    user.settle();
    return user.find<TimelinePanel>()->findChild<Chart*>();
  }

 private slots:
  void the_plots_can_be_read_and_given_the_window() {
    WindowDriver user;
    user.edit("Add the link", [](Mission& mission) { mission.link.emplace(); });
    user.results();
    for (const auto& [screen, least] :
         {std::pair(QSize(1920, 1080), 130), std::pair(QSize(1366, 768), 80)}) {
      user.window().resize(MainWindow::first_size_on(screen));
      user.choose({"View", "Panels", "Reset the layout"});
      QTRY_VERIFY(plots_of(user)->panel_height() >= least);
    }
    std::vector<KeyEntry> keys;
    for (const ChartPanel& panel : plots_of(user)->spec().panels) {
      for (const Series& series : panel.series) {
        for (const KeyEntry& other : keys)
          QVERIFY(other.label != series.key.label && other.stroke.pen() != series.key.stroke.pen());
        keys.push_back(series.key);
      }
    }
    const int shared = plots_of(user)->panel_height();
    user.map().setFocus();
    user.keys("P");
    QTRY_VERIFY(plots_of(user)->panel_height() > 250 && !user.map().isVisible());
    user.shoot("plots");
    user.click_button("plots_alone");
    QTRY_VERIFY(plots_of(user)->panel_height() == shared && user.map().isVisible());
    QVERIFY(user.map().hasFocus());
  }

  void further_details_come_when_asked_for_or_on_zooming_in() {
    WindowDriver user;
    user.results();
    QVERIFY(shown_fastest(user.view().picture()) == nullptr);
    QVERIFY(!user.map().detailed_picture().shows(Detail::time_ticks));
    user.map().zoom_by(3);
    QVERIFY(user.map().detailed_picture().shows(Detail::time_ticks));
    user.choose({"View", "Also show", "Fastest plan"});
    QVERIFY(shown_fastest(user.view().picture()) != nullptr);
  }

  void success_legs_and_the_landing_need_no_file() {
    WindowDriver user;
    user.choose({"Edit", "Add a criterion of success"});
    user.fill("success[0].any", "2");
    const auto results = user.results();
    QCOMPARE(user.find<QLabel>("success")->text().replace(QChar::Nbsp, ' ').toStdString(),
             "Success: " + risk_words(results->plan.expectation->success_chances.at(0)) + '.');
    user.select({MissionPart::Kind::waypoints, 0});
    user.fill("waypoints[0].name", "Boulder");
    QCOMPARE(user.mission().success.at(0).of.at(0), "Boulder");

    user.results();
    open_tab(user, "Odds");
    SUNWARD_VERIFY_HAS(user.find<TextTableView>("legs")->table().rows.at(0).at(0),
                       "Start to Boulder");
    user.shoot("odds");
    user.find<TextTableView>("legs")->select_row(1);
    user.click_button("why_this_way");
    user.settle();
    SUNWARD_VERIFY_HAS(user.find<QLabel>("why")->text(), "Why this way? Boulder to ");
    user.shoot("why");

    user.select({MissionPart::Kind::start});
    user.click_button("start.ellipse");
    user.fill("start.ellipse.length_m", "1500");
    user.fill("start.ellipse.width_m", "900");
    user.choose({"Plan", "Trade studies", "Landing ellipse"});
    user.click_button("run_study");
    user.settle();
    SUNWARD_VERIFY_HAS(user.find<QLabel>("landing_verdict")->text(), "of the landing ellipse");
    QCOMPARE(shown_layer(user, LayerKind::tool)->title, "Science to expect");
    user.shoot("landing");

    user.choose({"Plan", "Trade studies", "Where and when to start"});
    QVERIFY(!shown_layer(user, LayerKind::tool));
    const Mission before = user.mission();
    user.click_button("draw_start_zone");
    user.drag(&user.map(), user.pixel_in_region(0.1, 0.1), user.pixel_in_region(0.4, 0.4));
    QCOMPARE(user.find<QLineEdit>("start_zone")->text().count(','), 3);
    QVERIFY(user.mission() == before);
  }

  void an_empty_mission_asks_for_what_it_lacks() {
    WindowDriver user;
    user.edit("Clear", [](Mission& mission) {
      mission.havens.clear();
      mission.waypoints.clear();
    });
    QCOMPARE(verdict_of(*user.results()).tone, Verdict::Tone::asking);
    SUNWARD_VERIFY_HAS(user.find<VerdictPanel>()->text(), "Add a haven and some waypoints");
  }

  void help_leads_to_the_manual_and_samples_have_names() {
    WindowDriver user;
    QVERIFY(user.window().findChild<QAction*>("Cabeus, five waypoints") != nullptr);
    user.choose({"Help", "Glossary"});
    SUNWARD_VERIFY_HAS(user.find<QTextBrowser>("manual")->toPlainText(), "Haven");
    user.shoot("manual");
  }

  void the_report_has_the_answers_numbers_and_no_path() {
    const QTemporaryDir folder;
    Mission mission = practice_mission();
    add_criterion(mission);
    mission.success[0].any = 3;
    mission.layers = {{.file = folder.filePath("private maps/ice.geojson").toStdString()}};
    QVERIFY(QDir(folder.path()).mkdir("private maps"));
    write_bytes(mission.layers[0].file.c_str(), R"({"type": "Point", "coordinates": [10, -89.9]})");
    const QString file = folder.filePath("mission.json");
    write_bytes(file, mission_text(mission).c_str());
    const QJsonObject plan = run_sunward({"plan", file, "--json", "--keep", "Board"}).json();
    const ProgramResult made =
        run_sunward({"report", file, "--plan", "Board", "--out", folder.filePath("r.pdf")});
    SUNWARD_COMPARE_STATUS(made, 0);
    const QString text = run_program("pdftotext", {"-layout", folder.filePath("r.pdf"), "-"})
                             .out.replace(QChar::Nbsp, ' ')
                             .simplified();
    const auto risk = [](const QJsonValue& value) {
      return QString::fromStdString(risk_words(value.toDouble()));
    };
    SUNWARD_VERIFY_HAS(text, "with a " + risk(plan["mission_risk"]) + " chance");
    SUNWARD_VERIFY_HAS(text, "Success " + risk(plan["success_chances"][0]));
    SUNWARD_VERIFY_HAS(
        text,
        "Distance " + QString::fromStdString(distance_words(plan["total_distance_m"].toDouble())));
    QVERIFY(plan["legs"].toArray().size() > 2);
    for (const QJsonValue leg : plan["legs"].toArray())
      SUNWARD_VERIFY_HAS(text, leg["name"].toString() + ' ' + risk(leg["risk_share"]));
    SUNWARD_VERIFY_HAS(text, "This is the plan \"Board\", kept at");
    SUNWARD_VERIFY_HAS(text, "The plans that the mission keeps");
    SUNWARD_VERIFY_HAS(text, "ice.geojson");
    QVERIFY(!text.contains(QDir(folder.path()).dirName()) && !text.contains("private maps"));
  }
};
SUNWARD_SUITE(PresentingTest);

}  // namespace sunward::test

#include "presenting_test.moc"
