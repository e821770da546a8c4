#include "planner/stage_keys.h"

namespace sunward {

WorldKey world_key(Mission mission, const Site& site) {
  mission.file.clear();
  mission.name.clear();
  mission.notes.clear();
  mission.waypoints.clear();
  mission.success.clear();
  mission.layers.clear();
  mission.figure = {};
  mission.present.reset();
  mission.own_route.clear();
  mission.locked.clear();
  std::erase_if(mission.keep_out, [](const KeepOut& keep_out) { return keep_out.soft; });
  mission.start = {.time = mission.start.time};
  mission.planner = {};
  for (Haven& haven : mission.havens) haven.name.clear();
  for (FaultKind& fault : mission.faults) fault.name.clear();
  if (mission.link) mission.link->via.clear();  // The site's view stands for them.
  return {std::move(mission), site.terrain, site.light, site.rasters, site.earth, site.worst};
}

TableKey table_key(const std::shared_ptr<const World>& world, Resolution resolution) {
  resolution.time_class_s = resolution.energy_class_wh = 0;
  return {{world}, resolution};
}

PlanKey plan_key(const std::shared_ptr<const World>& world, const Mission& mission,
                 const RoverState& start, PlanMethod method) {
  PlanKey key{{world}, mission.waypoints, mission.planner, start};
  for (Waypoint& waypoint : key.waypoints) waypoint.name.clear();
  if (method == PlanMethod::route) key.route = mission.own_route;
  if (method != PlanMethod::optimal) return key;
  key.route = mission.locked;
  if (mission.planner.stays_near_route) key.followed = mission.own_route;
  for (const KeepOut& keep_out : mission.keep_out) {
    if (keep_out.soft) key.avoided.push_back({.area = keep_out.area});
  }
  return key;
}

}  // namespace sunward
