#include <fmt/core.h>
#include <gdal_priv.h>

#include <QTemporaryDir>
#include <QTest>
#include <numbers>

#include "planner/core/atomic_file.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/gis/data_inventory.h"
#include "planner/mission/mission_file.h"
#include "planner/mission/new_entries.h"
#include "planner/model/link.h"
#include "planner/radio/line_of_sight.h"
#include "planner/radio/orbit_file.h"
#include "planner/radio/passes.h"
#include "planner/site/site_ground.h"
#include "planner/sky/local_sky.h"
#include "planner/terrain/tilt.h"
#include "tests/support/folders.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward::test {

class RadioTest : public QObject {
  Q_OBJECT

  static QList<QStringList> rows_of(const char* name) {
    QList<QStringList> rows;
    const QString text = read_text_file(shared_folder() / "truth" / name).c_str();
    for (const QString& line : text.split('\n', Qt::SkipEmptyParts).mid(1)) rows << line.split(',');
    return rows;
  }

  static std::vector<OrbitBlock> example(const char* name) {
    return parse_orbit_file(read_text_file(shared_folder() / "truth/formats" / name));
  }

  static OrbitState first_relay() {
    const Orbiter relay = new_orbiter().orbiter.value();
    return {relay.time,
            {relay.position_km[0], relay.position_km[1], relay.position_km[2]},
            {relay.velocity_km_s[0], relay.velocity_km_s[1], relay.velocity_km_s[2]}};
  }

  static double apart_km(const Celestial& one, const Celestial& other) {
    return std::hypot(one[0] - other[0], one[1] - other[1], one[2] - other[2]);
  }

  /// Three days in a small part of Connecting Ridge.
  static Mission on_ridge(std::vector<LinkPath> paths) {
    Mission mission = load_mission(source_folder() / "sample_missions/lander.json").mission;
    mission.site.cell_m = 40;
    mission.end_time = mission.start.time + 3 * kSecondsPerDay;
    for (Haven& haven : mission.havens) haven.by = mission.end_time;
    mission.margins = {};
    mission.link = LinkSpec{.via = std::move(paths)};
    return mission;
  }

  static std::string as_file(const OrbitState& state, UnixTime from, UnixTime to) {
    std::string text = fmt::format(
        "CCSDS_OEM_VERS = 2.0\nMETA_START\nCENTER_NAME = MOON\nREF_FRAME = ICRF\n"
        "TIME_SYSTEM = TAI\nSTART_TIME = {}\nSTOP_TIME = {}\nMETA_STOP\n",
        iso_time(from + 37), iso_time(to + 37));
    for (int step = 0; step <= (to - from) / 300; ++step) {
      const UnixTime time = from + 300 * step;
      const Celestial at = two_body_position_km(state, time);
      const Celestial before = two_body_position_km(state, time - 0.5);
      const Celestial after = two_body_position_km(state, time + 0.5);
      text += fmt::format("{} {} {} {} {} {} {}\n", iso_time(time + 37), at[0], at[1], at[2],
                          after[0] - before[0], after[1] - before[1], after[2] - before[2]);
    }
    return text;
  }

 private slots:
  void the_landers_view_agrees_with_gdals_viewshed() {
    SUNWARD_NEEDS_SHARED();
    const GridGeometry grid{-15580, -8470, 10, 801, 801};
    const auto rasters =
        open_elevations({{.location = shared_folder() / "data/connecting_ridge_10m.tif"}});
    const Surroundings around = read_surroundings(rasters, rasters[0].projection, grid, {});
    const Layer<std::uint8_t> seen =
        cells_in_sight({{-11575, -12475}, 4}, std::span(around.levels).first(1), grid, 2, 0, {});
    Layer<std::uint8_t> truth(seen.size());
    const GDALDatasetUniquePtr file(
        GDALDataset::Open((shared_folder() / "truth/viewshed_ridge_mast4m.tif").c_str()));
    QCOMPARE(file->GetRasterBand(1)->RasterIO(GF_Read, 0, 0, 801, 801, truth.data(), 801, 801,
                                              GDT_Byte, 0, 0),
             CE_None);
    double both = 0;
    double either = 0;
    for (std::size_t cell = 0; cell < seen.size(); ++cell) {
      both += seen[cell] & truth[cell];
      either += seen[cell] | truth[cell];
    }
    qInfo("Agreement: %.4f of all cells, %.4f of those in view",
          1 - (either - both) / double(seen.size()), both / either);
    QVERIFY(either - both < 0.02 * double(seen.size()));
    QVERIFY(both > 0.9 * either);
  }

