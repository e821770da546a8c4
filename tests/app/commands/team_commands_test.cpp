#include <QDir>
#include <QJsonArray>
#include <QJsonDocument>
#include <QTemporaryDir>
#include <QTest>

#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "tests/support/corridor.h"
#include "tests/support/folders.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward::test {

/// Keeping, judging and flying a plan from the command line, on the corridor.
class TeamCommandsTest : public QObject {
  Q_OBJECT

  QString path(const QString& name) const { return folder_->filePath(name); }
  QString text_of(const QString& name) const {
    return read_text_file(path(name).toStdString()).c_str();
  }

  ProgramResult run(const QString& command, const QStringList& options = {}) const {
    return run_sunward(QStringList{command, mission_} + options);
  }

  QJsonObject json(const QString& command, QStringList options = {}) const {
    return run(command, options << "--json").json();
  }

  QString kept_file() const {
    const QDir plans(QString(mission_).replace(".json", ".plans"));
    return plans.filePath(plans.entryList({"*.jsonl"}).at(0));
  }

  static QString place(int column) {
    const MapPoint at = flat_mission(4, 1, 12).centre(column);
    return QString("%1,%2").arg(at.x_m).arg(at.y_m);
  }

  static QString hour(double hours) { return iso_time(flat_mission(4, 1, 12).hour(hours)).c_str(); }

  std::unique_ptr<QTemporaryDir> folder_;
  QString mission_;

 private slots:
  void init() {
    folder_ = std::make_unique<QTemporaryDir>();
    mission_ = write_corridor(folder_->path());
  }

  void a_kept_plan_outlives_edits_in_every_command() {
    const QJsonObject kept = json("plan", {"--keep", "Board/1 <b>", "--note", "=Signed"});
    SUNWARD_COMPARE_STATUS(run("plan", {"--keep", "Board/1 <b>"}), 2);
    SUNWARD_COMPARE_STATUS(run("plan", {"--set", "planner.risk_bound=0.01", "--out", mission_}), 1);
    SUNWARD_COMPARE_STATUS(run("plan"), 1);

    const QStringList named{"--plan", "Board/1 <b>"};
    const QJsonObject again = json("plan", named);
    for (const char* key :
         {"steps", "mission_risk", "expected_value", "contingencies", "flight_rules"})
      QCOMPARE(again[key], kept[key]);
    QCOMPARE(again["kept"]["note"].toString(), "=Signed");
    const QJsonObject trials = json("simulate", named + QStringList{"--trials", "20000"});
    SUNWARD_COMPARE_NEAR(trials["risk"].toDouble(), corridor_risk(3), 0.01);
    for (const auto& [command, file] : {std::pair("export", "a.gpkg"), std::pair("figure", "a.svg"),
                                        std::pair("report", "a.pdf"), std::pair("sheet", "b.pdf")})
      SUNWARD_COMPARE_STATUS(run(command, named + QStringList{"--out", path(file)}), 0);
    SUNWARD_VERIFY_HAS(text_of("a.svg"), "Board/1 &lt;b&gt;");
    SUNWARD_VERIFY_HAS(run("plan", {"--plan", "Other"}).err, "It keeps \"Board/1 <b>\"");

    SUNWARD_COMPARE_STATUS(run("plan", named + QStringList{"--out", mission_}), 0);
    QCOMPARE(json("plan")["mission_risk"], kept["mission_risk"]);
  }

  void kept_plans_compare_are_gathered_and_are_forgotten() {
    run("plan", {"--keep", "A"});
    run("plan", {"--keep", "B", "--set", "faults[0].mean_distance_m=36000"});
    SUNWARD_VERIFY_HAS(run("plans").out.simplified(), "Risk at the start 26 % 3.0 %");
    SUNWARD_COMPARE_STATUS(run("gather", {"--out", path("copy")}), 0);
    const QString copy = path("copy/" + QFileInfo(mission_).fileName());
    QCOMPARE(json("plans", {"--forget", "A"})["plans"].toArray().size(), 1);
    for (const QFileInfo& entry : QDir(folder_->path()).entryInfoList(QDir::Files))
      QFile::remove(entry.filePath());
    const ProgramResult flown = run_sunward({"simulate", copy, "--plan", "A"});
    SUNWARD_COMPARE_STATUS(flown, 0);
    QVERIFY(!flown.err.contains("changed"));
  }

  void a_kept_plan_tells_of_changed_data_and_of_damage() {
    const QJsonValue risk = json("plan", {"--keep", "A"})["mission_risk"];
    ToyMission darker = flat_mission(4, 1, 12);
    darker.set_all_light(0.5);
    darker.written_to(folder_->path().toStdString());
    const ProgramResult shown = run("plan", {"--plan", "A", "--json"});
    SUNWARD_VERIFY_HAS(shown.err, "has changed (site.illumination.index)");
    QCOMPARE(shown.json()["mission_risk"], risk);
    QVERIFY(json("plans").value("plans")[0]["data_changed"].toBool());

    std::string bytes = read_text_file(kept_file().toStdString());
    bytes.replace(bytes.find("\"mission_risk\":0.2"), 18, "\"mission_risk\":0.0");
    write_atomically(kept_file().toStdString(), bytes);
    SUNWARD_VERIFY_HAS(run("plan", {"--plan", "A"}).err, "changed or damaged");
    write_atomically(kept_file().toStdString(), bytes.substr(0, 900));
    SUNWARD_VERIFY_HAS(run("plans").err, "cut short");
    SUNWARD_COMPARE_STATUS(run("plan"), 0);
  }

