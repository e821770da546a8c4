#pragma once

#include "planner/plan/plan.h"
#include "planner/table/recovery_table.h"

namespace sunward {

/// Why no plan from `start` keeps the bound.
Obstacle why_infeasible(const RecoveryTable& table, const RoverState& start, double bound);

/// What the ground, the clock or the link have against a waypoint, for a rover that sets out for it
/// at `time` from the waypoint before, or from `start` if it is the next; `none` if nothing.
Obstacle plain_obstacle(const RecoveryTable& table, const Itinerary& itinerary,
                        const RoverState& start, int waypoint, UnixTime time);

/// The same if the rover sets out as soon as driving times and windows allow.
Obstacle plain_obstacle(const RecoveryTable& table, const Itinerary& itinerary,
                        const RoverState& start, int waypoint);

/// Those with a plain obstacle even for a rover that makes straight for them. The plan has an
/// expectation, and counts as the mission does.
std::vector<ImpossibleWaypoint> impossible_waypoints(const RecoveryTable& table,
                                                     const Itinerary& itinerary,
                                                     const RoverState& start, const Plan& plan,
                                                     const JobControl& control);

}  // namespace sunward
