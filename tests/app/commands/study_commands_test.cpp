#include <QDeadlineTimer>
#include <QFile>
#include <QJsonArray>
#include <QStandardPaths>
#include <QTemporaryDir>

#include "planner/core/atomic_file.h"
#include "planner/core/time_text.h"
#include "tests/support/corridor.h"
#include "tests/support/map_files.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward::test {

class StudyCommandsTest : public QObject {
  Q_OBJECT

  QTemporaryDir folder_;
  const QString corridor_ = write_corridor(folder_.path());
  const QStringList sweep_{"sweep",    corridor_,
                           "--vary",   "start.energy_wh=600..1400:200",
                           "--vary",   "planner.risk_bound=0.1,0.3",
                           "--trials", "50"};
  const QStringList trials_{"simulate", corridor_, "--trials", "1001", "--seed", "7"};

  QString path(const QString& name) const { return folder_.filePath(name); }

  QString end_of_corridor() const {
    return iso_time(load_mission(corridor_.toStdString()).mission.end_time).c_str();
  }
  QByteArray content(const QString& name) const {
    QFile file(path(name));
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
  }

  ProgramResult run_to(const QStringList& study, const QString& name,
                       const QStringList& more = {}) const {
    return run_sunward(study + QStringList{"--out", path(name)} + more);
  }

  static QJsonObject figures_of(const ProgramResult& result) {
    QJsonObject json = result.json();
    json.remove("file");
    json.remove("timing_s");
    return json;
  }

  void verify_merge_of_parallel_shards(const QStringList& study, const QString& stem) {
    if (QStandardPaths::findExecutable("parallel").isEmpty()) {
      if (qgetenv("CI") == "true") QFAIL("GNU parallel is missing, and CI must test with it");
      QSKIP("GNU parallel is missing");
    }
    const ProgramResult single = run_to(study, stem + ".csv", {"--json"});
    SUNWARD_COMPARE_STATUS(single, 0);
    const ProgramResult shards = run_program(
        "parallel", QStringList{"--plain", "--quote", "--jobs", "2", program_path().c_str()} +
                        study +
                        QStringList{"--threads", "1", "--shard", "{}/3", "--out",
                                    path(stem + "-{}.csv"), ":::", "1", "2", "3"});
    SUNWARD_COMPARE_STATUS(shards, 0);
    const ProgramResult merged =
        run_to({"merge", path(stem + "-3.csv"), path(stem + "-1.csv"), path(stem + "-2.csv")},
               stem + "-merged.csv", {"--json"});
    SUNWARD_COMPARE_STATUS(merged, 0);
    QVERIFY(content(stem + ".csv").count('\n') > 10);
    QCOMPARE(content(stem + "-merged.csv"), content(stem + ".csv"));
    QVERIFY(!figures_of(single).isEmpty());
    QCOMPARE(figures_of(merged), figures_of(single));
  }

  /// Stops the study with SIGKILL as soon as `journal` holds a few rows.
  void kill_early(const QStringList& arguments, const QString& journal) const {
    QProcess process;
    // One thread leaves this test a core, and makes the study outlast the wait many times over.
    start_sunward(process, arguments + QStringList{"--threads", "1"});
    const QDeadlineTimer deadline(std::chrono::minutes(2));
    while (content(journal).count('\n') < 5 && !deadline.hasExpired()) {
      if (process.waitForFinished(1)) break;
    }
    process.kill();
    process.waitForFinished();
  }

 private slots:
  void a_sweep_gives_the_answers_known_by_hand() {
    const ProgramResult result = run_sunward(sweep_ + QStringList{"--json"});
    SUNWARD_COMPARE_STATUS(result, 0);
    const QJsonArray points = result.json()["points"].toArray();
    QCOMPARE(points.size(), 10);
    for (const auto& entry : points) {
      const QJsonObject point = entry.toObject();
      const QJsonObject values = point["values"].toObject();
      const double charge_wh = values["start.energy_wh"].toDouble();
      const bool is_safe = values["planner.risk_bound"] == 0.3 && charge_wh >= 700;
      QCOMPARE(point["status"], !is_safe            ? "infeasible"
                                : charge_wh >= 1000 ? "complete"
                                                    : "recovery_only");
      if (is_safe) SUNWARD_COMPARE_NEAR(point["risk"].toDouble(), corridor_risk(3), 1e-4);
    }
  }

  void sweep_shards_from_gnu_parallel_merge_to_the_single_run() {
    verify_merge_of_parallel_shards(sweep_, "sweep");
  }

