#include <cmath>

#include "planner/graph/route.h"
#include "tests/support/suite.h"
#include "tests/support/toy_engine.h"

namespace sunward::test {

/// Small cases worked out by hand.
class WorldTest : public QObject {
  Q_OBJECT

  static constexpr int kNorth = 0;
  static constexpr int kEast = 2;
  static constexpr int kSouthEast = 3;
  static constexpr int kWest = 6;

  static World world_of(const ToyMission& toy) { return {toy.mission, toy.site()}; }
  static RoverState at(const ToyMission& toy, CellIndex cell, double hours, double energy_wh) {
    return {cell, toy.hour(hours), energy_wh};
  }

 private slots:
  void a_drive_takes_each_cells_light_for_its_half() {
    ToyMission toy = flat_mission(2, 1, 10);
    toy.set_light(1, 0, 10, 1);
    const RoverState next = world_of(toy).after_drive(at(toy, 0, 0, 1000), kEast);
    QCOMPARE(next.time, toy.hour(1));
    SUNWARD_COMPARE_NEAR(next.energy_wh, 1000 - 100 + 150, 1e-9);
  }

  void a_later_sunrise_does_not_save_a_flat_battery() {
    ToyMission toy = flat_mission(1, 1, 20);
    toy.set_light(0, 8, 20, 1);
    const World world = world_of(toy);
    QVERIFY(world.is_lost(world.after_wait(at(toy, 0, 0, 899), toy.hour(12))));
    SUNWARD_COMPARE_NEAR(world.after_wait(at(toy, 0, 0, 900), toy.hour(12)).energy_wh, 1700, 1e-9);
  }

  void a_full_battery_spills_what_it_cannot_hold() {
    ToyMission toy = flat_mission(1, 1, 20);
    toy.set_light(0, 0, 4, 1);
    SUNWARD_COMPARE_NEAR(world_of(toy).after_wait(at(toy, 0, 0, 2000), toy.hour(7)).energy_wh, 1800,
                         1e-9);
  }

  void no_diagonal_passes_between_two_blocked_cells() {
    ToyMission toy = flat_mission(2, 2, 10);
    toy.terrain.slope_deg[1] = 20.1F;
    QVERIFY(world_of(toy).can_drive(0, toy.hour(0), kSouthEast));
    const MapPoint c = toy.centre(0, 1);
    toy.mission.keep_out = {{.area = {MapPoint{c.x_m - 9, c.y_m - 9},
                                      MapPoint{c.x_m + 9, c.y_m - 9}, MapPoint{c.x_m, c.y_m + 9}}}};
    QVERIFY(!world_of(toy).can_drive(0, toy.hour(0), kSouthEast));
    QVERIFY(!world_of(toy).can_drive(0, toy.hour(0), kNorth));
  }

  void a_haven_must_carry_the_rover_through_the_night() {
    ToyMission toy = flat_mission(1, 1, 4);
    toy.mission.rover.hibernate_w = 50;
    toy.mission.havens[0].by = toy.hour(14);
    toy.mission.havens[0].energy_wh = 900;
    toy.set_light(0, 12, 14, 1);
    // The last two hours give 900 Wh, so only the ten dark hours before them count.
    SUNWARD_COMPARE_NEAR(world_of(toy).safe_energy_wh(0, toy.hour(2)), 100 + 500, 1e-9);
    QCOMPARE(world_of(toy).safe_energy_wh(0, toy.hour(4.1)), kInfinity);
    SUNWARD_COMPARE_NEAR(
        hibernation_charge_layer(toy.mission, toy.site(), toy.hour(2), toy.hour(12), 900)[0], 1400,
        1e-3);
    toy.mission.havens[0].by = toy.hour(1);
    QCOMPARE(world_of(toy).safe_energy_wh(0, toy.hour(2)), kInfinity);
  }

  void science_waits_for_its_window_its_sun_and_its_link() {
    ToyMission toy = flat_mission(1, 1, 20);
    toy.set_light(0, 3, 4, 1);
    toy.set_light(0, 6, 20, 0.3);
    toy.mission.link = LinkSpec{.outages = {{toy.hour(7), toy.hour(7.5)}}};
    toy.earth_in_view[9] = 0;
    const World world = world_of(toy);
    Science science{
        .cells = {0}, .duration_s = 7200, .earliest = toy.hour(1), .latest = toy.hour(12)};
    QCOMPARE(world.next_science_time(science, toy.hour(0)), toy.hour(1));
    science.needs_sun = true;
    QCOMPARE(world.next_science_time(science, toy.hour(0)), toy.hour(6));
    science.needs_earth = true;
    QCOMPARE(world.next_science_time(science, toy.hour(0)), toy.hour(10));
    QCOMPARE(world.next_science_time(science, toy.hour(10.1)), kInfinity);
  }

  void a_drive_needs_the_link_in_each_cell_for_its_half() {
    ToyMission toy = flat_mission(2, 1, 10, 1800);
    toy.mission.rover.drive_needs_earth = true;
    toy.earth_in_view[1] = 0;  // The second cell, in the first half hour.
    QVERIFY(world_of(toy).can_drive(0, toy.hour(0), kEast));
    QVERIFY(!world_of(toy).can_drive(1, toy.hour(0), kWest));
  }