  void on_a_smooth_moon_a_mast_is_seen_as_far_as_the_curve_allows() {
    const GridGeometry grid{0, 50, 100, 200, 1};
    TerrainLevel level{with_margin(grid, 2)};
    level.heights.assign(level.grid.cell_count(), 0);
    const auto reach_km = [&](double mast_m, double range_m = HUGE_VAL) {
      const auto seen = cells_in_sight({{50, 0}, mast_m, range_m}, {&level, 1}, grid, 2, 0, {});
      return double(std::ranges::count(seen, 1) - 1) / 10;
    };
    SUNWARD_COMPARE_NEAR(reach_km(2), 5.3, 0.11);
    SUNWARD_COMPARE_NEAR(reach_km(4), 6.4, 0.11);
    SUNWARD_COMPARE_NEAR(reach_km(54), 16.3, 0.11);
    SUNWARD_COMPARE_NEAR(reach_km(54, 1050), 1, 1e-9);
  }

  void the_first_relay_covers_the_pole_as_two_bodies_say() {
    const OrbitState state = first_relay();
    const double period_s = 2 * std::numbers::pi * std::sqrt(std::pow(11315.9365, 3) / 4902.8);
    QVERIFY(apart_km(two_body_position_km(state, state.time - 9 * period_s), state.position_km) <
            20);
    Relays relays{{state.time, state.time + period_s}};
    relays.orbiters =
        tracks_of({{[&](UnixTime time) { return two_body_position_km(state, time); }, false}},
                  relays.minutes, {});
    const Horizons level{{}, {-5, 5, 10, 1, 1}, std::vector<std::int16_t>(Horizons::kAzimuths)};
    for (const auto& [mask_deg, share] : {std::pair(0.0, 0.8605), {5.0, 0.8442}}) {
      const auto view = std::make_shared<EarthView>(
          EarthView{.gaps = orbiter_gaps(relays, level, {0}, mask_deg, {})});
      const double found = Link({}, view).share_up(0, state.time, state.time + period_s);
      qInfo("Above %g°: %.4f", mask_deg, found);
      // Each rise and each setting is rounded against the rover, by less than a minute.
      QVERIFY(found < share + 2e-4 && found > share - 120 / period_s - 2e-4);
    }
  }

  void passes_are_right_to_the_minute_against_each_cells_skyline() {
    SUNWARD_NEEDS_SHARED();
    const OrbitState low{first_relay().time, {0, 0, 1837.4}, {0, 1.6335, 0}};
    for (const OrbitState& state : {first_relay(), low}) {
      const Orbiter orbiter{"",
                            state.time,
                            {state.position_km.begin(), state.position_km.end()},
                            {state.velocity_km_s.begin(), state.velocity_km_s.end()}};
      const Mission mission = on_ridge({{.orbiter = orbiter, .live = false}});
      const Site site = load_site(mission, {}, {});
      const Link link(mission, site.earth);
      const Terrain& terrain = *site.terrain;
      int up = 0;
      for (CellIndex cell = 0; cell < terrain.grid.cell_count(); cell += 97) {
        const auto [lat_deg, lon_deg] = terrain.projection.to_lat_lon(terrain.grid.centre(cell));
        const auto clearance_deg = [&, lat = lat_deg * kRadiansPerDegree,
                                    lon = lon_deg * kRadiansPerDegree](UnixTime time) {
          MoonFixed at = MoonAxes(time).of(two_body_position_km(state, time));
          const double height_m = terrain.elevation_m[cell];
          at = {at.x_m - height_m * std::cos(lat) * std::cos(lon),
                at.y_m - height_m * std::cos(lat) * std::sin(lon),
                at.z_m - height_m * std::sin(lat)};
          const SkyDirection toward =
              direction_to(at, terrain.projection, terrain.grid.centre(cell)).angles();
          const double azimuth = 2 * toward.map_azimuth_deg;
          return toward.elevation_deg - 1 -
                 std::lerp(site.horizons->elevation_deg(cell, int(azimuth)),
                           site.horizons->elevation_deg(cell, (int(azimuth) + 1) % 720),
                           azimuth - int(azimuth));
        };
        for (int minute = 2; minute < 1500; ++minute) {
          const UnixTime time = mission.start.time + 60 * minute;
          const double least_deg = std::min(clearance_deg(time), clearance_deg(time + 60));
          if (std::abs(least_deg) > 0.15)
            QCOMPARE(link.holds(cell, time + 1, time + 59), least_deg > 0);
          up += int(least_deg > 0);
        }
      }
      QVERIFY(up > 100);
    }
  }

