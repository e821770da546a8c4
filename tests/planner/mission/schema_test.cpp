#include <QDir>
#include <QProcess>
#include <QTemporaryDir>

#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "planner/mission/mission_file.h"
#include "tests/planner/mission/key_documents.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

/// The judge is python3-jsonschema's program, which shares nothing with our reader.
class SchemaTest : public QObject {
  Q_OBJECT

  const QDir source_{test::source_folder()};
  const QString schema_ = source_.filePath("resources/mission.schema.json");
  const QString every_key_ = source_.filePath("tests/planner/mission/every_key.json");

  QString objections_to(const QStringList& files) const {
    QStringList arguments{"--error-format", "objection at {error.json_path}\n"};
    for (const QString& file : files) arguments << "-i" << file;
    QProcess judge;
    judge.start("jsonschema", arguments << schema_);
    if (!judge.waitForFinished(120'000)) return "jsonschema did not run: " + judge.errorString();
    return judge.exitCode() == 0 ? QString() : "failed: " + judge.readAllStandardError();
  }

  /// With SUNWARD_UPDATE set, it writes the file.
  static void compare_with_file(const QString& file, const std::string& text) {
    if (qEnvironmentVariableIsSet("SUNWARD_UPDATE")) write_atomically(file.toStdString(), text);
    QVERIFY2(read_text_file(file.toStdString()) == text,
             qPrintable(file + " is out of date. Run: SUNWARD_UPDATE=1 scripts/test -R schema"));
  }

 private slots:
  void it_follows_the_table_of_keys() { compare_with_file(schema_, test::mission_schema()); }

  void the_manual_follows_the_table_of_keys() {
    const QString page = source_.filePath("docs/mission-file.md");
    std::string text = read_text_file(page.toStdString());
    const std::size_t from = text.find("### Top level");
    text.replace(from, text.find("## Values") - from, test::key_reference());
    compare_with_file(page, text);
  }

  void the_samples_follow_it_and_load_without_a_warning() {
    QStringList files{every_key_};
    for (const QFileInfo& sample :
         QDir(source_.filePath("sample_missions")).entryInfoList({"*.json"})) {
      files << sample.filePath();
      QVERIFY(load_mission(sample.filePath().toStdString()).warnings.empty());
    }
    QVERIFY(files.size() > 3);
    QCOMPARE(objections_to(files), "");
  }

  void it_objects_to_bad_values() {
    Mission mission = load_mission(every_key_.toStdString()).mission;
    mission.rover.panel_efficiency = 30;
    mission.havens[1].at = MapPoint();
    mission.start.at = LatLon{311, -85};
    const QTemporaryDir folder;
    write_atomically(folder.filePath("bad.json").toStdString(), mission_text(mission));
    const QString objections = objections_to({folder.filePath("bad.json")});
    for (const char* key : {"$.rover.panel_efficiency", "$.havens[1]", "$.start.at"}) {
      SUNWARD_VERIFY_HAS(objections, key);
    }
  }
};
SUNWARD_SUITE(SchemaTest);

}  // namespace sunward

#include "schema_test.moc"
