#include "planner/mission/new_entries.h"

#include <algorithm>

#include "planner/mission/success.h"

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

void add_link_path(Mission& mission, LinkPath path) {
  std::vector<LinkPath>& paths = (mission.link ? *mission.link : mission.link.emplace()).via;
  if (paths.empty() && !path.earth) paths.push_back({.name = "Straight to Earth", .earth = true});
  paths.push_back(std::move(path));
}

LinkPath new_lander(const Position& at) {
  return {.name = "Lander", .lander = at, .height_m = 4};
}

// SV-1 of the LCRNS reference constellation 3.1 (NASA, NTRS 20250002698).
LinkPath new_orbiter() {
  constexpr UnixTime kFirstOfMarch2027 = 1803859200;
  return {.name = "Relay",
          .orbiter = Orbiter{.time = kFirstOfMarch2027,
                             .position_km = {-198.931445, 386.023132, 3458.355412},
                             .velocity_km_s = {-1.539867, 0.022243, -0.091059}}};
}

void add_criterion(Mission& mission) {
  Criterion criterion{mission.success.empty()
                          ? "Success"
                          : "Success " + std::to_string(mission.success.size() + 1)};
  for (int index = 0; index < std::ssize(mission.waypoints); ++index) {
    Waypoint& waypoint = mission.waypoints[index];
    if (waypoint.via) continue;
    if (waypoints_named(mission, waypoint.name).size() != 1) {
      waypoint.name = (waypoint.name.empty() ? "Waypoint" : waypoint.name) + ' ' +
                      std::to_string(waypoint_number(mission, index));
    }
    criterion.of.push_back(waypoint.name);
  }
  mission.success.push_back(std::move(criterion));
}

FaultKind new_fault(const Mission& mission) {
  return {.name = unused_name(mission.faults, "Fault"),
          .mean_distance_m = 5000,
          .recovery_s = 10 * kSecondsPerHour,
          .power_w = mission.rover.wait_w};
}

}  // namespace sunward
