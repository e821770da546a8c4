#pragma once

#include "planner/model/world.h"

namespace sunward {

/// Throws `InputError` if the start lies outside the region.
RoverState start_state(const Mission& mission, const Site& site);

/// Throws `InputError` if a place of the mission cannot be used, or its start if that `counts`.
void require_placed(const Mission& mission, const Site& site, bool start_counts);

/// Throws `InputError` if no rover of the mission can be in that state.
void require_possible(const RoverState& present, const Mission& mission, const World& world);

}  // namespace sunward
