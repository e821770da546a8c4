#include <QFile>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>

#include "planner/mission/mission_file.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/widgets/figure/toy_picture.h"
#include "widgets/results/assumptions.h"
#include "widgets/results/model_table.h"
#include "widgets/results/verdict.h"
#include "widgets/theme/wording.h"

namespace sunward::test {

class WordsTest : public QObject {
  Q_OBJECT

  static QString spaced(QString text) { return text.replace(QChar::Nbsp, ' '); }

  static QString all_of(const TextTable& table) {
    QStringList cells;
    for (const QStringList& row : table.rows) cells << row;
    return spaced(cells.join('\n'));
  }

  static std::filesystem::path every_key() {
    return source_folder() / "tests/planner/mission/every_key.json";
  }

 private slots:
  void the_verdict_states_the_plan() {
    ToyMission toy = risky_corridor();
    Verdict verdict = verdict_of(*picture_of(toy).scene.results);
    QCOMPARE(spaced(verdict.headline),
             "The waypoint if nothing breaks, and safe after 6.0 h and 1.8 km.");
    SUNWARD_VERIFY_HAS(spaced(verdict.detail),
                       "Risk 26 %, peak 26 % (bound 30 %), if any fault means retreat.");
    QCOMPARE(verdict.tone, Verdict::Tone::good);

    toy.mission.planner.risk_bound = 0.2;
    verdict = verdict_of(*picture_of(toy).scene.results);
    QCOMPARE(verdict.headline, "No safe plan.");
    QCOMPARE(verdict.tone, Verdict::Tone::bad);
  }

  void the_assumptions_name_every_addition_to_the_model() {
    const QString text = all_of(model_table(load_mission(every_key()).mission));
    for (const char* part :
         {"Speed follows the slope: ×0.8 at −10°, ×0.4 at 15°", "Power follows the slope",
          "sand.tif", "vertical faces", "90°, 180°, 270°", "true distance", "keeps 90 %",
          "heater adds 25 W", "Stuck: one in 5,000 m", "10 h at 75 W", "rate follows the slope",
          "rocks.tif", "It is fatal", "Needed for driving, waypoint 1", "1° above", "2.5 m high",
          "2029-08-31 00:00 UTC to", "Sunlight is needed for waypoint 1"}) {
      SUNWARD_VERIFY_HAS(text, part);
    }
  }

  void the_report_lists_every_key_of_the_file() {
    const QString text = all_of(assumptions_table(load_mission(every_key()).mission));
    QFile file(every_key());
    QVERIFY(file.open(QIODevice::ReadOnly));
    QList<QJsonValue> values = {QJsonDocument::fromJson(file.readAll()).object()};
    // These say what the file is, or are written as part of a position or a slope table.
    const QStringList unnamed = {"format", "version", "lat", "lon", "slope_deg", "factor"};
    while (!values.isEmpty()) {
      const QJsonValue value = values.takeLast();
      for (const QJsonValue item : value.toArray()) values << item;
      for (const QString& key : value.toObject().keys()) {
        if (!unnamed.contains(key)) SUNWARD_VERIFY_HAS(text, key);
        values << value[key];
      }
    }
  }
};

SUNWARD_SUITE(WordsTest);

}  // namespace sunward::test

#include "words_test.moc"
