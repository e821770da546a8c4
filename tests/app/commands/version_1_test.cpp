#include <QDir>
#include <QTemporaryDir>
#include <nlohmann/json.hpp>

#include "app/commands/command.h"
#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "tests/support/program.h"
#include "tests/support/suite.h"

namespace sunward {

/// Holds every command to the results kept in version_1/results.json. Every kept key must be
/// there, lists keep their lengths, names and places are the same, and other numbers are close.
/// After a release adds a command, run this with SUNWARD_KEEP_RESULTS=1 and keep only the new rows.
class Version1Test : public QObject {
  Q_OBJECT

  using Json = nlohmann::ordered_json;

  static constexpr double kPlanTolerance = 0.01;
  /// Another stream of random numbers must pass: over 4 standard errors of every count.
  static constexpr double kTrialTolerance = 0.15;

  const std::filesystem::path fixture_ = test::source_folder() / "tests/app/commands/version_1";
  Json kept_ = Json::parse(read_text_file(fixture_ / "results.json"));
  QTemporaryDir scratch_;
  QString usual_folder_ = QDir::currentPath();

  // Wording, paths, timings and counts of effort may change; only their kind is kept.
  static Json without_free_values(Json json, bool is_free = false) {
    static const QStringList kFree{
        "reason",           "message",        "note",     "change", "facts", "file",
        "timing_s",         "orders_planned", "settings", "rule",   "route", "estimated_value",
        "value_upper_bound"};
    if (is_free && !json.is_object()) return json.type_name();
    if (!json.is_structured()) return json;
    for (auto& [key, value] : json.items()) {
      value = without_free_values(value, is_free || kFree.contains(key.c_str()));
    }
    return json;
  }

  static bool is_close(const QString& place, const Json& kept, const Json& found, double share) {
    if (!kept.is_number() || !found.is_number() || place.contains("/at/")) return kept == found;
    return std::abs(kept.get<double>() - found.get<double>()) <=
           share * std::abs(kept.get<double>()) + share / 10;
  }

  /// With the step that CHANGELOG.md gives a script that means the paper's plan or policy.
  static QStringList upgraded(const QString& line) {
    QStringList words = line.split(' ');
    if (words[0] == "plan" && !words.contains("--method"))
      words << "--method"
            << "risk-bounded";
    if (words[0] == "simulate" || words[0] == "stress")
      words << "--policy"
            << "online";
    return words;
  }

 private slots:
  void initTestCase() {
    std::filesystem::copy(fixture_, scratch_.path().toStdString(),
                          std::filesystem::copy_options::recursive);
    QDir::setCurrent(scratch_.path());
    // The results were kept under assumptions that a mission must now state, as CHANGELOG.md says.
    std::filesystem::copy("mission.json", "as_released.json");
    Json mission = Json::parse(read_text_file("mission.json"));
    mission["havens"][0]["by"] = mission["end_time"];
    mission["site"]["true_sun_distance"] = false;
    mission["site"]["illumination"]["between"] = "held";
    write_atomically("mission.json", mission.dump());
  }

  void cleanupTestCase() {
    QDir::setCurrent(usual_folder_);
    if (qEnvironmentVariableIsEmpty("SUNWARD_KEEP_RESULTS")) return;
    std::string text;
    for (const auto& [line, result] : kept_.items()) {
      text += (text.empty() ? "{\n" : ",\n") + Json(line).dump() + ":\n  " + result.dump();
    }
    write_atomically(fixture_ / "results.json", text + "\n}\n");
  }

  void each_command_gives_the_kept_result_data() {
    QTest::addColumn<QString>("line");
    for (const auto& item : kept_.items()) QTest::newRow(item.key().c_str()) << item.key().c_str();
  }
  void each_command_gives_the_kept_result() {
    QFETCH(QString, line);
    const test::ProgramResult result = test::run_sunward(upgraded(line) << "--json");
    SUNWARD_COMPARE_STATUS(result, 0);
    const Json answer = without_free_values(Json::parse(result.out.toStdString()));
    Json& expected = kept_[line.toStdString()];
    if (!qEnvironmentVariableIsEmpty("SUNWARD_KEEP_RESULTS")) expected = answer;

    const Json kept = expected.flatten();
    const Json found = answer.flatten();
    for (const auto& item : found.items()) {
      // A later release may add a key to an object, but no entry to a list.
      Json::json_pointer place(item.key());
      while (!expected.contains(place.parent_pointer())) place = place.parent_pointer();
      QVERIFY2(expected.contains(place) || expected[place.parent_pointer()].is_object(),
               item.key().c_str());
    }
    const double share = line.contains("--trials") ? kTrialTolerance : kPlanTolerance;
    for (const auto& [place, value] : kept.items()) {
      const Json other = found.value(place, Json("absent"));
      QVERIFY2(is_close(place.c_str(), value, other, share),
               (place + " was " + value.dump() + " and is " + other.dump()).c_str());
    }
  }

  // Its maps end a day after the mission, and 10 W for the rest of a lunar day take 6,850 Wh.
  void the_mission_as_released_opens_and_gets_the_safe_answer() {
    SUNWARD_COMPARE_STATUS(test::run_sunward({"check", "as_released.json"}), 0);
    const test::ProgramResult plan = test::run_sunward({"plan", "as_released.json"});
    SUNWARD_COMPARE_STATUS(plan, 1);
    QVERIFY(plan.err.contains("That time counts as dark"));
    SUNWARD_COMPARE_STATUS(
        test::run_sunward({"plan", "as_released.json", "--set", "rover.hibernate_w=1"}), 0);
  }

  void a_shard_of_the_first_format_still_merges() {
    const test::ProgramResult result =
        test::run_sunward({"merge", "sweep_shard.csv", "--out", "old_sweep.csv", "--json"});
    SUNWARD_COMPARE_STATUS(result, 0);
    const Json points = Json::parse(result.out.toStdString())["points"];
    QCOMPARE(points.size(), 2U);
    QVERIFY(points[0]["waypoints_visited"] == 2 && points[1]["waypoints_visited"] == 1);
    QVERIFY(points[0]["mission_risk"] == points[0]["risk"] && points[0]["risk"] > 0.1);
  }

  void a_figure_that_chose_its_plan_by_hiding_another_still_draws() {
    SUNWARD_COMPARE_STATUS(test::run_sunward({"figure", "mission.json", "--out", "kept.svg",
                                              "--set", R"(figure.hide=["risk-bounded-plan"])"}),
                           0);
    QVERIFY(read_text_file("kept.svg").find("Expect") != std::string::npos);
  }

  void no_command_that_reads_a_mission_is_left_out() {
    for (const Command& command : all_commands()) {
      bool is_kept = command.name == "fetch-terrain";
      for (const auto& item : kept_.items()) is_kept |= item.key().starts_with(command.name + " ");
      QVERIFY2(is_kept, command.name.c_str());
    }
  }
};
SUNWARD_SUITE(Version1Test);

}  // namespace sunward

#include "version_1_test.moc"
