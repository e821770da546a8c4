#include "planner/line/rule_operator.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "planner/plan/line_following.h"

namespace sunward {
namespace {

std::pair<int, int> gate_place(const Gate& gate) {
  return {gate.position, gate.stops_passed};
}

class RulesPilot : public Pilot {
 public:
  RulesPilot(const RuleOperator& person, const World& world) : operator_(person), world_(world) {}

  UnixTime release(const Halted& halted) override { return halted.free_at; }

  Decision decide(const RoverState& state) override {
    // A halt may come in place of a drive, and a rover under stress may have to wait for its
    // science.
    const bool is_made = last_.action.kind == ActionKind::drive
                             ? state.cell != from_.cell
                             : state.waypoints_done != from_.waypoints_done;
    last_ = operator_.move(is_made ? last_.next_place() : last_.place, state);
    from_ = state;
    const bool seeks_science =
        last_.place.way == 0 && last_.place.stop < std::ssize(operator_.rules().stops);
    return {
        last_.action.kind == ActionKind::lost ? Action::wait(world_.end_time() + 1) : last_.action,
        seeks_science ? Phase::science : Phase::retreat};
  }

 private:
  const RuleOperator& operator_;
  const World& world_;
  LineMove last_;
  RoverState from_;
};

class RulesPolicy : public Policy {
 public:
  RulesPolicy(PolicyInputs given, const FlightRules& rules)
      : Policy(std::move(given)), operator_(table().world(), inputs().itinerary, rules) {
    forecast = {PolicyKind::rules, rules.risk <= inputs().mission.planner.risk_bound, rules.risk};
  }
  std::unique_ptr<Pilot> new_pilot(const JobControl& /*control*/) const final {
    return std::make_unique<RulesPilot>(operator_, table().world());
  }

 private:
  RuleOperator operator_;
};

}  // namespace

RuleOperator::RuleOperator(const World& world, const Itinerary& itinerary, FlightRules rules)
    : world_(world), itinerary_(itinerary), rules_(std::move(rules)) {
  const GridGeometry& grid = world.site().terrain->grid;
  ways_.push_back({Line(grid, rules_.route)});
  for (const Gate& gate : rules_.gates) {
    first_ways_.push_back(int(ways_.size()));
    for (const WayOut& way : gate.ways)
      ways_.push_back({Line(grid, way.cells), way.charges_at, way.charges_to_wh});
  }
}

const Gate* RuleOperator::gate_at(const LinePlace& place) const {
  const std::pair wanted(place.position, place.stop);
  const auto gate = std::ranges::lower_bound(rules_.gates, wanted, {}, gate_place);
  return place.way == 0 && gate != rules_.gates.end() && gate_place(*gate) == wanted ? &*gate
                                                                                     : nullptr;
}

LineMove RuleOperator::move(LinePlace place, const RoverState& state) const {
  const Gate* gate = gate_at(place);
  if (!gate) return go(place, state);
  const GoRule& rule =
      *std::ranges::find_if(gate->rules, [&](const GoRule& one) { return state.time < one.until; });
  if (state.energy_wh >= rule.least_wh) {
    LineMove next = go(place, state);
    // What it waits for may come only under a later rule.
    if (next.action.kind == ActionKind::lost && rule.until < kInfinity)
      next.action = Action::wait(rule.until);
    if (next.action.is_rest() && next.action.until > rule.until)
      next.action = world_.best_rest(state, rule.until);
    return next;
  }
  if (rule.otherwise == GoRule::Otherwise::skip)
    return move({0, place.position, place.stop + 1}, state);
  if (rule.otherwise == GoRule::Otherwise::leave)
    return go({first_ways_[gate - rules_.gates.data()] + rule.way}, state);
  return {hold(state, rule), place};
}

LineMove RuleOperator::go(const LinePlace& place, const RoverState& state) const {
  const Action no_hope{ActionKind::lost};
  if (place.way == 0 && place.stop < std::ssize(rules_.stops) &&
      rules_.stops[place.stop].position == place.position) {
    const auto science =
        std::ranges::find(itinerary_, rules_.stops[place.stop].waypoint, &Science::index);
    const UnixTime start = world_.next_science_time(*science, state.cell, state.time);
    return {start == kInfinity   ? no_hope
            : start > state.time ? world_.best_rest(state, start)
                                 : Action::science(int(science - itinerary_.begin())),
            place};
  }
  const auto& [way, charges_at, charges_to_wh] = ways_[place.way];
  const bool is_homeward = place.way != 0 || place.stop == std::ssize(rules_.stops);
  if (is_homeward && world_.is_safe(state)) return {Action::end(), place};
  if (place.position == charges_at && state.energy_wh < charges_to_wh)
    return {hold(state, {kInfinity, charges_to_wh}), place};
  if (place.position == way.last()) return {no_hope, place};
  const int direction = way.directions[place.position];
  const std::optional<Action> rest = rest_for_link(world_, state, direction);
  return {!rest ? no_hope : rest->is_rest() ? *rest : Action::drive(direction), place};
}

// Awake until the charge is there; or, if it never goes, in whichever way keeps more charge.
Action RuleOperator::hold(const RoverState& state, const GoRule& rule) const {
  if (rule.until > world_.end_time() && rule.least_wh == kInfinity) return {ActionKind::lost};
  if (rule.least_wh == kInfinity) return world_.best_rest(state, rule.until);
  constexpr double kLookEveryS = 600;
  const UnixTime last = std::min(rule.until, world_.end_time() + 1);
  RoverState waited = state;
  while (waited.time < last && waited.energy_wh < rule.least_wh && !world_.is_lost(waited))
    waited = world_.after_wait(
        waited, std::min(last, (std::floor(waited.time / kLookEveryS) + 1) * kLookEveryS));
  return Action::wait(waited.time);
}

std::shared_ptr<const Policy> rules_policy(PolicyInputs inputs, const FlightRules& rules) {
  return std::make_shared<const RulesPolicy>(std::move(inputs), rules);
}

}  // namespace sunward
