#include "planner/model/power_timeline.h"

namespace sunward {

PowerTimeline::PowerTimeline(const Mission& mission, const Site& site,
                             std::optional<PackedMaps> forbidden)
    : panel_(mission, site, std::move(forbidden)), origin_(site.light->times.front()) {
  const Light& light = *site.light;
  const int samples = light.sample_at(mission.end_time) + 1;
  starts_.assign(light.times.begin(), light.times.begin() + samples);
  starts_.front() = -kInfinity;
  starts_.push_back(kInfinity);
  set_pace();
}

PowerTimeline::PowerTimeline(const PowerTimeline& exact, double step_s)
    : PowerTimeline(exact, exact.firsts_of_runs(step_s)) {}

PowerTimeline::PowerTimeline(const PowerTimeline& exact, const std::vector<int>& firsts)
    : panel_(exact.panel_, firsts), origin_(exact.origin_) {
  for (const int first : firsts) starts_.push_back(exact.starts_[first]);
  set_pace();
}

std::vector<int> PowerTimeline::firsts_of_runs(double step_s) const {
  std::vector firsts{0};
  for (int sample = 1; sample < sample_count(); ++sample) {
    if (sample_end(sample) - std::max(origin_, starts_[firsts.back()]) > step_s) {
      firsts.push_back(sample);
    }
  }
  firsts.push_back(sample_count());
  return firsts;
}

void PowerTimeline::set_pace() {
  const int last = sample_count() - 1;
  if (last > 0) samples_per_s_ = last / (starts_[last] - origin_);
}

}  // namespace sunward
