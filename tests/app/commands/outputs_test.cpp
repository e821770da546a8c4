#include <QDir>
#include <QDirIterator>
#include <QImage>
#include <QJsonArray>
#include <QJsonDocument>
#include <QScopeGuard>
#include <QTemporaryDir>
#include <QXmlStreamReader>
#include <filesystem>
#include <map>
#include <memory>

#include "planner/core/atomic_file.h"
#include "planner/core/operating_system.h"
#include "planner/core/text_file.h"
#include "planner/core/user_folders.h"
#include "tests/support/corridor.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

/// What the commands may replace, and what their files carry. Each test works in a folder that
/// holds mission.json, ground.tif, times.csv and maps/.
class OutputsTest : public QObject {
  Q_OBJECT

  std::unique_ptr<QTemporaryDir> scratch_;
  const QString usual_folder_ = QDir::currentPath();
  const QByteArray usual_path_ = qgetenv("PATH");

  static test::ProgramResult run(const QString& line) {
    return test::run_sunward(QProcess::splitCommand(line));
  }
  static QString tool(const QString& line) {
    QStringList words = QProcess::splitCommand(line);
    const QString program = words.takeFirst();
    const test::ProgramResult result = test::run_program(program, words);
    if (result.status != 0) throw std::runtime_error(result.err.toStdString());
    return result.out;
  }
  static std::string bytes_in(const QString& file) { return read_text_bytes(file.toStdString()); }
  static void put(const QString& file, const std::string& bytes) {
    write_atomically(file.toStdString(), bytes);
  }
  static std::map<QString, std::string> all_files() {
    std::map<QString, std::string> files;
    for (QDirIterator each(".", QDir::Files | QDir::Hidden, QDirIterator::Subdirectories);
         each.hasNext();) {
      const QString name = each.next();
      files[name] = bytes_in(name);
    }
    return files;
  }
  /// The message, if the command is refused and leaves every file as it was.
  static QString refusal(const QString& line) {
    const auto before = all_files();
    const test::ProgramResult result = run(line);
    if (result.status != 2) return QString("status %1 of %2").arg(result.status).arg(line);
    return all_files() == before ? result.err : "files were changed by " + line;
  }
  static void forget_exports() { std::filesystem::remove_all(user_state_folder()); }

  // It writes to its last argument, as the real one does.
  void stand_in_for_ffmpeg() const {
    QDir().mkpath(scratch_->filePath("bin"));
    const QString program = scratch_->filePath("bin/ffmpeg");
    put(program, "#!/bin/sh\nfor last; do :; done\necho \"video $*\" > \"$last\"\n");
    QFile::setPermissions(program, QFile::permissions(program) | QFile::ExeOwner);
    qputenv("PATH", scratch_->filePath("bin").toUtf8() + ':' + usual_path_);
  }

  /// Gives the mission a warning of its file's and one of placement. Returns all, as printed.
  static QStringList add_doubts() {
    Mission mission = load_mission("mission.json").mission;
    mission.notes = "NOTES";
    mission.keep_out.emplace_back().area = {MapPoint{0, 0}, MapPoint{0, 9}, MapPoint{9, 9}};
    std::string text = mission_text(mission);
    put("mission.json", text.replace(text.find("NOTES"), 1, "\xC4"));
    return printed(run("plan mission.json"));
  }
  static QStringList printed(const test::ProgramResult& result) {
    QStringList warnings;
    for (const QString& line : result.err.split('\n')) {
      if (line.startsWith("warning: ")) warnings << line.mid(9);
    }
    return warnings;
  }
  static QStringList listed(const QJsonObject& json) {
    return json["warnings"].isArray() ? json["warnings"].toVariant().toStringList()
                                      : QStringList{"there is no list"};
  }

 private slots:
  void init() {
    scratch_ = std::make_unique<QTemporaryDir>();
    test::write_corridor(scratch_->filePath("site"));
    QDir::setCurrent(scratch_->filePath("site"));
    stand_in_for_ffmpeg();
  }
  void cleanup() {
    QDir::setCurrent(usual_folder_);
    qputenv("PATH", usual_path_);
  }

