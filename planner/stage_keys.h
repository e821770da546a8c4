#pragma once

#include <memory>
#include <vector>

#include "planner/core/memo.h"
#include "planner/plan/plan.h"
#include "planner/table/recovery_table.h"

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
  Resolution resolution;  ///< Less the classes of the search.
  bool operator==(const TableKey&) const = default;
};

TableKey table_key(const std::shared_ptr<const World>& world, Resolution resolution);

struct PlanKey {
  SameObject<World> world;
  std::vector<Waypoint> waypoints;  ///< Without their names.
  PlannerSettings settings;
  RoverState start;
  RoutePoints route;     ///< The locked part, or the own route that is judged.
  RoutePoints followed;  ///< That to which the plan is to stay near.
  std::vector<KeepOut> avoided;
  bool operator==(const PlanKey&) const = default;
};

PlanKey plan_key(const std::shared_ptr<const World>& world, const Mission& mission,
                 const RoverState& start, PlanMethod method);

}  // namespace sunward
