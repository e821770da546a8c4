#pragma once

#include <string>
#include <vector>

#include "planner/advice/why_not.h"

namespace sunward {

class World;

/// Ever larger changes to one value of a mission.
struct Lever {
  std::vector<Change> notches;
  /// More can hurt: a later deadline may find the haven in the dark.
  bool can_overshoot = false;
};

/// The levers that may mend this cause, the likeliest first. None is empty.
std::vector<Lever> levers_for(const Advice& advice, const Mission& mission, const World& world);

}  // namespace sunward
