#include "planner/plan/traverse.h"

#include "planner/table/retreat.h"

namespace sunward {
namespace {

void value_faults(const RecoveryTable& table, const Itinerary& itinerary,
                  std::vector<TraverseStep>& steps) {
  auto faults = table.fault_risks(steps.front().state);
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
    auto& [state, action, p_nominal, fault_risk, risk] = steps[i];
    const RoverState& next = steps[i + 1].state;
    p_nominal = chance_of_no_fault(table.world(), state.cell, action, next.time - state.time);
    if (action.kind == ActionKind::drive) {
      fault_risk = faults.take(action.direction, next);
    } else {
      fault_risk = table.risk_of_standing(state, action, itinerary, next.time);
      faults.move_to(next);
    }
  }
}

void sum_risks(Traverse& traverse) {
  std::vector<TraverseStep>& steps = traverse.steps;
  traverse.peak_risk = 0;
  for (int i = int(steps.size()) - 2; i >= 0; --i) {
    steps[i].risk = std::min(1.0, steps[i].p_nominal * steps[i + 1].risk + steps[i].fault_risk);
    traverse.peak_risk = std::max(traverse.peak_risk, steps[i].risk);
  }
}

// The science phase again, with one rest shorter and all that follows it earlier. A later rest
// keeps its end if `later_rests_absorb`, and its length if not.
Traverse with_rest_cut(const RecoveryTable& table, const Itinerary& itinerary,
                       const Traverse& traverse, int rest, double cut_s, bool later_rests_absorb) {
  const RoverState& state = traverse.steps[rest].state;
  std::vector<Action> actions = traverse.actions_from(rest);
  for (Action& action : std::span(actions).first(later_rests_absorb ? 1 : actions.size())) {
    if (action.is_rest()) action.until -= cut_s;
  }
  if (actions.front().until > state.time) {
    actions.front() = table.world().best_rest(state, actions.front().until);
  } else {
    actions.erase(actions.begin());
  }
  return spliced(traverse, rest, play(table, itinerary, state, actions));
}

}  // namespace

double Traverse::science_value(const Itinerary& itinerary) const {
  double value = 0;
  for (const TraverseStep& step : steps) {
    if (step.action.kind == ActionKind::science) value += itinerary[step.action.waypoint].value;
  }
  return value;
}

std::vector<int> Traverse::skipped() const {
  std::vector<int> waypoints;
  for (const TraverseStep& step : steps) {
    if (step.action.kind != ActionKind::science) continue;
    for (int i = step.state.waypoints_done; i < step.action.waypoint; ++i) waypoints.push_back(i);
  }
  return waypoints;
}

bool is_better(const Traverse& one, const Traverse& other, const Itinerary& itinerary) {
  if (!one.is_survived() || !other.is_survived()) return one.is_survived();
  const auto rank = [&](const Traverse& traverse) {
    const RoverState& end = traverse.end_of_science();
    // As floats, so that the order of adding breaks no tie.
    return std::tuple(-float(traverse.science_value(itinerary)),
                      std::ssize(traverse.skipped()) - end.waypoints_done, end.time);
  };
  return rank(one) < rank(other);
}

std::vector<Action> Traverse::actions_from(int step) const {
  std::vector<Action> actions;
  for (; step < first_retreat_step; ++step) actions.push_back(steps[step].action);
  return actions;
}

double Traverse::allowance_at(int step, double bound) const {
  double allowance = bound;
  for (const TraverseStep& earlier : std::span(steps).first(step)) {
    allowance = std::min(bound, (allowance - earlier.fault_risk) / earlier.p_nominal);
  }
  return allowance;
}

Traverse play(const RecoveryTable& table, const Itinerary& itinerary, const RoverState& start,
              const std::vector<Action>& actions) {
  const World& world = table.world();
  Traverse traverse;
  std::vector<TraverseStep>& steps = traverse.steps;
  RoverState state = start;
  // Waits on end become one step, which keeps plans short to read.
  const auto take = [&](const Action& action, bool may_merge) {
    if (may_merge && action.kind == ActionKind::wait &&
        steps.back().action.kind == ActionKind::wait) {
      steps.back().action = action;
    } else {
      steps.push_back({state, action});
    }
    state = world.after(state, action, itinerary);
  };

  if (world.is_lost(state)) return {};
  for (const Action& action : actions) {
    if (!world.is_allowed(state, action, itinerary)) return {};
    take(action, !steps.empty());
    if (world.is_lost(state)) return {};
  }
  traverse.first_retreat_step = int(steps.size());
  for (Retreat retreat(table); !world.is_safe(state);) {
    if (table.time_to_haven_s(state.cell, state.time) == kInfinity) return {};
    take(retreat.next(state), int(steps.size()) > traverse.first_retreat_step);
    if (world.is_lost(state)) return {};
  }
  steps.push_back({state, Action::end()});
  value_faults(table, itinerary, steps);
  sum_risks(traverse);
  return traverse;
}

Traverse play_whole(const RecoveryTable& table, const Itinerary& itinerary, const RoverState& start,
                    const std::vector<Action>& actions) {
  Traverse traverse = play(table, itinerary, start, actions);
  while (traverse.first_retreat_step > 0 &&
         traverse.steps[traverse.first_retreat_step - 1].action.kind != ActionKind::science) {
    --traverse.first_retreat_step;
  }
  return traverse;
}

Traverse spliced(const Traverse& head, int step, Traverse tail) {
  if (!tail.is_survived()) return {};
  tail.steps.insert(tail.steps.begin(), head.steps.begin(), head.steps.begin() + step);
  tail.first_retreat_step += step;
  sum_risks(tail);
  return tail;
}

Traverse with_shortest_rests(const RecoveryTable& table, const Itinerary& itinerary,
                             Traverse traverse, int first_step, double bound,
                             const JobControl& control) {
  constexpr double kWorthCuttingS = 20;
  const auto is_acceptable = [&](const Traverse& other) {
    return other.keeps(bound, bound) && table.risk(other.end_of_science()) <= bound;
  };
  for (int rest = traverse.first_retreat_step - 1; rest >= first_step; --rest) {
    if (!traverse.steps[rest].action.is_rest()) continue;
    control.throw_if_cancelled();
    const double length_s = traverse.steps[rest].action.until - traverse.steps[rest].state.time;
    Traverse best = with_rest_cut(table, itinerary, traverse, rest, length_s, false);
    if (!is_acceptable(best))
      best = with_rest_cut(table, itinerary, traverse, rest, length_s, true);
    if (!is_acceptable(best)) {
      best = traverse;
      double fits_s = 0;
      for (double too_much_s = length_s; too_much_s - fits_s > kWorthCuttingS;) {
        const double cut_s = std::round((fits_s + too_much_s) / 2);
        Traverse shorter = with_rest_cut(table, itinerary, traverse, rest, cut_s, false);
        const bool fits = is_acceptable(shorter);
        if (fits) best = std::move(shorter);
        (fits ? fits_s : too_much_s) = cut_s;
      }
    }
    traverse = std::move(best);
  }
  return traverse;
}

}  // namespace sunward