  void trial_shards_from_gnu_parallel_merge_to_the_single_run() {
    verify_merge_of_parallel_shards(trials_, "trials");
  }

  void a_killed_sweep_resumes() {
    const QStringList study{"sweep",    corridor_, "--vary", "start.energy_wh=1000..1990:10",
                            "--trials", "5000"};
    kill_early(study + QStringList{"--out", path("killed.csv")}, "killed.csv.partial");
    QVERIFY2(content("killed.csv.partial").count('\n') >= 5, "No rows were kept along the way");
    QVERIFY(!QFile::exists(path("killed.csv")));

    const ProgramResult resumed = run_to(study, "killed.csv");
    SUNWARD_COMPARE_STATUS(resumed, 0);
    SUNWARD_VERIFY_HAS(resumed.err, "resuming");
    run_to(study, "whole.csv");
    QCOMPARE(content("whole.csv").count('\n'), 101);
    QCOMPARE(content("killed.csv"), content("whole.csv"));
    QVERIFY(!QFile::exists(path("killed.csv.partial")));
  }

  void a_killed_shard_of_trials_is_refused_until_it_has_resumed() {
    const QStringList study{"simulate", corridor_, "--trials", "100000"};
    const QStringList merge{"merge", path("cut-1.csv"), path("cut-2.csv")};
    run_to(study, "cut-1.csv", {"--shard", "1/2"});
    kill_early(study + QStringList{"--out", path("cut-2.csv"), "--shard", "2/2"}, "cut-2.csv");
    QVERIFY2(content("cut-2.csv").count('\n') < 50000, "The rows were written only at the end");
    const ProgramResult early = run_to(merge, "cut.csv");
    SUNWARD_COMPARE_STATUS(early, 2);
    SUNWARD_VERIFY_HAS(early.err, "Run it again");

    const ProgramResult resumed = run_to(study, "cut-2.csv", {"--shard", "2/2"});
    SUNWARD_VERIFY_HAS(resumed.err, "resuming");
    run_to(merge, "cut.csv");
    run_to(study, "uncut.csv");
    QCOMPARE(content("uncut.csv").count('\n'), 100001);
    QVERIFY(content("cut.csv") == content("uncut.csv"));
  }

  void merge_refuses_missing_and_foreign_shards() {
    run_to(sweep_, "one.csv", {"--shard", "1/2"});
    run_to(sweep_, "rover.csv", {"--shard", "2/2", "--set", "rover.drive_w=150"});
    run_to(sweep_, "seed.csv", {"--shard", "2/2", "--seed", "2"});
    run_to(sweep_, "third.csv", {"--shard", "2/3"});
    run_to(trials_, "flown.csv", {"--shard", "2/2"});
    for (const auto& [other, message] :
         {std::pair("", "missing: 2"), std::pair("rover.csv", "rover.drive_w"),
          std::pair("seed.csv", "seed"), std::pair("third.csv", "one of 3 shards"),
          std::pair("flown.csv", "comes from another"), std::pair("one.csv", "and so is")}) {
      QStringList merge{"merge", path("one.csv")};
      if (*other != '\0') merge << path(other);
      const ProgramResult result = run_to(merge, "refused.csv");
      SUNWARD_COMPARE_STATUS(result, 2);
      SUNWARD_VERIFY_HAS(result.err, message);
      QVERIFY(!QFile::exists(path("refused.csv")));
    }
  }

  void bad_sweeps_are_refused() {
    for (const auto& [options, message] :
         {std::pair(QStringList{"--vary", "rover.batery_wh=1,2"}, "battery_wh"),
          std::pair(QStringList{"--vary", "rover.battery_wh=1..2"}, "needs a step"),
          std::pair(QStringList{"--preset", "risk-bound", "--shard", "1/2"}, "needs --out"),
          std::pair(QStringList{}, "--preset")}) {
      const ProgramResult result = run_sunward(QStringList{"sweep", corridor_} + options);
      SUNWARD_COMPARE_STATUS(result, 2);
      SUNWARD_VERIFY_HAS(result.err, message);
    }
  }

  void the_settings_of_a_remedy_mend_the_plan() {
    const QStringList plan{"plan", corridor_, "--json", "--set", "start.energy_wh=800"};
    const QJsonObject advice =
        run_sunward(plan + QStringList{"--explain"}).json()["advice"].toObject();
    QCOMPARE(advice["cause"], "energy");
    const QString setting = advice["remedies"][0]["set"][0].toString();
    QCOMPARE(setting, "start.energy_wh=1000");
    QCOMPARE(run_sunward(plan + QStringList{"--set", setting}).json()["status"], "complete");
  }