  // Never write this file again: later releases must read it as it is.
  void a_plan_of_the_first_format_opens_and_flies() {
    mission_ = (source_folder() / "tests/app/commands/version_1/mission.json").c_str();
    const QJsonObject plan = json("plan", {"--plan", "First"});
    QCOMPARE(plan["waypoints_visited"].toInt(), 2);
    QVERIFY(!plan["flight_rules"]["gates"].toArray().isEmpty());
    for (const char* policy : {"optimal", "rules"}) {
      const QJsonObject trials =
          json("simulate", {"--plan", "First", "--policy", policy, "--trials", "20000"});
      SUNWARD_COMPARE_NEAR(trials["risk"].toDouble(), plan["mission_risk"].toDouble(), 0.02);
    }
  }

  void a_route_is_judged_from_a_table_and_from_each_export() {
    write_atomically(
        path("line.csv").toStdString(),
        QStringList{"x,y", place(0), place(2), place(1), place(3)}.join('\n').toStdString());
    const ProgramResult detour =
        run("judge", {"--route", path("line.csv"), "--json", "--out", path("nearest.json")});
    SUNWARD_COMPARE_STATUS(detour, 1);
    SUNWARD_COMPARE_NEAR(detour.json()["mission_risk"].toDouble(), corridor_risk(5), 1e-6);
    SUNWARD_COMPARE_NEAR(detour.json().value("recommended")["mission_risk"].toDouble(),
                         corridor_risk(3), 1e-6);
    SUNWARD_COMPARE_NEAR(
        run_sunward({"judge", path("nearest.json"), "--json"}).json()["mission_risk"].toDouble(),
        corridor_risk(3), 1e-6);

    for (const QStringList& file : {QStringList{path("a.csv")},
                                    {path("a.gpkg")},
                                    {path("a.geojson")},
                                    {path("b.geojson"), "--format", "timed-geojson"}}) {
      SUNWARD_COMPARE_STATUS(run("export", QStringList("--out") + file), 0);
      const QJsonObject judged = json("judge", {"--route", file[0], "--alone"});
      SUNWARD_COMPARE_NEAR(judged["mission_risk"].toDouble(), corridor_risk(3), 1e-6);
      QCOMPARE(judged["waypoints_visited"].toInt(), 1);
    }
    SUNWARD_VERIFY_HAS(
        run("export", {"--route", path("a.csv"), "--out", path("a.csv"), "--overwrite"}).err,
        "--route");
    write_atomically(path("far.csv").toStdString(), "x,y\n0,0\n5,5\n");
    SUNWARD_VERIFY_HAS(run("judge", {"--route", path("far.csv")}).err, "outside");
    SUNWARD_COMPARE_STATUS(run("judge"), 2);
  }

  void a_present_is_saved_and_every_output_runs_from_it() {
    run("plan", {"--keep", "A"});
    const QJsonObject plan = json("plan", {"--at", place(2), "--time", hour(5), "--energy", "900",
                                           "--done", "=1+1", "--out", mission_});
    SUNWARD_COMPARE_NEAR(plan["mission_risk"].toDouble(), corridor_risk(1), 1e-6);
    SUNWARD_COMPARE_NEAR(plan["present"]["kept_risk"].toDouble(), corridor_risk(1), 1e-6);
    QCOMPARE(json("plan")["steps"], plan["steps"]);
    run("export", {"--out", path("rest.csv")});
    SUNWARD_VERIFY_HAS(text_of("rest.csv").split('\n').at(1), hour(5));
    run("report", {"--out", path("rest.pdf")});
    SUNWARD_VERIFY_HAS(run_program("pdftotext", {path("rest.pdf"), "-"}).out.simplified(),
                       "applies to the rest alone");
  }

  void the_sheet_merges_drives_and_the_timeline_has_no_gaps() {
    const QJsonArray rows =
        json("sheet", {"--day", "1", "--out", path("day.csv")})["rows"].toArray();
    QCOMPARE(rows.size(), 3);
    SUNWARD_COMPARE_NEAR(rows[0]["length_m"].toDouble(), 720 * kToyGroundShare, 0.1);
    QVERIFY(rows[0]["sun"] == "shadow" && rows[1]["action"] == "science");
    SUNWARD_COMPARE_NEAR(rows[1]["expected_energy_wh"].toDouble(), 2100 - 400 * kToyGroundShare,
                         0.1);
    QCOMPARE(text_of("day.csv").trimmed().count('\n'), 3);
    SUNWARD_VERIFY_HAS(run("sheet", {"--day", "2035-01-01"}).err, "but the plan runs from");

    run("export", {"--out", path("timeline.json")});
    const QJsonObject timeline =
        QJsonDocument::fromJson(text_of("timeline.json").toUtf8()).object();
    QCOMPARE(timeline["Driving"][0]["start"].toDouble(), 1000 * flat_mission(4, 1, 12).hour(0));
    QCOMPARE(timeline["Driving"][0]["end"], timeline["Science"][0]["start"]);
    QCOMPARE(timeline["Science"][0]["end"], timeline["Driving"][1]["start"]);
  }

  void several_waypoints_change_at_once() {
    const QString second =
        QString(
            R"(waypoints=[{"at":[%1],"duration_s":60,"energy_wh":1},{"at":[%2],"duration_s":60,"energy_wh":1}])")
            .arg(place(1), place(2));
    const QJsonArray listed =
        json("waypoints", {"--set", second, "--rows", "1,2", "--change", "energy_wh=9000", "--out",
                           path("dear.json")})["waypoints"]
            .toArray();
    for (const auto& waypoint : listed)
      SUNWARD_VERIFY_HAS(waypoint.toObject()["impossible"].toString(), "more energy");
    QCOMPARE(listed.size(), 2);
    QCOMPARE(text_of("dear.json").count("9000"), 2);
  }
};
SUNWARD_SUITE(TeamCommandsTest);

}  // namespace sunward::test

#include "team_commands_test.moc"
