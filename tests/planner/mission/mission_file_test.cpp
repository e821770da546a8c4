#include "planner/mission/mission_file.h"

#include <QRandomGenerator>
#include <QStringEncoder>
#include <QTemporaryDir>

#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "planner/mission/doubts.h"
#include "planner/mission/limits.h"
#include "tests/support/comma_locale.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

class MissionFileTest : public QObject {
  Q_OBJECT

  const std::string text_ =
      read_text_file(test::source_folder() / "tests/planner/mission/every_key.json");
  const Mission mission_ = parse_mission(text_, "m.json").mission;

  std::string edited(const QString& old_text, const QString& new_text) const {
    QString text = QString::fromStdString(text_);
    return text.replace(text.indexOf(old_text), old_text.size(), new_text).toStdString();
  }
  static QString refusal(const std::string& text, const std::vector<std::string>& settings = {}) {
    return test::refusal_of(
        [&] { require_no_doubt(parse_mission(text, "m.json", settings).mission); });
  }

 private slots:
  void every_key_is_read_and_saved_as_it_was() {
    QCOMPARE(mission_text(mission_), text_);
    QCOMPARE(mission_.name, "Ämundsen 月 <b>x</b>");
    QCOMPARE(mission_.start.time, 1882787600.0);
    QVERIFY(mission_.start.at == Position(LatLon{-89.95, 311.3}));
    QVERIFY(mission_.site.bounds_m == (MapBounds{-1000, -2000.5, 3000, 4000}));
    QVERIFY(mission_.rover.speed_factor_by_slope == (SlopeTable{{-10, 0.8}, {15, 0.4}}));
    QCOMPARE(mission_.rover.panel_mount, PanelMount::vertical);
    QCOMPARE(mission_.rover.wait_w, 80.0);
    QCOMPARE(mission_.faults[0].power_w, 75.0);
    QCOMPARE(mission_.planner.energy_step_wh, 25.0);
  }

  void scaling_the_loads_reaches_every_load_and_nothing_else() {
    QVERIFY(
        with_loads_scaled(mission_, 2) ==
        with_settings(mission_, {"rover.drive_w=220", "rover.wait_w=160", "rover.hibernate_w=60",
                                 "rover.heater_w=50", "rover.sleep.wake_wh=90",
                                 "faults[0].power_w=150", "waypoints[0].energy_wh=4000",
                                 "waypoints[1].energy_wh=40", "present.halt_power_w=120"}));
  }

  void a_save_loses_no_precision() {
    QRandomGenerator random(3);
    for (int i = 0; i < 100; ++i) {
      Mission mission = mission_;
      mission.start.time -= random.bounded(1e5);
      mission.waypoints[0].at = MapPoint{random.bounded(1e5), -random.bounded(1e-5)};
      mission.planner.risk_bound = random.bounded(1e-7);
      QVERIFY(parse_mission(mission_text(mission), "m.json").mission == mission);
    }
  }

  void a_draft_loads_and_unfinished_work_can_be_brought_back() {
    Mission draft = with_settings(mission_, {"waypoints=null", "success=null", "havens=null"});
    QVERIFY(draft.waypoints.empty() && draft.havens.empty());
    QVERIFY(parse_mission(mission_text(draft), "m.json").mission == draft);
    draft.start.energy_wh = -1;
    QVERIFY(parse_unvalidated_mission(mission_text(draft), "m.json").mission == draft);
  }

  void files_from_windows_and_hand_editing_are_read() {
    const QString windows = QString::fromStdString(text_).replace("\n", "\r\n");
    for (const auto encoding :
         {QStringEncoder::Utf8, QStringEncoder::Utf16LE, QStringEncoder::Utf16BE}) {
      const QByteArray bytes = QStringEncoder(encoding, QStringEncoder::Flag::WriteBom)(windows);
      QVERIFY(parse_mission(bytes.toStdString(), "m.json").mission == mission_);
    }
    const QByteArray ansi = QString::fromStdString(edited(" 月", "")).toLatin1();
    QCOMPARE(parse_mission(ansi.toStdString(), "m.json").mission.name, "Ämundsen <b>x</b>");

    const LoadedMission loaded = parse_mission(
        "// \"a\n" + edited("[90, 180, 270]", "[90, /* rear, */ 180, 270, ]") + "# end", "m.json");
    QVERIFY(loaded.mission == mission_);
    QVERIFY(parse_mission(edited("150\n", "150,\n"), "m.json").mission == mission_);
    QCOMPARE(parse_mission(edited("Summit", "a//b,]"), "m.json").mission.havens[0].name, "a//b,]");
  }

