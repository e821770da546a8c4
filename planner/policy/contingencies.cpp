#include "planner/policy/contingencies.h"

#include <algorithm>

#include "planner/core/parallel.h"
#include "planner/trials/flight.h"

namespace sunward {
namespace {

// For each step, the distance of driving at which a fault leaves the rover in its state.
std::vector<double> distances_to_halts_m(const DriveMap& drives, const Traverse& traverse) {
  constexpr double kWithinAHalfM = 1e-3;
  std::vector<double> distances_m;
  double driven_m = 0;
  for (const TraverseStep& step : traverse.steps) {
    const bool drives_on = step.action.kind == ActionKind::drive;
    distances_m.push_back(driven_m + (drives_on ? kWithinAHalfM : -kWithinAHalfM));
    if (drives_on) driven_m += drives.toward(step.action.direction).length_m[step.state.cell];
  }
  return distances_m;
}

int next_science(const Traverse& traverse, const Itinerary& itinerary, int step) {
  for (const TraverseStep& later : std::span(traverse.steps).subspan(step)) {
    if (later.action.kind == ActionKind::science && !itinerary[later.action.waypoint].is_via)
      return itinerary[later.action.waypoint].index;
  }
  return -1;
}

void fill_in(Contingency& rule, const TrialLog& log, const Safety& safety) {
  const auto halt = std::ranges::find(log.steps, ActionKind::fault, &TrialStep::action);
  for (const TrialStep& later : std::span(halt, log.steps.end())) {
    const RoverState& state = later.state;
    if (rule.route.empty() || rule.route.back() != state.cell) rule.route.push_back(state.cell);
  }
  for (const TrialStep& any : log.steps) {
    if (any.action == ActionKind::science) rule.waypoints.push_back(any.state.waypoints_done);
  }
  if (log.outcome.loss == LossCause::none)
    rule.haven = safety.haven_at(log.outcome.last.cell, log.outcome.last.time);
}

bool ends_alike(const Contingency& one, const Contingency& other) {
  return one.fault_kind == other.fault_kind && one.waypoints == other.waypoints &&
         one.haven == other.haven;
}

}  // namespace

std::vector<Contingency> contingencies_of(const Policy& policy, const Strategy& strategy,
                                          const JobControl& control) {
  const DriveMap& drives = policy.table().world().drives();
  const Traverse& traverse = strategy.traverse();
  const Truth truth =
      Truths(policy.inputs(), {.terrains = Terrains::none}, control).on_terrain(0, control);
  const std::vector<double> distances_m = distances_to_halts_m(truth.world->drives(), traverse);
  std::vector<Contingency> flown;
  std::vector<int> steps;
  for (int kind = 0; kind < drives.fault_kind_count(); ++kind) {
    for (const FirstFault& fault : strategy.first_faults()) {
      if (fault.halt != drives.halt_of(kind)) continue;
      const RoverState& state = traverse.steps[fault.step].state;
      double of_halt = 0;
      for (int other = 0; other < drives.fault_kind_count(); ++other) {
        if (drives.halt_of(other) == fault.halt) of_halt += drives.fault_share(other, state.cell);
      }
      if (drives.fault_share(kind, state.cell) == 0) continue;
      flown.push_back({fault.after.chance * drives.fault_share(kind, state.cell) / of_halt, kind,
                       state.time, state.time,
                       next_science(traverse, policy.inputs().itinerary, fault.step)});
      steps.push_back(fault.step);
    }
  }
  parallel_for(std::size_t(0), flown.size(), [&](std::size_t i) {
    control.throw_if_cancelled();
    TrialLog log{.has_curve = false};
    fly(policy, truth, FaultClock(FaultProfile{{distances_m[steps[i]], flown[i].fault_kind}}),
        control, &log);
    fill_in(flown[i], log, truth.world->safety());
  });

  std::vector<Contingency> rules;
  for (auto first = flown.begin(); first != flown.end();) {
    const auto end = std::find_if_not(
        first, flown.end(), [&](const Contingency& one) { return ends_alike(*first, one); });
    Contingency& rule = rules.emplace_back(first[(end - first) / 2]);
    rule.from = first->from;
    rule.to = (end - 1)->to;
    rule.next_waypoint = (end - 1)->next_waypoint;
    for (rule.chance = 0; first != end; ++first) rule.chance += first->chance;
  }
  std::ranges::stable_sort(rules, {}, &Contingency::from);
  return rules;
}

}  // namespace sunward
