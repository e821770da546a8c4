#include "planner/core/time_text.h"
#include "planner/mission/light_index.h"
#include "planner/waypoints/waypoint_text.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

class TablesTest : public QObject {
  Q_OBJECT

  static WaypointTable table(const std::string& text,
                             const ImportTarget& target = {{.duration_s = 600}}) {
    return waypoints_in(parse_waypoint_sheet(text, "w.csv", target), target);
  }
  /// Around (−97200, 112800), which is 85.092543° S, 40.751545° W, on 2029-08-30.
  static ImportTarget near_the_point() {
    return {{.duration_s = 1},
            MapBounds{-98'400, 111'600, -96'000, 114'000},
            {},
            DateRange{1'882'785'600, 1'882'872'000}};
  }
  static QString notes_of(const WaypointTable& read) {
    QStringList lines;
    for (const Problem& warning : read.warnings) lines << warning.text().c_str();
    return lines.join('\n');
  }
  static std::vector<LightIndexRow> index(const std::string& rows) {
    return parse_light_index("fname,unix_timestamp_s\n" + rows, "times.csv");
  }

 private slots:
  void waypoint_tables_read_alike_from_any_spreadsheet() {
    const std::vector<Waypoint> expected{
        {.name = "Rim, east", .at = LatLon{-84.67, -48.7}, .duration_s = 5400, .energy_wh = 2000},
        {.name = "=1+1", .at = LatLon{-85, 10}, .duration_s = 600, .energy_wh = 0.5}};
    for (const char* text : {
             "name,lat,lon,duration_s,energy_wh\n\"Rim, "
             "east\",-84.67,-48.7,5400,2000\n=1+1,-85,10,,0.5",
             "Targets for the review;;\r\n\r\nLON;Energy (Wh);latitude;Name;Duration [h]\r\n"
             "-48,7;2.000;-84,670;Rim, east;1,5\r\n;;;;\r\n10;0,5;-85;'=1+1;\r\n\r\n",
             "\xEF\xBB\xBF\tName\tLat\tLong\tduration_min\tenergy_kwh\n"
             "\tRim, east\t84.67 S\t48.7 W\t90\t2\n\t=1+1\t85°S\t10°E\t\t0.0005\n",
         }) {
      QVERIFY2(table(text).waypoints == expected, text);
    }
  }

  void further_columns_are_read_or_named() {
    const WaypointTable read =
        table("x,y,earliest,needs sun,owner,optional\n1.5,-2,2029-242T12:33:20,Yes,A,1");
    QVERIFY(read.waypoints.at(0).at == Position(MapPoint{1.5, -2}));
    QCOMPARE(read.waypoints[0].earliest, 1882787600.0);
    QVERIFY(read.waypoints[0].needs_sun && read.waypoints[0].optional);
    QCOMPARE(read.warnings.at(0).key, "column owner");
  }

  void what_is_guessed_or_left_out_draws_a_warning() {
    const WaypointTable read = table("name,x,y,duration_s\n\xC4,1,2,90 s\nB,3,4,\nTotal,4,6,90");
    QCOMPARE(read.waypoints.size(), 2U);
    QCOMPARE(read.waypoints[0].name, "Ä");
    QCOMPARE(read.waypoints[0].duration_s, 90.0);
    QCOMPARE(read.warnings.size(), 3U);
    SUNWARD_VERIFY_HAS(read.warnings[0].text().c_str(), "w.csv: it is not clean UTF-8");
    QCOMPARE(read.warnings[1].key, "column duration_s");
    QCOMPARE(read.warnings[2].key, "line 4");
  }