  void any_way_will_do_and_a_relay_must_itself_see_earth() {
    SUNWARD_NEEDS_SHARED();
    LinkPath lander = new_lander(on_ridge({}).start.at);
    const auto share_at_start = [&](const std::vector<LinkPath>& paths, double later_days) {
      Mission mission = on_ridge(paths);
      for (UnixTime* time : {&mission.start.time, &mission.end_time, &mission.havens[0].by.value()})
        *time += later_days * kSecondsPerDay;
      const Site site = load_site(mission, {}, {});
      return Link(mission, site.earth)
          .share_up(site.terrain->grid.cell_at(std::get<MapPoint>(mission.start.at)).value(),
                    mission.start.time, mission.end_time);
    };
    // Half a month later Earth is down.
    QCOMPARE(share_at_start({lander}, 0), 1.0);
    QCOMPARE(share_at_start({lander}, 16), 0.0);
    QVERIFY(share_at_start({lander, new_orbiter()}, 16) > 0.7);
    lander.live = false;
    QCOMPARE(share_at_start({lander}, 16), 1.0);
    const double by_madrid = share_at_start({{.earth = true, .stations = {{"Madrid"}}}}, 0);
    QVERIFY(by_madrid > 0.2 && by_madrid < 0.6);
    QVERIFY(share_at_start({{.earth = true, .stations = {{"Madrid"}, {"Goldstone"}, {"DSS-43"}}}},
                           0) > 0.93);
    SUNWARD_VERIFY_REFUSED(load_site(on_ridge({new_lander(MapPoint{0, 0})}), {}, {}),
                           "outside the planning region");
  }

  // At the greatest eclipse of 2024-04-08 the Moon stood before the Sun, 70° above 25.3° N, 104.1°
  // W.
  void the_moon_stands_over_earth_where_an_eclipse_shows_it() {
    SUNWARD_COMPARE_NEAR(moon_elevation_deg(parse_time("2024-04-08T18:17:20Z"), 25.29, -104.14),
                         69.8, 0.3);
  }

  void an_orbit_file_gives_the_passes_of_its_state() {
    SUNWARD_NEEDS_SHARED();
    const QTemporaryDir folder;
    const std::string file = folder.filePath("relay.oem").toStdString();
    const Mission by_state = on_ridge({new_orbiter()});
    const Mission by_file = on_ridge({{.orbiter = Orbiter{file}}});
    const auto write = [&](double from_days, double to_days) {
      write_atomically(file,
                       as_file(first_relay(), by_state.start.time + from_days * kSecondsPerDay,
                               by_state.start.time + to_days * kSecondsPerDay));
    };
    write(-1, 4);
    const Site from_file = load_site(by_file, {}, {});
    QVERIFY(from_file.warnings.empty());
    const Site from_state = load_site(by_state, {}, {});
    for (CellIndex cell = 0; cell < from_file.terrain->grid.cell_count(); cell += 50)
      QVERIFY(from_file.earth->gaps[cell] == from_state.earth->gaps[cell]);
    QCOMPARE(data_sets(by_file, {}).back().files, std::vector{std::filesystem::path(file)});
    write(-1, 1.5);
    SUNWARD_VERIFY_HAS(load_site(by_file, {}, {}, &from_file).warnings.at(0).message.c_str(),
                       "no position for 50 %");
    write(5, 6);
    SUNWARD_VERIFY_REFUSED(load_site(by_file, {}, {}), "no position during the mission");
  }

