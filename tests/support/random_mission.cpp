#include "tests/support/random_mission.h"

#include <gdal_priv.h>

#include <cmath>
#include <fstream>

#include "planner/core/chance.h"

namespace sunward::test {
namespace {

void write_toy_raster(const std::filesystem::path& file, const Terrain& terrain,
                      std::vector<float> values) {
  GDALAllRegister();
  const GridGeometry& grid = terrain.grid;
  const GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
      file.c_str(), grid.columns, grid.rows, 1, GDT_Float32, nullptr));
  std::array<double, 6> transform{grid.x_min_m, grid.cell_m, 0, grid.y_max_m, 0, -grid.cell_m};
  dataset->SetGeoTransform(transform.data());
  dataset->SetProjection(terrain.projection.wkt().c_str());
  if (dataset->GetRasterBand(1)->RasterIO(GF_Write, 0, 0, grid.columns, grid.rows, values.data(),
                                          grid.columns, grid.rows, GDT_Float32, 0, 0) != CE_None) {
    throw std::runtime_error("cannot write " + file.string());
  }
}

class MissionDice {
 public:
  MissionDice(std::uint64_t seed, const RandomOptions& options)
      : chance_(seed, 7), options_(options) {}

  ToyMission roll() {
    const int columns = whole(4, 7) * options_.spacing;
    const int rows = whole(3, 5) * options_.spacing;
    toy_ = flat_mission(columns, rows, whole(24, 40), options_.flickers ? 700 : 3600);
    roll_ground();
    roll_light();
    roll_rover();
    roll_places();
    if (options_.real_rover) roll_real_rover();
    if (options_.sleeps) toy_.mission.rover.sleep = Sleep{between(300, 5000), between(0, 120)};
    if (options_.spacing > 1) spread_nodes();
    if (options_.hazards) roll_hazards();
    return toy_;
  }

 private:
  double between(double low, double high) { return std::lerp(low, high, chance_.uniform()); }
  int whole(int low, int high) { return int(between(low, high + 1)); }
  bool maybe(double p = 0.5) { return chance_.uniform() < p; }
  int cell_count() const { return toy_.terrain.grid.cell_count(); }

  MapPoint open_place() {
    const CellIndex cell = whole(0, cell_count() - 1);
    toy_.terrain.slope_deg[cell] = std::min(toy_.terrain.slope_deg[cell], 15.0F);
    return toy_.terrain.grid.centre(cell);
  }

  void spread_nodes() {
    Mission& mission = toy_.mission;
    mission.planner.node_spacing_m = options_.spacing * toy_.terrain.grid.cell_m;
    mission.rover.speed_m_s *= options_.spacing;
    for (FaultKind& fault : mission.faults) fault.mean_distance_m *= options_.spacing;
  }

  void roll_ground() {
    for (CellIndex cell = 0; cell < cell_count(); ++cell) {
      toy_.terrain.elevation_m[cell] = float(between(0, 70));
      toy_.terrain.slope_deg[cell] = float(between(0, 23));
    }
  }

  void roll_light() {
    const double period_h = between(10, 40);
    const double tilt = between(-1, 1);
    for (CellIndex cell = 0; cell < cell_count(); ++cell) {
      const bool is_cold_trap = maybe(0.25);
      const double phase =
          (0.7 * toy_.terrain.grid.column_of(cell) + tilt * toy_.terrain.grid.row_of(cell)) /
          options_.spacing;
      for (int sample = 0; sample < toy_.light.sample_count(); ++sample) {
        const double hours = (toy_.light.times[sample] - toy_.hour(0)) / kSecondsPerHour;
        double fraction =
            std::clamp(0.7 + 2 * std::sin(phase + 6.283 * hours / period_h), 0.0, 1.0);
        if (options_.flickers) fraction = maybe(0.45) ? 1 : 0;
        toy_.sunlight[sample * cell_count() + cell] =
            is_cold_trap ? 0 : std::uint16_t(fraction * Light::kWholeDisk);
      }
    }
  }

  void roll_rover() {
    Mission& mission = toy_.mission;
    mission.rover.speed_m_s = between(0.08, 0.14);
    mission.rover.battery_wh = between(900, 2500);
    mission.rover.drive_w = between(120, 260);
    mission.rover.wait_w = between(40, 110);
    mission.rover.hibernate_w = between(5, 35);
    mission.start.energy_wh =
        std::lerp(mission.rover.reserve_wh, mission.rover.battery_wh, between(0.15, 1));
    mission.faults = {
        {.name = "Stall",
         .mean_distance_m = options_.short_faults ? between(300, 900) : between(2000, 9000),
         .recovery_s = options_.short_faults ? between(500, 4000) : between(9000, 25000),
         .power_w = between(40, 130)}};
    mission.planner.risk_bound = between(0.02, 0.15);
    mission.planner.wait_s = maybe() ? 1800 : between(900, 3000);
    // Also steps that are longer than a drive, and energy steps too fine to hide an error in time.
    mission.planner.time_step_s = maybe(0.7) ? std::optional(between(900, 5000)) : std::nullopt;
    mission.planner.energy_step_wh = maybe() ? between(5, 20) : between(20, 160);
  }