  void a_doubtful_table_is_refused_with_its_line() {
    SUNWARD_VERIFY_REFUSED(table("-84.6,311\n-85,312"), "w.csv: no header");
    SUNWARD_VERIFY_REFUSED(table("lat,lon\n-84,311\n\n-85,"), "line 4, lon");
    SUNWARD_VERIFY_REFUSED(table("lat,lon\n-84,67,311,3"), "line 2: the row has 4 cells");
    SUNWARD_VERIFY_REFUSED(table("x;y\n-98.760;111.240"), "ambiguous");
    SUNWARD_VERIFY_REFUSED(table("lat,latitude,lon\n1,2,3"), "mean the same");
    SUNWARD_VERIFY_REFUSED(table("lat,lon,duration\n1,2,3"), "its unit is not known");
    SUNWARD_VERIFY_REFUSED(table("lat,lon,name\n1,2,\"a\n3,4,b"), "never closed");
    SUNWARD_VERIFY_REFUSED(table("x,y\n" + QString("1,2\n").repeated(1001).toStdString()), "limit");
  }

  void each_tools_table_gives_the_point_data() {
    QTest::addColumn<QString>("text");
    QTest::addColumn<double>("duration_s");
    QTest::addColumn<QString>("note");
    for (const auto& [text, duration_s, note] :
         std::vector<std::tuple<const char*, double, const char*>>{
             {"# x y duration_s\n-97200 112800 600\n", 600, ""},
             {"# x y duration_s\n-9.72e+04\t1.128e+05\t6.0e+02\n", 600, ""},
             {"# x y duration_s\n-97200,112800,600\n", 600, ""},
             {"# Made by a script\n#\n# x,y,duration_s\n-97200,112800,600\n# end\n", 600, ""},
             {"#\tx\ty\n-97200\t112800\n", 1, ""},
             {"% x  y  Duration (h)\n  -97200   112800  2\n", 7200, ""},
             {"# x y\n1 -97200 112800\n", 1, ""},
             {"#,x,y,notes\n1,-97200,112800,\n", 1, ""},
             {"# x, y\ny,x\n112800,-97200\n", 1, ""},
             {"longitude,latitude,Label:string,duration_h:double\n319.248455,-85.092543,A,2.0\n",
              7200, ""},
             {"Site,Latitude (°S),Longitude (°E)\nA,85.092543,319.248455\n", 1, ""},
             {"Center_Lat;Longitude [deg W];DurationMinutes\n-85,092543;40,751545;10\n", 600, ""},
             {"POINT_X,POINT_Y,duration\n-97200,112800,1:30:00\n", 5400, ""},
             {"Easting (km),Northing (km),duration\n-97.2,112.8,90 min\n", 5400, ""},
             {"WKT,name\nPOINT (-97200 112800),A\n", 1, ""},
             {"name,geometry\nA,POINT Z (-40.751545 -85.092543 12)\n", 1,
              "read as longitude and latitude"},
             {"name,lat,lon,duration\n,deg,deg,h\nA,-85.092543,-40.751545,2\n", 7200, ""},
             {"# x y duration\n# km km min\n-97.2 112.8 10\n", 600, ""},
             {"name,X,Y\nA,-40.751545,-85.092543\n", 1,
              "read as longitude and latitude in degrees"},
             {"lon,lat\n-97200,112800\n", 1, "read as x and y in metres"},
             {"x,y\n-97.2,112.8\n", 1, "kilometres"},
             {"lat,lon\n-40.751545,-85.092543\n", 1, "read as latitude and longitude"},
             {"lat,lon\n85.092543,-40.751545\n", 1, "degrees south"},
             {"# Lengths are in km\nx,y\n-97200,112800\n", 1, "speaks of a unit"},
             {"name,x,y\nA,-97200,112800\n# B,-97000,112800\n", 1, "line 3: holds a place"},
             {"85.09254° S, 40.75155° W", 1, ""},
             {"\tWaypoint\tPlace\n1\tA\t85.09254° S 40.75155° W", 1, ""},
             {"A\t-85,092543\t-40,751545\n", 1, "columns 2 and 3: no header"},
             {"-97200 112800\n", 1, "no header"},
             {"Stop,Phi,Lambda,duration_h\nA,-85.092543,-40.751545,2\n", 7200,
              "columns 2 and 3"}}) {
      QTest::newRow(QByteArray(text).replace('\n', '/').constData()) << text << duration_s << note;
    }
  }

