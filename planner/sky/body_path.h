#pragma once

#include <span>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/sky/ephemeris.h"
#include "planner/sky/sample_times.h"

namespace sunward {

using Ephemeris = MoonFixed (*)(UnixTime);

/// Where the Sun or Earth stands while each sample holds.
class BodyPath {
 public:
  /// Between two positions that are no further apart, a body's path is all but straight.
  static constexpr double kLongestStretchS = kSecondsPerHour;

  BodyPath(const SampleTimes& times, Ephemeris body, const JobControl& control);

  /// One position for a moment. For the least of a time, from its first to its last.
  std::span<const MoonFixed> during(int sample) const {
    return std::span(positions_)
        .subspan(firsts_[sample], firsts_[sample + 1] - firsts_[sample] + std::size_t(has_ends_));
  }
  int sample_count() const { return int(firsts_.size()) - 1; }
  bool has_ends() const { return has_ends_; }

 private:
  bool has_ends_;
  std::vector<std::size_t> firsts_;
  std::vector<MoonFixed> positions_;
};

/// `times` ascend. Where they lie close together, the ephemeris is interpolated.
std::vector<MoonFixed> positions_at(const std::vector<UnixTime>& times, Ephemeris body,
                                    const JobControl& control);

}  // namespace sunward
