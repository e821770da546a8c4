#include <QDir>
#include <QJsonArray>
#include <QTemporaryDir>

#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "tests/support/comma_locale.h"
#include "tests/support/corridor.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

using test::ProgramResult;
using test::run_sunward;

class FileCommandsTest : public QObject {
  Q_OBJECT

  std::unique_ptr<QTemporaryDir> scratch_;
  QString mission_;

  QString path(const QString& name) const { return scratch_->filePath(name); }
  void write(const QString& name, const QString& text) const {
    write_atomically(path(name).toStdString(), text.toStdString());
  }
  QString text_of(const QString& name) const {
    return read_text_file(path(name).toStdString()).c_str();
  }
  QStringList entries() const {
    return QDir(scratch_->path()).entryList(QDir::AllEntries | QDir::Hidden | QDir::NoDotAndDotDot);
  }
  static QJsonArray steps_of(const QString& mission) {
    return run_sunward({"plan", mission, "--json"}).json()["steps"].toArray();
  }

 private slots:
  void init() {
    scratch_ = std::make_unique<QTemporaryDir>();
    mission_ = test::write_corridor(path("site"));
  }

  void export_writes_each_format() {
    for (const char* name : {"plan.csv", "plan.gpkg", "plan.geojson"}) {
      const ProgramResult result = run_sunward({"export", mission_, "--json", "--out", path(name)});
      SUNWARD_COMPARE_STATUS(result, 0);
      QCOMPARE(result.json()["file"], path(name));
    }
    QCOMPARE(text_of("plan.csv").count('\n'), 6);
    SUNWARD_VERIFY_HAS(text_of("plan.csv"), "'=1+1");
    SUNWARD_VERIFY_HAS(test::run_program("ogrinfo", {"-al", path("plan.gpkg")}).out, "36180 71820");
  }

  void an_export_that_fails_leaves_the_old_file() {
    for (const char* name : {"plan.csv", "plan.gpkg", "plan.geojson"}) {
      write(name, "old");
      const QStringList before = entries();
      const ProgramResult no_room =
          test::run_program("prlimit", {"--fsize=200", test::program_path().c_str(), "export",
                                        mission_, "--out", path(name), "--overwrite"});
      SUNWARD_COMPARE_STATUS(no_room, 2);
      SUNWARD_VERIFY_HAS(no_room.err, path(name));
      QCOMPARE(text_of(name), "old");
      QCOMPARE(entries(), before);
    }
    const ProgramResult infeasible = run_sunward(
        {"export", mission_, "--out", path("plan.csv"), "--set", "havens=[]", "--overwrite"});
    SUNWARD_COMPARE_STATUS(infeasible, 1);
    QCOMPARE(text_of("plan.csv"), "old");
  }

  void a_comma_decimal_locale_changes_no_result() {
    const auto results = [&] {
      for (const auto& [command, name] : {std::pair{"export", "a.csv"}, {"figure", "a.svg"}}) {
        run_sunward({command, mission_, "--out", path(name), "--set", "rover.drive_w=200.5"});
      }
      return QStringList{run_sunward({"plan", mission_}).out, text_of("a.csv"), text_of("a.svg")};
    };
    const QStringList usual = results();
    const test::CommaLocale german;
    QFile::remove(path("a.csv"));
    QFile::remove(path("a.svg"));
    QCOMPARE(results(), usual);
  }

  void import_makes_a_draft_that_moves_with_its_data() {
    QDir().mkpath(path("site/irradiance"));
    QVERIFY(QDir().rename(path("site/maps"), path("site/irradiance/maps")));
    QVERIFY(QDir().rename(path("site/times.csv"), path("site/irradiance/times.csv")));
    write("site/settings.yaml", "layers:\n  dem:\n    fpath: ground.tif\n");
    const QStringList import{"import",         path("site"), "--out",
                             path("new.json"), "--set",      "name=Mine"};
    const ProgramResult result = run_sunward(import);
    SUNWARD_COMPARE_STATUS(result, 0);
    const Mission draft = load_mission(path("new.json").toStdString()).mission;
    QCOMPARE(draft.name, "Mine");
    QCOMPARE(draft.site.elevation, "site/ground.tif");
    QCOMPARE(draft.site.illumination.index, "site/irradiance/times.csv");

    SUNWARD_VERIFY_HAS(run_sunward(import).err, "exists already");
    QCOMPARE(run_sunward(import + QStringList{"--overwrite"}).status, 0);
  }

  void a_gathered_mission_plans_alike_once_the_original_is_gone() {
    // A mosaic with its member, and another file of the same name as that member.
    test::write_corridor(path("other"));
    QCOMPARE(
        test::run_program("gdalbuildvrt", {path("site/all.vrt"), path("site/ground.tif")}).status,
        0);
    const QJsonArray steps = steps_of(mission_);
    QCOMPARE(steps.size(), 5);
    const ProgramResult result =
        run_sunward({"gather", mission_, "--out", path("pack/"), "--set", "site.elevation=all.vrt",
                     "--set", "keep_out[0].raster=../other/ground.tif"});
    SUNWARD_COMPARE_STATUS(result, 0);
    QVERIFY(QDir(path("site")).removeRecursively() && QDir(path("other")).removeRecursively());
    QVERIFY(QDir().rename(path("pack"), path("moved")));
    QCOMPARE(steps_of(path("moved/mission.json")), steps);
    SUNWARD_VERIFY_HAS(text_of("moved/mission.json"), "data_2/ground.tif");
  }

  void gather_refuses_what_a_colleague_could_not_open() {
    SUNWARD_VERIFY_HAS(run_sunward({"gather", mission_, "--out", path("site")}).err, "is in use");
    QCOMPARE(
        test::run_program("gdalbuildvrt", {path("site/all.vrt"), path("site/ground.tif")}).status,
        0);
    write("site/all.vrt",
          text_of("site/all.vrt").replace("\"1\">ground", "\"0\">" + path("site/ground")));
    const ProgramResult result =
        run_sunward({"gather", mission_, "--out", path("pack"), "--set", "site.elevation=all.vrt"});
    SUNWARD_COMPARE_STATUS(result, 2);
    SUNWARD_VERIFY_HAS(result.err, "Make that name relative");
    QCOMPARE(entries(), QStringList{"site"});
  }
};
SUNWARD_SUITE(FileCommandsTest);

}  // namespace sunward

#include "file_commands_test.moc"
