#include <QDir>
#include <QJsonArray>
#include <QSettings>
#include <QTemporaryDir>
#include <csignal>

#include "app/commands/command.h"
#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "planner/core/version.h"
#include "tests/support/corridor.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

using test::ProgramResult;
using test::run_sunward;

class PlanningCommandsTest : public QObject {
  Q_OBJECT

  QTemporaryDir folder_;
  const QString corridor_ = test::write_corridor(folder_.path());

  static constexpr const char* kFineGrid =
      R"(planner={"risk_bound": 0.3, "wait_s": 60, "time_step_s": 1, "energy_step_wh": 0.1})";

  static QString sample(const char* name) {
    return (test::source_folder() / "sample_missions" / name).c_str();
  }
  static QJsonArray column_of(const QJsonObject& result, const char* key) {
    QJsonArray values;
    for (const auto& step : result["steps"].toArray()) values.append(step.toObject()[key]);
    return values;
  }
  static void verify_complete(const QJsonObject& plan, int waypoints, double hours, double bound) {
    QCOMPARE(plan["status"], "complete");
    QCOMPARE(plan["waypoints_visited"], waypoints);
    QVERIFY(plan["duration_s"].toDouble(INFINITY) <= hours * 3600);
    QVERIFY(column_of(plan, "risk").size() > waypoints);
    for (const auto& risk : column_of(plan, "risk")) QVERIFY(risk.toDouble(1) <= bound);
  }

 private slots:
  void plan_gives_the_answer_known_by_hand() {
    const ProgramResult result = run_sunward({"plan", corridor_, "--json"});
    SUNWARD_COMPARE_STATUS(result, 0);
    const QJsonObject plan = result.json();
    verify_complete(plan, 1, 3, 0.3);
    SUNWARD_COMPARE_NEAR(plan["distance_m"].toDouble(), 720 * test::kToyGroundShare, 0.01);
    for (const char* key : {"risk", "peak_risk", "recovery_risk"}) {
      SUNWARD_COMPARE_NEAR(plan[key].toDouble(), test::corridor_risk(3), 1e-4);
    }
    QCOMPARE(column_of(plan, "action"), (QJsonArray{"drive", "drive", "science", "drive", "end"}));
    QCOMPARE(column_of(plan, "phase")[3], "return");
    for (int step = 0; step < 5; ++step) {
      const int sciences = int(step > 2);
      const double driven_h = (step - sciences) * test::kToyGroundShare;
      SUNWARD_COMPARE_NEAR(column_of(plan, "energy_wh")[step].toDouble(),
                           2100 - 200 * driven_h - 300 * sciences, 0.01);
      SUNWARD_COMPARE_NEAR(column_of(plan, "elapsed_s")[step].toDouble(),
                           3600 * (driven_h + sciences), 0.1);
    }
    QCOMPARE(column_of(plan, "time")[1], "2029-08-30T13:33:18Z");
    QCOMPARE(column_of(plan, "at")[1].toArray(), (QJsonArray{36540, 71820}));
    SUNWARD_COMPARE_NEAR(column_of(plan, "min_energy_wh")[0].toDouble(), 1000, 1);
    QCOMPARE(plan["settings"]["energy_step_wh"], 100);
    QCOMPARE(plan["timing_s"].toObject().keys(),
             (QStringList{"illumination", "recovery", "search"}));

    SUNWARD_VERIFY_HAS(run_sunward({"plan", corridor_}).out,
                       "Expect 0.8 of 1 waypoint, with a 26 % chance of losing the rover.\nIf "
                       "nothing breaks: the waypoint, and safe after 4.0 h and 1.1 km.");
    SUNWARD_VERIFY_HAS(run_sunward({"plan", corridor_, "--method", "risk-bounded"}).out,
                       "The waypoint if nothing breaks, and safe after 4.0 h and 1.1 km.\nRisk 26 "
                       "%, peak 26 % (bound 30 %), if "
                       "any fault means retreat.");
  }

  void plan_starts_from_a_stated_present() {
    const QJsonObject plan =
        run_sunward({"plan", corridor_, "--json", "--at", "36900,71820", "--time",
                     "2029-08-30 16:00", "--energy", "700", "--waypoints-done", "1"})
            .json();
    QCOMPARE(column_of(plan, "energy_wh")[0], 700);
    SUNWARD_COMPARE_NEAR(column_of(plan, "energy_wh").last().toDouble(),
                         700 - 200 * test::kToyGroundShare, 0.01);
    QCOMPARE(column_of(plan, "time")[1], "2029-08-30T16:59:58Z");
    QCOMPARE(plan["waypoints_visited"], 1);
  }

