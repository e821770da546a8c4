#include "tests/support/terrain_mission.h"

#include <cmath>

#include "planner/core/chance.h"
#include "planner/mission/mission_file.h"
#include "planner/model/battery.h"
#include "planner/model/world.h"
#include "tests/support/folders.h"

namespace sunward::test {
namespace {

class TerrainDice {
 public:
  TerrainDice(std::uint64_t seed, double rows, double spread)
      : chance_(seed, 7), family_(seed % 3), rows_(rows), spread_(spread) {}

  Mission roll() {
    mission_.name = "Random";
    // A region that is dark, or cut up by slopes, makes no mission.
    do {
      roll_rover();
      roll_site();
    } while (!roll_places(load_site(mission_, {}, {})));
    return mission_;
  }

 private:
  double between(double low, double high) { return std::lerp(low, high, chance_.uniform()); }
  bool maybe(double chance) { return chance_.uniform() < chance; }
  bool is_fine() const { return family_ == 1; }

  void roll_rover() {
    Rover& rover = mission_.rover = {};
    rover.speed_m_s = family_ == 0 ? between(0.5, 2) : between(0.04, 0.15);
    rover.battery_wh = std::round(between(5000, is_fine() ? 8000 : 20000));
    rover.reserve_wh = 500;
    rover.panel_area_m2 = between(1, 2);
    rover.panel_efficiency = 0.3;
    rover.max_slope_deg = between(15, 22);
    rover.wait_w = between(40, 120);
    rover.hibernate_w = between(20, 40);
    rover.drive_w = rover.wait_w + between(30, 150) + 600 * rover.speed_m_s;
    if (maybe(0.3)) rover.speed_factor_by_slope = {{-15, 0.7}, {0, 1}, {15, 0.5}};
    if (maybe(0.3)) rover.heater_w = between(10, 40);
    if (maybe(0.25)) {
      rover.panel_mount = PanelMount::vertical;
      rover.panel_faces_deg = {90, 180, 270};
    }
    mission_.faults = {{"Halt", between(2000, 10000), between(2, 10) * 3600, between(50, 120)}};
    if (maybe(0.3)) mission_.faults.push_back({"Reset", between(800, 3000), 1800, rover.wait_w});
    mission_.planner = {.risk_bound = maybe(0.5) ? 0.02 : 0.05};
  }

  void roll_site() {
    constexpr UnixTime kSummerOf2029 = 1881000000;
    constexpr double kDaysFromSummerToSummer = 346.6;
    const double days = std::floor(between(0, 3)) * kDaysFromSummerToSummer + between(0, 80);
    mission_.start.time = kSummerOf2029 + std::round(days * 24) * kSecondsPerHour;
    const double span_s = std::round(family_ == 2 ? between(200, 400) : between(60, 110)) * 3600;
    mission_.end_time = mission_.start.time + span_s;

    SiteSpec& site = mission_.site = {};
    const double cell_m = is_fine() ? 20 : 240;
    const double times = span_s / (cell_m / mission_.rover.speed_m_s / 2);
    const double side_m = cell_m * std::round(std::sqrt(rows_ * between(1, spread_) / times));
    const double x_m =
        cell_m * std::round((is_fine() ? between(-13500, -10500) : between(-8e4, 8e4)) / cell_m);
    const double y_m =
        cell_m * std::round((is_fine() ? between(-14500, -11500) : between(-8e4, 8e4)) / cell_m);
    site.bounds_m = {x_m, y_m, x_m + side_m, y_m + side_m};
    site.cell_m = cell_m;
    site.elevation = is_fine() ? "connecting_ridge_10m.tif" : "south_pole_240m.tif";
    if (is_fine()) site.horizon_elevation = {"south_pole_240m.tif"};
    mission_.havens.clear();
  }

  bool roll_places(const Site& site) {
    const GridGeometry& grid = site.terrain->grid;
    const DriveMap drives(mission_, site);
    Layer<float> light = site.light->visible.sums();
    for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
      light[cell] = drives.is_open(cell) ? light[cell] + float(between(0, 1)) : 0;
    }
    const auto home = CellIndex(std::ranges::max_element(light) - light.begin());
    if (light[home] < 0.7 * site.light->sample_count()) return false;

    const int count = 3 + int(between(0, 3));
    const double leg_s = (mission_.end_time - mission_.start.time) / (count + 1) / 4;
    const Layer<double> home_s = drives.driving_time_s_to({home});
    std::vector<CellIndex> near;
    for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
      if (home_s[cell] <= leg_s) near.push_back(cell);
    }
    if (near.size() < 60) return false;

    const double usable_wh = mission_.rover.battery_wh - mission_.rover.reserve_wh;
    mission_.start.at = grid.centre(home);
    mission_.start.energy_wh = std::round(mission_.rover.battery_wh - between(0, 0.6) * usable_wh);
    mission_.havens = {{.at = grid.centre(home),
                        .energy_wh = 500 + between(0.1, 0.3) * usable_wh,
                        .by = mission_.end_time}};
    const auto any_near = [&] { return near[std::size_t(between(0, double(near.size())))]; };
    for (int i = 0; i < count; ++i) {
      // The darker of two, since science is mostly in the shadows.
      const CellIndex one = any_near();
      const CellIndex other = any_near();
      mission_.waypoints.push_back({.at = grid.centre(light[one] < light[other] ? one : other),
                                    .duration_s = 3600 * std::round(between(1, 3)),
                                    .energy_wh = std::round(between(0.1, 0.35) * usable_wh)});
    }
    return true;
  }

  Chance chance_;
  std::uint64_t family_;
  double rows_;
  double spread_;
  Mission mission_;
};

}  // namespace

Mission terrain_mission(std::uint64_t seed, double rows, double spread) {
  return TerrainDice(seed, rows, spread).roll();
}

Mission tight_mission(std::uint64_t seed, double rows) {
  Mission mission = terrain_mission(seed, rows, 3);
  Chance chance(seed, 99);
  const World world(mission, load_site(mission, {}, {}));
  double busy_s = 0;
  std::vector at{cell_of(mission.start.at, mission, world.site(), "start")};
  for (const Science& science : itinerary_of(mission, world.site())) {
    busy_s += science.least_of(*world.driving_times().from(at)) + science.duration_s;
    at = science.cells;
  }
  busy_s += (*world.driving_time_s_to_havens())[at[0]];
  FaultKind& fault = mission.faults[0];
  const double spare_s = std::lerp(1.2, 3.0, chance.uniform()) * fault.recovery_s;
  mission.end_time =
      std::min(mission.end_time, mission.start.time + std::round(1.3 * busy_s + spare_s));
  mission.havens[0].by = mission.end_time;
  fault.mean_distance_m =
      std::min(fault.mean_distance_m, std::round(0.4 * busy_s * mission.rover.speed_m_s));
  for (Waypoint& waypoint : mission.waypoints) {
    waypoint.optional = chance.uniform() < 0.3;
    waypoint.value = 1 + std::floor(3 * chance.uniform());
  }
  if (seed % 4 == 1) mission.rover.sleep = Sleep();
  return mission;
}

Mission hard_mission(const std::string& name, const std::vector<std::string>& settings) {
  const std::filesystem::path folder = source_folder() / "tests/planner/missions/hard";
  return load_mission(folder / (name + ".json"), settings).mission;
}

}  // namespace sunward::test
