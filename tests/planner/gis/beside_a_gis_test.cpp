#include <fmt/core.h>
#include <ogrsf_frmts.h>
#include <sys/resource.h>
#include <set>

#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/gis/data_inventory.h"
#include "planner/gis/exports.h"
#include "planner/gis/gather.h"
#include "planner/mission/mission_file.h"
#include "planner/model/placement.h"
#include "planner/pipeline.h"
#include "planner/waypoints/waypoint_file.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

using namespace test;

/// Files that come from a GIS or a spreadsheet, or that one has open.
class BesideAGisTest : public QObject {
  Q_OBJECT

  MapFolder folder_;
  const std::string ground_ = write_raster(folder_ / "ground.tif", {}, rolling_height_m);
  const Terrain terrain_ = terrain_of(mission_on(ground_));

  std::string shapes(const std::string& name, const std::string& rows,
                     std::vector<std::string> options = {"-a_srs", "IAU_2015:30135"}) const {
    options.insert(options.end(), {"-oo", "KEEP_GEOM_COLUMNS=NO", folder_ / name,
                                   write_file(folder_ / "source.csv", "WKT,name\n" + rows)});
    run_tool("ogr2ogr", options);
    return folder_ / name;
  }
  std::string zipped_shapefile(const std::string& stem) const {
    std::vector<std::pair<std::string, std::string>> members;
    for (const char* ending : {".shp", ".shx", ".dbf", ".prj"}) {
      members.emplace_back("in/" + stem + ending, read_text_bytes(folder_ / (stem + ending)));
    }
    return write_zip(folder_ / (stem + ".zip"), members);
  }
  std::string workbook(const std::string& name, const std::string& rows) const {
    return write_zip(
        folder_ / name,
        {{"xl/workbook.xml",
          R"(<workbook><sheets><sheet name="Notes" r:id="a"/><sheet name="Stops" r:id="b"/></sheets></workbook>)"},
         {"xl/_rels/workbook.xml.rels",
          R"(<Relationships><Relationship Id="a" Target="1.xml"/><Relationship Id="b" Target="/xl/2.xml"/></Relationships>)"},
         {"xl/sharedStrings.xml",
          "<sst><si><t>x</t></si><si><t>y</t></si><si><r><t>duration</t></r><r><t>_h</t></r></"
          "si><si><t>earliest</t></si></sst>"},
         {"xl/styles.xml",
          R"(<styleSheet><numFmt numFmtId="164" formatCode="[h]:mm"/><numFmt numFmtId="165" formatCode="0.0&quot; h&quot;"/>)"
          R"(<cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="22"/><xf numFmtId="165"/></cellXfs></styleSheet>)"},
         {"xl/1.xml",
          R"(<worksheet><row><c t="inlineStr"><is><t>Read me</t></is></c></row></worksheet>)"},
         {"xl/2.xml",
          R"(<worksheet><row r="2"><c r="B2" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>2</v></c><c t="s"><v>3</v></c></row>)" +
              rows + "</worksheet>"}});
  }
  static Plan plan_through(CellIndex last) {
    Plan plan{.status = PlanStatus::complete};
    for (CellIndex cell = 0; cell <= last; ++cell)
      plan.steps.push_back({{cell, 1.9e9 + cell}, ActionKind::drive});
    return plan;
  }
  static std::string names_in(const WaypointTable& table) {
    std::string names;
    for (const Waypoint& waypoint : table.waypoints) names += waypoint.name + ' ';
    return names;
  }
  std::string checksum_of(const std::string& file) const {
    return data_set_sha256(data_sets(mission_on(file), {})[0]);
  }

