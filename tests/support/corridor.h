#pragma once

#include <QString>
#include <cmath>

#include "planner/mission/mission_file.h"
#include "tests/support/random_mission.h"

namespace sunward::test {

/// The chance that the corridor's fatal fault strikes within this many drives.
inline double corridor_risk(int drives) {
  return 1 - std::exp(-0.1 * kToyGroundShare * drives);
}

/// Saves a mission whose answers are known by hand, and returns its file. It is four cells of
/// `flat_mission` in a row, with an hour's science for 300 Wh in the third and a bound of 30 %.
inline QString write_corridor(const QString& folder) {
  ToyMission toy = flat_mission(4, 1, 12);
  toy.mission.waypoints = {
      {.name = "=1+1", .at = toy.centre(2), .duration_s = 3600, .energy_wh = 300}};
  toy.mission.faults = {{.name = "Rollover", .mean_distance_m = 3600, .fatal = true}};
  toy.mission.planner.risk_bound = 0.3;
  const Mission mission = toy.written_to(folder.toStdString());
  return save_mission(mission, mission.file).file.c_str();
}

}  // namespace sunward::test