  void only_an_unchanged_export_is_replaced_data() {
    QTest::addColumn<QString>("line");
    QTest::addColumn<QString>("file");
    const auto add = [](const QString& command, const QString& file) {
      QTest::newRow(qPrintable(command + ' ' + file)) << command << file;
    };
    for (const QString file : {"a.csv", "a.gpkg", "a.geojson"}) add("export --out " + file, file);
    for (const QString file : {"a.png", "a.svg", "a.pdf"}) add("figure --out " + file, file);
    add("export --layer slope --out a.tif", "a.tif");
    add("figure --animate 2 --width 400 --out a.png", "a-0002.png");
    add("figure --animate 2 --width 400 --out a.png", "a.mp4");
    add("report --trials 10 --out a.pdf", "a.pdf");
    add("illuminate --out light", "light/times.csv");
    add("illuminate --out light", "light/maps/");
    add("simulate --trials 10 --out a.csv", "a.csv");
    add("sweep --vary rover.wait_w=50,60 --out a.csv", "a.csv");
    add("sweep --vary rover.wait_w=50,60 --figure a.svg", "a.svg");
    add("stress --trials 10 --figure a.png", "a.png");
  }
  void only_an_unchanged_export_is_replaced() {
    QFETCH(QString, line);
    QFETCH(QString, file);
    line += " mission.json";
    for (int i = 0; i < 2; ++i) {
      const test::ProgramResult result = run(line);
      SUNWARD_COMPARE_STATUS(result, 0);
    }
    if (file.endsWith('/')) file += QDir(file).entryList(QDir::Files).last();
    const std::string edited = bytes_in(file) + "\n";
    // In place, so that the file keeps its attributes.
    QFile appended(file);
    QVERIFY(appended.open(QIODevice::Append) && appended.write("\n") == 1 && appended.flush());
    SUNWARD_VERIFY_HAS(refusal(line), file + ": exists already");
    SUNWARD_VERIFY_HAS(refusal(line), "--overwrite");
    put(file, "mine");
    SUNWARD_VERIFY_HAS(refusal(line), "--overwrite");
    QCOMPARE(run(line + " --overwrite").status, 0);
    QVERIFY(bytes_in(file) != "mine" && bytes_in(file) != edited);
    QCOMPARE(run(line).status, 0);
  }

  void an_export_of_another_kind_is_kept() {
    QCOMPARE(run("export mission.json --out a.csv").status, 0);
    SUNWARD_VERIFY_HAS(refusal("simulate mission.json --out a.csv"), "no table of trials");
    QCOMPARE(run("figure mission.json --out a.pdf").status, 0);
    SUNWARD_VERIFY_HAS(refusal("report mission.json --out a.pdf"), "no report");
  }

  void an_export_is_known_after_a_copy_or_by_another_user() {
    const std::size_t before = all_files().size();
    QCOMPARE(run("export mission.json --out a.csv").status, 0);
    QCOMPARE(all_files().size(), before + 1);
    put("copy.csv", bytes_in("a.csv"));
    QCOMPARE(run("export mission.json --out copy.csv").status, 0);

    put("unknown.csv", bytes_in("a.csv"));
    forget_exports();
    SUNWARD_VERIFY_HAS(refusal("export mission.json --out unknown.csv"), "--overwrite");
    if (!set_file_attribute("a.csv", "user.test", "1")) QSKIP("This folder has no attributes.");
    QVERIFY(QFile::rename("a.csv", "maps/moved.csv"));
    QCOMPARE(run("export mission.json --out maps/moved.csv").status, 0);
  }

  void no_input_is_replaced_by_any_name() {
    namespace fs = std::filesystem;
    fs::create_symlink("ground.tif", "soft.tif");
    fs::create_hard_link("ground.tif", "hard.tif");
    fs::create_symlink("mission.json", "mission.geojson");
    for (const char* copy : {"member.tif", "shown.tif", "true.tif"}) fs::copy("ground.tif", copy);
    tool("gdalbuildvrt all.vrt member.tif");
    tool("gdalinfo -stats ground.tif");
    fs::create_symlink("ground.tif.aux.xml", "sidecar.csv");
    fs::create_symlink("true.tif", "true.png");
    const QString map = "maps/" + QDir("maps").entryList({"*.tif"}).last();
    const QString layer = "export --layer elevation --out ";
    for (const QString& line : QStringList{
             layer + "ground.tif", layer + "maps/../ground.tif", layer + "soft.tif",
             layer + "hard.tif", layer + map, layer + "member.tif --set site.elevation=all.vrt",
             layer + "ground.tif --set site.elevation=all.vrt",
             layer + "shown.tif --set site.speed_raster=missing.tif --set layers[0].file=shown.tif",
             "export --out times.csv", "export --out sidecar.csv", "export --out mission.geojson",
             "simulate --out times.csv", "simulate --shard 1/2 --out times.csv",
             "illuminate --out .", "stress --true-elevation true.tif --figure true.png",
             "sweep --vary site.elevation=ground.tif,true.tif --figure true.png"}) {
      SUNWARD_VERIFY_HAS(refusal(line + " mission.json --overwrite"), "is an input");
    }
  }

