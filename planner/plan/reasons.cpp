#include "planner/plan/reasons.h"

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "planner/core/parallel.h"
#include "planner/graph/delays.h"
#include "planner/model/outcomes.h"
#include "planner/plan/line.h"

namespace sunward {
namespace {

using Why = Reason::Kind;
using Steps = std::span<const TraverseStep>;

// A rest is long from this on, or from this share of the traverse.
constexpr double kLongRestS = 12 * kSecondsPerHour;
constexpr double kLongRestShare = 0.02;
// A way is a detour if it is so much longer than another, and by so many cells.
constexpr double kDetourFactor = 1.3;
constexpr double kDetourCells = 4;
// Smaller differences are no reason.
constexpr double kTellingRisk = 1e-5;
constexpr double kTellingBatteryShare = 0.05;

/// A few actions, flown without faults. A rest's `until` is its length.
struct Rehearsed {
  Why failure = Why::none;
  RoverState last;
  double lowest_wh = 0;
  double deadly_halts = 0;  ///< The chance of a halt that no battery of the rover's outlasts.
};

class ReasonFinder {
 public:
  ReasonFinder(const World& world, const Traverse& traverse, const Itinerary& itinerary)
      : world_(world), steps_(traverse.steps), itinerary_(itinerary) {}

  /// The rest is the steps from `first` up to `end`, and `next` is where the next long one begins.
  Why of_rest(std::size_t first, std::size_t end, std::size_t next) const {
    const RoverState& before = steps_[first].state;
    const RoverState& after = steps_[end].state;
    const std::vector<Action> actions = actions_of(end, next);
    const Rehearsed planned = rehearsed(after, actions);
    const Rehearsed sooner = rehearsed(before, actions);
    const Why why = difference(planned, sooner);
    if (why == Why::light || why == Why::halts) {
      RoverState charged = before;
      charged.energy_wh = std::max(before.energy_wh, after.energy_wh);
      if (difference(planned, rehearsed(charged, actions)) == Why::none) return Why::charge;
    }
    return why != Why::none ? why : on_arriving_early(sooner.last, next);
  }

  /// Nothing if the drives from `first` up to `end` make no detour.
  std::optional<Why> of_way(std::size_t first, std::size_t end) const {
    const GridGeometry& grid = world_.site().terrain->grid;
    const RoverState& from = steps_[first].state;
    const CellIndex to = steps_[end].state.cell;
    const double length_m = length_of(actions_of(first, end), from.cell);
    const auto is_beyond = [&](double other_m) {
      return length_m > std::max(kDetourFactor * other_m, other_m + kDetourCells * grid.cell_m);
    };
    if (!is_beyond(ground_distance_m(grid.centre(from.cell), grid.centre(to)))) return std::nullopt;
    if (std::ranges::count(steps_.subspan(first, end - first), ActionKind::science,
                           [](const TraverseStep& step) { return step.action.kind; }) > 0)
      return Why::steered;
    std::vector<Action> direct;
    for (const int direction : Line(grid, direct_way(world_, from.cell, to)).directions)
      direct.push_back(Action::drive(direction));
    if (!is_beyond(length_of(direct, from.cell))) {
      return Why::ground;
    }
    return against_direct(first, end, direct);
  }

 private:
  // The direct way may wait out the time that it saves at either end.
  Why against_direct(std::size_t first, std::size_t end, const std::vector<Action>& direct) const {
    const RoverState& from = steps_[first].state;
    const std::size_t last = std::min(end + 1, steps_.size() - 1);
    const Rehearsed planned = rehearsed(from, actions_of(first, last));
    double spare_s = steps_[end].state.time - from.time;
    CellIndex cell = from.cell;
    for (const Action& drive : direct) {
      spare_s -= world_.drives().toward(drive.direction).duration_s(cell);
      cell += world_.drives().toward(drive.direction).cell_offset;
    }
    Why why = Why::none;
    for (const bool waits_first : {false, true}) {
      std::vector<Action> actions = direct;
      if (spare_s > 0)
        actions.insert(waits_first ? actions.begin() : actions.end(), Action::wait(spare_s));
      if (last > end) actions.push_back(steps_[end].action);
      why = difference(planned, rehearsed(from, actions));
      if (why == Why::none) break;
    }
    return why;
  }

  Why on_arriving_early(const RoverState& state, std::size_t next) const {
    if (next + 1 == steps_.size()) return world_.is_safe(state) ? Why::none : Why::haven;
    const RoverState& planned = steps_[next].state;
    const Rehearsed waited = rehearsed(state, {Action::wait(planned.time - state.time)});
    return waited.failure != Why::none                                ? waited.failure
           : waited.last.energy_wh < planned.energy_wh - telling_wh() ? Why::light
                                                                      : Why::none;
  }

  double telling_wh() const { return kTellingBatteryShare * world_.battery().capacity_wh; }

  Why difference(const Rehearsed& planned, const Rehearsed& other) const {
    if (other.failure != Why::none) return other.failure;
    if (other.lowest_wh < planned.lowest_wh - telling_wh()) return Why::light;
    return other.deadly_halts > planned.deadly_halts + kTellingRisk ? Why::halts : Why::none;
  }

