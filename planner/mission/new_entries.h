#pragma once

#include "planner/mission/mission.h"

// New entries take after the mission's last one of their kind, and get a name of their own.
namespace sunward {

Waypoint new_waypoint(const Mission& mission, const Position& at);
Waypoint new_waypoint(const Mission& mission, Area area);
/// The first must last a whole lunar day past the mission's end, if the light is computed.
Haven new_haven(const Mission& mission);
KeepOut new_keep_out(const Mission& mission, bool is_soft = false);
/// Adds a way to Earth. Where Earth alone was implied, it stays one of the ways.
void add_link_path(Mission& mission, LinkPath path);
LinkPath new_lander(const Position& at);
/// The first of NASA's reference relays.
LinkPath new_orbiter();
/// It asks for all the waypoints. Those without a name of their own get one.
void add_criterion(Mission& mission);
FaultKind new_fault(const Mission& mission);

}  // namespace sunward
