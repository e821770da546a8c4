#include <fstream>
#include <set>

#include "planner/gis/contours.h"
#include "planner/gis/data_inventory.h"
#include "planner/gis/gather.h"
#include "planner/gis/user_layers.h"
#include "planner/mission/mission_file.h"
#include "planner/waypoints/waypoint_file.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

using namespace test;

/// Waypoints and layers from the files of a GIS. GDAL's own programs make them.
class UserFilesTest : public QObject {
  Q_OBJECT

  MapFolder folder_;
  const std::string ground_ = write_raster(folder_ / "ground.tif", {}, rolling_height_m);

  std::string write(const std::string& name, const std::string& text) const {
    std::ofstream(folder_ / name) << text;
    return folder_ / name;
  }

  std::string converted(const std::string& name, std::vector<std::string> options,
                        const std::string& table) const {
    options.insert(options.end(), {"-oo", "AUTODETECT_TYPE=YES", "-oo", "KEEP_GEOM_COLUMNS=NO",
                                   folder_ / name, write("source.csv", table)});
    run_tool("ogr2ogr", options);
    return folder_ / name;
  }

  std::string targets(const std::string& name, const std::vector<std::string>& options) const {
    return converted(name, options,
                     "WKT,Name,duration_h,energy_wh,earliest\n"
                     "POINT (311.3 -84.67),Ämundsen,1.5,2000,2029-08-30T12:33:20\n"
                     "POINT (10 -85),=1+1,0.25,0.5,\n");
  }

  UserLayerData layer_of(const std::string& file) const {
    Mission mission = mission_on(ground_);
    mission.layers = {{"", file}};
    return read_user_layer(mission, 0, {}, mission.site.bounds_m, 500, {}, {});
  }

 private slots:
  void waypoints_read_alike_from_every_format_and_projection() {
    const std::vector<std::string> angles{"-a_srs", "IAU_2015:30100"};
    const std::vector<std::string> metres{"-s_srs", "IAU_2015:30100", "-t_srs", "IAU_2015:30135"};
    for (const std::string& file :
         {targets("a.gpkg", angles), targets("b.gpkg", metres), targets("c.geojson", {}),
          targets("d.geojson", metres),
          targets("e.shp", {"-a_srs", "IAU_2015:30100", "-mapFieldType", "DateTime=String"}),
          targets("f.shp", {"-s_srs", "IAU_2015:30100", "-t_srs", "IAU_2015:30135", "-mapFieldType",
                            "DateTime=String", "-lco", "ENCODING=UTF-8"}),
          targets("g.gpkg", {"-s_srs", "IAU_2015:30100", "-t_srs", "IAU_2015:30110", "-nlt",
                             "MULTIPOINT"})}) {
      const std::vector<Waypoint> read = read_waypoint_file(file).waypoints;
      QCOMPARE(read.size(), 2U);
      SUNWARD_COMPARE_NEAR(std::get<LatLon>(*read[0].at).lat_deg, -84.67, 1e-7);
      SUNWARD_COMPARE_NEAR(std::remainder(std::get<LatLon>(*read[0].at).lon_deg, 360), -48.7, 1e-7);
      QCOMPARE(read[0].name, "Ämundsen");
      QCOMPARE(read[0].duration_s, 5400.0);
      QCOMPARE(read[0].earliest, 1882787600.0);
      QCOMPARE(read[1].name, "=1+1");
      QCOMPARE(read[1].energy_wh, 0.5);
      QVERIFY(!read[1].earliest);
    }
  }

  void geojson_from_hand_editing_is_read() {
    const auto feature = [](const std::string& type, const std::string& properties) {
      return R"({"type": )" + type + R"(, "properties": {)" + properties +
             R"(}, "geometry": {"type": "Point", "coordinates": [1, -85]}},)";
    };
    const WaypointTable read = read_waypoint_file(
        write("typed.geojson", R"({"type": "FeatureCollection", /* mine */ "features": [)" +
                                   feature(R"("Feature")", "\"name\": \"\xC4\", \"value\": 1") +
                                   feature(R"("feature")", R"("value": 2.5)") + "]}"));
    QCOMPARE(read.waypoints.at(0).name, "Ä");
    QCOMPARE(read.waypoints.at(1).value, 2.5);
    SUNWARD_VERIFY_HAS(read.warnings.at(0).text().c_str(), "typed.geojson: it is not clean UTF-8");
  }

