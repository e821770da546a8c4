#include "planner/solve/search_guide.h"

#include "planner/core/parallel.h"

namespace sunward {
namespace {

// Sums of driving times differ in their last bits with the order of adding.
constexpr double kTimeSlackS = 1e-3;

// Stands in for a leg without a route, so that differences of sums stay numbers.
constexpr double kNeverS = 1e12;

}  // namespace

SearchGuide::SearchGuide(std::shared_ptr<const RecoveryTable> table, Itinerary itinerary,
                         double risk_bound, const JobControl& control)
    : table_(std::move(table)), itinerary_(std::move(itinerary)), risk_bound_(risk_bound) {
  const int count = int(itinerary_.size());
  driving_s_.resize(count);
  std::vector<std::vector<UnixTime>> starts_on_the_way(count);
  std::vector<std::vector<UnixTime>> starts_at_the_end(count);
  parallel_for(0, count, [&](int waypoint) {
    control.throw_if_cancelled();
    driving_s_[waypoint] = table_->world().drives().driving_time_s_to({itinerary_[waypoint].cell});
    starts_on_the_way[waypoint] = science_starts(waypoint, false);
    starts_at_the_end[waypoint] = science_starts(waypoint, true);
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
          (waypoint == goal - 1 ? starts_at_the_end : starts_on_the_way)[waypoint];
      for (UnixTime& time : times) {
        time = earliest_finish({science.cell, time + science.duration_s, 0, waypoint + 1}, goal);
      }
      finishes_[goal][waypoint] = std::move(times);
    }
  }
}

// For each slot, the first time from it on at which the science is allowed and a rover that began
// it with a full battery could retreat afterwards.
std::vector<UnixTime> SearchGuide::science_starts(int waypoint, bool is_last) const {
  const World& world = table_->world();
  const TableAxes& axes = table_->axes();
  const Science& science = itinerary_[waypoint];
  const double limit = is_last ? risk_bound_ : kTablePessimism * risk_bound_;

  // Light between two grid times may be kinder than at either, so judge a whole step with the most
  // charge that any of its starts leaves, at every grid time that they can lead to.
  const auto can_retreat = [&](UnixTime from, UnixTime to) {
    double most_wh = -kInfinity;
    for (const UnixTime time : {from, (from + to) / 2, to}) {
      const RoverState full{science.cell, time, world.battery().capacity_wh};
      most_wh = std::max(most_wh, world.after_science(full, science).energy_wh);
    }
    if (most_wh == -kInfinity) return false;
    most_wh = std::min(most_wh + axes.energy_step_wh, world.battery().capacity_wh);
    for (const UnixTime time : {from, to}) {
      const double risk = table_->risk({science.cell, time + science.duration_s, most_wh});
      if (risk <= limit && risk < 1) return true;
    }
    return false;
  };

  std::vector<UnixTime> starts(axes.slot_count + 1, kInfinity);
  for (int slot = 0; slot < axes.slot_count;) {
    const UnixTime start = world.next_science_time(science, axes.time_of(slot));
    if (start == kInfinity) break;
    slot = std::max(slot, int((start - axes.origin) / axes.time_step_s));
    if (slot < axes.slot_count && can_retreat(start, axes.time_of(slot + 1))) starts[slot] = start;
    ++slot;
  }
  for (int slot = axes.slot_count - 1; slot >= 0; --slot) {
    starts[slot] = std::min(starts[slot], starts[slot + 1]);
  }
  return starts;
}

UnixTime SearchGuide::finish_after_arrival(int waypoint, UnixTime arrival, int goal) const {
  const TableAxes& axes = table_->axes();
  const Science& science = itinerary_[waypoint];
  if (!(arrival + science.duration_s <= science.latest + kTimeSlackS)) return kInfinity;
  const int slot =
      std::clamp(int((arrival - kTimeSlackS - axes.origin) / axes.time_step_s), 0, axes.slot_count);
  const double busy_s =
      legs_s_[goal - 1] - legs_s_[waypoint] + science_s_[goal] - science_s_[waypoint];
  return std::max(arrival + busy_s, finishes_[goal][waypoint][slot]);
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
  if (table_->time_to_haven_s(science.cell, start + science.duration_s) == kInfinity) {
    return Obstacle::deadline;
  }
  return earliest_finish(state, goal) == kInfinity ? Obstacle::retreat : Obstacle::exhausted;
}

}  // namespace sunward