  // Going back for the second waypoint would take two more drives than the bound allows.
  void order_saves_a_mission_that_plans_whole() {
    const Mission mission = load_mission(corridor_.toStdString()).mission;
    const MapPoint start = std::get<MapPoint>(mission.start.at);
    const QString second = QString(R"(waypoints[1]={"at":[%1,%2],"duration_s":60,"energy_wh":0})")
                               .arg(start.x_m + 360, 0, 'f')
                               .arg(start.y_m, 0, 'f');
    const QJsonObject order =
        run_to({"order", corridor_, "--json", "--set", second}, "ordered.json").json();
    QCOMPARE(order["order"], (QJsonArray{1, 0}));
    QCOMPARE(order["given"]["waypoints_visited"], 1);
    QCOMPARE(order["exact"], true);
    QCOMPARE(run_sunward({"plan", path("ordered.json"), "--json"}).json()["waypoints_visited"], 2);
  }

  void havens_saves_a_mission_that_ends_in_them() {
    const QStringList havens{"havens",          corridor_,   "--json",    "--until",
                             end_of_corridor(), "--replace", "--keep-wh", "300"};
    const ProgramResult found = run_to(havens, "havens.json");
    SUNWARD_COMPARE_STATUS(found, 0);
    QCOMPARE(found.json()["cells"], 4);
    SUNWARD_VERIFY_HAS(found.err, "shorter than a lunar day");
    // Every cell is now a haven, so the rover stops at its waypoint.
    SUNWARD_COMPARE_NEAR(
        run_sunward({"plan", path("havens.json"), "--json"}).json()["risk"].toDouble(),
        corridor_risk(2), 1e-4);
    SUNWARD_COMPARE_STATUS(run_to(havens + QStringList{"--most-charge-wh", "299"}, "none.json"), 1);
    QVERIFY(!QFile::exists(path("none.json")));
  }

  void the_optimal_plan_says_what_to_expect() {
    const QStringList optimal{"plan", corridor_, "--method", "optimal"};
    const QJsonObject plan = run_sunward(optimal + QStringList{"--json"}).json();
    SUNWARD_COMPARE_NEAR(plan["mission_risk"].toDouble(), corridor_risk(3), 1e-6);
    SUNWARD_COMPARE_NEAR(plan["waypoint_chances"][0].toDouble(), 1 - corridor_risk(2), 1e-6);
    QCOMPARE(plan["expected_value"], plan["expected_waypoints"]);
    QVERIFY(plan["value_upper_bound"].toDouble() >= plan["expected_value"].toDouble());
    SUNWARD_VERIFY_HAS(run_sunward(optimal).out,
                       "Expect 0.8 of 1 waypoint, with a 26 % chance of losing the rover.\n"
                       "If nothing breaks: the waypoint, and safe after 4.0 h and 1.1 km.");
  }

  void starts_finds_the_place_with_the_least_driving_and_saves_it() {
    const QStringList starts{"starts", corridor_, "--json", "--confirm", "2"};
    const QJsonValue best = run_to(starts, "started.json").json()["starts"][0];
    QCOMPARE(best["at"], (QJsonArray{36900, 71820}));
    QCOMPARE(best["expected_value"], 1);
    const QStringList optimal{"plan", path("started.json"), "--method", "optimal", "--json"};
    QCOMPARE(run_sunward(optimal).json()["expected_value"], 1);
    const QJsonValue clear =
        run_sunward(starts + QStringList{"--clearance", "300"}).json()["starts"][0];
    SUNWARD_COMPARE_NEAR(clear["expected_value"].toDouble(), 1 - corridor_risk(1), 1e-6);
    SUNWARD_COMPARE_STATUS(run_sunward(starts + QStringList{"--within", "0,0,1,1"}), 1);
    SUNWARD_VERIFY_HAS(run_sunward(starts + QStringList{"--within", "1,2,3"}).err, "--within");
    SUNWARD_VERIFY_HAS(run_sunward(starts + QStringList{"--dates", "soon"}).err, "--dates");
  }

