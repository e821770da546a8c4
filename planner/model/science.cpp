#include "planner/model/science.h"

#include <fmt/core.h>

#include "planner/model/battery.h"
#include "planner/model/placement.h"

namespace sunward {

CellIndex cell_of(const Position& position, const Mission& mission, const Site& site,
                  const std::string& key) {
  const MapPoint point = site.terrain->projection.to_map(position);
  if (const auto cell = site.terrain->grid.cell_at(point)) return *cell;
  throw InputError(mission.file.string(), key,
                   fmt::format("[{:.0f}, {:.0f}] is outside the planning region, site.bounds_m",
                               point.x_m, point.y_m));
}

Itinerary itinerary_of(const Mission& mission, const Site& site) {
  Itinerary itinerary;
  for (int index = 0; index < std::ssize(mission.waypoints); ++index) {
    const Waypoint& waypoint = mission.waypoints[index];
    if (waypoint.done) continue;
    const std::string key = fmt::format("waypoints[{}].at", index);
    std::vector<CellIndex> cells = waypoint.at
                                       ? std::vector{cell_of(*waypoint.at, mission, site, key)}
                                       : waypoint_cells(waypoint, site);
    if (waypoint.via) {
      itinerary.push_back({.name = waypoint.name,
                           .cells = std::move(cells),
                           .earliest = -kInfinity,
                           .latest = mission.end_time,
                           .value = 0,
                           .is_optional = waypoint.optional,
                           .is_via = true,
                           .index = index});
      continue;
    }
    itinerary.push_back({.name = waypoint.name,
                         .cells = std::move(cells),
                         .duration_s = waypoint.duration_s,
                         .energy_wh = waypoint.energy_wh * (1 + mission.margins.power_draw),
                         .earliest = waypoint.earliest.value_or(-kInfinity),
                         .latest = std::min(waypoint.latest.value_or(kInfinity), mission.end_time),
                         .needs_sun = waypoint.needs_sun,
                         .needs_earth = waypoint.needs_earth,
                         .value = waypoint.value,
                         .is_optional = waypoint.optional,
                         .index = index});
  }
  return itinerary;
}

int end_of_choice(const Itinerary& itinerary, int waypoints_done) {
  const auto needed = std::find_if(itinerary.begin() + waypoints_done, itinerary.end(),
                                   [](const Science& science) { return !science.is_optional; });
  return int(needed - itinerary.begin()) + (needed == itinerary.end() ? 0 : 1);
}

}  // namespace sunward
