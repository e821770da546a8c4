#include <QLabel>

#include <QLabel>

#include "planner/mission/mission_file.h"
#include "tests/app/window/window_driver.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "widgets/results/verdict_panel.h"

namespace sunward::test {

// docs/tutorial.md tells this journey, and scripts/screenshots takes its pictures from it.
class JourneyTest : public QObject {
  Q_OBJECT

  static void make_mission(WindowDriver& user) {
    user.keys("Ctrl+N");
    user.pick("detail", "Wide map only");
    user.fill("start", "2029-11-01");
    user.pick("place", "de Gerlache");
    user.settle();
    user.fill("centre", "88.529 S, 66.194 W");
    user.click(user.find("name"));
    user.keys("Ctrl+A");
    user.type("de Gerlache rim");
    user.shoot("new_mission");
    user.click_button("Create");
    WindowDriver::wait_until([&] { return user.mission().name == "de Gerlache rim"; }, "Create");
  }

  static void find_havens(WindowDriver& user) {
    user.click_button("Find havens");
    user.fill("until", "2029-12-05");
    user.fill("most_charge", "3000");
    user.shoot("find_havens");
    user.click_button("make_havens");
  }

  static void place_waypoints(WindowDriver& user) {
    user.keys("W");
    for (const MapPoint at : {MapPoint{-39'480, 16'680}, {-41'160, 18'840}, {-42'360, 20'760}}) {
      user.click(&user.map(), user.pixel_of(at));
    }
    user.keys("Esc");
  }

 private slots:
  void from_nothing_to_a_report() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user;
    make_mission(user);
    QCOMPARE(user.mission().site.bounds_m, (MapBounds{-45'600, 13'200, -36'000, 22'800}));
    QCOMPARE(user.results()->plan.status, PlanStatus::infeasible);

    find_havens(user);
    QVERIFY(!user.mission().havens.empty());
    QCOMPARE(user.results()->plan.status, PlanStatus::complete);

    place_waypoints(user);
    QCOMPARE(user.results()->plan.waypoints_visited, 2);
    QVERIFY(user.find<VerdictPanel>()->text().startsWith("Expect"));
    user.shoot("why_not");
    user.click_button("suggestion_0");
    const auto mended = user.results();
    QCOMPARE(mended->plan.waypoints_visited, 3);
    QVERIFY(mended->plan.mission_risk() <= mended->mission.planner.risk_bound);
    user.shoot("mended");

    user.keys("Ctrl+S");
    user.answer_file_dialog(user.scratch("rim.json"));
    user.choose({"File", "Open a sample", "Practice"});
    user.keys("Ctrl+O");
    user.answer_file_dialog(user.scratch("rim.json"));
    QCOMPARE(mission_text(user.mission()), mission_text(mended->mission));
    QCOMPARE(user.results()->plan.risk, mended->plan.risk);

    user.when_dialog_opens([&] { user.answer_file_dialog(user.scratch("review.pdf")); });
    user.keys("Ctrl+R");
    const QByteArray report = bytes_of(user.scratch("review.pdf"));
    QVERIFY(report.startsWith("%PDF") && report.trimmed().endsWith("%%EOF"));
    QVERIFY(report.count("/Type /Page\n") >= 3);
  }

  void a_crater_leads_to_a_report_with_nothing_typed_data() {
    QTest::addColumn<QString>("crater");
    QTest::addColumn<LatLon>("centre");
    QTest::addColumn<double>("radius_m");
    QTest::newRow("Haworth") << "Haworth" << LatLon{-87.45, -5.17} << 25'700.0;
    QTest::newRow("Nobile") << "Nobile" << LatLon{-85.28, 53.27} << 39'650.0;
  }

  void a_crater_leads_to_a_report_with_nothing_typed() {
    SUNWARD_NEEDS_SHARED();
    QFETCH(QString, crater);
    QFETCH(LatLon, centre);
    QFETCH(double, radius_m);
    WindowDriver user;
    user.keys("Ctrl+N");
    user.pick("detail", "Wide map only");
    user.pick("place", crater);
    user.settle();
    SUNWARD_VERIFY_HAS(user.find<QLabel>("survey_note")->text(), "estimated on cells of");
    user.click_button("Create");
    WindowDriver::wait_until([&] { return user.mission().name == "New mission"; }, "Create");
    const auto [left, bottom, right, top] = user.mission().site.bounds_m;
    const MapPoint middle = MapProjection().to_map(centre);
    SUNWARD_COMPARE_NEAR(
        std::hypot((left + right) / 2 - middle.x_m, (bottom + top) / 2 - middle.y_m), radius_m,
        0.21 * radius_m);
    user.click_button("Find havens");
    user.shoot(crater + "_havens");
    user.click_button("make_havens");
    QCOMPARE(user.results()->plan.status, PlanStatus::complete);
    user.keys("W");
    const QPoint start = user.pixel_of(user.mission().start.at);
    for (const QPoint step : {QPoint(25, 0), QPoint(0, -35)}) user.click(&user.map(), start + step);
    user.keys("Esc");
    user.shoot(crater);
    QCOMPARE(user.results()->plan.waypoints_visited, 2);
    user.when_dialog_opens([&] { user.answer_file_dialog(user.scratch("review.pdf")); });
    user.keys("Ctrl+R");
    const QString page =
        run_program("pdftotext", {"-l", "1", user.scratch("review.pdf"), "-"}).out.simplified();
    for (const QString& part : {QString("Chance"), crater, QString("polar stereographic")})
      SUNWARD_VERIFY_HAS(page, part);
  }
};

SUNWARD_SUITE(JourneyTest);

}  // namespace sunward::test

#include "journey_test.moc"
