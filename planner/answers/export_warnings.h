#pragma once

#include <string>
#include <vector>

#include "planner/plan/plan.h"
#include "planner/site/site.h"

// For a front end that holds a mission in memory, and no record of what it has warned of.
namespace sunward {

/// Those of the mission as it would be saved, of its site, and of its places there.
std::vector<Problem> standing_warnings(const Mission& mission, const Site& site);

/// Those, and why the plan falls short, if there is one and it does.
std::vector<std::string> export_warnings(const Mission& mission, const Site& site,
                                         const Plan* plan = nullptr);

}  // namespace sunward