  void kinds_of_fault_compete() {
    ToyMission toy = flat_mission(2, 1, 10);
    toy.terrain.slope_deg = {0, 10};
    toy.mission.faults = {{"Stall", 1800, 3600, 50},
                          {.name = "Rollover", .mean_distance_m = 3600, .fatal = true}};
    toy.mission.faults[0].rate_factor_by_slope = {{0, 1}, {20, 3}};
    toy.rasters.fault_rate_factor = {{}, {1, 4}};
    const World world = world_of(toy);
    const DriveOdds east(world, 0, kEast);
    // Exposures over each half of 180 m: 0.1 + 0.05, then 0.2 + 0.2.
    const double first = 1 - std::exp(-0.15);
    const double second = std::exp(-0.15) * (1 - std::exp(-0.4));
    SUNWARD_COMPARE_NEAR(east.nominal, std::exp(-0.55), 1e-12);
    SUNWARD_COMPARE_NEAR(east.halted[0][0], first * 2 / 3, 1e-12);
    SUNWARD_COMPARE_NEAR(east.halted[1][0], second / 2, 1e-12);
    SUNWARD_COMPARE_NEAR(east.fatal, first / 3 + second / 2, 1e-12);
  }

  void slope_and_ground_set_speed_and_power() {
    ToyMission toy = flat_mission(2, 1, 10);
    toy.terrain.elevation_m[1] = 105;  // 360, 105, 375: a right triangle, at 16.26°.
    toy.mission.rover.speed_factor_by_slope = {{0, 1}, {10, 0.5}};
    toy.mission.rover.power_factor_by_slope = {{-10, 0.5}, {10, 2}};
    toy.rasters.speed_factor = {1, 0.5};
    const World world = world_of(toy);
    const RoverState up = world.after_drive(at(toy, 0, 0, 2000), kEast);
    SUNWARD_COMPARE_NEAR(up.time - toy.hour(0), 3750 + 7500, 1e-6);
    SUNWARD_COMPARE_NEAR(up.energy_wh, 2000 - 400 * 3.125, 1e-6);
    const RoverState down = world.after_drive(at(toy, 1, 0, 2000), kWest);
    SUNWARD_COMPARE_NEAR(down.energy_wh, 2000 - 100 * 1.5625, 1e-6);
  }

  void vertical_faces_depend_on_the_heading_unless_parked() {
    ToyMission toy = flat_mission(2, 1, 10);
    toy.set_all_light(1);
    toy.light.sun[0] = {.map_azimuth_deg = 90, .elevation_deg = 0};
    toy.mission.rover.panel_mount = PanelMount::vertical;
    toy.mission.rover.panel_faces_deg = {90, 180, 270};
    const World world = world_of(toy);
    // The Moon's curve tilts each cell, half a cell from the middle.
    const double lit_w =
        500 * std::cos(middle_side_m(world.site().terrain->grid) / 2 / kMoonRadiusM);
    SUNWARD_COMPARE_NEAR(world.after_drive(at(toy, 0, 0, 1000), kEast).energy_wh, 800, 1e-9);
    SUNWARD_COMPARE_NEAR(world.after_drive(at(toy, 1, 0, 1000), kWest).energy_wh, 800 + lit_w,
                         1e-9);
    SUNWARD_COMPARE_NEAR(world.after_wait(at(toy, 0, 0, 1000), toy.hour(1)).energy_wh,
                         900 + lit_w * std::sqrt(2), 1e-9);
  }

  void a_horizontal_panel_distance_losses_and_heater() {
    ToyMission toy = flat_mission(1, 1, 10);
    toy.set_light(0, 0, 1, 1);
    toy.light.sun[0].elevation_deg = 30;
    toy.light.sun_distance_au[0] = 0.5;
    toy.mission.site.true_sun_distance = true;
    toy.mission.rover.panel_mount = PanelMount::horizontal;
    toy.mission.rover.charge_efficiency = 0.9;
    toy.mission.rover.heater_w = 25;
    const double lit_hour_wh = 0.9 * (500 * 1361.0 / 1367 * 4 * 0.5 - 100);
    SUNWARD_COMPARE_NEAR(world_of(toy).after_wait(at(toy, 0, 0, 1000), toy.hour(2)).energy_wh,
                         1000 + lit_hour_wh - 125, 1e-9);
  }

  void misplaced_things_are_named() {
    ToyMission toy = flat_mission(3, 1, 10);
    toy.terrain.slope_deg[0] = 25;
    toy.mission.waypoints = {{.at = MapPoint{0, 0}}};
    toy.mission.havens[0].energy_wh = 5000;
    const std::vector<Problem> problems = placement_problems(toy.mission, toy.site());
    QCOMPARE(problems.size(), 3U);
    QVERIFY(problems[0].key == "start.at" &&
            problems[0].message.find("25.0°") != std::string::npos);
    QVERIFY(problems[1].key == "waypoints[0].at" && problems[1].severity == Severity::error);
    QVERIFY(problems[2].key == "havens[0]" && problems[2].severity == Severity::warning);
  }
};

SUNWARD_SUITE(WorldTest);

}  // namespace sunward::test

#include "world_test.moc"