  void the_exit_status_tells_the_kind_of_answer() {
    const ProgramResult retreat =
        run_sunward({"plan", "--set", "waypoints[0].energy_wh=5000", corridor_, "--json"});
    SUNWARD_COMPARE_STATUS(retreat, 0);
    QCOMPARE(retreat.json()["status"], "recovery_only");

    for (const char* command : {"plan", "simulate"}) {
      const ProgramResult result =
          run_sunward({command, corridor_, "--set", "planner.risk_bound=0.1"});
      SUNWARD_COMPARE_STATUS(result, 1);
    }
    const ProgramResult limit =
        run_sunward({"plan", corridor_, "--set", kFineGrid, "--memory-gb", "0.1"});
    SUNWARD_COMPARE_STATUS(limit, 3);
    SUNWARD_VERIFY_HAS(limit.err, "the memory budget is 100 MB");
  }

  void what_is_past_a_limit_is_refused_under_a_cap_on_memory_and_time() {
    const auto verify_refused = [](const QStringList& arguments, int status, const char* cause) {
      const ProgramResult result = test::run_program(
          "prlimit", QStringList{"--as=2000000000", "--cpu=20", test::program_path().c_str(),
                                 "plan", "--threads", "2"} +
                         arguments);
      SUNWARD_COMPARE_STATUS(result, status);
      SUNWARD_VERIFY_HAS(result.err, cause);
    };
    const QString large = folder_.filePath("large.json");
    for (const auto& [start, piece, cause] : {std::tuple{"", "[[[", "nested more than"},
                                              {"[", "{},", "values"},
                                              {"", "     ", "larger than 16 MB"}}) {
      write_atomically(large.toStdString(),
                       (start + QByteArray(piece).repeated(5'000'000)).toStdString());
      verify_refused({large}, 2, cause);
    }
    verify_refused({sample("practice.json"), "--set", "site.cell_m=0.1"}, 2, "cells; the limit");
    verify_refused({sample("practice.json"), "--set", "site.cell_m=1"}, 3, "memory budget");
    verify_refused({sample("practice.json"), "--set", "end_time=2039-01-01", "--set",
                    "site.illumination.step_s=300"},
                   3, "memory budget");
  }

  void the_users_memory_setting_applies() {
    QSettings settings("sunward", "sunward");
    settings.setValue("memory_budget_gb", 0.2);
    settings.sync();
    const ProgramResult result = run_sunward({"plan", corridor_, "--set", kFineGrid});
    settings.clear();
    SUNWARD_VERIFY_HAS(result.err, "the memory budget is 200 MB");
  }

  void a_display_that_cannot_be_used_is_no_crash() {
    const QString no_socket = "WAYLAND_DISPLAY=" + corridor_ + ".socket";
    for (const QString& setting : {QString("QT_QPA_PLATFORM=no-such-plugin"), no_socket}) {
      const test::ProgramResult result = test::run_program(
          "env", {"-u", "DISPLAY", "-u", "QT_QPA_PLATFORM", setting, test::program_path().c_str()});
      SUNWARD_COMPARE_STATUS(result, 2);
      SUNWARD_VERIFY_HAS(result.err, setting);
      SUNWARD_VERIFY_HAS(result.err, "qt6-wayland");
    }
  }

  void bad_input_gets_one_message_data() {
    QTest::addColumn<QStringList>("arguments");
    QTest::addColumn<QString>("message");
    const auto row = [&](const QString& line, const char* message) {
      QTest::newRow(qPrintable(line))
          << QString(line).replace("@", corridor_).split(' ') << message;
    };
    row("plan", "MISSION is required");
    row("plna @", "sunward plan");
    row("@", "needs a display");
    row("plan none.json", "none.json: there is no such file");
    row("plan @ --fast", "--fast");
    row("plan @ --method quick", "risk-bounded, risk-agnostic");
    row("plan @ --threads 1.5", "--threads: is 1.5, but must be a whole number");
    row("plan @ --set planner.risk_bound=2", "mission.json: planner.risk_bound: is 2");
    row("plan @ --set site.elevation=none.tif", "mission.json: site.elevation: \"none.tif\"");
    row("plan @ --set waypoints[0].at=[-1,-2]", "mission.json: waypoints[0].at");
    row("risk @ --at -1,-2", "--at: [-1, -2] lies outside");
    row("risk @ --time 03/04/2029", "--time: \"03/04/2029\" is ambiguous");
    row("risk @ --time 2020-01-01", "before start.time");
    row("risk @ --energy 9000", "between 0 and 2100");
    row("simulate @ --faults 10:1", "no faults[1]");
    row("simulate @ --faults 10 --trials 5", "--trials");
    row("export @ --out plan.kml", "must end in .csv");
  }
  void bad_input_gets_one_message() {
    QFETCH(QStringList, arguments);
    QFETCH(QString, message);
    const ProgramResult result = run_sunward(arguments);
    SUNWARD_COMPARE_STATUS(result, 2);
    SUNWARD_VERIFY_HAS(result.err, message);
    QCOMPARE(result.err.count("error: "), 1);
    QCOMPARE(result.out, "");
  }

