#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "planner/mission/mission.h"
#include "planner/plan/plan.h"

namespace sunward {

/// A plan with all that it was made from. Its policy stays in its file until it is flown.
struct KeptPlan {
  std::string name;
  std::string note;
  UnixTime date = 0;
  std::string program;  ///< The version that made it.
  Mission mission;
  /// The SHA-256 of each data file, by the key that names it.
  std::map<std::string, std::string> checksums;
  std::vector<std::string> warnings;  ///< About the mission and its site, as they then stood.
  GridGeometry grid;                  ///< Of the plan's cells.
  Plan plan;
  std::filesystem::path file;
};

}  // namespace sunward
