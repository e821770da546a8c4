#pragma once

#include "planner/baseline/baseline.h"
#include "planner/core/chance.h"
#include "planner/policy/optimal_policy.h"
#include "planner/table/resolution_choice.h"
#include "planner/trials/retreat_policy.h"
#include "tests/support/random_mission.h"
#include "tests/support/referee.h"

namespace sunward::test {

/// The engine's stages for a mission whose site is in memory.
struct ToyEngine {
  explicit ToyEngine(const ToyMission& toy)
      : mission(toy.mission),
        site(toy.site()),
        referee(mission, site),
        world(std::make_shared<World>(mission, site)),
        request{referee.start(), choose_resolution(mission.planner, *world)},
        table(std::make_shared<RecoveryTable>(world, request.resolution, RunOptions{},
                                              JobControl{})) {}

  Planned planned(PlanMethod method) const {
    const double bound = method == PlanMethod::risk_bounded ? mission.planner.risk_bound : 1;
    const SearchGuide guide(table, itinerary_of(mission, site), bound, {});
    const Planned first = make_plan(guide, request, {});
    Planned result = refined_plan(guide, request, first, {});
    result.plan.method = method;
    return result;
  }
  Recommendation recommended(std::optional<RoverState> from = {}) const {
    return recommend(mission, world, itinerary_of(mission, site), from.value_or(request.start), {},
                     {}, {});
  }
  Plan plan(PlanMethod method = PlanMethod::risk_bounded) const {
    return method == PlanMethod::optimal ? recommended().plan : planned(method).plan;
  }

  /// `by` is the table that its risks came from, unless that is the usual one.
  std::string objection_to(const Plan& plan, const RecoveryTable* by = nullptr) const {
    return referee.objection_to(
        plan, [&](const RoverState& state) { return (by ? *by : *table).risk(state); });
  }
  std::string objection_to(const Recommendation& found) const {
    return objection_to(found.plan, &found.policy->table());
  }

  /// From another start, if one is given.
  std::shared_ptr<const Policy> policy(PolicyKind kind, std::optional<RoverState> from = {}) const {
    if (kind == PolicyKind::optimal) return recommended(from).policy;
    const PolicyInputs inputs{mission, table, itinerary_of(mission, site),
                              from.value_or(request.start)};
    const std::optional<PlanMethod> method = method_followed_by(kind);
    if (!method) return retreat_policy(inputs, {});
    return baseline_policy(kind, inputs, planned(*method).traverse, {});
  }

  Mission mission;
  Site site;
  Referee referee;
  std::shared_ptr<const World> world;
  PlanRequest request;
  std::shared_ptr<const RecoveryTable> table;
};

/// Every mix of the random missions' options, in turn.
inline ToyMission varied_mission(std::uint64_t seed, int waypoints = 2) {
  return random_mission(seed, {waypoints, (seed & 1) != 0, (seed & 2) != 0, (seed & 4) != 0});
}

/// The same mixes, with and without sleep, on graphs of every spacing from 1 to 3 cells.
inline ToyMission varied_graph_mission(std::uint64_t seed, int waypoints = 2) {
  return random_mission(seed, {waypoints, (seed & 1) != 0, (seed & 2) != 0, (seed & 4) != 0,
                               (seed & 8) != 0 || seed % 3 == 0, 1 + int(seed % 3)});
}

/// The same with the hazards and the radio of a real mission.
inline ToyMission hazardous_mission(std::uint64_t seed) {
  return random_mission(seed, {2, (seed & 1) != 0, (seed & 2) != 0, (seed & 4) != 0,
                               (seed & 8) != 0, 1 + int(seed % 3), true});
}

/// A state anywhere, with its charge crowded toward the reserve.
inline RoverState random_state(const World& world, Chance& chance) {
  const Battery& battery = world.battery();
  return {CellIndex(chance.uniform() * world.cell_count()),
          std::lerp(world.start_time(), world.end_time(), chance.uniform()),
          std::lerp(battery.reserve_wh, battery.capacity_wh, std::pow(chance.uniform(), 2))};
}

}  // namespace sunward::test
