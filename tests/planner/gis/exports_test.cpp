#include "planner/gis/exports.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QRegularExpression>

#include "planner/core/text_file.h"
#include "planner/waypoints/waypoint_file.h"
#include "tests/support/comma_locale.h"
#include "tests/support/map_files.h"
#include "tests/support/random_mission.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

using namespace test;

/// GDAL's own programs read each export, and PROJ says where on the Moon it lies.
class ExportsTest : public QObject {
  Q_OBJECT

  MapFolder folder_;
  ToyMission toy_ = flat_mission(4, 2, 12);
  Plan plan_;

  std::string exported(const std::string& name) const {
    export_plan(toy_.mission, toy_.terrain, plan_, folder_ / name);
    return folder_ / name;
  }

  // One table's rows, with their shapes in whole metres of the IAU's south polar map.
  static QString rows_on_map(const std::string& file, const std::vector<std::string>& choice) {
    std::vector<std::string> arguments{"-f",     "CSV",         "-lco",     "GEOMETRY=AS_WKT",
                                       "-t_srs", kSouth,        "--config", "OGR_WKT_PRECISION",
                                       "6",      "/vsistdout/", file};
    arguments.insert(arguments.end(), choice.begin(), choice.end());
    return run_tool("ogr2ogr", arguments)
        .replace(".0 ", " ")
        .replace(QRegularExpression("\\.0(?=[,)])"), "");
  }

  static constexpr const char* kSouth = "IAU_2015:30135";

 private slots:
  void initTestCase() {
    Mission& mission = toy_.mission;
    mission.waypoints = {
        {.name = "=1+1", .at = toy_.centre(1), .duration_s = 3600, .energy_wh = 300.5},
        {.name = "<b>Ämundsen 月</b>, \"east\"",
         .at = toy_.centre(2, 1),
         .duration_s = 60,
         .earliest = toy_.hour(1),
         .needs_sun = true,
         .value = 2.5}};
    mission.keep_out = {
        {.name = "Rocks",
         .area = {MapPoint{36'000, 71'300}, MapPoint{36'300, 71'300}, MapPoint{36'000, 71'600}}}};
    plan_ = {.status = PlanStatus::partial, .waypoints_visited = 1, .risk = 0.0125};
    plan_.steps = {{{0, toy_.hour(0), 2100, 0}, ActionKind::drive, Phase::science, 900, 0.0125},
                   {{1, toy_.hour(1), 1900, 0}, ActionKind::science},
                   {{1, toy_.hour(2), 1599.5, 1}, ActionKind::drive},
                   {{6, toy_.hour(3), 1300, 1}, ActionKind::end}};
  }

  void vectors_open_in_the_right_place_on_the_moon() {
    for (const bool is_package : {true, false}) {
      const std::string file = exported(is_package ? "plan.gpkg" : "plan.geojson");
      const QString summary = run_tool("ogrinfo", {"-al", "-so", file});
      SUNWARD_VERIFY_HAS(summary, "Moon (2015)");
      QVERIFY2(!summary.contains("WGS") && !summary.contains("Warning"), qPrintable(summary));
      const auto table = [&](const std::string& name) {
        return rows_on_map(file, is_package
                                     ? std::vector{name}
                                     : std::vector<std::string>{"-where", "layer='" + name + "'"});
      };
      SUNWARD_VERIFY_HAS(table("route"), "LINESTRING (36180 71820,36540 71820,36900 71460)");
      SUNWARD_VERIFY_HAS(table("steps"), "POINT (36540 71820)");
      SUNWARD_VERIFY_HAS(table("waypoints"), "POINT (36900 71460)");
      SUNWARD_VERIFY_HAS(table("havens"), "37440 71280");
      SUNWARD_VERIFY_HAS(table("keep_out"), "36300 71300");
    }
    SUNWARD_VERIFY_HAS(read_text_file(folder_ / "plan.geojson").c_str(),
                       "on the Moon, not on Earth");
  }

