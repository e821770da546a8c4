#include "planner/sky/sample_times.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "planner/core/errors.h"
#include "planner/mission/limits.h"

namespace sunward {

SampleTimes SampleTimes::covering(UnixTime first, UnixTime last, double step_s) {
  // At least two, so that an index of them shows their step.
  const double count = std::max(2.0, std::floor((last - first) / step_s) + 1);
  if (!(step_s > 0 && count <= kMaxLightSamples + 1)) {
    throw InputError("", "site.illumination.step_s",
                     fmt::format("a step of {:g} s would need {:.0f} samples of light; it must be "
                                 "positive, and they may be at most {:.0f}.",
                                 step_s, count, kMaxLightSamples));
  }
  SampleTimes times{std::vector<UnixTime>(std::size_t(count)), first + count * step_s};
  for (int sample = 0; sample < times.count(); ++sample) {
    times.starts[sample] = first + sample * step_s;
  }
  return times;
}

}  // namespace sunward
