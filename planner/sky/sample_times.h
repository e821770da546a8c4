#pragma once

#include <vector>

#include "planner/core/units.h"
#include "planner/sky/light.h"

namespace sunward {

/// The times for which samples of light hold.
struct SampleTimes {
  std::vector<UnixTime> starts;
  UnixTime until = 0;
  /// A sample is then the least of its whole time, and otherwise its first moment.
  bool is_least = false;

  /// Evenly spaced moments, from `first` until one holds at `last`. Throws `InputError` if they are
  /// too many.
  static SampleTimes covering(UnixTime first, UnixTime last, double step_s);
  static SampleTimes of(const Light& light) { return {light.times, light.until, light.is_least()}; }

  int count() const { return int(starts.size()); }
  UnixTime end_of(int sample) const { return sample + 1 < count() ? starts[sample + 1] : until; }
  SampleTimes only(int sample) const { return {{starts[sample]}, end_of(sample), is_least}; }
  bool operator==(const SampleTimes&) const = default;
};

}  // namespace sunward