  void risk_is_of_the_start_or_of_any_state() {
    const QJsonObject start = run_sunward({"risk", corridor_, "--json"}).json();
    SUNWARD_COMPARE_NEAR(start["risk"].toDouble(), test::corridor_risk(3), 1e-4);
    QCOMPARE(start["action"], "drive");
    QCOMPARE(start["to"].toArray(), (QJsonArray{36540, 71820}));
    const QJsonObject home =
        run_sunward({"risk", corridor_, "--json", "--at", "37260,71820"}).json();
    QCOMPARE(home["risk"], 0);
    QCOMPARE(home["action"], "end");
    QCOMPARE(run_sunward({"risk", corridor_, "--json", "--energy", "600"}).json()["risk"], 1);
  }

  void simulate_agrees_with_the_closed_form_on_any_number_of_threads() {
    const QStringList arguments{"simulate", corridor_, "--json", "--trials", "4000", "--seed", "9"};
    QJsonObject trials = run_sunward(arguments).json();
    QCOMPARE(trials["policy"], "optimal");
    QCOMPARE(trials["seed"], 9);
    QCOMPARE(trials["risk"].toDouble(), trials["lost"].toInt() / 4000.0);
    SUNWARD_COMPARE_NEAR(trials["risk"].toDouble(), test::corridor_risk(3), 0.025);
    SUNWARD_COMPARE_NEAR(trials["mean_waypoints"].toDouble(), 1 - test::corridor_risk(2), 0.025);
    QVERIFY(trials["predicted_risk"].toDouble() >= test::corridor_risk(3) - 1e-6);
    QCOMPARE(trials["risk_interval"].toArray().size(), 2);
    QCOMPARE(trials["successes_by_waypoints"].toArray(),
             (QJsonArray{0, 4000 - trials["lost"].toInt()}));
    QCOMPARE(trials.take("timing_s").toObject().keys(), (QStringList{"policy", "trials"}));

    QJsonObject on_one_thread = run_sunward(arguments + QStringList{"--threads", "1"}).json();
    on_one_thread.remove("timing_s");
    QCOMPARE(on_one_thread, trials);
  }

  void simulate_lists_the_steps_under_chosen_faults() {
    const QJsonObject trial =
        run_sunward({"simulate", corridor_, "--json", "--faults", "400", "--set",
                     R"(faults=[{"mean_distance_m": 1e4, "recovery_s": 3600, "power_w": 50}])"})
            .json();
    QCOMPARE(trial["trials"], 1);
    QCOMPARE(column_of(trial, "action"),
             (QJsonArray{"drive", "fault", "drive", "science", "drive", "end"}));
    SUNWARD_COMPARE_NEAR(column_of(trial, "energy_wh").last().toDouble(),
                         1750 - 600 * test::kToyGroundShare, 0.01);
  }

  void check_lists_every_problem_and_how_files_were_read() {
    const ProgramResult good = run_sunward({"check", corridor_});
    SUNWARD_COMPARE_STATUS(good, 0);
    SUNWARD_VERIFY_HAS(good.out, "south polar stereographic");
    const ProgramResult layers =
        run_sunward({"check", corridor_, "--set", "layers[0].file=ground.tif", "--set",
                     R"(layers[1]={"file": "times.csv"})"});
    SUNWARD_COMPARE_STATUS(layers, 0);
    SUNWARD_VERIFY_HAS(layers.out, "layers[0].file");
    SUNWARD_VERIFY_HAS(layers.err, "times.csv: layers[1].file: it cannot be read");
    const ProgramResult bad =
        run_sunward({"check", corridor_, "--json", "--set", "rover.speed_m_s=0", "--set",
                     "site.elevation=a.tif", "--set", "site.speed_raster=b.tif"});
    SUNWARD_COMPARE_STATUS(bad, 2);
    QCOMPARE(bad.json()["valid"], false);
    QCOMPARE(bad.json()["problems"].toArray().size(), 3);
    QCOMPARE(bad.json()["problems"][2]["key"], "site.speed_raster");
  }

  void ctrl_c_stops_a_long_job_without_a_result() {
    const QString noisy = folder_.filePath("noisy.json");
    write_atomically(noisy.toStdString(),
                     "{\"team\": 1," + read_text_file(corridor_.toStdString()).substr(1));
    QProcess process;
    process.setReadChannel(QProcess::StandardError);
    test::start_sunward(process, {"simulate", noisy, "--trials", "10000000", "--threads", "1"});
    // The warning about the unknown key shows that the command is under way.
    QVERIFY(process.waitForReadyRead());
    kill(pid_t(process.processId()), SIGINT);
    const ProgramResult result = test::result_of(process);
    QCOMPARE(process.exitStatus(), QProcess::CrashExit);
    QCOMPARE(process.exitCode(), SIGINT);
    QCOMPARE(result.out, "");
    QVERIFY(!result.err.contains("error"));
  }

