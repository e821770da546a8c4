#include <QApplication>
#include <QClipboard>
#include <QDropEvent>
#include <QMimeData>
#include <QPlainTextEdit>
#include <QUndoStack>

#include "tests/app/window/window_driver.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "widgets/editors/field_text.h"
#include "widgets/map/map_items.h"

namespace sunward::test {

class ImportingTest : public QObject {
  Q_OBJECT

  static void drop(WindowDriver& user, const QString& file) {
    QMimeData data;
    data.setUrls({QUrl::fromLocalFile(file)});
    QDragEnterEvent enter(QPoint(9, 9), Qt::CopyAction, &data, Qt::LeftButton, {});
    QDropEvent fall({9, 9}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QApplication::sendEvent(&user.window(), &enter);
    QApplication::sendEvent(&user.window(), &fall);
  }
  static MapPoint first_waypoint(WindowDriver& user) {
    return user.results()->site.terrain->projection.to_map(*user.mission().waypoints.front().at);
  }
  static QString notes_of(WindowDriver& user) {
    return user.find<QPlainTextEdit>("import_notes")->toPlainText();
  }

 private slots:
  void what_sunward_copies_is_pasted_at_once() {
    WindowDriver user;
    const std::size_t count = user.mission().waypoints.size();
    const MapPoint at = first_waypoint(user);
    QApplication::clipboard()->setText(lat_lon_text(MapProjection().to_lat_lon(at)));
    user.keys("Ctrl+V");
    user.settle();
    QCOMPARE(user.mission().waypoints.size(), count + 1);
    const MapPoint pasted = MapProjection().to_map(*user.mission().waypoints.back().at);
    QVERIFY(std::hypot(pasted.x_m - at.x_m, pasted.y_m - at.y_m) < 0.5);

    QApplication::clipboard()->setText(QString("Ice\t%1\t%2").arg(at.x_m).arg(at.y_m));
    user.keys("Ctrl+V");
    SUNWARD_VERIFY_HAS(notes_of(user), "as x and y in metres");
    user.click_button("add_waypoints");
    QCOMPARE(user.mission().waypoints.back().name, "Ice");
    QCOMPARE(*user.mission().waypoints.back().at, Position(at));
  }

  void the_preview_takes_the_users_word_for_each_column() {
    WindowDriver user;
    const std::size_t count = user.mission().waypoints.size();
    const MapPoint at = first_waypoint(user);
    write_bytes(user.scratch("targets.csv"),
                QString("Target,x,y,duration,Cost\nRim,%1,%2,2,0.1\nBoulder,%3,%2,0.5,0.2\nFar "
                        "side,%4,%2,1,0.3\n")
                    .arg(at.x_m)
                    .arg(at.y_m)
                    .arg(at.x_m + 720)
                    .arg(user.mission().site.bounds_m.x_max_m + 1500)
                    .toUtf8());
    drop(user, user.scratch("targets.csv"));
    SUNWARD_VERIFY_HAS(notes_of(user), "Error: column duration: its unit is not known");
    QVERIFY(!user.find("add_waypoints")->isEnabled());
    user.pick("unit_4", "h");
    user.pick("role_5", "Energy");
    user.pick("unit_5", "kWh");
    SUNWARD_VERIFY_HAS(notes_of(user), "\"Far side\"");
    user.shoot("import");
    QCOMPARE(user.mission().waypoints.size(), count);
    user.click_button("add_waypoints");
    QCOMPARE(user.results()->mission.waypoints.size(), count + 2);
    QCOMPARE(user.mission().waypoints.back().duration_s, 1800.0);
    QCOMPARE(user.mission().waypoints.back().energy_wh, 200.0);
    QCOMPARE(user.document().undo_stack().count(), 1);

    write_bytes(user.scratch("targets.csv"), "Nothing here");
    drop(user, user.scratch("targets.csv"));
    user.settle();
    SUNWARD_VERIFY_HAS(user.messages().text("import"), "targets.csv");
  }

  void a_dropped_vector_file_becomes_a_haven_on_the_map() {
    WindowDriver user;
    const auto [x, y] = first_waypoint(user);
    write_bytes(user.scratch("area.csv"),
                QString("WKT,name\n\"POLYGON ((%1 %2,%3 %2,%3 %4,%1 %2))\",A\n")
                    .arg(x)
                    .arg(y)
                    .arg(x + 2000)
                    .arg(y + 2000)
                    .toUtf8());
    run_tool("ogr2ogr", {"-a_srs", kSouthPolar, user.scratch("area.gpkg").toStdString(),
                         user.scratch("area.csv").toStdString()});
    const std::size_t shapes = area_shapes(user.view().scene(), user.map().transform()).size();
    drop(user, user.scratch("area.gpkg"));
    user.click_button("Havens");
    QVERIFY(user.results()->mission.havens.back().file.ends_with("area.gpkg"));
    QCOMPARE(area_shapes(user.view().scene(), user.map().transform()).size(), shapes + 1);
    user.shoot("haven_file");
  }
};

SUNWARD_SUITE(ImportingTest);

}  // namespace sunward::test

#include "importing_test.moc"
