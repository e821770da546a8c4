#include "planner/sky/body_path.h"

#include <algorithm>
#include <cmath>

#include "planner/core/parallel.h"

namespace sunward {

BodyPath::BodyPath(const SampleTimes& times, Ephemeris body, const JobControl& control)
    : has_ends_(times.is_least) {
  std::vector<UnixTime> moments;
  for (int sample = 0; sample < times.count(); ++sample) {
    firsts_.push_back(moments.size());
    const double length_s = times.end_of(sample) - times.starts[sample];
    const int parts = has_ends_ ? std::max(1, int(std::ceil(length_s / kLongestStretchS))) : 1;
    for (int part = 0; part < parts; ++part) {
      moments.push_back(times.starts[sample] + length_s * part / parts);
    }
  }
  firsts_.push_back(moments.size());
  if (has_ends_) moments.push_back(times.until);
  positions_ = positions_at(moments, body, control);
}

std::vector<MoonFixed> positions_at(const std::vector<UnixTime>& times, Ephemeris body,
                                    const JobControl& control) {
  std::vector<MoonFixed> positions(times.size());
  parallel_for(std::size_t(0), times.size(), [&](std::size_t sample) {
    control.throw_if_cancelled();
    positions[sample] = body(times[sample]);
  });
  return positions;
}

}  // namespace sunward
