#pragma once

#include "planner/answers/legs_answer.h"
#include "widgets/plots/chart_spec.h"
#include "widgets/theme/theme.h"

namespace sunward {

/// A bar for each.
ChartSpec risk_chart(const std::vector<NamedRisk>& risks, const Theme& theme);
int risk_chart_height(const std::vector<NamedRisk>& risks);

}  // namespace sunward
