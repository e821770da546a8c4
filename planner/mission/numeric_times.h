#pragma once

#include <optional>
#include <vector>

#include "planner/core/errors.h"
#include "planner/mission/doubts.h"
#include "planner/mission/json_text.h"

namespace sunward {

struct NumericTimes {
  std::vector<Problem> warnings;  ///< One for each convention that was met.
  /// No date is written out, and some seconds may count from 1970 or from J2000.
  bool has_doubtful_epoch = false;
};

/// Writes out each time of a mission that is a number other than Unix seconds, if it has only one
/// meaning.
NumericTimes settle_numeric_times(Json& mission);

/// A date in the saved file would settle that doubt unasked. So while the mission has it, this
/// turns the dates in its JSON back into the numbers that were read.
void restore_doubtful_seconds(const Mission& mission, Json& json);

std::optional<Doubt> doubtful_epoch(const Mission& mission);

}  // namespace sunward
