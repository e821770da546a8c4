#pragma once

#include <QString>
#include <span>

#include "planner/trials/trials.h"

// What is worth marking along a route.
namespace sunward {

/// Waiting or sleeping in one place, without a drive in between.
struct RouteStop {
  CellIndex cell = 0;
  double length_s = 0;
  bool is_sleep = false;
};

/// Every sleep, and each wait that lasts a quarter of an hour and 0.5 % of the whole.
std::vector<RouteStop> stops_of(std::span<const TrialStep> steps);
/// The few longest of those that last 3 % of the whole.
std::vector<RouteStop> long_stops_of(std::span<const TrialStep> steps);

/// A round number of minutes, hours or days that cuts the steps into at most a dozen parts.
double tick_interval_s(std::span<const TrialStep> steps);
/// "36 h" or "day 20".
QString tick_label(double elapsed_s, double interval_s);

/// The step from which the rover only makes for a haven. The last, if it drives no more by then.
std::size_t first_return_step(std::span<const TrialStep> steps);

}  // namespace sunward
