#pragma once

#include <filesystem>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/core/run_options.h"
#include "planner/mission/mission.h"

namespace sunward {

struct GatheredMission {
  std::filesystem::path file;
  std::vector<Problem> warnings;  ///< Data on the network, which stays there.
};

/// Copies the mission, its kept plans and every file that they need into `folder`, which must be
/// new or empty and appears whole or not at all. Throws `InputError` or `Cancelled`.
GatheredMission gather_mission(const Mission& mission, const std::filesystem::path& folder,
                               const RunOptions& options, const JobControl& control);

}  // namespace sunward
