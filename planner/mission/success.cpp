#include "planner/mission/success.h"

#include <algorithm>

namespace sunward {

std::vector<int> waypoints_named(const Mission& mission, const std::string& name) {
  std::vector<int> indices;
  for (int index = 0; index < std::ssize(mission.waypoints) && !name.empty(); ++index) {
    const Waypoint& waypoint = mission.waypoints[index];
    if (!waypoint.via && waypoint.name == name) indices.push_back(index);
  }
  return indices;
}

Requirement requirement_of(const Criterion& criterion, const Mission& mission) {
  Requirement goal{std::vector<bool>(mission.waypoints.size()),
                   int(criterion.any.value_or(double(criterion.of.size())))};
  for (const std::string& name : criterion.of) {
    for (const int index : waypoints_named(mission, name)) {
      goal.counts[index] = !mission.waypoints[index].done;
      if (mission.waypoints[index].done) goal.needed = std::max(0, goal.needed - 1);
    }
  }
  return goal;
}

void follow_waypoints(const Mission& before, Mission& after) {
  if (before.success != after.success || before.waypoints == after.waypoints) return;
  for (Criterion& criterion : after.success) {
    std::vector<std::string> names;
    for (const std::string& name : criterion.of) {
      const std::vector<int> was = waypoints_named(before, name);
      if (was.size() != 1 || !waypoints_named(after, name).empty()) {
        names.push_back(name);
      } else if (after.waypoints.size() == before.waypoints.size() &&
                 !after.waypoints[was[0]].via) {
        names.push_back(after.waypoints[was[0]].name);
      }
    }
    if (names.size() < criterion.of.size() && !criterion.any)
      criterion.any = double(criterion.of.size());
    criterion.of = std::move(names);
  }
}

}  // namespace sunward