  void doubtful_points_are_refused() {
    SUNWARD_VERIFY_REFUSED(read_waypoint_file(targets("earth.gpkg", {"-a_srs", "EPSG:4326"})),
                           "is Earth's");
    SUNWARD_VERIFY_REFUSED(read_waypoint_file(targets("earth.geojson", {"-a_srs", "EPSG:3031"})),
                           "is Earth's");
    SUNWARD_VERIFY_REFUSED(read_waypoint_file(targets("none.shp", {})), "no coordinate system");
    SUNWARD_VERIFY_REFUSED(
        read_waypoint_file(converted("metres.geojson", {}, "WKT,name\nPOINT (41000 31000),A\n")),
        "41000, 31000 is not a place");
    SUNWARD_VERIFY_REFUSED(
        read_waypoint_file(converted("cost.geojson", {}, "WKT,energy_wh\nPOINT (1 -85),-5\n")),
        "cost.geojson: point 1, energy_wh");
    SUNWARD_VERIFY_REFUSED(read_waypoint_file(write("bad.gpkg", "text")), "bad.gpkg: it cannot be");

    const std::string two = targets("two.gpkg", {"-a_srs", "IAU_2015:30100"});
    targets("two.gpkg", {"-a_srs", "IAU_2015:30100", "-update", "-nln", "rocks"});
    SUNWARD_VERIFY_REFUSED(read_waypoint_file(two), "several layers of places");
  }

  void features_that_are_no_points_are_counted() {
    const WaypointTable read = read_waypoint_file(converted(
        "mixed.geojson", {}, "WKT,name\nPOINT (1 -85),A\n\"LINESTRING (1 -85,2 -85)\",B\n"));
    QCOMPARE(read.waypoints.size(), 1U);
    SUNWARD_VERIFY_HAS(read.warnings.at(0).message.c_str(), "1 of its features");
  }

  void a_raster_layer_has_its_values_or_colours() {
    const UserLayerData ice = layer_of(write_raster(
        folder_ / "ice.tif", {.type = "Int16", .scale = 0.5, .no_data = 412, .unit = "wt%"},
        [](double x, double /*y*/) { return std::floor(x / 100); }));
    QCOMPARE(ice.grid, (GridGeometry{41'000, 32'000, 100, 20, 10}));
    QCOMPARE(ice.unit, "wt%");
    QCOMPARE(ice.values.at(1), 205.5F);
    QVERIFY(std::isnan(ice.values.at(2)));

    run_tool("gdal_create", {"-if", ground_, "-ot", "Byte", "-bands", "3", "-burn", "16 32 48",
                             folder_ / "photo.tif"});
    QCOMPARE(layer_of(folder_ / "photo.tif").colours.at(0), 0xFF102030U);
  }

  void a_vector_layers_parallels_are_arcs() {
    const UserLayerData data = layer_of(converted(
        "arc.geojson", {}, "WKT,name\n\"LINESTRING (0 -88,90 -88)\",<b>x</b>\nPOINT (1 -85),B\n"));
    QCOMPARE(data.shapes.size(), 2U);
    QCOMPARE(data.shapes[0].label, "<b>x</b>");
    QVERIFY(data.shapes[0].parts.at(0).size() > 45);
    for (const MapPoint point : data.shapes[0].parts[0]) {
      SUNWARD_COMPARE_NEAR(std::hypot(point.x_m, point.y_m), 60'652.9, 0.1);
    }
  }

  void contours_of_a_plane_lie_at_their_heights() {
    const Terrain terrain = terrain_of(mission_on(
        write_raster(folder_ / "plane.tif", {}, [](double x, double /*y*/) { return x / 10; })));
    std::set<double> heights_m;
    for (const Contour& contour : contours_of(terrain, 70, {})) {
      heights_m.insert(contour.elevation_m);
      for (const MapPoint point : contour.points) {
        SUNWARD_COMPARE_NEAR(point.x_m, 10 * contour.elevation_m, 0.01);
      }
    }
    QCOMPARE(heights_m, (std::set<double>{4130, 4200, 4270}));
  }

  void gathering_takes_sidecars_along_and_keeps_checksums() {
    run_tool("gdal_translate", {"-of", "PDS4", ground_, folder_ / "ground.xml"});
    Mission mission = mission_on(folder_ / "ground.img");
    mission.layers = {{"", targets("shown.shp", {"-a_srs", "IAU_2015:30100"})}};
    const Mission copy =
        load_mission(gather_mission(mission, folder_ / "pack", {}, {}).file).mission;
    for (const char* name : {"ground.xml", "ground.img", "shown.dbf", "shown.prj", "shown.shx"}) {
      QVERIFY2(std::filesystem::exists(folder_ / "pack/data" / name), name);
    }
    QCOMPARE(copy.site.elevation, "data/ground.img");
    QCOMPARE(data_set_sha256(data_sets(copy, {})[0]), data_set_sha256(data_sets(mission, {})[0]));
    QVERIFY(run_tool("sha256sum", {ground_}).startsWith(file_sha256(ground_).c_str()));
  }
};

SUNWARD_SUITE(UserFilesTest);

}  // namespace sunward

#include "user_files_test.moc"