  void roll_places() {
    Mission& mission = toy_.mission;
    mission.start.at = open_place();
    for (int i = 0; i < options_.waypoints; ++i) {
      Waypoint waypoint{.name = "Target " + std::to_string(i + 1),
                        .at = open_place(),
                        .duration_s = between(1000, 7000),
                        .energy_wh = between(50, 600),
                        .needs_sun = maybe(0.15)};
      if (maybe(0.25)) waypoint.earliest = toy_.hour(between(0, 12));
      if (maybe(0.25)) waypoint.latest = toy_.hour(between(15, 24));
      mission.waypoints.push_back(waypoint);
    }
    mission.havens.clear();
    for (int i = whole(1, 2); i > 0; --i) {
      Haven haven{.name = "Haven", .at = open_place(), .energy_wh = between(100, 600)};
      haven.by = mission.end_time + (maybe() ? between(-8, 10) * kSecondsPerHour : 0);
      mission.havens.push_back(haven);
    }
  }

  Layer<float> random_layer(double low, double high) {
    Layer<float> layer(cell_count());
    for (float& value : layer) value = float(between(low, high));
    return layer;
  }

  void roll_real_rover() {
    Mission& mission = toy_.mission;
    Rover& rover = mission.rover;
    if (maybe()) rover.speed_factor_by_slope = {{-10, 1.1}, {0, 1}, {10, 0.6}};
    if (maybe()) rover.power_factor_by_slope = {{-10, 0.7}, {10, 1.5}};
    if (maybe()) toy_.rasters.speed_factor = random_layer(0.6, 1.2);
    if (maybe()) rover.charge_efficiency = between(0.7, 1);
    if (maybe()) rover.heater_w = between(5, 30);
    mission.site.true_sun_distance = maybe();
    if (maybe()) {
      rover.panel_mount = PanelMount::vertical;
      rover.panel_faces_deg = {90, 180, 270};
    } else if (maybe()) {
      rover.panel_mount = PanelMount::horizontal;
      rover.panel_area_m2 *= 20;
    }
    if (maybe())
      mission.faults.push_back(
          {"Reset", between(1000, 4000), between(500, 3000), between(30, 200)});
    if (maybe())
      mission.faults.push_back({.name = "Rollover", .mean_distance_m = 4e5, .fatal = true});
    if (maybe()) mission.faults[0].rate_factor_by_slope = {{0, 0.5}, {20, 2}};
    toy_.rasters.fault_rate_factor.resize(mission.faults.size());
    if (maybe()) toy_.rasters.fault_rate_factor.back() = random_layer(0, 2);
    if (maybe()) roll_link();
  }

  void roll_link() {
    Mission& mission = toy_.mission;
    const UnixTime outage = toy_.hour(between(0, 15));
    mission.link = LinkSpec{.outages = {{outage, outage + between(600, 9000)}}};
    mission.rover.drive_needs_earth = maybe(0.8);
    for (Waypoint& waypoint : mission.waypoints) waypoint.needs_earth = maybe();
    for (std::uint16_t& in_view : toy_.earth_in_view)
      in_view = maybe(options_.flickers ? 0.97 : 0.9) ? PackedMaps::kWhole : 0;
  }

  void roll_hazards() {
    Mission& mission = toy_.mission;
    if (!mission.link) roll_link();
    if (maybe(0.8)) {
      mission.faults.push_back({.name = "Safe mode",
                                .recovery_s = between(2000, 15000),
                                .power_w = between(20, 150),
                                .mean_time_s = between(3e4, 4e5)});
    }
    if (maybe())
      mission.faults.push_back(
          {.name = "Failure", .fatal = true, .mean_time_s = between(2e6, 9e6)});
    for (FaultKind& fault : mission.faults) {
      if (!fault.fatal && maybe(0.4)) fault.recovery_p90_s = fault.recovery_s * between(1.1, 3);
      fault.needs_link = !fault.fatal && maybe(0.3);
    }
    toy_.rasters.fault_rate_factor.resize(mission.faults.size());
    if (maybe()) mission.rover.steady_w = between(5, 40);
    if (maybe()) mission.link->outages[0].every_s = between(25000, 50000);
    if (maybe(0.3)) mission.link->haven_in_blackouts_s = between(4000, 9000);
    for (CellIndex cell = 0; cell < cell_count(); ++cell)
      toy_.terrain.gradient.push_back({float(between(-0.2, 0.2)), float(between(-0.2, 0.2))});
    if (maybe()) mission.rover.max_pitch_deg = between(11, 15);
    if (maybe()) mission.rover.max_roll_deg = between(11, 15);
    mission.planner.risk_bound = between(0.05, 0.3);
  }

