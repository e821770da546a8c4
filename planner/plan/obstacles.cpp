#include "planner/plan/obstacles.h"

#include <algorithm>
#include <queue>
#include <utility>

#include "planner/plan/traverse.h"

namespace sunward {
namespace {

// Whether the link keeps the rover from every haven until too late, however well it is charged.
bool is_stranded(const RecoveryTable& table, const Science& from, UnixTime time) {
  const World& world = table.world();
  using Entry = std::pair<UnixTime, CellIndex>;
  Layer<UnixTime> arrivals(world.cell_count(), kInfinity);
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  for (const CellIndex cell : from.cells) open.emplace(arrivals[cell] = time, cell);
  while (!open.empty()) {
    const auto [now, cell] = open.top();
    open.pop();
    const double left_s = table.time_to_haven_s(cell, now);
    if (left_s == 0) return false;
    if (now > arrivals[cell] || left_s == kInfinity) continue;
    for (int direction = 0; direction < kDirections; ++direction) {
      const Drives& drives = world.drives().toward(direction);
      if (!drives.is_open[cell]) continue;
      const CellIndex to = cell + drives.cell_offset;
      const double first_s = drives.first_half_s[cell];
      const double second_s = drives.second_half_s[cell];
      const UnixTime halfway = world.link().next_clear_time({&cell, 1}, now, first_s) + first_s;
      const UnixTime arrival = world.link().next_clear_time({&to, 1}, halfway, second_s) + second_s;
      if (arrival < arrivals[to]) open.emplace(arrivals[to] = arrival, to);
    }
  }
  return true;
}

double driving_to_s(const World& world, const Itinerary& itinerary, const RoverState& start,
                    int waypoint) {
  const DrivingTimes::Shared to_s = world.driving_times().to(itinerary[waypoint].cells);
  return waypoint <= start.waypoints_done ? (*to_s)[start.cell]
                                          : itinerary[waypoint - 1].least_of(*to_s);
}

bool runs_flat_from_full(const World& world, const Science& science, UnixTime time) {
  const Battery& battery = world.battery();
  if (science.cells.size() > kFewCells) return false;
  for (const CellIndex cell : science.cells) {
    for (int sample = world.power().sample_at(time); sample < world.power().sample_count();
         ++sample) {
      const UnixTime start = world.next_science_time(
          science, cell, std::max(time, world.power().sample_start(sample)));
      if (start == kInfinity) break;
      const Spell spell = World::science_spell(science, cell, start);
      if (!world.is_lost(world.after({cell, start, battery.capacity_wh}, spell))) return false;
    }
  }
  return true;
}

}  // namespace

Obstacle why_infeasible(const RecoveryTable& table, const RoverState& start, double bound) {
  const World& world = table.world();
  if (world.safety().haven_count() == 0) return Obstacle::no_haven;
  if (world.is_lost(start)) return Obstacle::lost_at_start;
  if (table.time_to_haven_s(start.cell, start.time) == kInfinity) {
    return Obstacle::haven_out_of_reach;
  }
  const double risk = table.risk(start);
  // Frequent faults can round V to 1 although a lucky rover would get home.
  const bool is_lost_anyway = risk >= 1 && !play(table, {}, start, {}).is_survived();
  return is_lost_anyway || risk <= bound ? Obstacle::too_little_charge : Obstacle::risky_start;
}

Obstacle plain_obstacle(const RecoveryTable& table, const Itinerary& itinerary,
                        const RoverState& start, int waypoint, UnixTime time) {
  const World& world = table.world();
  const Science& science = itinerary[waypoint];
  const auto is_open = [&](CellIndex cell) { return world.drives().is_open(cell); };
  if (std::ranges::none_of(science.cells, is_open)) return Obstacle::blocked;

  const double driving_s = driving_to_s(world, itinerary, start, waypoint);
  if (driving_s == kInfinity) return Obstacle::no_route;
  if (time + driving_s + science.duration_s > world.end_time()) return Obstacle::deadline;
  const UnixTime leaving = world.next_science_time(science, time + driving_s) + science.duration_s;
  if (leaving == kInfinity) return Obstacle::window;
  if (table.time_to_haven_s(science, leaving) == kInfinity) return Obstacle::deadline;
  if (runs_flat_from_full(world, science, time + driving_s)) return Obstacle::too_costly;
  return world.drive_needs_earth() && is_stranded(table, science, leaving) ? Obstacle::stranded
                                                                           : Obstacle::none;
}

Obstacle plain_obstacle(const RecoveryTable& table, const Itinerary& itinerary,
                        const RoverState& start, int waypoint) {
  UnixTime time = start.time;
  for (int before = start.waypoints_done; before < waypoint; ++before) {
    time += driving_to_s(table.world(), itinerary, start, before) - kRouteSlackS;
    time = table.world().next_science_time(itinerary[before], time) + itinerary[before].duration_s;
  }
  return plain_obstacle(table, itinerary, start, waypoint, time);
}

std::vector<ImpossibleWaypoint> impossible_waypoints(const RecoveryTable& table,
                                                     const Itinerary& itinerary,
                                                     const RoverState& start, const Plan& plan,
                                                     const JobControl& control) {
  std::vector<ImpossibleWaypoint> impossible;
  for (const Science& science : itinerary) {
    control.throw_if_cancelled();
    if (plan.does(science.index) || plan.expectation->waypoint_chances[science.index] > 0) continue;
    const Obstacle obstacle = plain_obstacle(table, {science}, start, 0);
    if (obstacle != Obstacle::none) impossible.push_back({science.index, obstacle});
  }
  return impossible;
}

}  // namespace sunward
