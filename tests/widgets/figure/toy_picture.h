#pragma once

#include "tests/support/toy_engine.h"
#include "widgets/layers/layer_recipes.h"

namespace sunward::test {

/// Both plans of the mission at its start, with just these layers.
inline Picture picture_of(const ToyMission& toy, std::set<LayerKind> layers = {}) {
  const ToyEngine engine(toy);
  const auto results = std::make_shared<const Results>(
      Results{engine.mission, engine.site, engine.plan(), engine.plan(PlanMethod::risk_agnostic),
              engine.table});
  return complete_layers(
      {.scene = {.mission = {results, &results->mission}, .site = engine.site, .results = results},
       .time = toy.hour(0),
       .settings = {.shown = std::move(layers)}},
      {});
}

/// Four dark cells in a row, the last a haven. Each drive takes an hour and 200 Wh, and meets a
/// fatal fault with the chance 1 − exp(−0.1).
inline ToyMission risky_corridor() {
  ToyMission toy = flat_mission(4, 1, 12);
  toy.mission.faults = {{.name = "Rollover", .mean_distance_m = 3600, .fatal = true}};
  toy.mission.planner.risk_bound = 0.3;
  toy.mission.waypoints = {
      {.name = "Rock", .at = toy.centre(2), .duration_s = 3600, .energy_wh = 300}};
  return toy;
}

}  // namespace sunward::test
