#include "planner/model/start.h"

#include <algorithm>

namespace sunward {

RoverState start_state(const Mission& mission, const Site& site) {
  const Start outset = outset_of(mission);
  return {cell_of(outset.at, mission, site, mission.present ? "present.at" : "start.at"),
          outset.time, outset.energy_wh, 0};
}

RoverState first_free_state(const Mission& mission, const Site& site, const World& world) {
  const RoverState state = start_state(mission, site);
  if (!mission.present || !mission.present->halted_until) return state;
  double power_w = mission.faults.empty() ? mission.rover.wait_w : 0;
  for (const FaultKind& fault : mission.faults) power_w = std::max(power_w, fault.power_w);
  power_w = mission.present->halt_power_w.value_or(power_w) * (1 + mission.margins.power_draw);
  // The present does not say which way the rover faces, so it counts with the worst.
  RoverState least{.energy_wh = kInfinity};
  for (int heading = 0; heading < kDirections; ++heading) {
    const Spell halt{state.cell, heading, state.time, *mission.present->halted_until, power_w};
    least = std::ranges::min(least, world.after(state, halt), {}, &RoverState::energy_wh);
  }
  return least;
}

void require_placed(const Mission& mission, const Site& site) {
  std::vector<Problem> problems = placement_problems(mission, site);
  std::erase_if(problems,
                [](const Problem& problem) { return problem.severity != Severity::error; });
  if (!problems.empty()) throw InputError(std::move(problems));
}

}  // namespace sunward
