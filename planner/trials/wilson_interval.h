#pragma once

#include <cmath>

#include "planner/trials/trials.h"

namespace sunward {

/// Wilson's limits on a risk, `z` standard deviations to either side.
inline Interval wilson_interval(double lost, double trials, double z) {
  const double z2 = z * z;
  const double centre = (lost + z2 / 2) / (trials + z2);
  const double half = z * std::sqrt(lost * (trials - lost) / trials + z2 / 4) / (trials + z2);
  return {lost == 0 ? 0 : centre - half, lost == trials ? 1 : centre + half};
}

}  // namespace sunward
