#include "planner/mission/mission.h"

#include <algorithm>
#include <cmath>

#include "planner/mission/mission_keys.h"

namespace sunward {

UnixTime haven_date(const Haven& haven, const Mission& mission) {
  return haven.by.value_or(mission.end_time + kLunarDayS);
}

UnixTime last_time(const Mission& mission) {
  UnixTime last = mission.end_time;
  for (const Haven& haven : mission.havens) last = std::max(last, haven_date(haven, mission));
  return last;
}

Start outset_of(const Mission& mission) {
  const std::optional<Present>& present = mission.present;
  return present ? Start{present->at, present->time, present->energy_wh} : mission.start;
}

int science_count(const Mission& mission) {
  return int(std::ranges::count(mission.waypoints, false, &Waypoint::via));
}

int waypoint_number(const Mission& mission, int index) {
  const auto first = mission.waypoints.begin();
  if (mission.waypoints.at(index).via) return 0;
  return 1 + int(std::ranges::count(first, first + index, false, &Waypoint::via));
}

bool uses_earth(const Mission& mission) {
  return mission.link || mission.rover.drive_needs_earth ||
         std::ranges::any_of(mission.faults, &FaultKind::needs_link) ||
         std::any_of(mission.waypoints.begin(), mission.waypoints.end(),
                     [](const Waypoint& waypoint) { return waypoint.needs_earth; });
}

Mission with_loads_scaled(Mission mission, double factor) {
  walk_keys(mission, "", {}, [&](const std::string& /*path*/, const Key& key, auto& value) {
    if constexpr (std::is_same_v<decltype(value), double&>) {
      if (key.value.is_load) value *= factor;
    }
    return true;
  });
  return mission;
}

Mission worst_case(Mission mission) {
  const Margins margins = mission.margins;
  mission.rover.panel_area_m2 *= 1 - margins.solar_power;
  mission.rover.speed_m_s *= 1 - margins.speed;
  return with_loads_scaled(as_stated(std::move(mission)), 1 + margins.power_draw);
}

Mission as_stated(Mission mission) {
  mission.margins = {};
  return mission;
}

Mission with_modest_margins(Mission mission) {
  constexpr double kShare = 0.05;
  constexpr double kHorizonDeg = 0.05;
  Margins& margins = mission.margins;
  for (double* share : {&margins.power_draw, &margins.solar_power, &margins.speed}) {
    *share = std::max(*share, kShare);
  }
  if (mission.site.illumination.index.empty()) {
    margins.horizon_deg = std::max(margins.horizon_deg, kHorizonDeg);
  }
  return mission;
}

double value_at(const SlopeTable& table, double slope_deg, double if_empty) {
  if (table.empty()) return if_empty;
  const auto above = std::find_if(table.begin(), table.end(),
                                  [&](const SlopeRow& row) { return row.slope_deg > slope_deg; });
  if (above == table.begin()) return table.front().value;
  if (above == table.end()) return table.back().value;
  const SlopeRow& below = *(above - 1);
  return std::lerp(below.value, above->value,
                   (slope_deg - below.slope_deg) / (above->slope_deg - below.slope_deg));
}

}  // namespace sunward
