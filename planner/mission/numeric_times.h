#pragma once

#include <vector>

#include "planner/core/errors.h"
#include "planner/mission/json_text.h"

namespace sunward {

/// Writes out each time of a mission that is a number other than Unix seconds, if it has only one
/// meaning. Returns a warning for each such convention, and for seconds that may count from J2000.
std::vector<Problem> settle_numeric_times(Json& mission);

}  // namespace sunward
