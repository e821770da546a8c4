#pragma once

#include <QTemporaryDir>

#include "planner/mission/mission_file.h"
#include "planner/pipeline.h"
#include "tests/support/random_mission.h"

namespace sunward::test {

/// A toy mission with its data in a folder of its own, so that a `Pipeline` can plan it.
struct ToyOnDisk {
  explicit ToyOnDisk(const ToyMission& toy) : mission(toy.written_to(path(""))) {}

  std::filesystem::path path(const std::string& name) const {
    return std::filesystem::path(folder.path().toStdString()) / name;
  }
  Plan plan(const std::vector<std::string>& settings = {}) {
    return pipeline.plan(with_settings(mission, settings), PlanMethod::risk_bounded, {});
  }

  QTemporaryDir folder;
  Mission mission;
  Pipeline pipeline;
};

/// Three dark drives of 200 Wh to the haven, with an hour of science for 300 Wh after the first:
/// 4 h and, with the reserve, 1,000 Wh.
inline ToyMission drill_corridor(int hours = 14) {
  ToyMission toy = flat_mission(4, 1, hours);
  toy.mission.waypoints = {
      {.name = "Drill", .at = toy.centre(1), .duration_s = 3600, .energy_wh = 300}};
  return toy;
}

}  // namespace sunward::test