  void the_help_and_the_manuals_name_every_command_and_option() {
    QCOMPARE(run_sunward({"--version"}).out.toStdString(),
             "sunward " + std::string(program_version()) + "\n");
    const QString manual = read_text_file(test::source_folder() / "docs/commands.md").c_str();
    QString all_pages;
    for (const auto& page : std::filesystem::directory_iterator(test::source_folder() / "docs")) {
      if (page.path().extension() == ".md") all_pages += read_text_file(page).c_str();
    }
    const QString man_page =
        QString(read_text_file(test::source_folder() / "resources/sunward.1").c_str()).remove('\\');
    QVERIFY(all_commands().size() >= 9);
    for (const Command& command : all_commands()) {
      SUNWARD_VERIFY_HAS(manual, ("sunward " + command.name).c_str());
      SUNWARD_VERIFY_HAS(man_page, (".B " + command.name).c_str());
      for (const Option& option : command.options) {
        QVERIFY2(all_pages.contains(option.name.c_str()), option.name.c_str());
      }
    }
    SUNWARD_VERIFY_HAS(run_sunward({"help", "plan"}).out, "--waypoints-done");
  }

  void cabeus_is_planned_within_its_bound_and_the_fastest_plan_is_not() {
    SUNWARD_NEEDS_SHARED();
    const QJsonObject safe =
        run_sunward({"plan", sample("cabeus.json"), "--json", "--method", "risk-bounded"}).json();
    verify_complete(safe, 5, 56.5, 0.02);
    const QJsonObject fastest =
        run_sunward({"plan", sample("cabeus.json"), "--json", "--method", "risk-agnostic"}).json();
    verify_complete(fastest, 5, 56.5, 1);
    QVERIFY(fastest["duration_s"].toDouble() <= safe["duration_s"].toDouble());
    QVERIFY(fastest["peak_risk"].toDouble() > 5 * 0.02);
  }

  void lcross_is_planned_and_a_hopeless_waypoint_is_dropped() {
    SUNWARD_NEEDS_SHARED();
    verify_complete(
        run_sunward({"plan", sample("lcross.json"), "--json", "--method", "risk-bounded"}).json(),
        2, 39, 0.05);
    const ProgramResult hopeless = run_sunward(
        {"plan", sample("lcross.json"), "--json", "--set", "waypoints[1].energy_wh=40000"});
    SUNWARD_COMPARE_STATUS(hopeless, 0);
    QCOMPARE(hopeless.json()["status"], "partial");
    QCOMPARE(hopeless.json()["waypoints_visited"], 1);
    SUNWARD_VERIFY_HAS(hopeless.json()["reason"].toString(), "Cold trap");
  }

  void the_whole_process_keeps_to_the_memory_budget_data() {
    QTest::addColumn<QString>("budget_gb");
    QTest::newRow("split_160") << "0.45";
    QTest::newRow("thousand_waypoints") << "0.3";
  }
  void the_whole_process_keeps_to_the_memory_budget() {
    SUNWARD_NEEDS_SHARED();
    QFETCH(QString, budget_gb);
    const auto file =
        test::source_folder() / "tests/planner/missions/hard" / QTest::currentDataTag();
    const QStringList plan{"plan", file.c_str() + QString(".json"), "--memory-gb"};
    SUNWARD_COMPARE_STATUS(run_sunward(plan + QStringList{budget_gb}), 0);
    // The program's own libraries count too.
    const ProgramResult refused = run_sunward(plan + QStringList{"0.03"});
    SUNWARD_COMPARE_STATUS(refused, 3);
    SUNWARD_VERIFY_HAS(refused.err, "is in use");
  }

  void illuminated_maps_read_back_to_the_same_plan() {
    SUNWARD_NEEDS_SHARED();
    const QJsonObject light = run_sunward({"illuminate", sample("cabeus.json"), "--json", "--out",
                                           folder_.filePath("light")})
                                  .json();
    QCOMPARE(light["maps"], 83);
    QCOMPARE(QDir(folder_.filePath("light/maps")).entryList({"*.tif"}).size(), 83);
    const QStringList plan{"plan", sample("cabeus.json"), "--json"};
    const QString index = "site.illumination.index=" + light["file"].toString();
    const QJsonArray steps = run_sunward(plan).json()["steps"].toArray();
    QVERIFY(!steps.empty());
    QCOMPARE(run_sunward(plan + QStringList{"--set", index}).json()["steps"].toArray(), steps);
  }
};
SUNWARD_SUITE(PlanningCommandsTest);

}  // namespace sunward

#include "planning_commands_test.moc"
