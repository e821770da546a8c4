#pragma once

#include "widgets/results/text_table.h"
#include "widgets/scene/picture.h"

namespace sunward {

/// When the plan does each waypoint's science, and with what charge; and its chance, if given.
TextTable waypoints_table(const Results& results, const std::vector<double>& chances);

/// The shown plan beside another of the same mission.
TextTable beside_table(const Results& results, const std::string& other_name, const Plan& other);

/// The pinned plan beside the current one; then each setting in which their missions differ.
TextTable differences_table(const Results& pinned, const Results& current);

}  // namespace sunward