  Chance chance_;
  RandomOptions options_;
  ToyMission toy_;
};

}  // namespace

Site ToyMission::site() const {
  auto packed = std::make_shared<Light>(light);
  packed->visible = PackedMaps(light.cell_count, sunlight);
  EarthView earth{PackedMaps(light.cell_count, earth_in_view), light.sun};
  earth.gaps = gaps_in_view(earth.visible, light.cell_count, light.times);
  return {.terrain = std::make_shared<Terrain>(terrain),
          .light = packed,
          .rasters = std::make_shared<SiteRasters>(rasters),
          .earth = std::make_shared<EarthView>(earth),
          .true_sun_distance = mission.site.true_sun_distance};
}

MapPoint ToyMission::centre(int column, int row) const {
  return terrain.grid.centre(terrain.grid.index(column, row));
}

void ToyMission::set_light(CellIndex cell, double from_hour, double to_hour, double fraction) {
  for (int sample = 0; sample < light.sample_count(); ++sample) {
    if (light.times[sample] < hour(from_hour) || light.times[sample] >= hour(to_hour)) continue;
    sunlight[sample * light.cell_count + cell] =
        std::uint16_t(std::lround(fraction * Light::kWholeDisk));
  }
}

void ToyMission::set_all_light(double fraction) {
  for (CellIndex cell = 0; cell < light.cell_count; ++cell) set_light(cell, 0, 1e6, fraction);
}

Mission ToyMission::written_to(const std::filesystem::path& folder) const {
  std::filesystem::create_directories(folder / "maps");
  write_toy_raster(folder / "ground.tif", terrain, terrain.elevation_m);
  std::ofstream index(folder / "times.csv");
  index << "fname,unix_timestamp_s\n";
  for (int sample = 0; sample < light.sample_count(); ++sample) {
    std::vector<float> fractions(light.cell_count);
    for (CellIndex cell = 0; cell < light.cell_count; ++cell)
      fractions[cell] =
          float(sunlight[sample * light.cell_count + cell] / double(Light::kWholeDisk));
    const std::string name = std::to_string(sample) + ".tif";
    write_toy_raster(folder / "maps" / name, terrain, fractions);
    index << name << ',' << std::llround(light.times[sample]) << '\n';
  }
  Mission written = mission;
  written.file = folder / "mission.json";
  written.site.elevation = "ground.tif";
  written.site.illumination = {.index = "times.csv", .full_sun = 1, .between = Between::held};
  return written;
}

ToyMission flat_mission(int columns, int rows, int hours, double light_step_s) {
  constexpr UnixTime kStart = 1882787600;
  constexpr double kLightBeyondEndS = 12 * kSecondsPerHour;
  ToyMission toy;
  toy.terrain.grid = {
      .x_min_m = 36000, .y_max_m = 72000, .cell_m = 360, .columns = columns, .rows = rows};
  toy.terrain.elevation_m.assign(std::size_t(columns) * rows, 0);
  toy.terrain.slope_deg = toy.terrain.elevation_m;

  Mission& mission = toy.mission;
  mission.name = "Toy";
  mission.site.bounds_m = toy.terrain.grid.bounds();
  // Round figures: 500 W in the Sun, in maps that are each a step's light.
  mission.site.true_sun_distance = false;
  mission.site.illumination.between = Between::held;
  mission.site.open_sky = true;
  mission.rover = {.panel_area_m2 = 1,
                   .panel_efficiency = 500 / kSolarConstantWM2,
                   .speed_m_s = 0.1,
                   .max_slope_deg = 20,
                   .battery_wh = 2100,
                   .reserve_wh = 100,
                   .drive_w = 200,
                   .wait_w = 100};
  mission.start = {.at = toy.centre(0), .time = kStart, .energy_wh = 2100};
  mission.end_time = toy.hour(hours);
  mission.havens = {{.name = "Home",
                     .at = toy.centre(columns - 1, rows - 1),
                     .energy_wh = 100,
                     .by = mission.end_time}};
  mission.planner = {
      .risk_bound = 0.05, .wait_s = 3600, .time_step_s = 3600, .energy_step_wh = 100};

  Light& light = toy.light;
  light.cell_count = columns * rows;
  for (light.until = kStart; light.until <= mission.end_time + kLightBeyondEndS;
       light.until += light_step_s) {
    light.times.push_back(light.until);
    light.sun.push_back({.map_azimuth_deg = (light.until - kStart) / 400, .elevation_deg = 2});
  }
  light.sun_distance_au.assign(light.times.size(), 1.01);
  toy.sunlight.assign(light.times.size() * light.cell_count, 0);
  toy.earth_in_view.assign(toy.sunlight.size(), PackedMaps::kWhole);
  return toy;
}

ToyMission random_mission(std::uint64_t seed, const RandomOptions& options) {
  return MissionDice(seed, options).roll();
}

}  // namespace sunward::test
