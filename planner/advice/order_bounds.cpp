#include "planner/advice/order_bounds.h"

#include <algorithm>
#include <cmath>

#include "planner/model/start.h"
#include "planner/model/world.h"
#include "planner/trade/variants.h"

namespace sunward {

bool OrderScore::beats(const OrderScore& other) const {
  constexpr double kSameValue = 0.002;
  if (std::abs(value - other.value) > kSameValue * std::max(value, other.value))
    return value > other.value;
  if (waypoints != other.waypoints) return waypoints > other.waypoints;
  return duration_s < other.duration_s - 1;
}

double value_of(const Mission& mission, Order visited) {
  std::sort(visited.begin(), visited.end());
  double value = 0;
  for (const int index : visited)
    value += mission.waypoints[index].via ? 0 : mission.waypoints[index].value;
  return tidy(value);
}

OrderBounds::OrderBounds(std::shared_ptr<const World> shared_world, const Mission& mission,
                         const JobControl& control)
    : world_(std::move(shared_world)),
      mission_(mission),
      itinerary_(itinerary_of(mission, world_->site())) {
  const World& world = *world_;
  const CellIndex start = start_state(mission, world.site()).cell;
  for (const Science& to : itinerary_) {
    control.throw_if_cancelled();
    to_haven_s_.push_back(to.least_of(*world.driving_time_s_to_havens()));
    const DrivingTimes::Shared shared_s = world.driving_times().to(to.cells);
    const Layer<double>& time_s = *shared_s;
    std::vector<double>& row = driving_s_.emplace_back(1, time_s[start]);
    for (const Science& from : itinerary_) row.push_back(from.least_of(time_s));
  }
}

double OrderBounds::soonest_done_s(int from, double elapsed_s, int to) const {
  // Sums of driving times differ in their last bits with the order of adding.
  constexpr double kSlackS = 1e-3;
  const World& world = *world_;
  const Science& science = itinerary_[to];
  const UnixTime arrival = outset_of(mission_).time + elapsed_s + driving_s(from, to) - kSlackS;
  if (!(arrival <= world.end_time())) return kInfinity;
  const UnixTime done = world.next_science_time(science, arrival) + science.duration_s;
  UnixTime deadline = -kInfinity;
  for (int haven = 0; haven < world.safety().haven_count(); ++haven)
    deadline = std::max(deadline, world.safety().deadline(haven));
  return done + to_haven_s_[to] - kSlackS <= deadline ? done - outset_of(mission_).time : kInfinity;
}

bool OrderBounds::is_ruled_out(const Order& sequence) const {
  Order beginning;
  for (const int waypoint : sequence) {
    beginning.push_back(waypoint);
    if (ruled_out_.contains(beginning)) return true;
  }
  return false;
}

OrderScore OrderBounds::at_best(const Order& order) const {
  Order done;
  double elapsed_s = 0;
  for (const int waypoint : order) {
    const double next_s = soonest_done_s(done.empty() ? -1 : done.back(), elapsed_s, waypoint);
    done.push_back(waypoint);
    if (next_s == kInfinity || ruled_out_.contains(done)) {
      done.pop_back();
      break;
    }
    elapsed_s = next_s;
  }
  return {value_of(mission_, done), int(done.size()), elapsed_s};
}

}  // namespace sunward
