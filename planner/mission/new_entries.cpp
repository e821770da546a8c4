#include "planner/mission/new_entries.h"

#include <algorithm>

namespace sunward {
namespace {

std::string unused_name(const auto& list, const std::string& stem) {
  for (std::size_t number = list.size() + 1;; ++number) {
    std::string name = stem + ' ' + std::to_string(number);
    const auto has_name = [&](const auto& entry) { return entry.name == name; };
    if (std::none_of(list.begin(), list.end(), has_name)) return name;
  }
}

}  // namespace

Waypoint new_waypoint(const Mission& mission, const Position& at) {
  const auto last = std::find_if(mission.waypoints.rbegin(), mission.waypoints.rend(),
                                 [](const Waypoint& one) { return !one.via; });
  const bool is_first = last == mission.waypoints.rend();
  return {.name = unused_name(mission.waypoints, "Target"),
          .at = at,
          .duration_s = is_first ? 2 * kSecondsPerHour : last->duration_s,
          .energy_wh = is_first ? 500 : last->energy_wh};
}

Waypoint new_waypoint(const Mission& mission, Area area) {
  Waypoint waypoint = new_waypoint(mission, Position());
  waypoint.at.reset();
  waypoint.area = std::move(area);
  return waypoint;
}

Haven new_haven(const Mission& mission) {
  Haven haven{.name = unused_name(mission.havens, "Haven"),
              .energy_wh = std::max(mission.rover.reserve_wh, mission.rover.battery_wh / 4)};
  if (!mission.havens.empty()) {
    haven.energy_wh = mission.havens.back().energy_wh;
    haven.by = mission.havens.back().by;
  }
  return haven;
}

KeepOut new_keep_out(const Mission& mission, bool is_soft) {
  return {.name = unused_name(mission.keep_out, is_soft ? "Area" : "Keep-out"), .soft = is_soft};
}

FaultKind new_fault(const Mission& mission) {
  return {.name = unused_name(mission.faults, "Fault"),
          .mean_distance_m = 5000,
          .recovery_s = 10 * kSecondsPerHour,
          .power_w = mission.rover.wait_w};
}

}  // namespace sunward
