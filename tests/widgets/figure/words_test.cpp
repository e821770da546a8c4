#include "planner/mission/mission_file.h"
#include "planner/mission/mission_keys.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/widgets/figure/toy_picture.h"
#include "widgets/results/assumptions.h"
#include "widgets/results/model_table.h"
#include "widgets/results/route_profile.h"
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
             "The waypoint if nothing breaks, and safe after 4.0 h and 1.1 km.");
    SUNWARD_VERIFY_HAS(spaced(verdict.detail()),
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
          "sand.tif", "vertical faces", "90°, 180°, 270°", "1,367 W/m² at all times",
          "holds its first light", "keeps 90 %", "heater adds 25 W", "Stuck: one in 5,000 m",
          "10 h at 75 W", "rate follows the slope", "rocks.tif", "It is fatal",
          "Needed for driving, recovery, waypoint 1", "1° above", "2.5 m high",
          "2029-08-31 00:00 UTC to", "Sunlight is needed for waypoint 1"}) {
      SUNWARD_VERIFY_HAS(text, part);
    }
    SUNWARD_VERIFY_HAS(
        all_of(model_table(Mission())),
        "least light. The whole disk gives 1,361 W/m² at 1 AU, scaled by the true distance");
  }

  void the_report_gives_the_mission_in_words_and_units() {
    const Mission mission = load_mission(every_key()).mission;
    const QString text =
        (all_of(rover_table(mission)) + all_of(assumptions_table(mission, {}))).toLower();
    int numbers = 0;
    QStringList missing;
    walk_keys(mission, "", {}, [&](const std::string& path, const Key& key, const auto& value) {
      if constexpr (std::is_same_v<decltype(value), const double&>) {
        numbers += int(key.need != KeyNeed::unused);
        if (key.need != KeyNeed::unused && !text.contains(QString(key.label).toLower()))
          missing << path.c_str();
      }
      return path != "figure";
    });
    QVERIFY(numbers > 30);
    QVERIFY2(missing.isEmpty(), qPrintable(missing.join(", ")));
    for (const char* part :
         {"risk bound: 3 %", "halt: 10 h", "region: 4.0 km × 6.0 km around", "area: within"}) {
      SUNWARD_VERIFY_HAS(text, part);
    }
    QVERIFY(!text.contains("_wh") && !text.contains('['));
  }

  void a_comparison_names_what_changed_however_little() {
    const Mission before = load_mission(every_key()).mission;
    Mission after = before;
    after.rover.sleep.reset();
    after.waypoints[0].duration_s = 9000;
    after.keep_out[0].area[0] = MapPoint{std::get<MapPoint>(before.keep_out[0].area[0]).x_m + 0.5,
                                         std::get<MapPoint>(before.keep_out[0].area[0]).y_m};
    const QString text = all_of({.rows = changed_assumptions(before, after, {})});
    for (const char* part : {"Rover: May sleep on the way\nyes\nno", "Waypoint 1: Duration",
                             "2.5 h", "Keep-out area 1: Area"}) {
      SUNWARD_VERIFY_HAS(text, part);
    }
    QVERIFY(changed_assumptions(before, before, {}).empty());
  }

  void the_extremes_of_the_corridor_match_a_count_by_hand() {
    ToyMission toy = risky_corridor();
    // The rover is in the second cell from hour 0.5 to hour 1.5, and in the dark from then to
    // hour 4.
    toy.set_light(1, 0, 12, 1);
    const Results results = *picture_of(toy).scene.results;
    QCOMPARE(longest_shadow_of(results).from, toy.hour(1.5));
    QCOMPARE(longest_shadow_of(results).length_s, 2.5 * kSecondsPerHour);
    QCOMPARE(profile_of(results).back().distance_m, 1080.0);
    QCOMPARE(profile_of(results).at(2).waypoint, 0);
  }
};

SUNWARD_SUITE(WordsTest);

}  // namespace sunward::test

#include "words_test.moc"
