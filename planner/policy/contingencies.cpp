#include "planner/policy/contingencies.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "planner/core/parallel.h"
#include "planner/trials/flight.h"

namespace sunward {
namespace {

/// A first fault with a halt of the median length.
struct Rehearsal {
  ChosenFault fault;
  double chance;  ///< Of that kind there, however long its halt.
  UnixTime time;
};

// By kind, and then by the step in which or at which it comes. `true_drives` measure the way.
using Rehearsals = std::map<std::tuple<int, int, UnixTime>, Rehearsal>;

Rehearsals rehearsals_of(const World& world, const DriveMap& true_drives, const Traverse& traverse,
                         const Itinerary& itinerary) {
  constexpr double kWithinAHalfM = 1e-3;
  const Faults& faults = world.faults();
  Rehearsals all;
  double unharmed = 1;
  double driven_m = 0;
  for (int step = 0; step + 1 < std::ssize(traverse.steps); ++step) {
    const RoverState& state = traverse.steps[step].state;
    const Action& action = traverse.steps[step].action;
    const auto add = [&](int at, UnixTime time, const ChosenFault& fault, double chance) {
      if (faults.is_fatal(fault.kind) || chance == 0) return;
      Rehearsal& one = all[{fault.kind, at, time}];
      one = {fault, one.chance + unharmed * chance, time};
    };
    for_each_strike(world, state, action, itinerary, [&](const Strike& strike) {
      const UnixTime time = (strike.from + strike.to) / 2;
      for (int kind = 0; kind < faults.kind_count(); ++kind)
        add(step, time, {.kind = kind, .time = time},
            strike.chance * faults.per_s(kind) / faults.strikes_per_s());
    });
    if (action.kind == ActionKind::drive) {
      const double length_m = true_drives.toward(action.direction).length_m[state.cell];
      for_each_outcome(world, state.cell, action.direction, [&](const Outcome& outcome) {
        const int at = step + int(outcome.is_carried_out);
        const double within_m = outcome.is_carried_out ? length_m - kWithinAHalfM : kWithinAHalfM;
        if (outcome.is_fault())
          add(at, traverse.steps[at].state.time, {driven_m + within_m, outcome.fault},
              outcome.chance);
      });
      driven_m += length_m;
    }
    unharmed *= chance_of_no_fault(world, state.cell, action,
                                   traverse.steps[step + 1].state.time - state.time);
  }
  return all;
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
  for (auto step = log.steps.begin(); step + 1 != log.steps.end(); ++step) {
    if (step->action == ActionKind::science && !step->is_interrupted)
      rule.waypoints.push_back(step->state.waypoints_done);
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
  const Traverse& traverse = strategy.traverse();
  const Truth truth =
      Truths(policy.inputs(), {.terrains = Terrains::none}, control).on_terrain(0, control);
  const Itinerary& itinerary = policy.inputs().itinerary;
  std::vector<Contingency> flown;
  std::vector<ChosenFault> faults;
  for (const auto& [key, one] :
       rehearsals_of(policy.table().world(), truth.world->drives(), traverse, itinerary)) {
    flown.push_back({one.chance, one.fault.kind, one.time, one.time,
                     next_science(traverse, itinerary, std::get<1>(key))});
    faults.push_back(one.fault);
  }
  parallel_for(std::size_t(0), flown.size(), [&](std::size_t i) {
    control.throw_if_cancelled();
    TrialLog log{.has_curve = false};
    fly(policy, truth, FaultClock(FaultProfile{faults[i]}), control, &log);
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
