#pragma once

#include "planner/answers/trials_answer.h"
#include "widgets/plots/chart_spec.h"
#include "widgets/theme/theme.h"

namespace sunward {

/// A bar for each policy, divided by the waypoints done before a safe end, then the losses.
ChartSpec outcomes_chart(TrialSummaries trials, const Theme& theme);

}  // namespace sunward
