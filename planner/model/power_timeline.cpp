#include "planner/model/power_timeline.h"

namespace sunward {

PowerTimeline::PowerTimeline(const Mission& mission, const Site& site)
    : panel_(mission, site), origin_(site.light->times.front()) {
  const Light& light = *site.light;
  const int samples = light.sample_at(mission.end_time) + 1;
  starts_.assign(light.times.begin(), light.times.begin() + samples);
  if (samples > 1) samples_per_s_ = (samples - 1) / (starts_.back() - origin_);
  starts_.front() = -kInfinity;
  starts_.push_back(kInfinity);
}

}  // namespace sunward