  std::vector<Action> actions_of(std::size_t first, std::size_t end) const {
    std::vector<Action> actions;
    for (const TraverseStep& step : steps_.subspan(first, end - first)) {
      actions.push_back(step.action);
      if (step.action.is_rest()) actions.back().until -= step.state.time;
    }
    return actions;
  }

  double length_of(const std::vector<Action>& actions, CellIndex cell) const {
    double length_m = 0;
    for (const Action& action : actions) {
      if (action.kind != ActionKind::drive) continue;
      length_m += world_.drives().toward(action.direction).length_m[cell];
      cell += world_.drives().toward(action.direction).cell_offset;
    }
    return length_m;
  }

  Why hindrance(const RoverState& state, const Action& action) const {
    if (action.kind == ActionKind::drive)
      return world_.has_link_to_drive(state.cell, state.time, action.direction) ? Why::none
                                                                                : Why::link;
    if (action.kind != ActionKind::science) return Why::none;
    Science science = itinerary_[action.waypoint];
    const auto may_begin = [&] {
      return world_.next_science_time(science, state.cell, state.time) <= state.time + kRouteSlackS;
    };
    if (may_begin()) return Why::none;
    science.needs_earth = false;
    if (may_begin()) return Why::link;
    science.needs_sun = false;
    return may_begin() ? Why::sun : Why::window;
  }

  double deadly_halts_in(const RoverState& state, int direction) const {
    double chance = 0;
    Halting halting(world_, state, direction);
    const DriveOdds odds(world_, state.cell, direction);
    for (int halt = 0; halt < std::ssize(world_.halts()); ++halt) {
      if (after_leg(state, halting.through(halt)).energy_wh == -kInfinity)
        chance += odds.halted[0][halt] + odds.halted[1][halt];
    }
    return chance;
  }

  Rehearsed rehearsed(const RoverState& start, const std::vector<Action>& actions) const {
    Rehearsed run{.last = start, .lowest_wh = kInfinity};
    for (Action action : actions) {
      if (action.is_rest()) action.until += run.last.time;
      if ((run.failure = hindrance(run.last, action)) != Why::none) break;
      if (action.kind == ActionKind::drive)
        run.deadly_halts += deadly_halts_in(run.last, action.direction);
      const RoverState before = std::exchange(run.last, world_.after(run.last, action, itinerary_));
      run.lowest_wh = std::min(run.lowest_wh, run.last.energy_wh);
      if (!world_.is_lost(run.last)) continue;
      run.failure =
          world_.is_forbidden(before) || world_.is_forbidden(run.last) ? Why::blackout : Why::light;
      break;
    }
    return run;
  }

  const World& world_;
  Steps steps_;
  const Itinerary& itinerary_;
};

/// The steps that a reason is about.
struct Part {
  std::size_t first;
  std::size_t end;
  std::size_t next = 0;  ///< Of a rest: where the next long one begins, or the last step.
};

std::vector<Part> long_rests(Steps steps) {
  const double least_s =
      std::min(kLongRestS, kLongRestShare * (steps.back().state.time - steps.front().state.time));
  std::vector<Part> rests;
  for (std::size_t first = 0, end = 0; first + 1 < steps.size(); first = std::max(first + 1, end)) {
    for (end = first; steps[end].action.is_rest();) ++end;
    if (end == first || steps[end].state.time - steps[first].state.time < least_s) continue;
    if (!rests.empty()) rests.back().next = first;
    rests.push_back({first, end, steps.size() - 1});
  }
  return rests;
}

}  // namespace

std::vector<CellIndex> direct_way(const World& world, CellIndex from, CellIndex to) {
  return world.drives().quickest_way(from, *world.driving_times().to({to}));
}

std::vector<Reason> reasons_for(const World& world, const Traverse& traverse,
                                const Itinerary& itinerary) {
  const Steps steps = traverse.steps;
  std::vector<Part> parts = long_rests(steps);
  std::vector<int> next_waypoints(steps.size(), -1);
  for (std::size_t first = 0, end = 0; end < steps.size(); ++end) {
    const Action& action = steps[end].action;
    const bool is_science =
        action.kind == ActionKind::science && !itinerary[action.waypoint].is_via;
    if (!is_science && end + 1 < steps.size()) continue;
    if (is_science) {
      std::fill_n(&next_waypoints[first], end + 1 - first, itinerary[action.waypoint].index);
    }
    if (end > first) parts.push_back({first, end});
    first = end + 1;
  }

  const ReasonFinder finder(world, traverse, itinerary);
  std::vector<std::optional<Why>> found(parts.size());
  parallel_for(std::size_t(0), parts.size(), [&](std::size_t i) {
    const auto [first, end, next] = parts[i];
    found[i] = next > 0 ? finder.of_rest(first, end, next) : finder.of_way(first, end);
  });
  std::vector<Reason> reasons;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const auto [first, end, next] = parts[i];
    if (!found[i]) continue;
    const bool sleeps = std::ranges::any_of(
        steps.subspan(first, end - first),
        [](const TraverseStep& step) { return step.action.kind == ActionKind::sleep; });
    reasons.push_back({*found[i],
                       next == 0 ? ActionKind::drive
                       : sleeps  ? ActionKind::sleep
                                 : ActionKind::wait,
                       steps[first].state.time, steps[end].state.time, next_waypoints[first]});
  }
  std::ranges::stable_sort(reasons, {}, &Reason::from);
  return reasons;
}

}  // namespace sunward
