#include "planner/study/reward_grid.h"

#include "planner/core/memory_budget.h"
#include "planner/solve/resolution.h"

namespace sunward {
namespace {

// The work of all layers together, in rows whose edges are single drives. It follows that of the
// recovery table, within limits.
constexpr double kTablesOfWork = 3;
constexpr double kLeastWork = 1.2e7;
constexpr double kMostWork = 1.2e8;
constexpr double kCostOfLongEdges = 2;

// Waiting for grid times and rounding the charge both waste science, so a small mission gets finer
// steps than V has, up to these sizes.
constexpr double kRowsForTime = 2e6;
constexpr double kComfortableStates = 2e8;
constexpr double kFewestLevels = 40;
constexpr double kMostLevelsWorthHaving = 160;

Resolution reward_resolution(const RecoveryTable& table, const Mission& mission, double share) {
  const World& world = table.world();
  const double layers = std::max(1.0, double(mission.waypoints.size()));
  const auto work = [&](const Resolution& resolution) {
    const bool has_long_edges = resolution.node_spacing_m > world.site().terrain->grid.cell_m;
    return row_count(resolution, world) * (has_long_edges ? kCostOfLongEdges : 1);
  };
  Resolution resolution = table.resolution();
  const double most_work =
      share * std::clamp(kTablesOfWork * work(resolution), kLeastWork, kMostWork);
  for (int tries = 0; tries < 40 && layers * work(resolution) > most_work; ++tries) {
    resolution = choose_resolution(mission.planner, world, std::pow(0.8, tries));
  }

  resolution.time_step_s = thrifty_time_step_s(resolution, world, kRowsForTime / layers);
  const double rows = layers * row_count(resolution, world);
  const double usable_wh = world.battery().capacity_wh - world.battery().reserve_wh;
  const double wanted_wh =
      usable_wh / std::clamp(kComfortableStates / rows, kFewestLevels, kMostLevelsWorthHaving);
  // A whole fraction keeps the charges on the levels that were on them.
  const double parts = std::floor(resolution.energy_step_wh / wanted_wh);
  resolution.energy_step_wh = parts < 1 ? wanted_wh : resolution.energy_step_wh / parts;
  return resolution;
}

}  // namespace

std::shared_ptr<const RewardGround> reward_ground(const std::shared_ptr<const RecoveryTable>& table,
                                                  const Mission& mission,
                                                  const std::optional<RoverState>& start,
                                                  const RunOptions& options,
                                                  const JobControl& control) {
  // Without a start, no row can be left out.
  const Resolution resolution = reward_resolution(*table, mission, start ? 1 : 0.4);
  Itinerary itinerary = itinerary_of(mission, table->world().site());
  std::shared_ptr<const RecoveryTable> retreats = table;
  if (resolution != table->resolution() || !table->graph().has_every_cell()) {
    NeededPlaces places;
    for (const Science& science : itinerary) places.push_back(science.cells);
    retreats = std::make_shared<const RecoveryTable>(table->shared_world(), resolution, options,
                                                     control, places);
  }
  auto ground = std::make_shared<const RewardGround>(std::move(retreats), std::move(itinerary),
                                                     start, control);
  require_memory(ground->most_bytes(), options, "The optimal policy's tables",
                 "fewer waypoints, a larger planner.node_spacing_m, a smaller site.bounds_m or an "
                 "earlier end_time");
  return ground;
}

}  // namespace sunward
