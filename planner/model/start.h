#pragma once

#include "planner/model/world.h"

namespace sunward {

/// The present, or else the start. Throws `InputError` if it lies outside the region.
RoverState start_state(const Mission& mission, const Site& site);

/// The same once any halt that is under way has ended.
RoverState first_free_state(const Mission& mission, const Site& site, const World& world);

/// Throws `InputError` if a place of the mission cannot be used.
void require_placed(const Mission& mission, const Site& site);

}  // namespace sunward