  void the_example_files_parse_and_are_refused_for_their_centre() {
    SUNWARD_NEEDS_SHARED();
    QCOMPARE(example("ccsds_g11.oem").size(), 2U);
    for (const char* name : {"ccsds_g11.oem", "ccsds_g12.oem", "ccsds_g13.oem"})
      SUNWARD_VERIFY_REFUSED(lunar_arcs(example(name)), "MARS BARYCENTER");
    SUNWARD_VERIFY_REFUSED(lunar_arcs(example("leo_60s.oem")), "\"Earth\"");
    const OrbitArc coarse = example("leo_60s.oem").at(0).arc;
    const OrbitArc fine = example("leo_10s.oem").at(0).arc;
    QVERIFY(fine.states.size() > 300);
    for (const OrbitState& state : fine.states)
      QVERIFY(apart_km(coarse.position_km(state.time).value(), state.position_km) < 0.5);
  }

  void a_bad_orbit_file_names_its_line() {
    const std::string good =
        read_text_file(source_folder() / "tests/fuzz/inputs/orbit/two_blocks.oem");
    const std::vector<OrbitArc> arcs = lunar_arcs(parse_orbit_file(good));
    SUNWARD_COMPARE_NEAR(arcs.at(0).from, parse_time("2029-08-30T12:00:00Z") - 69.184, 1e-3);
    QVERIFY(!arcs.at(1).position_km(parse_time("2029-08-30T13:00:05Z")));
    const auto with = [&](const char* from, const char* to) {
      return lunar_arcs(parse_orbit_file(QString(good.c_str()).replace(from, to).toStdString()));
    };
    SUNWARD_VERIFY_REFUSED(with("= ICRF", "= MOON_ME"), "line 3: REF_FRAME");
    SUNWARD_VERIFY_REFUSED(with("= TDB", "= MET"), "TIME_SYSTEM");
    SUNWARD_VERIFY_REFUSED(with("4902.8 0 0 0 1 0", "4902.8 0 0 0 1"), "line 11: a state");
    SUNWARD_VERIFY_REFUSED(with("4902.8 0 0", "4902800 0 0"), "must be in kilometres");
    SUNWARD_VERIFY_REFUSED(with("T12:01:00 ", "T11:01:00 "), "line 12: its time");
    SUNWARD_VERIFY_REFUSED(with("CCSDS_OEM", "<?xml"), "XML");
  }

  // From a stop's own tilt, and its heading from uphill.
  void pitch_and_roll_agree_with_curiositys_stops() {
    SUNWARD_NEEDS_SHARED();
    int stops = 0;
    for (const QStringList& row : rows_of("curiosity_drives.csv")) {
      if (row.last().trimmed() != "final") continue;
      const double roll_deg = std::abs(row[13].toDouble());
      const double slope = row[14].toDouble() * kRadiansPerDegree;
      const double pitch_deg = std::abs(row[12].toDouble());
      // The deck's normal, by the rover's own angles: pitch first, and then roll.
      const double heading_deg = std::atan2(std::tan(roll_deg * kRadiansPerDegree),
                                            std::sin(pitch_deg * kRadiansPerDegree)) /
                                 kRadiansPerDegree;
      const Tilt tilt = tilt_on({0, float(std::tan(slope))}, heading_deg);
      stops += int(std::abs(tilt.pitch_deg - pitch_deg) < 0.05 &&
                   std::abs(tilt.roll_deg - roll_deg) < 0.05);
    }
    // In four of the 538 rows, the tilt does not fit the row's own pitch and roll.
    QCOMPARE(stops, 534);
  }
};
SUNWARD_SUITE(RadioTest);

}  // namespace sunward::test

#include "radio_test.moc"
