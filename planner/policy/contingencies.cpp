#include "planner/policy/contingencies.h"

#include "planner/core/parallel.h"
#include "planner/trials/flight.h"

namespace sunward {
namespace {

constexpr std::size_t kMostContingencies = 8;
// Faults that are rarer than this are flown as one with the next.
constexpr double kChanceWorthAFlight = 0.002;

int haven_at(const Safety& safety, const RoverState& state) {
  for (int haven = 0; haven < safety.haven_count(); ++haven) {
    if (state.time <= safety.deadline(haven) &&
        std::ranges::count(safety.usable_cells(haven), state.cell) > 0) {
      return haven;
    }
  }
  return -1;
}

// The distance of driving at which a fault leaves the rover in the state of that step.
double distance_to_halt_m(const DriveMap& drives, const Traverse& traverse, int step) {
  constexpr double kWithinAHalfM = 1e-3;
  double distance_m = 0;
  for (const TraverseStep& before : std::span(traverse.steps).first(step)) {
    if (before.action.kind != ActionKind::drive) continue;
    distance_m += drives.toward(before.action.direction).length_m[before.state.cell];
  }
  const bool drives_on = traverse.steps[step].action.kind == ActionKind::drive;
  return distance_m + (drives_on ? kWithinAHalfM : -kWithinAHalfM);
}

int next_science(const Traverse& traverse, int step) {
  for (const TraverseStep& later : std::span(traverse.steps).subspan(step)) {
    if (later.action.kind == ActionKind::science) return later.action.waypoint;
  }
  return -1;
}

void fill_in_by_flying(Contingency& rule, int step, const Policy& policy, const Traverse& traverse,
                       const JobControl& control) {
  const World& world = policy.table().world();
  const FaultProfile fault{{distance_to_halt_m(world.drives(), traverse, step), rule.fault_kind}};
  TrialLog log;
  fly(policy, planned_truth(policy.inputs()), FaultClock(fault), control, &log);
  const auto halt = std::ranges::find(log.steps, ActionKind::fault, &TrialStep::action);
  for (const TrialStep& later : std::span(halt, log.steps.end())) {
    const RoverState& state = later.state;
    if (rule.route.empty() || rule.route.back() != state.cell) rule.route.push_back(state.cell);
  }
  for (const TrialStep& any : log.steps) {
    if (any.action == ActionKind::science) rule.waypoints.push_back(any.state.waypoints_done);
  }
  if (log.outcome.loss == LossCause::none) rule.haven = haven_at(world.safety(), log.outcome.last);
}

bool ends_alike(const Contingency& one, const Contingency& other) {
  return one.fault_kind == other.fault_kind && one.waypoints == other.waypoints &&
         one.haven == other.haven;
}

}  // namespace

std::vector<Contingency> likeliest_contingencies(const Policy& policy, const Strategy& strategy,
                                                 const JobControl& control) {
  const DriveMap& drives = policy.table().world().drives();
  const Traverse& traverse = strategy.traverse();
  std::vector<Contingency> flown;
  std::vector<int> steps;
  for (int halt = 0; halt < std::ssize(drives.halts()); ++halt) {
    int kind = 0;
    while (drives.halt_of(kind) != halt) ++kind;
    for (const FirstFault& fault : strategy.first_faults()) {
      if (fault.halt != halt) continue;
      const UnixTime time = traverse.steps[fault.step].state.time;
      const Contingency alone{0, kind, time, time, next_science(traverse, fault.step)};
      if (flown.empty() || flown.back().chance >= kChanceWorthAFlight ||
          flown.back().fault_kind != kind || flown.back().next_waypoint != alone.next_waypoint) {
        flown.push_back(alone);
        steps.push_back(fault.step);
      }
      flown.back().chance += fault.after.chance;
      flown.back().to = time;
    }
  }
  parallel_for(std::size_t(0), flown.size(), [&](std::size_t i) {
    control.throw_if_cancelled();
    fill_in_by_flying(flown[i], steps[i], policy, traverse, control);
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
  std::ranges::stable_sort(rules, std::greater(), &Contingency::chance);
  rules.resize(std::min(rules.size(), kMostContingencies));
  std::ranges::stable_sort(rules, {}, &Contingency::from);
  return rules;
}

}  // namespace sunward
