#include "planner/mission/doubts.h"

#include <nlohmann/json.hpp>

#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/mission/json_text.h"
#include "planner/mission/mission_file.h"
#include "planner/pipeline.h"
#include "planner/site/practice.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward::test {

class DoubtsTest : public QObject {
  Q_OBJECT

  const Json every_key_ =
      parse_json(read_text_file(source_folder() / "tests/planner/mission/every_key.json"));
  const Json practice_ = parse_json(mission_text(practice_mission()));

  static LoadedMission read_with(Json json, const std::string& pointer, const Json& value) {
    json[Json::json_pointer(pointer)] = value;
    return parse_mission(json.dump(), "m.json");
  }
  static Mission saved_and_read(const Mission& mission) {
    return parse_mission(mission_text(mission), mission.file).mission;
  }
  static Mission remedied(const Mission& mission, const std::string& label) {
    const std::vector<DoubtRemedy> remedies = doubts_about(mission).at(0).remedies;
    return remedies.at(std::ranges::find(remedies, label, &DoubtRemedy::label) - remedies.begin())
        .apply(mission);
  }

 private slots:
  void any_unknown_key_of_the_rover_or_its_world_is_an_error() {
    for (const std::string part :
         {"/site", "/site/illumination", "/rover", "/rover/sleep", "/faults/0", "/margins", "/link",
          "/link/outages/0", "/start", "/havens/1", "/keep_out/0"}) {
      const Mission mission = read_with(every_key_, part + "/colour", {1, "red"}).mission;
      SUNWARD_VERIFY_REFUSED(require_no_doubt(mission), "colour: is not a key here");
      QVERIFY(saved_and_read(mission) == mission);

      const LoadedMission noted = read_with(every_key_, part + "/_colour", {1, "red"});
      QVERIFY(noted.warnings.empty() && doubts_about(noted.mission).empty());
      QVERIFY(remedied(mission, "Rename to _colour") == noted.mission);
    }
  }

  void a_users_own_key_elsewhere_only_warns() {
    for (const char* key :
         {"/author", "/waypoints/0/sample_id", "/waypoints/0/cost", "/planner/comment"}) {
      const LoadedMission loaded = read_with(practice_, key, 3);
      QCOMPARE(loaded.warnings.size(), 1U);
      QVERIFY2(doubts_about(loaded.mission).empty(), key);
    }
  }

  void nothing_is_computed_from_a_key_that_resembles_a_real_one() {
    for (const auto& [key, advice] :
         {std::pair("/waypoints/0/optinal", "Did you mean \"optional\"?"),
          {"/rover/heater_power_w", "Did you mean \"heater_w\"?"},
          {"/rover/heater_kw", "Mind its unit"},
          {"/margin", "Did you mean \"margins\"?"},
          {"/waypoints/0/power_draw", "It belongs in margins"},
          {"/planner/node_spacing", "\"node_spacing_m\""}}) {
      const Mission mission = read_with(practice_, key, 1).mission;
      Pipeline pipeline;
      SUNWARD_VERIFY_REFUSED(pipeline.site(mission, {}), advice);
      SUNWARD_VERIFY_REFUSED(pipeline.plan(mission, PlanMethod::optimal, {}), advice);
      SUNWARD_VERIFY_REFUSED(pipeline.policy(mission, PolicyKind::online, {}), advice);
      SUNWARD_VERIFY_REFUSED(pipeline.recovery(mission, {}), advice);
    }
  }

  void renaming_gives_the_value_to_the_key_that_was_meant() {
    Json json = practice_;
    for (Json& waypoint : json["waypoints"]) waypoint["optinal"] = true;
    const Mission mission = parse_mission(json.dump(), "m.json").mission;
    QCOMPARE(doubts_about(mission).size(), 1U);
    const Mission mended = remedied(mission, "Rename to optional");
    QVERIFY(doubts_about(mended).empty());
    QVERIFY(std::ranges::all_of(mended.waypoints, &Waypoint::optional));

    const Mission heated = read_with(practice_, "/rover/heater_power_w", 40).mission;
    QCOMPARE(remedied(heated, "Rename to heater_w").rover.heater_w, 40.0);
    QVERIFY(doubts_about(with_setting(heated, "rover.heater_power_w", "null")).empty());
  }

  void a_value_in_another_unit_is_not_offered_as_it_is() {
    for (const char* key : {"/rover/heater_kw", "/rover/heatr_kw"}) {
      const Doubt doubt = doubts_about(read_with(practice_, key, 0.04).mission).at(0);
      QVERIFY(doubt.remedies.size() == 1 && doubt.remedies[0].label.starts_with("Rename to _"));
    }
  }

  void a_misspelt_required_key_opens_too() {
    Json json = practice_;
    json["rover"].erase("battery_wh");
    const Mission mission = read_with(json, "/rover/batery_wh", 12'345).mission;
    QCOMPARE(doubts_about(saved_and_read(mission)).size(), 1U);
    QCOMPARE(remedied(mission, "Rename to battery_wh").rover.battery_wh, 12'345.0);
  }

  void seconds_that_may_count_from_j2000_stay_in_doubt_until_the_user_chooses() {
    Json json = practice_;
    json["start"]["time"] = 936057669.184;
    json["end_time"] = 936144069.184;
    for (Json& haven : json["havens"]) haven["by"] = 936230469.184;
    const Mission mission = saved_and_read(parse_mission(json.dump(), "m.json").mission);
    SUNWARD_VERIFY_REFUSED(
        Pipeline().plan(with_setting(mission, "name", "Edited"), PlanMethod::risk_bounded, {}),
        "start.time: 936057669.184 is 2029-08-30T12:00:00Z as seconds past J2000");

    const Mission spice = remedied(mission, "Count from J2000");
    QCOMPARE(iso_time(spice.start.time), "2029-08-30T12:00:00Z");
    QCOMPARE(iso_time(*spice.havens[0].by), "2029-09-01T12:00:00Z");
    const Mission from_1970 = remedied(mission, "Count from 1970");
    QCOMPARE(from_1970.start.time, 936057669.184);
    QVERIFY(doubts_about(spice).empty() && doubts_about(saved_and_read(from_1970)).empty());
  }

  void a_keep_out_feature_without_a_shape_is_refused() {
    const MapFolder folder;
    for (const std::string geometry : {"null", R"({"type": "Polygon", "coordinates": []})"}) {
      Mission mission = mission_on(write_raster(folder / "ground.tif", {}, rolling_height_m));
      mission.site.open_sky = true;
      const std::string file = write_file(folder / "zones.geojson",
                                          R"({"type": "FeatureCollection", "features": [
              {"type": "Feature", "geometry": {"type": "Point", "coordinates": [53, -88.27]}},
              {"type": "Feature", "properties": {"name": "Lander"}, "geometry": )" +
                                              geometry + "}]}");
      run_tool("ogr2ogr", {"-overwrite", "-nlt", "GEOMETRY", "-a_srs", "+proj=longlat +R=1737400",
                           folder / "zones.gpkg", file});
      for (const std::string& name : {file, (folder / "zones.gpkg").string()}) {
        mission.keep_out = {{.file = name}};
        SUNWARD_VERIFY_REFUSED(uncached_site(mission), "feature 2 (\"Lander\")");
      }
    }
  }
};

SUNWARD_SUITE(DoubtsTest);

}  // namespace sunward::test

#include "doubts_test.moc"
