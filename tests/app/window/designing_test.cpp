#include <QComboBox>
#include <QDockWidget>
#include <QInputDialog>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QSettings>
#include <QTableWidget>
#include <QTimer>

#include "app/controllers/mission_files.h"
#include "app/dialogs/mission_dialog.h"
#include "planner/mission/mission_file.h"
#include "planner/model/placement.h"
#include "planner/pipeline.h"
#include "tests/app/window/window_driver.h"
#include "tests/support/map_files.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "widgets/dialogs/date_strip.h"
#include "widgets/map/map_view.h"

namespace sunward::test {

class DesigningTest : public QObject {
  Q_OBJECT

  using Kind = MissionPart::Kind;

  static void type_row(WindowDriver& user, const QString& table, const QStringList& cells) {
    user.click(user.find<QTableWidget>(table)->viewport(), QPoint(9, 9));
    for (const QString& cell : cells) {
      user.type(cell);
      user.keys(&cell == &cells.back() ? "Return" : "Tab");
    }
    user.settle();
  }

  /// Counted in the site's own hourly maps.
  static double hours_without_sun_or_earth(const Site& site, CellIndex cell, UnixTime from) {
    double longest = 0;
    double run = 0;
    for (int sample = site.light->sample_at(from); sample < site.light->sample_count(); ++sample) {
      const UnixTime until = std::min(site.light->end_of(sample), from + 23 * kSecondsPerDay);
      const bool is_alone = site.light->fraction(cell, sample) < kLitFraction &&
                            !site.earth->is_visible(cell, sample);
      run = is_alone ? run + (until - site.light->times[sample]) / kSecondsPerHour : 0;
      longest = std::max(longest, run);
    }
    return longest;
  }

 private slots:
  void cleanup() { QSettings("sunward", "sunward").clear(); }

  void a_region_is_dragged_out_on_a_file_of_ones_own() {
    WindowDriver user;
    const std::string hills =
        write_raster(user.scratch("hills.tif").toStdString(), {}, smooth_rolling_height_m);
    write_bytes(user.scratch("notes.tif"), "No raster");
    const auto choose_file = [&](const QString& file) {
      QWidget* button = user.find("other_terrain");
      // The click returns only when its menu has closed.
      QTimer::singleShot(0, [&] { user.choose({"An elevation file"}); });
      user.click(button);
      user.answer_file_dialog(file);
      user.settle();
    };
    user.keys("Ctrl+N");
    choose_file(user.scratch("notes.tif"));
    QVERIFY(user.find<QLabel>("summary")->text().contains("notes.tif"));
    QVERIFY(!user.find<QPushButton>("accept")->isEnabled());

    choose_file(hills.c_str());
    auto* overview = user.find<MapView>("overview");
    const auto at = [&](MapPoint point) { return overview->transform().to_pixel(point).toPoint(); };
    user.drag(overview, at({41'000, 32'000}), at({42'500, 31'000}));
    user.settle();
    QVERIFY(user.find<QLabel>("summary")->text().startsWith("15 × 10 cells of 100 m"));
    user.pick("rover", "Large");
    user.shoot("own_terrain");
    user.click_button("Create");
    user.settle();
    QCOMPARE(user.mission().site.bounds_m, (MapBounds{41'000, 31'000, 42'500, 32'000}));
    QCOMPARE(user.mission().rover.battery_wh, 30'000.0);
    // These hills are made up, and no wide map of the Moon goes with them.
    QVERIFY(!user.view().scene().results);
    user.select({MissionPart::Kind::site});
    user.click(user.find("site.open_sky"));
    QCOMPARE(user.results()->site.terrain->grid.cell_count(), 150);
  }

  void region_and_dates_stay_editable() {
    WindowDriver user;
    const Mission before = user.results()->mission;
    user.choose({"Edit", "Region and dates"});
    user.settle();
    user.fill("width", "8");
    auto* strip = user.find<DateStrip>();
    const UnixTime later = before.start.time + 30 * kSecondsPerDay;
    user.click(strip, QPoint(int(strip->x_of(later)), strip->height() / 2));
    user.shoot("region_and_dates");
    user.click_button("Apply");
    user.settle();

    const Mission& after = user.mission();
    QCOMPARE(after.site.bounds_m, (MapBounds{-34'000, 38'000, -26'000, 42'000}));
    QCOMPARE(after.end_time - after.start.time, before.end_time - before.start.time);
    SUNWARD_COMPARE_NEAR((after.start.time + after.end_time) / 2, later, kSecondsPerDay);
    user.keys("Ctrl+Z");
    QVERIFY(user.mission() == before);
  }

  void an_existing_mission_stays_on_the_wide_map_unless_asked() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user(sample_mission("viper"));
    const SiteSpec before = user.mission().site;
    user.choose({"Edit", "Region and dates"});
    QCOMPARE(user.find<QComboBox>("detail")->currentText(), "Wide map only");
    user.click_button("Apply");
    user.settle();
    QVERIFY(user.mission().site == before);
  }

