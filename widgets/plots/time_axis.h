#pragma once

#include "widgets/plots/chart_spec.h"
#include "widgets/scene/picture.h"

namespace sunward {

/// Its values are hours from `zero`. It is labelled so for a mission's first days; later, and
/// where minutes matter, with dates and times of day.
ChartAxis time_axis(UnixTime zero, TimeSpan span);

/// At round times, days or months, for an axis with a `calendar_zero`.
std::vector<ChartTick> calendar_ticks(const ChartAxis& axis, double most_ticks);

}  // namespace sunward
