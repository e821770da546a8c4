#include "planner/solve/search_guide.h"

#include <queue>

#include "planner/core/parallel.h"

namespace sunward {
namespace {

// Stands in for a leg without a route, so that differences of sums stay numbers.
constexpr double kNeverS = 1e12;

// Whether the link keeps the rover from every haven until too late, however well it is charged.
bool is_stranded(const RecoveryTable& table, CellIndex from, UnixTime time) {
  const World& world = table.world();
  using Entry = std::pair<UnixTime, CellIndex>;
  Layer<UnixTime> arrivals(world.cell_count(), kInfinity);
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  open.emplace(arrivals[from] = time, from);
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

}  // namespace

SearchGuide::SearchGuide(std::shared_ptr<const RecoveryTable> table, Itinerary itinerary,
                         double risk_bound, const JobControl& control)
    : table_(std::move(table)), itinerary_(std::move(itinerary)), risk_bound_(risk_bound) {
  const int count = int(itinerary_.size());
  driving_s_.resize(count);
  std::vector<Starts> starts(count);
  parallel_for(0, count, [&](int waypoint) {
    control.throw_if_cancelled();
    driving_s_[waypoint] = table_->world().drives().driving_time_s_to({itinerary_[waypoint].cell});
    starts[waypoint] = science_starts(waypoint);
  });

  science_s_.push_back(0);
  for (int waypoint = 0; waypoint < count; ++waypoint) {
    science_s_.push_back(science_s_.back() + itinerary_[waypoint].duration_s);
    legs_s_.push_back(
        waypoint == 0 ? 0
                      : legs_s_.back() +
                            std::min(kNeverS, driving_s_[waypoint][itinerary_[waypoint - 1].cell]));
  }

  finishes_.resize(count + 1);
  for (int goal = 1; goal <= count; ++goal) {
    control.throw_if_cancelled();
    finishes_[goal].resize(goal);
    for (int waypoint = goal - 1; waypoint >= 0; --waypoint) {
      const Science& science = itinerary_[waypoint];
      std::vector<UnixTime> times =
          waypoint == goal - 1 ? starts[waypoint].at_the_end : starts[waypoint].on_the_way;
      for (UnixTime& time : times) {
        time = earliest_finish({science.cell, time + science.duration_s, 0, waypoint + 1}, goal);
      }
      finishes_[goal][waypoint] = std::move(times);
    }
  }
}

// The science must be allowed, and a rover that began it with a full battery must be able to
// retreat afterwards.
SearchGuide::Starts SearchGuide::science_starts(int waypoint) const {
  const World& world = table_->world();
  const TableAxes& axes = table_->axes();
  const Science& science = itinerary_[waypoint];
  const double enough = std::min(risk_bound_, 0.5);

  // Light between two grid times may be kinder than at either, so judge a whole step with the most
  // charge that any of its starts leaves, at every grid time that they can lead to.
  const auto least_risk = [&](UnixTime from, UnixTime to) {
    double most_wh = -kInfinity;
    for (const UnixTime time : {from, (from + to) / 2, to}) {
      const RoverState full{science.cell, time, world.battery().capacity_wh};
      most_wh = std::max(most_wh, world.after_science(full, science).energy_wh);
    }
    most_wh = std::min(most_wh + axes.energy_step_wh, world.battery().capacity_wh);
    double risk = 1;
    for (const UnixTime time : {from, to}) {
      if (risk <= enough) break;
      risk =
          std::min(risk, table_->risk({science.cell, time + science.duration_s, most_wh}, enough));
    }
    return risk;
  };

  Starts starts;
  starts.on_the_way = starts.at_the_end = std::vector(axes.slot_count + 1, kInfinity);
  for (int slot = 0; slot < axes.slot_count; ++slot) {
    const UnixTime start = world.next_science_time(science, axes.time_of(slot));
    if (start == kInfinity) break;
    slot = std::max(slot, int((start - axes.origin) / axes.time_step_s));
    const double risk = slot < axes.slot_count ? least_risk(start, axes.time_of(slot + 1)) : 1;
    if (risk < 1 && risk <= risk_bound_) starts.at_the_end[slot] = start;
    if (risk < 1 && risk <= kTablePessimism * risk_bound_) starts.on_the_way[slot] = start;
  }
  for (std::vector<UnixTime>* times : {&starts.on_the_way, &starts.at_the_end}) {
    for (int slot = axes.slot_count - 1; slot >= 0; --slot) {
      (*times)[slot] = std::min((*times)[slot], (*times)[slot + 1]);
    }
  }
  return starts;
}

UnixTime SearchGuide::finish_after_arrival(int waypoint, UnixTime arrival, int goal) const {
  const TableAxes& axes = table_->axes();
  const Science& science = itinerary_[waypoint];
  if (!(arrival + science.duration_s <= science.latest + kRouteSlackS)) return kInfinity;
  const int slot = std::clamp(int((arrival - kRouteSlackS - axes.origin) / axes.time_step_s), 0,
                              axes.slot_count);
  const double busy_s =
      legs_s_[goal - 1] - legs_s_[waypoint] + science_s_[goal] - science_s_[waypoint];
  return std::max(arrival + busy_s, finishes_[goal][waypoint][slot]);
}

UnixTime SearchGuide::finish_by_windows(const RoverState& state, int goal) const {
  UnixTime time = state.time;
  CellIndex cell = state.cell;
  for (int waypoint = state.waypoints_done; waypoint < goal && time < kInfinity; ++waypoint) {
    const Science& science = itinerary_[waypoint];
    const UnixTime arrival = time + driving_s_[waypoint][cell] - kRouteSlackS;
    time = table_->world().next_science_time(science, arrival) + science.duration_s;
    cell = science.cell;
  }
  return time;
}

Obstacle SearchGuide::obstacle(const RoverState& state, int goal) const {
  const World& world = table_->world();
  const int waypoint = goal - 1;
  const Science& science = itinerary_[waypoint];
  if (!world.drives().is_open(science.cell)) return Obstacle::blocked;

  const bool is_next = state.waypoints_done == waypoint;
  const double driving_s =
      driving_s_[waypoint][is_next ? state.cell : itinerary_[waypoint - 1].cell];
  if (driving_s == kInfinity) return Obstacle::no_route;

  const UnixTime arrival = earliest_finish(state, waypoint) + driving_s;
  if (arrival + science.duration_s > world.end_time()) return Obstacle::deadline;
  const UnixTime start = world.next_science_time(science, arrival);
  if (start == kInfinity) return Obstacle::window;
  const UnixTime leaving = start + science.duration_s;
  if (table_->time_to_haven_s(science.cell, leaving) == kInfinity) return Obstacle::deadline;
  if (world.drive_needs_earth() && is_stranded(*table_, science.cell, leaving)) {
    return Obstacle::stranded;
  }
  return earliest_finish(state, goal) == kInfinity ? Obstacle::retreat : Obstacle::exhausted;
}

}  // namespace sunward
