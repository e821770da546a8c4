#include "app/document/rover_presets.h"

#include <QDir>
#include <algorithm>
#include <cmath>

#include "planner/core/user_folders.h"
#include "planner/gis/output_guard.h"
#include "planner/mission/mission_file.h"
#include "planner/mission/new_entries.h"
#include "planner/site/practice.h"
#include "widgets/dialogs/file_prompts.h"

namespace sunward {
namespace {

// Each preset is a mission file, of which only the name, the rover, the faults, the margins and
// the radio count.
QDir preset_folder() {
  return {to_text(user_data_folder() / "rovers")};
}

// The two rovers of Lamarre, Malhotra and Kelly (2024). Their sleep is assumed.
std::vector<RoverPreset> published_presets() {
  const Rover medium{.panel_area_m2 = 1.5,
                     .panel_efficiency = 0.3,
                     .speed_m_s = 0.05,
                     .max_slope_deg = 20,
                     .battery_wh = 7000,
                     .reserve_wh = 500,
                     .drive_w = 110,
                     .wait_w = 80,
                     .hibernate_w = 30,
                     .sleep = Sleep()};
  Rover large = medium;
  large.speed_m_s = 0.1;
  large.battery_wh = 30000;
  large.drive_w = 300;
  large.wait_w = 40;
  const auto faults = [](double power_w) {
    return std::vector<FaultKind>{{"Drive fault", 5000, 10 * kSecondsPerHour, power_w}};
  };
  return {{"Medium: 7 kWh, 5 cm/s", medium, faults(80)},
          {"Large: 30 kWh, 10 cm/s", large, faults(50)}};
}

// JPL's deep-space craft, by Imken et al. (2018). They are no rovers.
FaultKind safe_mode(double power_w) {
  return {.name = "Safe mode",
          .recovery_s = 43 * kSecondsPerHour,
          .power_w = power_w,
          .mean_time_s = 245 * kSecondsPerDay,
          .recovery_p90_s = 122 * kSecondsPerHour};
}

// docs/hazards.md gives the source of each figure of these two, or marks it as assumed.
RoverPreset viper_like_preset() {
  const Rover rover{.panel_area_m2 = 0.78,
                    .panel_efficiency = 0.3,
                    .speed_m_s = 0.01,
                    .max_slope_deg = 15,
                    .battery_wh = 5420,
                    .reserve_wh = 420,
                    .drive_w = 220,
                    .wait_w = 140,
                    .hibernate_w = 60,
                    .panel_mount = PanelMount::vertical,
                    .panel_faces_deg = {90, 180, 270},
                    .charge_efficiency = 0.92,
                    .heater_w = 40,
                    .speed_factor_by_slope = {{-15, 0.4}, {0, 1}, {15, 0.25}},
                    .power_factor_by_slope = {{-15, 0.85}, {0, 1}, {15, 1.4}},
                    .drive_needs_earth = true,
                    .sleep = Sleep()};
  FaultKind stuck{"Wheel stuck in soft ground", 25'000, 16 * kSecondsPerHour, 160};
  stuck.rate_factor_by_slope = {{5, 1}, {15, 3}};
  return {.name = "VIPER-like, partly assumed",
          .rover = rover,
          .faults = {{"Drive fault", 4000, 4 * kSecondsPerHour, 120}, stuck, safe_mode(60)},
          .link = LinkSpec{.elevation_margin_deg = 2, .haven_in_blackouts_s = 6 * kSecondsPerHour}};
}

RoverPreset lander_rover_preset() {
  const Rover rover{.panel_area_m2 = 0.25,
                    .panel_efficiency = 0.28,
                    .speed_m_s = 0.03,
                    .max_slope_deg = 20,
                    .battery_wh = 300,
                    .reserve_wh = 30,
                    .drive_w = 55,
                    .wait_w = 20,
                    .hibernate_w = 5,
                    .panel_mount = PanelMount::vertical,
                    .panel_faces_deg = {90, 270},
                    .charge_efficiency = 0.92,
                    .heater_w = 10,
                    .drive_needs_earth = true,
                    .max_pitch_deg = 15,
                    .max_roll_deg = 15};
  return {.name = "Small, through its lander, mostly assumed",
          .rover = rover,
          .faults = {{.name = "Drive fault",
                      .mean_distance_m = 1000,
                      .recovery_s = 1800,
                      .power_w = 20,
                      .recovery_p90_s = 5400,
                      .needs_link = true}},
          .link = LinkSpec{.antenna_height_m = 0.6},
          .talks_through_lander = true};
}

}  // namespace

std::vector<RoverPreset> rover_presets() {
  std::vector<RoverPreset> presets = published_presets();
  presets.push_back(viper_like_preset());
  presets.push_back(lander_rover_preset());
  for (const QFileInfo& file : preset_folder().entryInfoList({"*.json"}, QDir::Files, QDir::Name)) {
    try {
      const Mission mission = load_mission(to_path(file.filePath())).mission;
      presets.push_back({QString::fromStdString(mission.name), mission.rover, mission.faults});
      if (mission.margins.any()) presets.back().margins = mission.margins;
      presets.back().link = mission.link;
    } catch (const InputError& error) {
      qWarning("A rover preset was left out: %s", error.what());
    }
  }
  return presets;
}

bool save_rover_preset(const QString& name, const Mission& mission,
                       const std::function<bool()>& may_replace) {
  const QString file = preset_folder().filePath(name.toUtf8().toPercentEncoding(" ") + ".json");
  const bool exists = QFileInfo::exists(file);
  if (exists && !may_replace()) return false;
  RoverPreset preset{name, mission.rover, mission.faults, mission.margins, mission.link};
  // A raster belongs to a site, not to a rover.
  for (FaultKind& fault : preset.faults) fault.rate_raster.clear();
  Mission holder = practice_mission();
  holder.name = name.toStdString();
  holder.notes = "A rover preset: only the rover, the faults, the margins and the radio are used.";
  use_preset(holder, preset);
  preset_folder().mkpath(".");
  save_guarded(holder, to_path(file), {exists}, {});
  return true;
}

void use_preset(Mission& mission, const RoverPreset& preset) {
  const Rover& rover = preset.rover;
  const double share = mission.start.energy_wh / mission.rover.battery_wh;
  mission.start.energy_wh =
      std::clamp(std::round(share * rover.battery_wh), rover.reserve_wh, rover.battery_wh);
  mission.rover = rover;
  mission.faults = preset.faults;
  mission.margins = preset.margins;
  if (!mission.site.illumination.index.empty()) mission.margins.horizon_deg = 0;
  if (mission.link) mission.link->haven_in_blackouts_s.reset();
  if (!preset.link) return;
  LinkSpec& link = mission.link ? *mission.link : mission.link.emplace();
  link.antenna_height_m = preset.link->antenna_height_m;
  link.elevation_margin_deg = preset.link->elevation_margin_deg;
  link.haven_in_blackouts_s = preset.link->haven_in_blackouts_s;
  const auto is_lander = [](const LinkPath& path) { return path.lander.has_value(); };
  if (preset.talks_through_lander && std::ranges::none_of(link.via, is_lander))
    link.via = {new_lander(mission.start.at)};
}

}  // namespace sunward