 private slots:
  void features_keep_their_order_names_and_times() {
    const auto collection = [&](const std::vector<std::string>& members) {
      std::string features;
      for (const std::string& member : members) {
        features +=
            R"({"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, -85]}, )" +
            member + "},";
      }
      return read_waypoint_file(
          write_file(folder_ / "a.geojson",
                     R"({"type": "FeatureCollection", "features": [)" + features + "]}"));
    };
    QCOMPARE(names_in(collection({R"("id": 7, "properties": {"name": "first"})",
                                  R"("id": 2, "properties": {"name": "second"})",
                                  R"("id": 2, "properties": {"name": "third"})"})),
             "first second third ");
    QCOMPARE(names_in(collection({R"("properties": {"id": 9})", R"("properties": {"id": 1})"})),
             "9 1 ");
    const WaypointTable read = collection(
        {R"("properties": {"name": "2029-08-30", "earliest": "2029-08-30T12:00:00+05:45"})",
         R"("properties": {"name": "12:30:00", "earliest": "2029-08-31"})"});
    QCOMPARE(names_in(read), "2029-08-30 12:30:00 ");
    QCOMPARE(iso_time(read.waypoints[0].earliest.value()), "2029-08-30T06:15:00Z");
  }

  void zipped_shapefiles_and_kml_give_their_points() {
    shapes("point.shp", "POINT (-97200 112800),Ämundsen\n",
           {"-a_srs", "IAU_2015:30135", "-lco", "ENCODING=UTF-8"});
    std::string table = read_text_bytes(folder_ / "point.dbf");
    table[29] = 87;  // The mark of Latin-1, on text that is UTF-8.
    write_file(folder_ / "point.dbf", table);
    const std::string kml =
        "<kml "
        "xmlns='http://www.opengis.net/kml/2.2'><Folder><Placemark><name><![CDATA[Ämundsen]]></"
        "name>"
        "<Point><coordinates>\n -40.751545, "
        "-85.092543,0\n</coordinates></Point></Placemark></Folder></kml>";
    for (const std::string& file : {zipped_shapefile("point"), write_file(folder_ / "a.kml", kml),
                                    write_zip(folder_ / "a.kmz", {{"doc.kml", kml}})}) {
      const WaypointTable read = read_waypoint_file(file);
      QCOMPARE(names_in(read), "Ämundsen ");
      const MapPoint at = MapProjection().to_map(*read.waypoints[0].at);
      QVERIFY(std::hypot(at.x_m + 97'200, at.y_m - 112'800) < 0.1);
      QCOMPARE(warnings_of({.warnings = read.warnings}).contains("on the Moon"),
               !file.ends_with(".zip"));
    }
    SUNWARD_VERIFY_REFUSED(
        read_waypoint_file(write_file(folder_ / "cut.kml", kml.substr(0, kml.size() - 12))),
        "cut short");

    follow_advice(
        refusal_of([&] { return read_waypoint_file(shapes("bare.shp", "POINT (1 2),A\n", {})); }));
    QCOMPARE(names_in(read_waypoint_file(folder_ / "bare_mended.gpkg")), "A ");
  }

  void packed_partial_and_foreign_files_are_read_or_explained() {
    const std::string rows = "POINT (1 -85),A\n";
    for (const std::string& file :
         std::vector<std::string>{shapes("packed.geojson", rows, {}), folder_ / "source.csv"}) {
      run_tool("gzip", {"-k", file});
      QCOMPARE(names_in(read_waypoint_file(file + ".gz")), "A ");
    }
    run_tool("gzip",
             {write_file(folder_ / "endless.csv", QByteArray(17'000'000, ' ').toStdString())});
    SUNWARD_VERIFY_REFUSED(read_waypoint_file(folder_ / "endless.csv.gz"), "more than 16 MB");
    SUNWARD_VERIFY_REFUSED(read_waypoint_file(shapes("other.sqlite", rows)), "it is no text");
    const std::string alone = shapes("alone.shp", rows);
    std::filesystem::remove(folder_ / "alone.dbf");
    SUNWARD_VERIFY_HAS(read_waypoint_file(alone).warnings.at(0).message.c_str(), ".dbf");
  }

  void workbooks_give_their_values_whatever_the_format_of_a_cell() {
    const WaypointTable read = read_waypoint_file(workbook(
        "a.xlsx",
        R"(<row r="3"><c r="B3"><v>1.125</v></c><c><v>-2E3</v></c><c s="1"><v>0.0625</v></c><c s="2"><v>47360.75</v></c></row>)"
        R"(<row r="5"><c r="B5"><v>3</v></c><c><v>4</v></c><c s="3"><f>1+1</f><v>2</v></c></row>)"));
    QCOMPARE(read.waypoints.size(), 2U);
    QVERIFY(read.waypoints[0] == (Waypoint{.at = MapPoint{1.125, -2000},
                                           .duration_s = 5400,
                                           .earliest = parse_time("2029-08-30 18:00")}));
    QCOMPARE(read.waypoints[1].duration_s, 7200.0);
    SUNWARD_VERIFY_HAS(read.warnings.at(0).message.c_str(), "only \"Stops\" was read");
    SUNWARD_VERIFY_REFUSED(
        read_waypoint_file(workbook(
            "b.xlsx", R"(<row r="7"><c r="B7"><v>3</v></c><c><v>4</v></c><c><f>A1</f></c></row>)")),
        "row 7, duration_h");

    const std::string table = write_file(
        folder_ / "table.csv", "name,lat,lon,latest\nA b,-85.125,-85.125,2029-08-30 18:00:00\n");
    for (const char* name : {"gdal.xlsx", "gdal.ods"}) {
      run_tool("ogr2ogr", {"-oo", "AUTODETECT_TYPE=YES", folder_ / name, table});
      QVERIFY2(read_waypoint_file(folder_ / name).waypoints == read_waypoint_file(table).waypoints,
               name);
    }
  }

  void what_unpacks_without_end_is_refused_in_little_memory() {
    const std::string filler = QByteArray(9'000'000, ' ').toStdString();
    std::string nested;
    std::string tiny_elements;
    for (int i = 0; i < 9000; ++i) nested += "<a>";
    for (int i = 0; i < 1'900'000; ++i) tiny_elements += "<a/>";
    const std::vector<std::pair<std::string, const char*>> files = {
        {workbook("big.xlsx", filler), "more than 8 MB"},
        {workbook("far.xlsx", R"(<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>)"),
         "the limits"},
        {workbook("deep.xlsx", nested), "damaged"},
        {workbook("dense.xlsx", tiny_elements), "no waypoints"},
        {write_zip(
             folder_ / "repeats.ods",
             {{"content.xml",
               R"(<table><table-row number-rows-repeated="9999999"><table-cell number-columns-repeated="999" value="1"/></table-row></table>)"}}),
         "the limits"},
        {write_zip(folder_ / "big.kmz", {{"doc.kml", "<kml>" + filler + "</kml>"}}),
         "more than 8 MB"}};
    rlimit usual{};
    getrlimit(RLIMIT_DATA, &usual);
#ifndef __SANITIZE_ADDRESS__
    const rlimit cap{700'000'000, usual.rlim_max};
    setrlimit(RLIMIT_DATA, &cap);
#endif
    const auto lift_cap = qScopeGuard([&] { setrlimit(RLIMIT_DATA, &usual); });
    for (const auto& file : files)
      SUNWARD_VERIFY_REFUSED(read_waypoint_file(file.first), file.second);
  }

  void keep_outs_and_havens_come_from_vector_files() {
    const auto blocked_by = [&](const std::string& file) {
      Mission mission = mission_on(ground_);
      mission.keep_out = {{.file = file}};
      return std::ranges::count(blocked_cells(mission, uncached_site(mission)), Blockage::keep_out);
    };
    const std::string square =
        "\"POLYGON ((41200 31200,41400 31200,41400 31400,41200 31400,41200 31200))\",A\n";
    QCOMPARE(blocked_by(shapes("square.shp", square)), 4);
    QCOMPARE(blocked_by(zipped_shapefile("square")), 4);
    const std::string degrees =
        shapes("square.geojson", square, {"-s_srs", "IAU_2015:30135", "-t_srs", "IAU_2015:30100"});
    QCOMPARE(blocked_by(degrees), 4);
    run_tool("ogr2ogr", {"-a_srs", "EPSG:4326", folder_ / "square.kml", degrees});
    QCOMPARE(blocked_by(folder_ / "square.kml"), 4);
    // Nine cells with a hole of one, a boulder within a cell, and a line across five.
    QCOMPARE(blocked_by(shapes(
                 "mixed.gpkg",
                 "\"POLYGON ((41000 31000,41300 31000,41300 31300,41000 31300,41000 31000),(41100 "
                 "31100,41200 31100,41200 31200,41100 31200,41100 31100))\",A\n"
                 "\"POLYGON ((42010 31010,42020 31010,42020 31020,42010 31010))\",B\n\"LINESTRING "
                 "(42550 31950,49000 31950)\",C\n")),
             8 + 1 + 5);

    Mission mission = mission_on(ground_);
    mission.rover.hibernate_w = 0;
    mission.havens = {{.energy_wh = mission.rover.reserve_wh, .file = folder_ / "square.shp"}};
    Pipeline pipeline({.use_cache = false});
    const std::vector<CellIndex> cells = haven_cells(mission.havens[0], pipeline.site(mission, {}));
    QCOMPARE(cells, (std::vector<CellIndex>{122, 123, 142, 143}));
    mission.faults.clear();
    const Plan plan = pipeline.plan(mission, PlanMethod::risk_bounded, {});
    QCOMPARE(std::ranges::count(cells, plan.steps.at(plan.steps.size() - 1).state.cell), 1);
    export_plan(mission, terrain_, plan, folder_ / "havens.gpkg");
    mission.havens[0].file = shapes("far.shp", "POINT (1 2),A\n");
    QCOMPARE(placement_problems(mission, pipeline.site(mission, {})).at(0).key, "havens[0].file");
  }

  void a_waypoint_may_be_a_class_of_a_raster() {
    Mission mission = mission_on(ground_);
    const auto depth_m = [](double x, double /*y*/) {
      return x < 41200 ? 0.0 : x < 41500 ? 0.4 : 1.0;
    };
    Waypoint ice{.duration_s = 60, .raster = write_raster(folder_ / "ice.tif", {}, depth_m)};
    const auto columns_of = [&](const Waypoint& waypoint) {
      mission.waypoints = {waypoint};
      const Site site = uncached_site(mission);
      std::set<double> xs;
      for (const CellIndex cell : waypoint_cells(waypoint, site))
        xs.insert(site.terrain->grid.centre(cell).x_m);
      return std::vector(xs.begin(), xs.end());
    };
    QCOMPARE(columns_of(ice).front(), 41250);
    ice.most = 0.5;
    QCOMPARE(columns_of(ice).front(), terrain_.grid.centre(0).x_m);
    ice.least = 0.1;
    QVERIFY(columns_of(ice) == std::vector({41250.0, 41350.0, 41450.0}));
    ice.area = {MapPoint{41400, 31000}, MapPoint{42000, 31000}, MapPoint{41400, 31600}};
    QVERIFY(columns_of(ice) == std::vector({41450.0}));
    ice.least = 0.45;
    QVERIFY(columns_of(ice).empty());
    const std::vector<Problem> problems = placement_problems(mission, uncached_site(mission));
    QVERIFY(std::ranges::count(problems, "waypoints[0].raster", &Problem::key) == 1);
  }

  void a_geopackage_that_is_being_edited_is_not_replaced() {
    const std::string file = folder_ / "plan.gpkg";
    const auto export_through = [&](CellIndex last) {
      export_plan(mission_on(ground_), terrain_, plan_through(last), file);
    };
    export_through(3);
    {
      const CPLConfigOptionSetter as_qgis_does("OGR_SQLITE_JOURNAL", "WAL", false);
      const GDALDatasetUniquePtr gis(
          GDALDataset::Open(file.c_str(), GDAL_OF_VECTOR | GDAL_OF_UPDATE));
      QCOMPARE(gis->GetLayerByName("steps")->DeleteFeature(1), OGRERR_NONE);
      std::filesystem::copy_file(file + "-wal", folder_ / "log");
      SUNWARD_VERIFY_REFUSED(export_through(7), "has it open for editing");
    }
    // As a GIS that crashed leaves it.
    std::filesystem::copy_file(folder_ / "log", file + "-wal");
    export_through(7);
    const QString report = run_tool("ogrinfo", {"-so", file, "steps"});
    SUNWARD_VERIFY_HAS(report, "Feature Count: 8");
    SUNWARD_VERIFY_HAS(report, "ID[\"IAU\",30135");
  }

  void no_sidecar_outlives_its_layer() {
    const std::string file = folder_ / "layer.tif";
    for (const char* is_erdas : {"NO", "YES"}) {
      export_layer(terrain_, terrain_.elevation_m, "", "", file);
      run_tool("gdaladdo", {"-ro", "--config", "USE_RRD", is_erdas, file, "2"});
      SUNWARD_VERIFY_HAS(run_tool("gdalinfo", {"-stats", file}), "Overviews");
      export_layer(terrain_, terrain_.slope_deg, "", "", file);
      const QString report = run_tool("gdalinfo", {file});
      QVERIFY(!report.contains("Overviews") && !report.contains("STATISTICS"));
      SUNWARD_VERIFY_HAS(report, "Moon (2015) - Sphere / Ocentric / South Polar");
    }
  }

  void statistics_are_not_data() {
    run_tool("gdalbuildvrt",
             {folder_ / "stats.vrt", write_raster(folder_ / "stats.tif", {}, rolling_height_m)});
    for (const auto& [format, name] :
         {std::pair{"ENVI", "stats.dat"}, {"EHdr", "other.bil"}, {"AAIGrid", "grid.asc"}}) {
      run_tool("gdal_translate", {"-ot", "Float32", "-of", format, ground_, folder_ / name});
    }
    for (const char* name : {"stats.vrt", "stats.tif", "stats.dat", "other.bil", "grid.asc"}) {
      const std::string before = checksum_of(folder_ / name);
      run_tool("gdalinfo", {"-stats", "-hist", folder_ / name});
      run_tool("gdaladdo", {"-ro", folder_ / name, "2"});
      QVERIFY2(checksum_of(folder_ / name) == before, name);
    }
    const std::string before = checksum_of(folder_ / "stats.vrt");
    write_file(
        folder_ / "stats.tif.aux.xml",
        R"(<PAMDataset><PAMRasterBand band="1"><Scale>2</Scale></PAMRasterBand></PAMDataset>)");
    QVERIFY(checksum_of(folder_ / "stats.vrt") != before);
  }

  void archives_are_gathered_and_checksummed() {
    const MapFolder source;
    const std::string zip =
        write_zip(source / "maps.zip", {{"a/dem.tif", read_text_bytes(ground_)}});
    run_tool("gdalbuildvrt", {source / "m.vrt", "/vsizip/" + zip + "/a/dem.tif"});
    Mission mission = mission_on("/vsizip/maps.zip/a/dem.tif");
    mission.file = source / "mission.json";
    mission.site.horizon_elevation = {"m.vrt"};
    const std::vector<DataSet> sets = data_sets(mission, {});
    QCOMPARE(data_set_sha256(sets[0]), file_sha256(zip));
    const std::string mosaics = data_set_sha256(sets[1]);
    Mission copy = load_mission(gather_mission(mission, folder_ / "pack", {}, {}).file).mission;
    std::filesystem::remove(zip);
    QCOMPARE(copy.site.elevation, "data/maps.zip/a/dem.tif");
    QCOMPARE(data_set_sha256(data_sets(copy, {})[1]), mosaics);
    QVERIFY(terrain_of(copy).elevation_m == terrain_.elevation_m);
    copy.site.elevation = copy.site.horizon_elevation[0];
    QVERIFY(terrain_of(copy).elevation_m == terrain_.elevation_m);
  }
};

SUNWARD_SUITE(BesideAGisTest);

}  // namespace sunward

#include "beside_a_gis_test.moc"
