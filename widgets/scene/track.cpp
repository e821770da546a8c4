#include "widgets/scene/track.h"

#include <algorithm>

namespace sunward {

std::vector<TrialStep> steps_of(const Plan& plan) {
  std::vector<TrialStep> steps;
  steps.reserve(plan.steps.size());
  for (const PlanStep& step : plan.steps) steps.push_back({step.state, step.action, step.phase});
  return steps;
}

std::size_t step_at(std::span<const TrialStep> steps, UnixTime time) {
  const auto after = std::partition_point(
      steps.begin(), steps.end(), [&](const TrialStep& step) { return step.state.time <= time; });
  return after == steps.begin() ? 0 : std::size_t(after - steps.begin()) - 1;
}

MapPoint position_at(std::span<const TrialStep> steps, const GridGeometry& grid, UnixTime time) {
  const std::size_t index = step_at(steps, time);
  const RoverState& now = steps[index].state;
  const MapPoint from = grid.centre(now.cell);
  if (index + 1 == steps.size() || time <= now.time) return from;
  const RoverState& next = steps[index + 1].state;
  const MapPoint to = grid.centre(next.cell);
  const double share = (time - now.time) / (next.time - now.time);
  return {from.x_m + (to.x_m - from.x_m) * share, from.y_m + (to.y_m - from.y_m) * share};
}

}  // namespace sunward
