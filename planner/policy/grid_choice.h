#pragma once

#include "planner/core/tuning.h"
#include "planner/graph/route_graph.h"
#include "planner/policy/reach.h"
#include "planner/table/resolution.h"

namespace sunward {

struct GridChoice {
  Band band;
  Resolution resolution;
  /// An estimate of the share of its time and charge that a rover on this grid wastes.
  double waste = 0;
  double most_plays = 0;  ///< Of each playbook.
};

/// The grid that wastes least among those that this pass can afford for the band. It is never finer
/// than what the mission's settings give, and has just those if it `is_last`. The choice depends on
/// the mission alone, never on the machine.
GridChoice choose_grid(const Reach& reach, Band band, const tuning::Pass& pass, bool is_last,
                       int most_spacing = RouteGraph::kMostSpacing);

/// What a pass leaves to the next.
struct LastPass {
  Footprint visited;
  int spacing = 1;
  double gain_left = 1;  ///< An estimate of the share of the science that a finer pass may add.
  bool is_first = true;
  bool stayed = false;           ///< No policy so far has done any science.
  bool misses_waypoint = false;  ///< Its plan leaves out one that driving times would allow.
};

/// The same for the best of several bands around what the last pass visited. A narrower band
/// affords a finer grid, but leaves the policy less room to change.
GridChoice choose_grid(const Reach& reach, const LastPass& last, tuning::Pass pass, bool is_last);

}  // namespace sunward
