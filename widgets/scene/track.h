#pragma once

#include <optional>
#include <span>

#include "planner/answers/energy_curve.h"
#include "planner/plan/plan.h"
#include "planner/trials/trials.h"

// A plan and a trial are both a list of steps in time; these read either.
namespace sunward {

std::vector<TrialStep> steps_of(const Plan& plan);

/// The step under way at `time`: the first before it begins, the last after it ends.
std::size_t step_at(std::span<const TrialStep> steps, UnixTime time);

MapPoint position_at(std::span<const TrialStep> steps, const GridGeometry& grid, UnixTime time);

}  // namespace sunward
