#include "widgets/scene/route_marks.h"

#include <algorithm>

#include "widgets/theme/colour_scale.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

double length_of_steps_s(std::span<const TrialStep> steps) {
  return steps.empty() ? 0 : steps.back().state.time - steps.front().state.time;
}

}  // namespace

std::vector<RouteStop> stops_of(std::span<const TrialStep> steps) {
  std::vector<RouteStop> stops;
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
    const bool is_sleep = steps[i].action == ActionKind::sleep;
    if (!is_sleep && steps[i].action != ActionKind::wait) continue;
    if (i == 0 || steps[i - 1].action != steps[i].action) {
      stops.push_back({steps[i].state.cell, 0, is_sleep});
    }
    stops.back().length_s += steps[i + 1].state.time - steps[i].state.time;
  }
  const double least_s = std::max(900.0, 0.005 * length_of_steps_s(steps));
  std::erase_if(stops,
                [&](const RouteStop& stop) { return !stop.is_sleep && stop.length_s < least_s; });
  return stops;
}

std::vector<RouteStop> long_stops_of(std::span<const TrialStep> steps) {
  constexpr std::size_t kMost = 5;
  std::vector<RouteStop> stops = stops_of(steps);
  std::erase_if(stops, [&](const RouteStop& stop) {
    return stop.length_s < 0.03 * length_of_steps_s(steps);
  });
  std::ranges::stable_sort(stops, std::greater(), &RouteStop::length_s);
  stops.resize(std::min(stops.size(), kMost));
  return stops;
}

double tick_interval_s(std::span<const TrialStep> steps) {
  const double at_least_h = length_of_steps_s(steps) / 12 / kSecondsPerHour;
  for (const double hours : {0.25, 0.5, 1.0, 2.0, 3.0, 6.0, 12.0}) {
    if (hours >= at_least_h) return hours * kSecondsPerHour;
  }
  return kSecondsPerDay * std::max(1.0, round_step(at_least_h / 24));
}

QString tick_label(double elapsed_s, double interval_s) {
  return interval_s < kSecondsPerDay ? short_text(elapsed_s / kSecondsPerHour) + " h"
                                     : "day " + short_text(elapsed_s / kSecondsPerDay);
}

std::size_t first_return_step(std::span<const TrialStep> steps) {
  const auto drives_home = [](const TrialStep& step) {
    return step.phase == Phase::retreat && step.action == ActionKind::drive;
  };
  const auto first = std::size_t(std::ranges::find_if(steps, drives_home) - steps.begin());
  return steps.empty() ? 0 : std::min(first, steps.size() - 1);
}

}  // namespace sunward
