#pragma once

#include "widgets/results/text_table.h"
#include "widgets/scene/picture.h"

namespace sunward {

/// When the plan does each waypoint's science, and with what charge.
TextTable waypoints_table(const Results& results);

/// The risk-bounded plan beside the fastest.
TextTable both_plans_table(const Results& results);

/// The pinned plan beside the current one; then each setting in which their missions differ.
TextTable differences_table(const Results& pinned, const Results& current);

}  // namespace sunward