  void a_comma_decimal_locale_changes_nothing() {
    struct CommaMark : std::numpunct<char> {
      char do_decimal_point() const override { return ','; }
    };
    const std::locale usual = std::locale::global(std::locale(std::locale(), new CommaMark));
    const test::CommaLocale german;
    const std::string text = mission_text(parse_mission(text_, "m.json").mission);
    std::locale::global(usual);
    QCOMPARE(text, text_);
    QCOMPARE(with_setting(mission_, "planner.risk_bound", "0,05").planner.risk_bound, 0.05);
  }

  void a_mistake_gets_one_message_with_the_fix_data() {
    QTest::addColumn<QString>("old_text");
    QTest::addColumn<QString>("new_text");
    QTest::addColumn<QString>("message");
    const auto row = [](const char* old_text, const char* new_text, const char* message) {
      QTest::newRow(new_text) << old_text << new_text << message;
    };
    row("battery_wh", "batery_wh",
        "rover.batery_wh: is not a key here. Did you mean \"battery_wh\"");
    row("battery_wh", "battery_kwh", "Did you mean \"battery_wh\"? Mind its unit.");
    row("needs_sun", "needsSun", "Did you mean \"needs_sun\"?");
    row("keep_out", "keep_outs", "Did you mean \"keep_out\"?");
    row("\"by\"", "\"deadline\"", "Did you mean \"by\"?");
    row("\"cell_m\"", "\"heater_w\"", "site.heater_w: is not a key here. It belongs in rover.");
    row("0.30000000000000004", "30", "panel_efficiency: is 30, but must be a fraction");
    row("0.03", "2", "For 2 %, write 0.02.");
    row("0.03", "0,03", "line 268: ");
    row("\"cell_m\": 20", R"("cell_m": 20, "cell_m": 40)", "site.cell_m: this key appears twice");
    row("\"version\": 1", "\"version\": 2", "has format version 2");
    row("sunward-mission", "geojson", "not a Sunward mission");
    row("\"wait_w\": 80,", " ", "rover.wait_w: is missing");
    row("\"recovery_s\": 36000,", "  ", "faults[0].recovery_s: is missing");
    row("2029-08-30T12:33:20Z", "03/04/2029", "start.time: \"03/04/2029\" is ambiguous");
    row("[10, 30]", "[10]", "waypoints[0].at: must be [x, y]");
    row("7000", "true", "rover.battery_wh: must be a number, not true");
    row("7000", "1e999", "not valid JSON");
    row("near.tif", "C:\\temp\\near.tif", "Write / between folders");
    row("-89.95, \"lon\": 311.3", "311.3, \"lon\": -89.95", "swapped");
  }
  void a_mistake_gets_one_message_with_the_fix() {
    QFETCH(QString, old_text);
    QFETCH(QString, new_text);
    QFETCH(QString, message);
    const QString found = refusal(edited(old_text, new_text));
    SUNWARD_VERIFY_HAS(found, message);
    QVERIFY2(found.startsWith("m.json: ") && !found.contains('\n'), qPrintable(found));
  }

  void a_contradiction_names_both_keys() {
    for (const auto& [setting, other] : std::vector<std::pair<QString, QString>>{
             {"rover.reserve_wh=8000", "rover.battery_wh"},
             {"start.energy_wh=8000", "rover.battery_wh"},
             {"start.energy_wh=100", "rover.reserve_wh"},
             {"end_time=2029-08-01", "start.time"},
             {"havens[0].by=2028-09-26", "start.time"},
             {"waypoints[0].latest=2029-08-30", "waypoints[0].earliest"},
             {"waypoints[0].duration_s=1e6", "waypoints[0].latest"},
             {"faults[1].recovery_s=60", "faults[1].fatal"},
             {"rover.panel_mount=tracking", "rover.panel_faces_deg"},
             {"rover.panel_faces_deg=[]", "rover.panel_mount"},
             {"site.illumination.height_m=5", "site.illumination.index"},
             {"link.outages[0].to=2029-08-01", "link.outages[0].from"},
             {"havens[1].at=[0,0]", "havens[1].area"},
             {"keep_out[0].raster=a.tif", "keep_out[0].area"}}) {
      const QString message = refusal(text_, {setting.toStdString()});
      SUNWARD_VERIFY_HAS(message, setting.section('=', 0, 0));
      SUNWARD_VERIFY_HAS(message, other);
    }
  }

  void every_problem_is_listed_at_once() {
    const QString message =
        refusal(edited("needs_sun", "need_sun"), {"rover.speed_m_s=0", "faults=null"});
    QCOMPARE(message.count("m.json: "), 3);
    Mission mission = mission_;
    mission.waypoints[0].at = MapPoint{NAN, 0};
    QCOMPARE(validate(mission).at(0).key, "waypoints[0].at");
  }

