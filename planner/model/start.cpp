#include "planner/model/start.h"

#include <fmt/core.h>

#include "planner/core/time_text.h"

namespace sunward {

RoverState start_state(const Mission& mission, const Site& site) {
  return {cell_of(mission.start.at, mission, site, "start.at"), mission.start.time,
          mission.start.energy_wh, 0};
}

void require_placed(const Mission& mission, const Site& site, bool start_counts) {
  std::vector<Problem> problems = placement_problems(mission, site);
  std::erase_if(problems, [&](const Problem& problem) {
    return problem.severity != Severity::error || (!start_counts && problem.key == "start.at");
  });
  if (!problems.empty()) throw InputError(std::move(problems));
}

void require_possible(const RoverState& present, const Mission& mission, const World& world) {
  const auto refuse = [&](const std::string& message) {
    throw InputError(mission.file.string(), "the present state", message);
  };
  if (present.cell < 0 || present.cell >= world.cell_count()) refuse("is outside the region");
  if (!world.drives().is_open(present.cell)) refuse("is in a blocked cell");
  if (!(present.time >= mission.start.time)) {
    refuse("is before start.time, " + readable_time(mission.start.time));
  }
  if (!(present.energy_wh <= mission.rover.battery_wh)) {
    refuse(fmt::format("has {:g} Wh, more than rover.battery_wh", present.energy_wh));
  }
  if (present.waypoints_done < 0 || present.waypoints_done > int(mission.waypoints.size())) {
    refuse(fmt::format("has {} waypoints done, of {}", present.waypoints_done,
                       mission.waypoints.size()));
  }
}

}  // namespace sunward