  void a_region_past_the_budget_cannot_be_made() {
    SUNWARD_NEEDS_SHARED();
    WindowDriver user({}, {.memory_budget_bytes = 300'000'000});
    user.keys("Ctrl+N");
    user.pick("place", "Nobile");
    user.fill("width", "400");
    user.fill("height", "400");
    const QLabel* summary = user.find<QLabel>("summary");
    WindowDriver::wait_until([&] { return summary->text().contains("is past the memory budget"); },
                             "the refusal");
    QVERIFY(!user.find<QPushButton>("accept")->isEnabled());
    user.click_button("Cancel");
    QVERIFY(!user.window().isWindowModified());
  }

  void a_rover_is_kept_as_a_preset() {
    WindowDriver user;
    user.select({Kind::rover});
    user.fill("rover.heater_w", "12");
    const Rover mine = user.mission().rover;
    user.choose({"Edit", "Save the rover as a preset"});
    user.type("Warm/fast");
    user.keys("Return");
    user.keys("Ctrl+Z");
    QVERIFY(user.mission().rover != mine);

    user.choose({"Edit", "Use a rover preset"});
    user.keys("End");
    QCOMPARE(user.find<QInputDialog>()->textValue(), "Warm/fast");
    user.shoot("presets");
    user.click_button("OK");
    QVERIFY(user.mission().rover == mine);
  }

  void the_link_and_more_faults_are_typed_and_planned() {
    WindowDriver user;
    const auto plain = user.results();
    user.select({Kind::faults});
    user.click_button("Add a kind of fault");
    user.fill("faults[1].mean_distance_m", "1e6");
    user.click_button("faults[1].fatal");
    user.shoot("fault");
    // A Poisson process over the whole drive.
    const auto fatal = user.results();
    QVERIFY(fatal->plan.risk >= 1 - std::exp(-fatal->plan.distance_m / 1e6));
    QVERIFY(fatal->plan.risk > plain->plan.risk);

    user.select({Kind::link});
    user.click_button("link");
    type_row(user, "link.outages", {"2029-10-01 00:00", "2029-10-09 00:00"});
    user.shoot("link");
    QCOMPARE(user.results()->plan.waypoints_visited, fatal->plan.waypoints_visited);
    user.select({Kind::waypoints, 0});
    user.click_button("waypoints[0].needs_earth");
    QCOMPARE(user.results()->plan.waypoints_visited, 0);
  }

  void havens_keep_to_the_rule_of_shadow_without_earth() {
    WindowDriver user;
    user.edit("Prepare", [](Mission& mission) {
      mission.havens.clear();
      mission.link.emplace();
      mission.rover.hibernate_w = 0;
    });
    user.keys("Ctrl+H");
    user.fill("until", "2029-10-30 12:00");
    user.fill("most_shadow", "150");
    user.shoot("shadow_rule");
    user.click_button("make_havens");

    const Site site = Pipeline().site(user.mission(), {});
    const Layer<Blockage> blockage = blocked_cells(user.mission(), site);
    Layer<int> expected(blockage.size());
    for (CellIndex cell = 0; cell < CellIndex(blockage.size()); ++cell) {
      expected[cell] = int(blockage[cell] == Blockage::open &&
                           hours_without_sun_or_earth(site, cell, user.mission().end_time) <= 150);
    }
    Layer<int> found(blockage.size());
    for (const Haven& haven : user.mission().havens) {
      for (const CellIndex cell : haven_cells(haven, site)) ++found[cell];
    }
    QCOMPARE(found, expected);
    const auto count = std::count(found.begin(), found.end(), 1);
    QVERIFY(count > 0 && count < std::count(blockage.begin(), blockage.end(), Blockage::open));
  }

