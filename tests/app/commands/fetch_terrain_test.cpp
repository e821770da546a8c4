#include <QCryptographicHash>
#include <QSignalSpy>
#include <QTcpServer>
#include <QTcpSocket>
#include <csignal>

#include "app/download/terrain_download.h"
#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "planner/core/user_folders.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

/// Every download here is from a server that the test runs on loopback.
class FetchTerrainTest : public QObject {
  Q_OBJECT

  QTcpServer server_;
  QByteArray response_;
  bool hangs_up_ = true;
  QByteArray image_;
  TerrainSource source_;

  void serve(const QByteArray& body, qsizetype promised_bytes, const char* status = "200 OK") {
    response_ = QString("HTTP/1.1 %1\r\nContent-Length: %2\r\nConnection: close\r\n\r\n")
                    .arg(status)
                    .arg(promised_bytes)
                    .toUtf8() +
                body;
  }
  QStringList arguments() const {
    return {"fetch-terrain", "--from", source_.url.toString(), "--sha256", source_.sha256.c_str()};
  }
  static void verify_old_terrain_is_alone() {
    QCOMPARE(read_text_file(downloaded_terrain_file()), "old");
    QCOMPARE(std::distance(std::filesystem::directory_iterator(user_data_folder()), {}), 1);
  }

 private slots:
  void initTestCase() {
    // 2000 units of half a metre in the first pixel, little-endian.
    image_ = QByteArray("\xD0\x07").leftJustified(source_.size_bytes, '\0');
    QVERIFY(server_.listen(QHostAddress::LocalHost));
    source_.url = QString("http://127.0.0.1:%1/ldem.img").arg(server_.serverPort());
    source_.sha256 =
        QCryptographicHash::hash(image_, QCryptographicHash::Sha256).toHex().toStdString();
    connect(&server_, &QTcpServer::newConnection, [this] {
      QTcpSocket* socket = server_.nextPendingConnection();
      const auto answer = [this, socket] {
        socket->write(response_);
        if (hangs_up_) socket->disconnectFromHost();
      };
      connect(socket, &QTcpSocket::readyRead, this, answer, Qt::SingleShotConnection);
    });
  }

  void init() {
    hangs_up_ = true;
    std::filesystem::create_directories(user_data_folder());
    write_atomically(downloaded_terrain_file(), "old");
  }

  void the_image_becomes_a_geotiff_in_the_users_data_folder() {
    std::filesystem::remove_all(user_data_folder());
    // The advice to fetch it must work.
    const auto check_cabeus = [] {
      const std::string mission = test::source_folder() / "sample_missions/cabeus.json";
      return test::run_program(
          "env", {"-u", "SUNWARD_DATA", test::program_path().c_str(), "check", mission.c_str()});
    };
    SUNWARD_VERIFY_HAS(check_cabeus().err, "`sunward fetch-terrain`");
    serve(image_, image_.size());
    const test::ProgramResult result = test::run_sunward(arguments() << "--json");
    SUNWARD_COMPARE_STATUS(result, 0);
    const QString file = (user_data_folder() / "south_pole_240m.tif").c_str();
    QCOMPARE(result.json()["file"], file);
    const QString corner =
        test::run_program("gdallocationinfo", {"-geoloc", file, "-457400", "457400"}).out;
    SUNWARD_VERIFY_HAS(corner, "Value: 1000");
    const test::ProgramResult mended = check_cabeus();
    SUNWARD_COMPARE_STATUS(mended, 0);
  }

  void a_bad_download_changes_nothing() {
    const auto verify_refused = [&](const char* cause) {
      const test::ProgramResult result = test::run_sunward(arguments());
      SUNWARD_COMPARE_STATUS(result, 2);
      SUNWARD_VERIFY_HAS(result.err, cause);
      verify_old_terrain_is_alone();
    };
    serve(QByteArray(image_).replace(9, 1, "x"), image_.size());
    verify_refused("checksum");
    serve(image_ + "x", image_.size() + 1);
    verify_refused("larger than");
    serve("<html>", 6);
    verify_refused("it has 6 bytes");
    serve(image_.left(100'000), image_.size());
    verify_refused("could not be taken");
    serve("", 0, "404 Not Found");
    verify_refused("Not Found");
  }

  void a_download_reports_progress_and_can_be_cancelled() {
    serve(image_.left(100'000), image_.size());
    hangs_up_ = false;
    TerrainDownload download(source_);
    QSignalSpy progress(&download, &TerrainDownload::progress);
    const QSignalSpy cancelled(&download, &TerrainDownload::cancelled);
    const QSignalSpy failed(&download, &TerrainDownload::failed);
    download.start();
    QTRY_VERIFY_WITH_TIMEOUT(!progress.empty() && progress.last()[0] == 100'000, 60'000);
    download.cancel();
    QCoreApplication::processEvents();
    QCOMPARE(cancelled.size(), 1);
    QCOMPARE(failed.size(), 0);
    verify_old_terrain_is_alone();
  }

  void ctrl_c_stops_a_stalled_download() {
    serve(image_.left(100'000), image_.size());
    hangs_up_ = false;
    QSignalSpy connections(&server_, &QTcpServer::newConnection);
    QProcess process;
    test::start_sunward(process, arguments());
    QVERIFY(connections.wait(60'000));
    kill(pid_t(process.processId()), SIGINT);
    QVERIFY(!test::result_of(process).err.contains("error"));
    QCOMPARE(process.exitCode(), SIGINT);
    verify_old_terrain_is_alone();
  }
};
SUNWARD_SUITE(FetchTerrainTest);

}  // namespace sunward

#include "fetch_terrain_test.moc"
