#pragma once

#include "planner/mission/mission.h"

// The keys of a mission file, in the order in which they are saved. Reading, writing and the
// suggestions for a misspelt key all follow this one list: each `for_each_key` calls
// `key(name, member, need)`, with `is_time` as a fourth argument for times.
namespace sunward {

inline constexpr const char* kMissionFormatName = "sunward-mission";

enum class KeyNeed {
  required,
  shown,     ///< May be left out, but is always saved.
  optional,  ///< Saved unless it has its default.
};
inline constexpr bool kIsTime = true;

void for_each_key(const IlluminationSpec& spec, auto key) {
  using enum KeyNeed;
  key("index", &IlluminationSpec::index, optional);
  key("full_sun", &IlluminationSpec::full_sun, spec.index.empty() ? optional : shown);
  key("step_s", &IlluminationSpec::step_s, spec.index.empty() ? shown : optional);
  key("height_m", &IlluminationSpec::height_m, spec.index.empty() ? shown : optional);
}

void for_each_key(const SiteSpec& /*site*/, auto key) {
  using enum KeyNeed;
  key("elevation", &SiteSpec::elevation, required);
  key("horizon_elevation", &SiteSpec::horizon_elevation, optional);
  key("bounds_m", &SiteSpec::bounds_m, required);
  key("cell_m", &SiteSpec::cell_m, optional);
  key("illumination", &SiteSpec::illumination, shown);
  key("speed_raster", &SiteSpec::speed_raster, optional);
  key("true_sun_distance", &SiteSpec::true_sun_distance, optional);
}

void for_each_key(const Sleep& /*sleep*/, auto key) {
  key("wake_s", &Sleep::wake_s, KeyNeed::required);
  key("wake_wh", &Sleep::wake_wh, KeyNeed::required);
}

void for_each_key(const Rover& /*rover*/, auto key) {
  using enum KeyNeed;
  key("panel_area_m2", &Rover::panel_area_m2, required);
  key("panel_efficiency", &Rover::panel_efficiency, required);
  key("speed_m_s", &Rover::speed_m_s, required);
  key("max_slope_deg", &Rover::max_slope_deg, required);
  key("battery_wh", &Rover::battery_wh, required);
  key("reserve_wh", &Rover::reserve_wh, required);
  key("drive_w", &Rover::drive_w, required);
  key("wait_w", &Rover::wait_w, required);
  key("hibernate_w", &Rover::hibernate_w, required);
  key("sleep", &Rover::sleep, optional);
  key("panel_mount", &Rover::panel_mount, optional);
  key("panel_faces_deg", &Rover::panel_faces_deg, optional);
  key("charge_efficiency", &Rover::charge_efficiency, optional);
  key("heater_w", &Rover::heater_w, optional);
  key("speed_factor_by_slope", &Rover::speed_factor_by_slope, optional);
  key("power_factor_by_slope", &Rover::power_factor_by_slope, optional);
  key("drive_needs_earth", &Rover::drive_needs_earth, optional);
}

void for_each_key(const FaultKind& fault, auto key) {
  using enum KeyNeed;
  key("name", &FaultKind::name, optional);
  key("mean_distance_m", &FaultKind::mean_distance_m, required);
  key("fatal", &FaultKind::fatal, optional);
  key("recovery_s", &FaultKind::recovery_s, fault.fatal ? optional : required);
  key("power_w", &FaultKind::power_w, fault.fatal ? optional : required);
  key("rate_factor_by_slope", &FaultKind::rate_factor_by_slope, optional);
  key("rate_raster", &FaultKind::rate_raster, optional);
}

void for_each_key(const Outage& /*outage*/, auto key) {
  key("from", &Outage::from, KeyNeed::required, kIsTime);
  key("to", &Outage::to, KeyNeed::required, kIsTime);
}

void for_each_key(const LinkSpec& /*link*/, auto key) {
  key("antenna_height_m", &LinkSpec::antenna_height_m, KeyNeed::shown);
  key("elevation_margin_deg", &LinkSpec::elevation_margin_deg, KeyNeed::shown);
  key("outages", &LinkSpec::outages, KeyNeed::optional);
}

void for_each_key(const Start& /*start*/, auto key) {
  key("at", &Start::at, KeyNeed::required);
  key("time", &Start::time, KeyNeed::required, kIsTime);
  key("energy_wh", &Start::energy_wh, KeyNeed::required);
}

void for_each_key(const Waypoint& /*waypoint*/, auto key) {
  using enum KeyNeed;
  key("name", &Waypoint::name, optional);
  key("at", &Waypoint::at, required);
  key("duration_s", &Waypoint::duration_s, required);
  key("energy_wh", &Waypoint::energy_wh, required);
  key("earliest", &Waypoint::earliest, optional, kIsTime);
  key("latest", &Waypoint::latest, optional, kIsTime);
  key("needs_sun", &Waypoint::needs_sun, optional);
  key("needs_earth", &Waypoint::needs_earth, optional);
  key("value", &Waypoint::value, optional);
  key("pinned", &Waypoint::pinned, optional);
}

void for_each_key(const Haven& /*haven*/, auto key) {
  using enum KeyNeed;
  key("name", &Haven::name, optional);
  key("at", &Haven::at, optional);
  key("area", &Haven::area, optional);
  key("energy_wh", &Haven::energy_wh, required);
  key("by", &Haven::by, optional, kIsTime);
}

void for_each_key(const KeepOut& /*keep_out*/, auto key) {
  key("name", &KeepOut::name, KeyNeed::optional);
  key("area", &KeepOut::area, KeyNeed::optional);
  key("raster", &KeepOut::raster, KeyNeed::optional);
}

void for_each_key(const UserLayer& /*layer*/, auto key) {
  key("name", &UserLayer::name, KeyNeed::optional);
  key("file", &UserLayer::file, KeyNeed::required);
  key("opacity", &UserLayer::opacity, KeyNeed::shown);
}

void for_each_key(const PlannerSettings& /*settings*/, auto key) {
  using enum KeyNeed;
  key("risk_bound", &PlannerSettings::risk_bound, required);
  key("wait_s", &PlannerSettings::wait_s, required);
  key("node_spacing_m", &PlannerSettings::node_spacing_m, optional);
  key("time_step_s", &PlannerSettings::time_step_s, optional);
  key("energy_step_wh", &PlannerSettings::energy_step_wh, optional);
  key("time_class_s", &PlannerSettings::time_class_s, optional);
  key("energy_class_wh", &PlannerSettings::energy_class_wh, optional);
}

// `faults` is required: left out by mistake, it would make every risk zero.
void for_each_key(const Mission& /*mission*/, auto key) {
  using enum KeyNeed;
  key("name", &Mission::name, optional);
  key("notes", &Mission::notes, optional);
  key("site", &Mission::site, required);
  key("rover", &Mission::rover, required);
  key("faults", &Mission::faults, required);
  key("link", &Mission::link, optional);
  key("start", &Mission::start, required);
  key("end_time", &Mission::end_time, required, kIsTime);
  key("waypoints", &Mission::waypoints, shown);
  key("havens", &Mission::havens, shown);
  key("keep_out", &Mission::keep_out, optional);
  key("layers", &Mission::layers, optional);
  key("planner", &Mission::planner, required);
}

/// A part of the mission that is an object in the file.
template <typename Part>
concept HasKeys = requires(Part part) {
  part.unknown_keys;
};

/// In the order of `PanelMount`.
inline constexpr const char* kPanelMountNames[] = {"tracking", "horizontal", "vertical"};

}  // namespace sunward
