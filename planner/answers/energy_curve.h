#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "planner/model/rover_state.h"

namespace sunward {

/// Held beyond the curve's ends. Absent if the curve is empty.
inline std::optional<double> energy_at(std::span<const EnergySample> curve, UnixTime time) {
  if (curve.empty()) return std::nullopt;
  const auto after = std::partition_point(
      curve.begin(), curve.end(), [&](const EnergySample& sample) { return sample.time <= time; });
  if (after == curve.begin()) return curve.front().energy_wh;
  if (after == curve.end()) return curve.back().energy_wh;
  const EnergySample& before = *(after - 1);
  const double share = (time - before.time) / (after->time - before.time);
  return before.energy_wh + (after->energy_wh - before.energy_wh) * share;
}

}  // namespace sunward