  void the_wide_map_is_neither_replaced_nor_hidden() {
    const std::filesystem::path wide = user_data_folder() / "north_pole_480m.tif";
    std::filesystem::create_directories(wide.parent_path());
    std::filesystem::copy("ground.tif", wide);
    const auto uninstall = qScopeGuard([&] { std::filesystem::remove(wide); });
    const QString line = "export mission.json --layer slope --overwrite --out ";
    SUNWARD_VERIFY_HAS(refusal(line + wide.c_str()), "is an input (the wide map)");
    SUNWARD_VERIFY_HAS(refusal(line + "north_pole_480m.tif"), "read in place of the input");
  }

  void a_study_saves_its_own_mission_but_no_other() {
    put("stops.csv", "x_m,y_m\n36540,71820\n");
    for (const QString line : {"order mission.json --out ", "starts mission.json --out ",
                               "import stops.csv --into mission.json --out "}) {
      QFile::remove("other.json");
      QCOMPARE(run(line + "other.json").status, 0);
      SUNWARD_VERIFY_HAS(refusal(line + "other.json"), "other.json: exists already");
      put("other.json", "{}");
      QCOMPARE(run(line + "other.json --overwrite").status, 0);
      QVERIFY(!load_mission("other.json").mission.waypoints.empty());
      QCOMPARE(run(line + "./mission.json").status, 0);
    }
    SUNWARD_VERIFY_HAS(refusal("havens mission.json --out other.json"), "--overwrite");
    QVERIFY(QFile::link("stops.csv", "stops.json"));
    SUNWARD_VERIFY_HAS(refusal("import stops.csv --into mission.json --out stops.json --overwrite"),
                       "is an input");
  }

  void a_geopackage_keeps_its_other_layers() {
    const QString line = "export mission.json --out a.gpkg";
    QCOMPARE(run(line).status, 0);
    // As a GIS does that only shows it.
    for (const QString mode : {"WAL", "DELETE"}) {
      tool("ogrinfo a.gpkg -sql \"PRAGMA journal_mode=" + mode + '"');
    }
    QCOMPARE(run(line).status, 0);

    put("mine.csv", "WKT,name\nPOINT (1 2),Boulder\n");
    tool("ogr2ogr -update -nln keep_out a.gpkg mine.csv");
    tool(
        "gdal_translate -ot Float32 -co APPEND_SUBDATASET=YES -co RASTER_TABLE=dem ground.tif "
        "a.gpkg");
    tool("ogrinfo a.gpkg -sql \"ALTER TABLE route RENAME TO monday\"");
    tool("ogrinfo a.gpkg -sql \"PRAGMA journal_mode=WAL\"");
    SUNWARD_VERIFY_HAS(refusal(line), "--overwrite");
    for (const char* more : {" --overwrite", " --set waypoints=[]"}) {
      const test::ProgramResult result = run(line + more);
      SUNWARD_COMPARE_STATUS(result, 0);
      SUNWARD_VERIFY_HAS(tool("ogrinfo a.gpkg keep_out"), "Boulder");
      SUNWARD_VERIFY_HAS(tool("ogrinfo a.gpkg monday route"), "LINESTRING");
      SUNWARD_VERIFY_HAS(tool("gdalinfo a.gpkg"), "IDENTIFIER=dem");
    }
    SUNWARD_VERIFY_HAS(tool("ogrinfo -so a.gpkg steps"), "Feature Count: 4");
    QVERIFY(!tool("ogrinfo a.gpkg").contains("waypoints"));
  }

  void shards_resume_and_merge_under_the_same_rule() {
    const QString shard = "simulate mission.json --trials 10 --shard 1/1 --out s.csv";
    put("s.csv", "mine");
    SUNWARD_VERIFY_HAS(refusal(shard), "--overwrite");
    QCOMPARE(run(shard + " --overwrite --seed 2").status, 0);
    SUNWARD_VERIFY_HAS(refusal(shard), "another study");
    QCOMPARE(run(shard + " --overwrite").status, 0);
    SUNWARD_VERIFY_HAS(run(shard).err, "resuming");
    put("s.csv", bytes_in("s.csv") + "My note on trial 3\n");
    SUNWARD_VERIFY_HAS(refusal(shard), "has lines that Sunward did not write");
    QCOMPARE(run(shard + " --overwrite").status, 0);

    QCOMPARE(run("merge s.csv --out all.csv").status, 0);
    QCOMPARE(run("merge s.csv --out all.csv").status, 0);
    SUNWARD_VERIFY_HAS(refusal("merge s.csv --out ./s.csv --overwrite"), "one of the shards");
    put("all.csv", "mine");
    SUNWARD_VERIFY_HAS(refusal("merge s.csv --out all.csv"), "--overwrite");
    QCOMPARE(run("merge s.csv --out all.csv --overwrite").status, 0);
  }