  void import_adds_waypoints_to_a_copy_of_the_mission() {
    write_atomically(path("targets.csv").toStdString(), "name,x,y,duration_h\nIce,36540,71820,2\n");
    const QStringList import{"import", path("targets.csv"), "--into", corridor_};
    SUNWARD_COMPARE_STATUS(run_to(import, "more.json"), 0);
    Mission expected = load_mission(corridor_.toStdString()).mission;
    expected.waypoints.push_back({"Ice", MapPoint{36540, 71820}, 7200, 300});
    QCOMPARE(content("more.json").toStdString(), mission_text(expected));
    SUNWARD_VERIFY_HAS(run_to(import, "more.json").err, "--overwrite");

    write_atomically(path("targets.csv").toStdString(), "Rim\t36540\t71820\nFar\t1\t2\n");
    const ProgramResult in_place =
        run_sunward({"import", path("targets.csv"), "--into", path("more.json")});
    SUNWARD_COMPARE_STATUS(in_place, 0);
    SUNWARD_VERIFY_HAS(in_place.err, "\"Far\": [1, 2] is outside the planning region");
    QCOMPARE(load_mission(path("more.json").toStdString()).mission.waypoints.back().name, "Rim");
  }

  void two_policies_are_compared_on_the_same_faults() {
    const QJsonObject result =
        run_sunward({"simulate", corridor_, "--json", "--policy", "recovery", "--against", "plan"})
            .json();
    QCOMPARE(result["mean_waypoints"], 0);
    QCOMPARE(result["waypoints_given_up"].toDouble(),
             result["against"]["mean_waypoints"].toDouble());
    SUNWARD_COMPARE_NEAR(result["waypoints_given_up"].toDouble(), 1 - corridor_risk(2), 0.04);
  }

  void every_question_goes_into_the_report() {
    QStringList report{"report", corridor_, "--trials", "20"};
    for (const QString& question :
         QStringList{"plan --energy 1500", "risk", "why-not", "simulate --trials 30",
                     "what-if --faults 100", "sweep --vary rover.drive_w=100,200", "order",
                     "stress --trials 20", "havens --until " + end_of_corridor(),
                     "layer --layer longest-darkness", "starts --confirm 1"}) {
      report << "--ask" << question;
    }
    SUNWARD_COMPARE_STATUS(run_to(report, "all.pdf"), 0);
    const QString text = run_program("pdftotext", {path("all.pdf"), "-"}).out.simplified();
    for (const char* heading :
         {"from a stated present", "risk of a retreat", "The plan is complete.", "30 trials",
          "What if", "Sweep over Power drawn: Driving", "best order of waypoints", "Stress test",
          "Places to hibernate", "Longest darkness", "Where and when to start"}) {
      SUNWARD_VERIFY_HAS(text.normalized(QString::NormalizationForm_KC), heading);
    }
    SUNWARD_VERIFY_HAS(run_to({"report", corridor_, "--ask", "stress --trails 5"}, "no.pdf").err,
                       "--ask");
  }

  void stress_finds_that_only_faults_matter_in_the_corridor() {
    const QJsonObject result =
        run_sunward({"stress", corridor_, "--json", "--trials", "4000", "--fault-rate-factor", "2"})
            .json();
    QCOMPARE(result["ranking"][0]["assumption"], "fault_rate");
    SUNWARD_COMPARE_NEAR(result["ranking"][0]["risk"].toDouble(), corridor_risk(6), 0.03);
    QCOMPARE(result["ranking"][1]["added_risk"], 0);
  }

  void trials_fly_on_a_true_elevation() {
    const MapFolder maps;
    Mission mission =
        mission_on(write_raster(maps / "map.tif", {}, [](double, double) { return 0; }));
    mission.rover.battery_wh = mission.start.energy_wh = 50'000;
    mission.end_time = mission.start.time + kSecondsPerDay;
    mission.start.at = MapPoint{41'050, 31'550};
    mission.havens = {{.at = MapPoint{41'950, 31'550}, .by = mission.end_time}};
    const QStringList simulate{"simulate", save_mission(mission, maps / "m.json").file.c_str(),
                               "--trials", "10", "--json"};
    const auto flown_on = [&](const std::string& file) {
      return run_sunward(simulate + QStringList{"--true-elevation", file.c_str()});
    };
    QCOMPARE(flown_on(mission.site.elevation).json()["lost"], 0);
    const std::string cliff = write_raster(maps / "cliff.tif", {}, [](double x, double y) {
      return smooth_rolling_height_m(x, y) / 10 + (x > 41'500 ? 150 : 0);
    });
    QCOMPARE(flown_on(cliff).json()["lost"], 10);
    const ProgramResult missing = flown_on(maps / "none.tif");
    SUNWARD_COMPARE_STATUS(missing, 2);
    SUNWARD_VERIFY_HAS(missing.err, "none.tif");
  }
};

SUNWARD_SUITE(StudyCommandsTest);

}  // namespace sunward::test

#include "study_commands_test.moc"
