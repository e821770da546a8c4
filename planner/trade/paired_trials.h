#pragma once

#include <utility>

#include "planner/trials/trials.h"

// Two runs that met the same faults, compared trial by trial, which cancels most of the chance.
namespace sunward {

/// The mean waypoints that a policy gives up against a rival.
struct ScienceGap {
  double waypoints = 0;
  Interval interval;
  double share = 0;  ///< Of the rival's mean.
};
std::optional<ScienceGap> science_gap(const TrialSummary& trials, const TrialSummary& rival);

/// With Bonett and Price's interval for paired proportions, which does not shrink to nothing when
/// few trials differ.
std::pair<double, Interval> added_risk(const TrialSummary& trials, const TrialSummary& baseline);

}  // namespace sunward
