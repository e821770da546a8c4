#pragma once

#include "widgets/plots/chart_spec.h"
#include "widgets/theme/theme.h"
#include "widgets/trades/shown_sweep.h"

namespace sunward {

enum class Measure { waypoints, risk, duration, distance, mean_waypoints, lost, expected_value };

/// What this sweep's chart can show, the most telling first.
std::vector<Measure> measures_of(const SweepSpec& spec);
/// With the unit.
QString title_of(Measure measure);

/// For one key, the science above the measure; for two, a grid of cells coloured by the measure.
/// Either way x counts the values of a key, from 0.
ChartSpec sweep_chart(const ShownSweep& sweep, Measure measure, const Theme& theme);
/// The axis whose values are the grid's rows.
std::size_t row_axis(const SweepSpec& spec);
/// The number of the point in this column and strip of the chart.
std::optional<int> point_at(const SweepSpec& spec, double x, int strip);

}  // namespace sunward
