#include <QCryptographicHash>
#include <QDir>
#include <QLabel>
#include <QMessageBox>
#include <QNetworkProxy>
#include <QProgressBar>
#include <QSettings>
#include <QTcpServer>
#include <QTcpSocket>

#include "app/controllers/mission_files.h"
#include "app/dialogs/download_dialog.h"
#include "planner/core/user_folders.h"
#include "planner/mission/mission_file.h"
#include "planner/site/practice.h"
#include "planner/terrain/geotiff.h"
#include "tests/app/window/window_driver.h"
#include "tests/support/map_files.h"
#include "tests/support/suite.h"
#include "widgets/results/verdict_panel.h"

namespace sunward::test {
namespace {

/// Answers every request on the loopback interface with `body`, or with its first half only.
class LoopbackServer : public QTcpServer {
 public:
  LoopbackServer() {
    listen(QHostAddress::LocalHost);
    connect(this, &QTcpServer::newConnection, this, [this] {
      QTcpSocket* socket = nextPendingConnection();
      ++requests;
      connect(socket, &QTcpSocket::readyRead, socket, [this, socket] {
        socket->readAll();
        socket->write("HTTP/1.1 " + QByteArray(body.isEmpty() ? "404 Not Found" : "200 OK") +
                      "\r\nContent-Length: " + QByteArray::number(body.size()) + "\r\n\r\n");
        socket->write(stalls ? body.left(body.size() / 2) : body);
      });
    });
  }
  QString address() const { return QString("http://127.0.0.1:%1/terrain.tif").arg(serverPort()); }

  QByteArray body;
  bool stalls = false;
  int requests = 0;
};

}  // namespace

class SafekeepingTest : public QObject {
  Q_OBJECT

  static QString open_copy(WindowDriver& user, const Mission& mission = practice_mission()) {
    QString file = user.scratch("mission.json");
    save_mission(mission, file.toStdString());
    user.files().load(file.toStdString());
    return file;
  }

  static QStringList backups() {
    const QDir folder((user_data_folder() / "unsaved").c_str());
    QStringList files = folder.entryList({"*.backup"});
    for (QString& file : files) file = folder.filePath(file);
    return files;
  }

 private slots:
  void initTestCase() {
    qputenv("no_proxy", "127.0.0.1");
    QNetworkProxy::setApplicationProxy(QNetworkProxy::NoProxy);
  }

  void cleanup() {
    qputenv("SUNWARD_DATA", (shared_folder() / "data").c_str());
    QSettings("sunward", "sunward").clear();
    std::filesystem::remove(user_data_folder() / kSouthWideMapName);
  }

  void unsaved_work_is_asked_about() {
    WindowDriver user;
    const QString file = open_copy(user);
    user.click(user.find("name"));
    user.keys("Ctrl+A");
    user.type("Still being typed");
    user.keys("Ctrl+Q");
    user.find<QMessageBox>();
    user.shoot("unsaved");
    user.click_button("Cancel");
    QVERIFY(user.window().isVisible());
    QCOMPARE(load_mission(file.toStdString()).mission.name, practice_mission().name);

    user.keys("Ctrl+Q");
    user.click_button("Save");
    QTRY_VERIFY(!user.window().isVisible());
    QCOMPARE(load_mission(file.toStdString()).mission.name, "Still being typed");
  }

  void a_bad_file_leaves_the_open_mission() {
    WindowDriver user;
    const auto results = user.results();
    write_bytes(
        user.scratch("bad.json"),
        QByteArray::fromStdString(mission_text(user.mission())).replace("drive_w", "drive_kw"));
    user.keys("Ctrl+O");
    user.answer_file_dialog(user.scratch("bad.json"));
    QVERIFY(user.messages().text("refusal").contains("bad.json: rover.driv"));
    QCOMPARE(user.results(), results);
    user.shoot("bad_file");
  }

  void a_failed_save_keeps_the_window_and_the_work() {
    WindowDriver user;
    const QString file = open_copy(user);
    user.fill("name", "Precious");
    QFile::remove(file);
    QDir().mkpath(file + "/in_the_way");
    user.keys("Ctrl+Q");
    user.click_button("Save");
    QVERIFY(user.messages().text("refusal").contains("not saved"));
    QTest::qWait(10);
    QVERIFY(user.window().isVisible() && user.window().isWindowModified());
  }

  void a_file_changed_by_another_is_noticed() {
    WindowDriver user;
    const QString file = open_copy(user);
    Mission theirs = user.mission();
    for (const char* name : {"Theirs", "Theirs again"}) {
      theirs.name = name;
      save_mission(theirs, file.toStdString());
      user.click_button("Reload");
      QCOMPARE(user.mission().name, name);
    }
    user.fill("name", "Mine");
    theirs.name = "Theirs at last";
    save_mission(theirs, file.toStdString());
    user.find("Keep mine");
    user.shoot("changed_on_disk");
    user.keys("Ctrl+S");
    user.click_button("Cancel");
    QCOMPARE(load_mission(file.toStdString()).mission.name, "Theirs at last");
    user.keys("Ctrl+S");
    user.click_button("Save");
    QCOMPARE(load_mission(file.toStdString()).mission.name, "Mine");
    QTest::qWait(300);
    QCOMPARE(user.messages().text("disk"), "");
  }