  void the_table_has_map_metres_and_angles_that_agree() {
    const std::string file = exported("plan.csv");
    const QString rows =
        rows_on_map(file, {"-s_srs", "IAU_2015:30100", "-oo", "X_POSSIBLE_NAMES=lon_deg", "-oo",
                           "Y_POSSIBLE_NAMES=lat_deg"});
    SUNWARD_VERIFY_HAS(rows, "POINT (36900 71460)");
    SUNWARD_VERIFY_HAS(read_text_file(file).c_str(),
                       "\n2,science,science,'=1+1,2029-08-30T13:33:20Z,3600,3600,36540,71820,");
  }

  void a_layer_opens_in_the_right_place_at_either_pole() {
    const std::string file = folder_ / "layer.tif";
    for (const auto& [pole, lon, lat] :
         {std::tuple{MapProjection::Pole::south, "27.3106", "-87.3482"},
          {MapProjection::Pole::north, "152.6894", "87.3482"}}) {
      Terrain terrain = toy_.terrain;
      terrain.projection.pole = pole;
      export_layer(terrain, {0, 1, 2, 3, NAN, 5, 6.5, 7}, "Slope", "deg", file);
      const QString info = run_tool("gdalinfo", {file});
      for (const char* fact : {"Moon (2015)", "1737400", "Origin = (36000.0", "NoData Value=nan",
                               "Description = Slope", "Unit Type: deg"}) {
        SUNWARD_VERIFY_HAS(info, fact);
      }
      QCOMPARE(run_tool("gdallocationinfo",
                        {"-valonly", "-l_srs", "+proj=longlat +R=1737400", file, lon, lat}),
               "6.5\n");
    }
  }

  void exported_waypoints_come_back_as_they_were() {
    for (const char* name : {"plan.gpkg", "plan.geojson"}) {
      WaypointTable read = read_waypoint_file(exported(name));
      QCOMPARE(read.waypoints.size(), 2U);
      QVERIFY2(read.warnings.empty(), read.warnings.empty() ? "" : read.warnings[0].text().c_str());
      for (int i = 0; i < 2; ++i) {
        const MapPoint at = MapProjection().to_map(*read.waypoints[i].at);
        read.waypoints[i].at =
            MapPoint{std::round(100 * at.x_m) / 100, std::round(100 * at.y_m) / 100};
      }
      QVERIFY2(read.waypoints == toy_.mission.waypoints, name);
    }
  }

  void a_route_across_the_far_meridian_stays_in_one_piece() {
    Terrain terrain = toy_.terrain;
    terrain.grid.x_min_m = -360;
    terrain.grid.y_max_m = -50'000;
    export_plan(toy_.mission, terrain, plan_, folder_ / "far.geojson");
    const QJsonArray line =
        QJsonDocument::fromJson(read_text_file(folder_ / "far.geojson")
                                    .c_str())["features"][0]["geometry"]["coordinates"]
            .toArray();
    QCOMPARE(line.size(), 3);
    QVERIFY(std::abs(line[0][0].toDouble() - line[2][0].toDouble()) < 1);
    int steps = 0;
    for (const QJsonValue feature :
         QJsonDocument::fromJson(read_text_file(folder_ / "far.geojson").c_str())["features"]
             .toArray()) {
      if (feature["properties"]["layer"] != "steps") continue;
      QVERIFY(std::abs(feature["geometry"]["coordinates"][0].toDouble() - line[0][0].toDouble()) <
              1);
      ++steps;
    }
    QVERIFY(steps >= 3);
  }

  void a_comma_decimal_locale_changes_nothing() {
    const std::string csv = read_text_file(exported("plan.csv"));
    const std::string geojson = read_text_file(exported("plan.geojson"));
    const std::vector<Waypoint> waypoints = read_waypoint_file(exported("plan.gpkg")).waypoints;
    const CommaLocale german;
    QCOMPARE(read_text_file(exported("plan.csv")), csv);
    QCOMPARE(read_text_file(exported("plan.geojson")), geojson);
    QVERIFY(read_waypoint_file(exported("plan.gpkg")).waypoints == waypoints);
  }
};

SUNWARD_SUITE(ExportsTest);

}  // namespace sunward

#include "exports_test.moc"
