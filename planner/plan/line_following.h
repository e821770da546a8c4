#pragma once

#include "planner/plan/line.h"

namespace sunward {

/// The places at which the ground forbids a line's drives; one for each stretch.
std::vector<Breach> ground_breaches(const World& world, const Line& line);

/// The rest after which the link allows this drive; `end` if it does now. Nothing if it never will.
std::optional<Action> rest_for_link(const World& world, const RoverState& state, int direction);

/// A rover that keeps to a line and to the times of its marks, and otherwise never rests.
struct Following {
  std::vector<Action> actions;
  RoverState last;
  /// It follows on past a flat battery, so as to find the others.
  std::vector<Breach> breaches;

  bool is_possible() const { return std::ranges::none_of(breaches, &Breach::stops_rover); }
};
Following follow(const World& world, const Itinerary& itinerary, const RoverState& start,
                 const Line& line);

}  // namespace sunward
