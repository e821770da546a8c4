#include "planner/policy/calm.h"

#include <algorithm>
#include <cstdlib>

#include "planner/core/tuning.h"
#include "planner/table/resolution_choice.h"

namespace sunward {

Calm::Calm(const Reach& reach, double value)
    : per_turn(tuning::kTollOfTurn * value),
      per_short_rest(tuning::kTollOfShortRest * value),
      leaving_route(tuning::kTollOfLeavingRoute * value) {
  const MissionSize size(reach.world());
  const double drives = std::max(1.0, reach.tour_s() / size.straight_drive_s);
  const double per_drive = value * std::clamp(tuning::kTollOfTour / drives,
                                              tuning::kLeastTollOfDrive, tuning::kMostTollOfDrive);
  tolls = {tuning::kTollOfRest * value, per_drive / size.cell_m,
           tuning::kTollOfAllTime * value / size.span_s, reach.problem().avoided, value};
  most_in_all = 2 * (per_drive * drives + tuning::kTollOfAllTime * value);
  if (!tolls.avoided.empty()) most_in_all += tuning::kTollOfCrossing * value;
}

double Calm::toll_of_turn(int heading, int direction) const {
  const int eighths = std::abs(heading - direction);
  return heading == kParked ? 0 : per_turn * std::min(eighths, kDirections - eighths);
}

double Calm::toll_of(const World& world, const RoverState& state, const Action& action,
                     int heading) const {
  if (action.is_rest()) {
    return tolls.per_rest + (is_short_rest(world, state.time, action) ? per_short_rest : 0);
  }
  if (action.kind != ActionKind::drive) return 0;
  return tolls.of_drive(world.drives().toward(action.direction), state.cell) +
         toll_of_turn(heading, action.direction);
}

double Calm::toll_of(const World& world, const Traverse& traverse) const {
  double toll =
      tolls.per_s * (traverse.steps.back().state.time - traverse.steps.front().state.time);
  int heading = kParked;
  for (const TraverseStep& step : traverse.steps) {
    toll += toll_of(world, step.state, step.action, heading);
    if (!step.action.is_rest()) heading = heading_after(step.action);
  }
  return toll;
}

bool is_short_rest(const World& world, UnixTime time, const Action& action) {
  if (action.kind == ActionKind::wait) return action.until - time < tuning::kShortestWaitS;
  return action.kind == ActionKind::sleep &&
         action.until - world.wake_s() - time < tuning::kShortestSleepS;
}

}  // namespace sunward
