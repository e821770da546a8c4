#include "planner/stage_keys.h"

namespace sunward {

WorldKey world_key(Mission mission, const Site& site) {
  mission.file.clear();
  mission.name.clear();
  mission.notes.clear();
  mission.waypoints.clear();
  mission.layers.clear();
  mission.figure = {};
  mission.start = {.time = mission.start.time};
  mission.planner = {};
  for (Haven& haven : mission.havens) haven.name.clear();
  for (FaultKind& fault : mission.faults) fault.name.clear();
  return {std::move(mission), site.terrain, site.light, site.rasters, site.earth, site.worst};
}

TableKey table_key(const std::shared_ptr<const World>& world, Resolution resolution) {
  resolution.time_class_s = resolution.energy_class_wh = 0;
  return {{world}, resolution};
}

PlanKey plan_key(const std::shared_ptr<const World>& world, const Mission& mission,
                 const RoverState& start) {
  PlanKey key{{world}, mission.waypoints, mission.planner, start};
  for (Waypoint& waypoint : key.waypoints) waypoint.name.clear();
  return key;
}

}  // namespace sunward
