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
  return {std::move(mission), site.terrain, site.light, site.rasters, site.earth, site.worst};
}

TableKey table_key(const std::shared_ptr<const World>& world, const Resolution& resolution) {
  return {{world},           resolution.time_step_s,    resolution.energy_step_wh,
          resolution.wait_s, resolution.node_spacing_m, resolution.fault_tolerance};
}

}  // namespace sunward
