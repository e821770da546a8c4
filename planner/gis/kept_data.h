#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/core/run_options.h"
#include "planner/kept/kept_plan.h"
#include "planner/terrain/terrain.h"

namespace sunward {

/// Of each file on which a plan depends, by the key that names it. Throws `InputError`.
std::map<std::string, std::string> data_checksums(const Mission& mission, const RunOptions& options,
                                                  const JobControl& control);

/// A warning if any of its data is no longer what it was, or is missing.
std::vector<Problem> changed_data(const KeptPlan& kept, const RunOptions& options,
                                  const JobControl& control);

/// Ground to show it on when its own cannot be read.
std::shared_ptr<const Terrain> level_ground(const KeptPlan& kept);

/// Its plan, with each cell as that of another grid which is nearest.
Plan plan_on_grid(const KeptPlan& kept, const GridGeometry& grid);

}  // namespace sunward
