#include "planner/sky/body_path.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "planner/core/parallel.h"

namespace sunward {
namespace {

// A cubic through positions this far apart misses the body by about 10⁻⁸ radians.
constexpr double kKnotStepS = 3 * kSecondsPerHour;

std::vector<MoonFixed> exact_positions(const std::vector<UnixTime>& times, Ephemeris body,
                                       const JobControl& control) {
  std::vector<MoonFixed> positions(times.size());
  parallel_for(std::size_t(0), times.size(), [&](std::size_t sample) {
    control.throw_if_cancelled();
    positions[sample] = body(times[sample]);
  });
  return positions;
}

// At the share `x` of the way from the second of four evenly spaced knots to the third.
MoonFixed on_cubic(std::span<const MoonFixed> knots, double x) {
  const std::array weights{-x * (x - 1) * (x - 2) / 6, (x + 1) * (x - 1) * (x - 2) / 2,
                           -(x + 1) * x * (x - 2) / 2, (x + 1) * x * (x - 1) / 6};
  MoonFixed sum;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    sum.x_m += weights[i] * knots[i].x_m;
    sum.y_m += weights[i] * knots[i].y_m;
    sum.z_m += weights[i] * knots[i].z_m;
  }
  return sum;
}

}  // namespace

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
  if (times.empty()) return {};
  const double first = std::floor(times.front() / kKnotStepS) - 1;
  const double count = std::floor(times.back() / kKnotStepS) + 3 - first;
  if (count >= double(times.size())) return exact_positions(times, body, control);
  std::vector<UnixTime> knot_times(static_cast<std::size_t>(count));
  for (int knot = 0; knot < count; ++knot) knot_times[knot] = (first + knot) * kKnotStepS;
  const std::vector<MoonFixed> knots = exact_positions(knot_times, body, control);
  std::vector<MoonFixed> positions;
  positions.reserve(times.size());
  for (const UnixTime time : times) {
    const double whole = std::floor(time / kKnotStepS);
    positions.push_back(on_cubic(std::span(knots).subspan(std::size_t(whole - first) - 1, 4),
                                 time / kKnotStepS - whole));
  }
  return positions;
}

}  // namespace sunward