  void each_tools_table_gives_the_point() {
    QFETCH(QString, text);
    QFETCH(double, duration_s);
    QFETCH(QString, note);
    const WaypointTable read = table(text.toStdString(), near_the_point());
    QCOMPARE(read.waypoints.size(), 1U);
    const MapPoint at = MapProjection().to_map(*read.waypoints[0].at);
    QVERIFY(std::hypot(at.x_m + 97'200, at.y_m - 112'800) < 0.2);
    QCOMPARE(read.waypoints[0].duration_s, duration_s);
    if (note.isEmpty()) QCOMPARE(notes_of(read), "");
    SUNWARD_VERIFY_HAS(notes_of(read), note);
  }

  void cells_never_slide_under_another_title() {
    const WaypointTable from_r = table("\"x\" \"y\"\n\"1\" -97200 112800\n\"2\" -97000 112900\n");
    QVERIFY(from_r.waypoints.at(1).at == Position(MapPoint{-97'000, 112'900}));
    SUNWARD_VERIFY_REFUSED(table("# x y\n-97200 112800 600\n"), "line 2: the row has 3 cells");
    SUNWARD_VERIFY_REFUSED(table("x y duration_s energy_wh\n1 2 500\n"),
                           "line 2: the row has 3 cells");
  }

  void a_point_outside_is_left_out_but_never_moved() {
    WaypointTable read = table("name,x,y\nA,-97200,112800\nB,112800,-97200\n", near_the_point());
    leave_out_strays(read, "w.csv", near_the_point());
    QCOMPARE(read.waypoints.size(), 1U);
    SUNWARD_VERIFY_HAS(notes_of(read), "waypoint 2, \"B\": [112800, -97200] is outside");
    read = table("lat,lon\n-85.092543,40.751545\n", near_the_point());
    SUNWARD_VERIFY_HAS(notes_of(read), "would as degrees west");
    SUNWARD_VERIFY_REFUSED(leave_out_strays(read, "w.csv", near_the_point()), "none of its");
  }

  void a_number_is_the_time_that_falls_near_the_mission() {
    for (const std::string number : {"1882807200", "1882807200000", "47360.75", "45898.75",
                                     "62378.75", "2462379.25", "936079269.184"}) {
      const WaypointTable read = table("x,y,earliest\n-97200,112800," + number, near_the_point());
      QCOMPARE(iso_time(read.waypoints[0].earliest.value()), "2029-08-30T18:00:00Z");
      QCOMPARE(read.warnings.size(), number == "1882807200" ? 0U : 1U);
    }
    SUNWARD_VERIFY_REFUSED(table("x,y,latest\n-97200,112800,3600", near_the_point()),
                           "no time near");
    SUNWARD_VERIFY_REFUSED(table("x,y,latest\n1,2,62378.75"), "is ambiguous");
    QCOMPARE(index("a.tif,1882807200000").at(0).time, 1882807200.0);
    QCOMPARE(parse_light_index("fname,unix_timestamp_s\na,47360.75", "", near_the_point().dates)
                 .at(0)
                 .time,
             1882807200.0);
  }

  void a_light_index_is_put_in_order() {
    const std::vector<LightIndexRow> rows = parse_light_index(
        "Light\nunix_timestamp_s;fname\n1882791200,0;b.tif\n\n2029-08-30 12:33:20;a.tif\n", "");
    QCOMPARE(rows.size(), 2U);
    QCOMPARE(rows[0].file_name, "a.tif");
    QCOMPARE(rows[0].line, 5);
    QCOMPARE(rows[1].time - rows[0].time, 3600.0);
  }

  void a_doubtful_light_index_is_refused() {
    SUNWARD_VERIFY_REFUSED(index("a.tif,10\nb.tif,10"), "times.csv: line 3: line 2 already");
    SUNWARD_VERIFY_REFUSED(index("a.tif,1.88279E+09"), "lost digits");
    SUNWARD_VERIFY_REFUSED(index("a.tif,"), "line 2: unix_timestamp_s");
    SUNWARD_VERIFY_REFUSED(index(""), "lists no maps");
    SUNWARD_VERIFY_REFUSED(parse_light_index("file,time\na,1", ""), "needs a header");
  }
};
SUNWARD_SUITE(TablesTest);

}  // namespace sunward

#include "tables_test.moc"
