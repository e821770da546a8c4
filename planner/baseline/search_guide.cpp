#include "planner/baseline/search_guide.h"

#include <numeric>
#include <utility>

#include "planner/core/parallel.h"
#include "planner/plan/obstacles.h"

namespace sunward {
namespace {

// Stands in for a leg without a route, so that differences of sums stay numbers.
constexpr double kNeverS = 1e12;

}  // namespace

SearchGuide::SearchGuide(std::shared_ptr<const RecoveryTable> table, Itinerary itinerary,
                         double risk_bound, const JobControl& control)
    : table_(std::move(table)), risk_bound_(risk_bound), next_(itinerary.size() + 1) {
  const std::size_t count = itinerary.size();
  Ground ground{std::move(itinerary)};
  ground.driving_s.resize(count);
  ground.starts.resize(count);
  parallel_for(std::size_t(0), count, [&](std::size_t waypoint) {
    control.throw_if_cancelled();
    const Science& science = ground.itinerary[waypoint];
    ground.driving_s[waypoint] = table_->world().driving_times().to(science.cells);
    ground.starts[waypoint] = science_starts(science);
  });
  ground_ = std::make_shared<const Ground>(std::move(ground));
  std::iota(next_.begin(), next_.end(), 0);
  work_backward();
}

SearchGuide::SearchGuide(const SearchGuide& other, std::vector<int> next)
    : table_(other.table_),
      risk_bound_(other.risk_bound_),
      ground_(other.ground_),
      next_(std::move(next)) {
  work_backward();
}

SearchGuide SearchGuide::skipping(const std::vector<int>& waypoints) const {
  std::vector<int> next = next_;
  for (int waypoint = int(itinerary().size()) - 1; waypoint >= 0; --waypoint) {
    if (next_[waypoint] != waypoint || std::ranges::count(waypoints, waypoint) > 0) {
      next[waypoint] = next[waypoint + 1];
    }
  }
  return {*this, std::move(next)};
}

std::vector<int> SearchGuide::goals_after(int waypoints_done) const {
  std::vector<int> goals;
  for (int next = next_[waypoints_done]; next < std::ssize(itinerary()); next = next_[next + 1]) {
    goals.push_back(next + 1);
  }
  return goals;
}

void SearchGuide::work_backward() {
  const std::vector<int> goals = goals_after(0);
  legs_s_.assign(itinerary().size(), 0);
  science_s_.assign(itinerary().size() + 1, 0);
  finishes_.resize(itinerary().size() + 1);
  for (std::size_t i = 0; i < goals.size(); ++i) {
    const int waypoint = goals[i] - 1;
    if (i > 0) {
      const int before = goals[i - 1] - 1;
      legs_s_[waypoint] = legs_s_[before] + std::min(kNeverS, leg_s(before, waypoint));
      science_s_[waypoint] = science_s_[before + 1];
    }
    science_s_[waypoint + 1] = science_s_[waypoint] + itinerary()[waypoint].duration_s;
  }

  parallel_for(std::size_t(0), goals.size(), [&](std::size_t last) {
    const int goal = goals[last];
    finishes_[goal].resize(goal);
    for (std::size_t i = last + 1; i-- > 0;) {
      const int waypoint = goals[i] - 1;
      const int next = next_[waypoint + 1];
      const Starts& starts = ground_->starts[waypoint];
      std::vector<UnixTime> times = i == last ? starts.at_the_end : starts.on_the_way;
      for (UnixTime& time : times) {
        time += itinerary()[waypoint].duration_s;
        if (i == last) continue;
        time = finish_after_arrival(next, time + (legs_s_[next] - legs_s_[waypoint]), goal);
      }
      finishes_[goal][waypoint] = std::move(times);
    }
  });
}

// The science must be allowed, and a rover that began it with a full battery must be able to
// retreat afterwards.
SearchGuide::Starts SearchGuide::science_starts(const Science& science) const {
  const World& world = table_->world();
  const TableAxes& axes = table_->axes();
  const double enough = std::min(risk_bound_, 0.5);

  // Light between two grid times may be kinder than at either, so judge a whole step with the most
  // charge that any of its starts leaves, at every grid time that they can lead to.
  const auto least_risk_in = [&](CellIndex cell, UnixTime from, UnixTime to) {
    double most_wh = -kInfinity;
    for (const UnixTime time : {from, (from + to) / 2, to}) {
      const RoverState full{cell, time, world.battery().capacity_wh};
      most_wh =
          std::max(most_wh, world.after(full, World::science_spell(science, cell, time)).energy_wh);
    }
    most_wh = std::min(most_wh + axes.energy_step_wh, world.battery().capacity_wh);
    double risk = 1;
    for (const UnixTime time : {from, to}) {
      if (risk <= enough) break;
      risk = std::min(risk, table_->risk({cell, time + science.duration_s, most_wh}, enough));
    }
    return risk;
  };
  const auto least_risk = [&](UnixTime from, UnixTime to) {
    double risk = science.cells.size() > kFewCells ? 0 : 1;
    for (auto cell = science.cells.begin(); cell != science.cells.end() && risk > enough; ++cell) {
      risk = std::min(risk, least_risk_in(*cell, from, to));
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
  const Science& science = itinerary()[waypoint];
  if (!(arrival + science.duration_s <= science.latest + kRouteSlackS)) return kInfinity;
  const int slot = std::clamp(int((arrival - kRouteSlackS - axes.origin) / axes.time_step_s), 0,
                              axes.slot_count);
  const double busy_s =
      legs_s_[goal - 1] - legs_s_[waypoint] + science_s_[goal] - science_s_[waypoint];
  return std::max(arrival + busy_s, finishes_[goal][waypoint][slot]);
}

UnixTime SearchGuide::finish_by_windows(const RoverState& state, int goal) const {
  UnixTime time = state.time;
  int before = -1;
  for (int next = next_[state.waypoints_done]; next < goal && time < kInfinity;
       before = std::exchange(next, next_[next + 1])) {
    const Science& science = itinerary()[next];
    const double driving_s = before < 0 ? driving_times_s(next)[state.cell] : leg_s(before, next);
    time = table_->world().next_science_time(science, time + driving_s - kRouteSlackS) +
           science.duration_s;
  }
  return time;
}

Obstacle SearchGuide::obstacle(const RoverState& state, int goal) const {
  const Obstacle plain =
      plain_obstacle(*table_, itinerary(), state, goal - 1, earliest_finish(state, goal - 1));
  if (plain != Obstacle::none) return plain;
  return earliest_finish(state, goal) == kInfinity ? Obstacle::retreat : Obstacle::exhausted;
}

}  // namespace sunward