  void unsaved_work_comes_back_after_a_crash() {
    Mission unsaved;
    QByteArray left_behind;
    {
      WindowDriver user;
      open_copy(user);
      user.fill("name", "An hour's work");
      unsaved = user.mission();
      WindowDriver::wait_until([] { return backups().size() == 1; }, "the backup");
      left_behind = bytes_of(backups().front());
      QCOMPARE(Workspace().messages().text("recovery"), "");  // Its window is still running.
    }
    QVERIFY(backups().isEmpty());

    write_bytes((user_data_folder() / "unsaved/crashed.backup").c_str(), left_behind);
    WindowDriver user;
    user.shoot("recovery");
    user.click_button("Bring them back");
    QVERIFY(user.mission() == unsaved);
    QVERIFY(user.window().isWindowModified());
    QCOMPARE(backups().size(), 1);
    QVERIFY(!backups().front().endsWith("crashed.backup"));
  }

  void missing_terrain_is_downloaded() {
    qunsetenv("SUNWARD_DATA");
    LoopbackServer server;
    server.body = QByteArray(kSouthImageBytes, '\0');
    const TerrainSource source{
        .image = server.address(),
        .sha256 = QCryptographicHash::hash(server.body, QCryptographicHash::Sha256).toHex().data()};
    WindowDriver user(sample_mission("cabeus"));
    const auto begin_download = [&] {
      user.click_button("Download it from NASA");
      user.find<DownloadDialog>()->set_source(source);
      user.click_button("start_download");
    };
    user.find("Locate the file…");
    user.shoot("missing_terrain");

    server.stalls = true;
    begin_download();
    QTRY_VERIFY_WITH_TIMEOUT(user.find<QProgressBar>()->value() > 0, 60'000);
    user.shoot("download");
    user.click_button("Cancel");
    server.stalls = false;
    server.body[0] = 1;
    begin_download();
    QVERIFY(user.find<QLabel>("failure")->text().contains("checksum"));
    QVERIFY(!std::filesystem::exists(user_data_folder() / kSouthWideMapName));

    server.body[0] = 0;
    user.click_button("Try again");
    WindowDriver::wait_until([&] { return user.view().scene().results != nullptr; }, "a plan");
    QCOMPARE(user.results()->site.terrain->elevation_m.front(), 0.0F);
    QCOMPARE(user.messages().text("data"), "");
  }

  void missing_terrain_is_located_and_gathered() {
    WindowDriver user;
    const Terrain terrain = *user.results()->site.terrain;
    const QString terrain_file = user.scratch("found.tif");
    write_geotiff(terrain_file.toStdString(), terrain.projection, terrain.grid, terrain.elevation_m,
                  {"Height", "m"});
    Mission mission = practice_mission();
    mission.site.elevation = "lost.tif";
    mission.site.horizon_elevation.clear();
    mission.site.open_sky = true;
    mission.site.bounds_m.x_max_m += terrain.grid.cell_m;
    open_copy(user, mission);
    QVERIFY(!user.view().scene().results);
    user.click_button("Locate the file");
    user.answer_file_dialog(terrain_file);
    QCOMPARE(user.results()->mission.site.elevation, "found.tif");
    user.select({MissionPart::Kind::site});
    QVERIFY(user.find<QLabel>("readings")->text().contains("found.tif was read as"));
    QVERIFY(user.find<QLabel>("problems")->text().contains("have no height"));
    QVERIFY(user.messages().text("site").contains("They are blocked"));
    const Layer<float> heights_m = user.results()->site.terrain->elevation_m;
    user.shoot("site_panel");

    user.choose({"File", "Export", "Mission with its data"});
    user.answer_file_dialog(user.scratch("parcel"));
    user.settle();
    QFile::remove(terrain_file);
    QVERIFY(user.files().load(user.scratch("parcel/mission.json").toStdString()));
    QCOMPARE(largest_difference(user.results()->site.terrain->elevation_m, heights_m), 0.0);
    QCOMPARE(heights_m.front(), terrain.elevation_m.front());
  }

  void the_network_waits_for_consent() {
    const LoopbackServer server;
    Mission mission = practice_mission();
    mission.site.elevation = "/vsicurl/" + server.address().toStdString();
    WindowDriver user;
    const QString file = open_copy(user, mission);
    user.find("Allow for this mission");
    user.shoot("consent");
    user.settle();
    QCOMPARE(server.requests, 0);
    user.click_button("Allow for this mission");
    user.settle();
    QVERIFY(server.requests > 0);

    user.files().load(file.toStdString());
    user.find("Allow for this mission");
    QVERIFY(!user.view().scene().options.allow_network);
  }

  void the_memory_budget_is_kept() {
    WindowDriver user;
    user.settle();
    user.choose({"Edit", "Preferences"});
    user.shoot("preferences");
    user.fill("memory_budget_gb", "0.001");
    user.settle();
    QVERIFY(user.find<VerdictPanel>()->text().contains("budget"));
    QCOMPARE(QSettings("sunward", "sunward").value("memory_budget_gb").toDouble(), 0.001);
  }

  void planning_is_cancelled_and_resumed() {
    WindowDriver user;
    user.settle();
    user.edit("Longer", [](Mission& mission) { mission.end_time += 20 * kSecondsPerDay; });
    user.jobs().cancel_all();
    WindowDriver::wait_until([&] { return !user.jobs().has_busy_thread(); }, "the threads");
    user.settle();
    QVERIFY(user.view().scene().is_outdated);
    QVERIFY(user.find<VerdictPanel>()->text().contains("cancelled"));
    user.keys("Ctrl+Z");
    QCOMPARE(user.results()->plan.status, PlanStatus::complete);
  }
};

SUNWARD_SUITE(SafekeepingTest);

}  // namespace sunward::test

#include "safekeeping_test.moc"