  void a_haven_that_is_safe_only_by_its_near_date_is_warned_of() {
    WindowDriver user;
    user.edit("Prepare", [](Mission& mission) { mission.havens[0].by = mission.end_time; });
    user.settle();
    SUNWARD_VERIFY_HAS(user.messages().text("havens"), "safe only because its date is so near");
    user.shoot("near_date");
    user.keys("Ctrl+H");
    user.fill("neighbours", "150");
    user.settle();
    user.shoot("neighbour_rule");
    user.click_button("make_havens");
    user.edit("Prepare", [](Mission& mission) { mission.havens.erase(mission.havens.begin()); });
    user.settle();
    QVERIFY(!user.mission().havens.empty());
    QCOMPARE(user.messages().text("havens"), "");
  }

  void a_haven_that_can_never_be_safe_is_marked() {
    WindowDriver user;
    user.settle();
    user.click(&user.map(), user.pixel_of(MapPoint{-30'050, 39'750}), Qt::RightButton);
    user.choose({"Add a haven here"});
    user.fill("havens[1].by", "2029-10-20 00:00");
    user.settle();
    QVERIFY(user.find<QLabel>("problems")->text().contains("never"));
    user.shoot("unsafe_haven");
  }

  void waypoints_come_from_a_gis_file() {
    WindowDriver user;
    write_bytes(user.scratch("targets.csv"), "name,x,y\nIce,-30050,40050\n");
    const std::string points = user.scratch("targets.gpkg").toStdString();
    run_tool("ogr2ogr", {"-a_srs", kSouthPolar, "-oo", "X_POSSIBLE_NAMES=x", "-oo",
                         "Y_POSSIBLE_NAMES=y", points, user.scratch("targets.csv").toStdString()});
    user.keys("Ctrl+I");
    user.answer_file_dialog(points.c_str());
    user.click_button("add_waypoints");
    const auto results = user.results();
    const Waypoint& added = results->mission.waypoints.back();
    QCOMPARE(added.name, "Ice");
    const MapPoint at = results->site.terrain->projection.to_map(*added.at);
    QVERIFY(std::hypot(at.x_m + 30'050, at.y_m - 40'050) < 0.01);
  }

  void save_as_keeps_relative_names_right_even_after_undo() {
    WindowDriver user;
    write_raster(user.scratch("hills.tif").toStdString(), {}, smooth_rolling_height_m);
    const std::string first = user.scratch("mission.json").toStdString();
    Mission mission = mission_on("hills.tif");
    mission.file = first;
    save_mission(mission, first);
    QVERIFY(user.files().load(first));
    user.fill("name", "Elsewhere");
    QDir().mkpath(user.scratch("drafts"));
    user.keys("Ctrl+Shift+S");
    user.answer_file_dialog(user.scratch("drafts/copy.json"));
    user.keys("Ctrl+Z");
    user.keys("Ctrl+S");
    const Mission copy = load_mission(user.scratch("drafts/copy.json").toStdString()).mission;
    QCOMPARE(copy.name, mission.name);
    QCOMPARE(copy.site.elevation, "../hills.tif");
  }

  void the_layout_is_remembered() {
    const auto timeline = [](WindowDriver& user) {
      return user.window().findChild<QDockWidget*>("Timeline");
    };
    {
      WindowDriver user;
      user.choose({"View", "Panels", "Timeline"});
      user.keys("Ctrl+Q");
      QTRY_VERIFY(!user.window().isVisible());
    }
    WindowDriver user;
    QVERIFY(!timeline(user)->isVisible());
    user.choose({"View", "Panels", "Reset the layout"});
    QVERIFY(timeline(user)->isVisible());
  }
};

SUNWARD_SUITE(DesigningTest);

}  // namespace sunward::test

#include "designing_test.moc"
