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
  const bool is_first = mission.waypoints.empty();
  return {.name = unused_name(mission.waypoints, "Target"),
          .at = at,
          .duration_s = is_first ? 2 * kSecondsPerHour : mission.waypoints.back().duration_s,
          .energy_wh = is_first ? 500 : mission.waypoints.back().energy_wh};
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

KeepOut new_keep_out(const Mission& mission) {
  return {.name = unused_name(mission.keep_out, "Keep-out")};
}

FaultKind new_fault(const Mission& mission) {
  return {.name = unused_name(mission.faults, "Fault"),
          .mean_distance_m = 5000,
          .recovery_s = 10 * kSecondsPerHour,
          .power_w = mission.rover.wait_w};
}

}  // namespace sunward
