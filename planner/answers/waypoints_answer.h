#pragma once

#include "planner/answers/subject.h"

// Which waypoints can be done, and changes to several at once.

namespace sunward {

/// A new waypoint whose area is the permanently shadowed region at that place, as far as it lies
/// within the mission's own. Throws `InputError` if the Sun ever shines there.
Waypoint shadowed_region_at(const Position& place, Subject& subject, const JobControl& control);

}  // namespace sunward
