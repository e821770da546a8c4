#include <QStringEncoder>
#include <fstream>

#include "planner/gis/gplanetary_import.h"
#include "planner/model/placement.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward {

using namespace test;

class GplanetaryTest : public QObject {
  Q_OBJECT

  MapFolder folder_;
  const QString settings_ =
      "reference_body: Moon\n"
      "layers:\n"
      "  dem:\n"
      "    fpath: dem.tif\n"
      "  slope:\n"
      "    fpath: dem.tif\n"
      "    units: deg\n"
      "    max_val: 22.5\n"
      "  cfa:\n"
      "    fpath: dem.tif\n"
      "  nogo:\n"
      "    - pit.tif\n";
  const QString rover_ =
      "solar_panel:\n  area: 1.25\n  efficiency: 0.28\nmotion:\n  velocity: 0.04\n  power: 140\n";

  void write(const std::string& name, const QByteArray& bytes) const {
    std::ofstream(folder_ / name) << bytes.toStdString();
  }
  ImportedMission imported(const QString& old_text = "", const QString& new_text = "") const {
    write("settings.yaml", QString(settings_).replace(old_text, new_text).toUtf8());
    write("rover.yaml", QString(rover_).replace(old_text, new_text).toUtf8());
    return import_gplanetary_nav(folder_ / "");
  }
  static Site made_up_site(Mission mission) {
    mission.site.open_sky = true;
    return uncached_site(mission);
  }
  static QString warnings_in(const ImportedMission& imported) {
    return warnings_of({.warnings = imported.warnings});
  }

 private slots:
  void initTestCase() {
    std::filesystem::create_directories(folder_ / "irradiance/maps");
    write_raster(folder_ / "dem.tif", {}, rolling_height_m);
    write_raster(folder_ / "pit.tif", {.type = "Byte"},
                 [](double x, double y) { return x == 40'150 && y == 32'950; });
    write_raster(folder_ / "irradiance/maps/a.tif", {},
                 [](double x, double y) { return x == 40'250 && y == 32'950 ? -1 : 1367; });
    write_raster(folder_ / "irradiance/maps/b.tif", {}, [](double, double) { return 273.4; });
    write("irradiance/times.csv",
          ",fname,unix_timestamp_s\n0,a.tif,1882787600.0\n1,b.tif,1882791200.0\n");
  }

  void a_folder_becomes_a_draft_with_its_ground_light_and_rover() {
    const ImportedMission draft = imported();
    const Mission& mission = draft.mission;
    QVERIFY(mission.site.bounds_m == (MapBounds{40'000, 30'000, 44'000, 33'000}));
    QCOMPARE(mission.rover.max_slope_deg, 22.5);
    QCOMPARE(mission.rover.panel_area_m2, 1.25);
    QCOMPARE(mission.rover.panel_efficiency, 0.28);
    QCOMPARE(mission.rover.speed_m_s, 0.04);
    QCOMPARE(mission.rover.drive_w, 140.0);
    QCOMPARE(mission.start.time, 1882787600.0);

    const Site site = made_up_site(mission);
    QCOMPARE(site.light->fraction(0, 0), 0.2);
    QCOMPARE(site.light->fraction(0, 1), 0.2);
    const auto blocked = blocked_cells(mission, site);
    for (const CellIndex cell : {0, 1, 2, 3}) {
      QCOMPARE(blocked[cell] != Blockage::open, cell == 1 || cell == 2);
    }
  }

  void a_layers_limits_block_cells() {
    const auto verify = [&](const char* layer) {
      const Mission mission = imported(QString(layer) + ":\n",
                                       QString(layer) + ":\n    min_val: 950\n    max_val: 1050\n")
                                  .mission;
      const Site site = made_up_site(mission);
      for (CellIndex cell = 3; cell < site.terrain->grid.cell_count(); ++cell) {
        QCOMPARE(site.rasters->forbidden[cell] != 0,
                 std::abs(site.terrain->elevation_m[cell] - 1000) > 50);
      }
    };
    verify("dem");
    verify("cfa");
    SUNWARD_VERIFY_HAS(warnings_in(imported("cfa:\n", "cfa:\n    nogo: [3]\n")),
                       "layers.cfa.nogo: it is not used");
    SUNWARD_VERIFY_HAS(warnings_in(imported("dem:\n", "dem:\n    max: 3\n")),
                       "layers.dem.max: it is not used");
  }

  void a_slope_limit_may_be_in_radians() {
    SUNWARD_COMPARE_NEAR(
        imported("deg\n    max_val: 22.5", "rad\n    max_val: 0.5").mission.rover.max_slope_deg,
        28.6479, 1e-4);
  }

  void settings_from_windows_and_hand_editing_are_read() {
    const Mission clean = imported().mission;
    QVERIFY(imported("\n", " # a remark\r\n").mission == clean);
    QVERIFY(imported(": ", ":\u00A0").mission == clean);
    QVERIFY(imported("22.5", "22,5").mission == clean);
    QVERIFY(imported("pit.tif", ".\\pit.tif").mission == clean);
    write("settings.yaml",
          QStringEncoder(QStringEncoder::Utf16LE, QStringEncoder::Flag::WriteBom)(settings_));
    QVERIFY(import_gplanetary_nav(folder_ / "settings.yaml").mission == clean);
  }

  void a_limit_is_never_dropped_unnoticed() {
    SUNWARD_VERIFY_HAS(warnings_in(imported("max_val", "max_vall")), "layers.slope.max_vall");
    SUNWARD_VERIFY_HAS(warnings_in(imported("nogo", "no_go")), "layers.no_go");
    SUNWARD_VERIFY_HAS(warnings_in(imported("  nogo:\n    -", "nogo:\n  -")), "yaml: nogo");
  }

  void mistakes_name_the_file_and_the_key() {
    SUNWARD_VERIFY_REFUSED(imported("deg", "rad"), "settings.yaml: layers.slope.max_val");
    SUNWARD_VERIFY_REFUSED(imported("deg", "percent"), "layers.slope.units: must be deg or rad");
    SUNWARD_VERIFY_REFUSED(imported("Moon", "Mars"), "\"Mars\" is not the Moon");
    SUNWARD_VERIFY_REFUSED(imported("pit.tif", "pot.tif"), "layers.nogo[0]: \"pot.tif\" does not");
    SUNWARD_VERIFY_REFUSED(imported("cfa", "dem"), "layers.dem: is given twice");
    SUNWARD_VERIFY_REFUSED(imported("layers:", "layers: ["), "it is not YAML");
    SUNWARD_VERIFY_REFUSED(imported("  ", "\t"), "not tabs");
    SUNWARD_VERIFY_REFUSED(imported("0.28", "28"), "rover.yaml: rover.panel_efficiency");
    SUNWARD_VERIFY_REFUSED(imported("velocity", "speed"),
                           "rover.yaml: motion.velocity: is missing");
    SUNWARD_VERIFY_REFUSED(imported("Moon", QString(100'000, '[')), "it is not YAML");
  }
};

SUNWARD_SUITE(GplanetaryTest);

}  // namespace sunward

#include "gplanetary_test.moc"
