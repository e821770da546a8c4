#pragma once

#include <memory>
#include <vector>

#include "planner/core/memo.h"
#include "planner/solve/recovery_table.h"

// What each stage of the pipeline depends on. A stage is made again when its key changes.
namespace sunward {

struct WorldKey {
  Mission mission;  ///< Less what the world does not depend on; a new member counts until removed.
  std::shared_ptr<const Terrain> terrain;
  std::shared_ptr<const Light> light;
  std::shared_ptr<const SiteRasters> rasters;
  std::shared_ptr<const EarthView> earth;
  SiteVariant worst;
  bool operator==(const WorldKey&) const = default;
};

WorldKey world_key(Mission mission, const Site& site);

struct TableKey {
  SameObject<World> world;
  double time_step_s;
  double energy_step_wh;
  double wait_s;
  double node_spacing_m;
  double fault_tolerance;
  bool operator==(const TableKey&) const = default;
};

TableKey table_key(const std::shared_ptr<const World>& world, const Resolution& resolution);

struct PlanKey {
  SameObject<RecoveryTable> table;
  std::vector<Waypoint> waypoints;
  PlannerSettings settings;
  RoverState start;
  bool operator==(const PlanKey&) const = default;
};

}  // namespace sunward
