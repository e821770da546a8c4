#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/mission/doubts.h"
#include "planner/mission/mission_file.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

class HandWrittenTest : public QObject {
  Q_OBJECT

  static std::string mission_with(const std::string& start, const std::string& end,
                                  const std::string& rest = "") {
    return "// For the review.\n"
           "{\"format\": \"sunward-mission\", \"version\": 1, \"faults\": [],\n"
           " \"site\": {\"elevation\": \"http://a/#b.tif\", \"bounds_m\": [0, 0, 9, 9]},\n"
           " \"rover\": {\"panel_area_m2\": 1, \"panel_efficiency\": 0.3, \"max_slope_deg\": 20, "
           "\"battery_wh\": 900,\n"
           "   \"speed_m_s\": 0.05,  # Measured in the sandbox.\n"
           "   /* From the\n"
           "      power team. */\n"
           "   \"reserve_wh\": 5, \"drive_w\": 1, \"wait_w\": 1, \"hibernate_w\": 1},\n"
           " \"planner\": {\"risk_bound\": 0.02, \"wait_s\": 1800}, " +
           rest +
           "\n"
           " \"start\": {\"at\": [1, 1], \"energy_wh\": 900, \"time\": " +
           start + R"(}, "end_time": )" + end + "}\n// The end.\n";
  }

 private slots:
  void a_save_keeps_each_comment_with_its_value() {
    const test::MapFolder folder;
    const std::string file = test::write_file(
        folder / "a.json",
        mission_with(
            R"("2029-08-30")", R"("2029-08-31")",
            "\n"
            " \"waypoints\": [\n"
            "   // Ice, perhaps.\n"
            "   {\"name\": \"A\", \"at\": [2, 2], \"duration_s\": 1, \"energy_wh\": 1},\n"
            "   // To be dropped.\n"
            "   {\"name\": \"B\", \"at\": [3, 3], \"duration_s\": 1, \"energy_wh\": 1}],"));
    Mission mission = load_mission(file).mission;
    mission.waypoints.insert(mission.waypoints.begin(),
                             {.name = "New", .at = MapPoint(), .duration_s = 1});
    mission.waypoints.pop_back();
    mission = save_mission(mission, folder / "b.json");
    const QString text = read_text_file(mission.file).c_str();
    QVERIFY(text.startsWith("// For the review.\n{") && text.endsWith("}\n// The end.\n"));
    for (const char* part :
         {"0.05,  # Measured in the sandbox.\n", "power team. */\n    \"reserve_wh\"",
          "// Ice, perhaps.\n    {\n      \"name\": \"A\"", "// To be dropped.\n  \"waypoints\""}) {
      SUNWARD_VERIFY_HAS(text, part);
    }
    QVERIFY(load_mission(mission.file).mission == mission);
    save_mission(mission, mission.file);
    QCOMPARE(read_text_file(mission.file), text.toStdString());
  }

  void unix_seconds_of_a_future_mission_are_beyond_doubt() {
    const LoadedMission loaded = parse_mission(mission_with("1882785600", "1882872000"), "");
    QVERIFY(loaded.warnings.empty() && doubts_about(loaded.mission).empty());
  }

  void other_counts_are_read_where_they_have_one_meaning() {
    for (const auto& [start, end] : {std::pair{"1882785600000", "1882872000000"},
                                     {"47360.5", "47361.5"},
                                     {R"("2029-08-30 12:00")", "936144069.184"}}) {
      const LoadedMission loaded = parse_mission(mission_with(start, end), "");
      QCOMPARE(iso_time(loaded.mission.start.time), "2029-08-30T12:00:00Z");
      QCOMPARE(iso_time(loaded.mission.end_time), "2029-08-31T12:00:00Z");
      QCOMPARE(loaded.warnings.size(), 1U);
    }
    SUNWARD_VERIFY_REFUSED(parse_mission(mission_with("62378.5", "62379.5"), ""), "start.time");
  }
};
SUNWARD_SUITE(HandWrittenTest);

}  // namespace sunward

#include "hand_written_test.moc"