  void every_answer_lists_what_was_printed() {
    QCOMPARE(listed(run("plan mission.json --json").json()), QStringList());
    const QStringList doubts = add_doubts();
    SUNWARD_VERIFY_HAS(doubts.join('\n'), "not clean UTF-8");
    SUNWARD_VERIFY_HAS(doubts.join('\n'), "keep_out[0]");
    for (const QString line :
         {"check", "plan", "risk", "plan --explain", "simulate --trials 10",
          "simulate --faults 100", "sweep --vary rover.wait_w=50,-1", "order", "stress --trials 10",
          "starts", "export --out a.csv", "export --layer slope --out a.tif", "figure --out a.png",
          "report --trials 10 --out a.pdf"}) {
      const test::ProgramResult result = run(line + " mission.json --json");
      const QStringList found = listed(result.json());
      QVERIFY2(found == printed(result), qPrintable(line + result.err));
      for (const QString& doubt : doubts) {
        QVERIFY2(found.join('\n').contains(doubt.section(": ", -1)), qPrintable(line + result.err));
      }
    }
    for (const QString line : {"illuminate --out light", "gather --out pack"}) {
      QCOMPARE(listed(run(line + " mission.json --json").json()).value(0), doubts.front());
    }
  }

  void exports_carry_the_warnings() {
    const auto exported = [](const QString& command, const QString& file) {
      run(command + " mission.json --out " + file);
      return file;
    };
    const QStringList plain = QString(bytes_in(exported("export", "a.csv")).c_str()).split('\n');
    const QStringList doubts = add_doubts();
    const QString all = doubts.join(" | ");

    const QStringList rows =
        QString(read_text_file(exported("export", "a.csv").toStdString()).c_str()).split('\n');
    QCOMPARE(rows.size(), plain.size());
    QCOMPARE(rows[0], plain[0] + ",warnings");
    QCOMPARE(rows[2], plain[2] + ",");
    for (const QString& file :
         {QString("a.csv"), exported("export", "a.gpkg"), exported("export", "a.geojson"),
          exported("sweep --vary rover.wait_w=50,60", "sweep.csv"),
          exported("simulate --trials 10", "trials.csv")}) {
      SUNWARD_VERIFY_HAS(tool("ogrinfo -al " + file), "warnings (String) = " + all);
    }
    SUNWARD_VERIFY_HAS(tool("ogrinfo -al -so a.gpkg"), "WARNINGS=" + all);
    QCOMPARE(listed(QJsonDocument::fromJson(bytes_in("a.geojson").c_str()).object()), doubts);
    SUNWARD_VERIFY_HAS(tool("gdalinfo " + exported("export --layer slope", "a.tif")),
                       "WARNINGS=" + all);

    const QDir maps(exported("illuminate", "light") + "/maps");
    SUNWARD_VERIFY_HAS(tool("gdalinfo " + maps.filePath(maps.entryList(QDir::Files).last())),
                       "WARNINGS=" + doubts.front());

    exported("simulate --trials 10 --shard 1/1", "shard.csv");
    QCOMPARE(listed(run("merge shard.csv --out merged.csv --json").json()), doubts);
    QCOMPARE(bytes_in("merged.csv"), bytes_in("trials.csv"));

    QCOMPARE(QImage(exported("figure", "a.png")).text("Warning"), all);
    QXmlStreamReader svg(bytes_in(exported("figure", "a.svg")).c_str());
    while (!svg.atEnd() && svg.name() != u"metadata") svg.readNext();
    QCOMPARE(svg.readElementText(), "Warnings: " + all);
    SUNWARD_VERIFY_HAS(tool("pdfinfo -meta " + exported("figure", "a.pdf")), all.toHtmlEscaped());
    exported("figure --animate 2 --width 400", "film.png");
    QCOMPARE(QImage("film-0002.png").text("Warning"), all);
    SUNWARD_VERIFY_HAS(bytes_in("film.mp4").c_str(), "comment=" + all);
    const QString pages = tool("pdftotext " + exported("report --trials 10", "r.pdf") + " -")
                              .simplified()
                              .normalized(QString::NormalizationForm_KC);
    for (const QString& doubt : doubts) SUNWARD_VERIFY_HAS(pages, doubt.right(25));
  }
};
SUNWARD_SUITE(OutputsTest);

}  // namespace sunward

#include "outputs_test.moc"