  void unknown_keys_warn_and_survive_a_save() {
    const LoadedMission loaded = parse_mission(
        edited("\"pinned\"", R"("team": {"lead": "A", "ids": [1.0, null]}, "pinned")"), "m.json");
    QCOMPARE(loaded.warnings.size(), 1U);
    QCOMPARE(loaded.warnings[0].key, "waypoints[0].team");
    SUNWARD_VERIFY_HAS(mission_text(loaded.mission).c_str(), "\"lead\": \"A\"");
    QVERIFY(parse_mission(mission_text(loaded.mission), "m.json").mission == loaded.mission);
  }

  void settings_reach_any_value() {
    const Mission set = with_settings(
        mission_, {"waypoints[0].at=[1,2]", "waypoints.0.at[1]=5", "faults[0].mean_distance_m=800",
                   "name=1.50", "planner.time_step_s=null", "faults[1]=null", "start.at=85 S, 10 W",
                   R"(waypoints[1]={"at": [3, 4], "duration_s": 1, "energy_wh": 0})"});
    QVERIFY(set.waypoints.at(0).at == Position(MapPoint{1, 5}));
    QVERIFY(set.waypoints.at(1).at == Position(MapPoint{3, 4}));
    QVERIFY(set.start.at == Position(LatLon{-85, -10}));
    QCOMPARE(set.faults.size(), mission_.faults.size() - 1);
    QCOMPARE(set.faults[0].mean_distance_m, 800.0);
    QCOMPARE(set.name, "1.50");
    QVERIFY(!set.planner.time_step_s);
    QCOMPARE(set.file, mission_.file);

    SUNWARD_VERIFY_HAS(refusal(text_, {"planner.colour=3"}), "would change nothing");
    SUNWARD_VERIFY_HAS(refusal(text_, {"risk_bound=0.1"}), "belongs in planner");
    SUNWARD_VERIFY_HAS(refusal(text_, {"waypoints[4].value=1"}), "no such entry");
    SUNWARD_VERIFY_HAS(refusal(text_, {"faults.power_w=1"}), "faults[0].power_w");
    SUNWARD_VERIFY_HAS(refusal(text_, {"planner.risk_bound"}), "KEY=VALUE");
  }

  void what_is_past_a_limit_is_refused() {
    SUNWARD_VERIFY_HAS(refusal(std::string(1'000'000, '[')), "nested more than 32");
    SUNWARD_VERIFY_HAS(refusal(("[" + QString("0,").repeated(600'000)).toStdString()),
                       "500000 values");
    SUNWARD_VERIFY_HAS(refusal(text_, {"end_time=2060-01-01"}), "the limit is 3660");
    SUNWARD_VERIFY_HAS(refusal(text_, {"site.cell_m=0.01"}), "cells; the limit");
    SUNWARD_VERIFY_HAS(refusal(text_, {"site.bounds_m[2]=1e12"}), "the limit");
    Mission mission = mission_;
    mission.success.clear();
    mission.waypoints.resize(kMaxWaypoints, mission.waypoints[0]);
    mission.havens[1].area.resize(kMaxPolygonCorners);
    QVERIFY(parse_mission(mission_text(mission), "m.json").mission == mission);
    mission.waypoints.emplace_back();
    mission.havens[1].area.emplace_back();
    QCOMPARE(validate(mission).size(), 2U);

    const QTemporaryDir folder;
    const std::filesystem::path file = folder.filePath("large.json").toStdString();
    write_atomically(file, "{");
    std::filesystem::resize_file(file, 100 * kMaxTextFileBytes);
    SUNWARD_VERIFY_REFUSED(load_mission(file), "larger than 16 MB");
  }

  void save_as_keeps_relative_names_leading_to_the_same_data() {
    const QTemporaryDir scratch;
    const std::filesystem::path folder = scratch.path().toStdString();
    for (const char* file : {"a/near.tif", "a/light/times.csv", "b/c/near.tif"}) {
      std::filesystem::create_directories((folder / file).parent_path());
      write_atomically(folder / file, "");
    }
    const Mission first = parse_mission(text_, folder / "a/m.json").mission;
    const Mission second = save_mission(first, folder / "b/c/m.json");
    QCOMPARE(second.site.elevation, "../../a/near.tif");
    QCOMPARE(second.site.illumination.index, "../../a/light/times.csv");
    QCOMPARE(second.site.horizon_elevation[0], "far.tif");
    QVERIFY(load_mission(folder / "b/c/m.json").mission == second);
    QVERIFY(save_mission(second, first.file) == first);
  }
};
SUNWARD_SUITE(MissionFileTest);

}  // namespace sunward

#include "mission_file_test.moc"
