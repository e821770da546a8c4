#include "planner/baseline/label_search.h"

namespace sunward {
namespace {

/// The least risk on the way to a meeting with a known plan. Risk is summed over the drives as it
/// comes, so a late leg counts as much as an early one, as it does for a rover that goes on.
struct Safest {
  static constexpr double kEqualCost = 2e-4;
  // Driving as much again as the known plan does is worth this share of the bound.
  static constexpr double kCostOfKnownDriving = 0.005;

  const SearchGuide& guide;
  RoverState meeting;
  const Layer<double>& to_meeting_s;
  int last_waypoints_done;
  double from_last_science_s;  ///< To the meeting.
  double cost_per_risk;
  double cost_per_driving_s;
  double equal_time_s;

  double cost(const Label& label) const {
    return cost_per_risk * label.fault_risk + cost_per_driving_s * label.driving_s;
  }
  // Time costs nothing here, but a label that is hours later may miss the light that it needs.
  bool is_as_cheap(const Label& one, const Label& other) const {
    return cost(one) <= cost(other) && one.time <= other.time;
  }
  bool is_nearly_as_cheap(const Label& one, const Label& other) const {
    return cost(one) <= cost(other) + kEqualCost && one.time <= other.time + equal_time_s;
  }
  double last_leg_s(const RoverState& state) const {
    return state.waypoints_done < last_waypoints_done ? from_last_science_s
                                                      : to_meeting_s[state.cell];
  }
  bool has_hope(const RoverState& state) const {
    return guide.earliest_finish(state, last_waypoints_done) + last_leg_s(state) <=
           meeting.time + kRouteSlackS;
  }
  double priority(const Label& label) const {
    const RoverState state = label.state();
    if (!has_hope(state)) return kInfinity;
    return cost(label) + cost_per_driving_s *
                             (guide.driving_left_s(state, last_waypoints_done) + last_leg_s(state));
  }
  static bool may_drop(const Label& /*label*/) { return true; }
  const Layer<double>& target(int done) const {
    return done == last_waypoints_done ? to_meeting_s
                                       : guide.driving_times_s(guide.next_waypoint(done));
  }
};

double summed_fault_risk(const Traverse& traverse) {
  double sum = 0;
  for (const TraverseStep& step : traverse.steps) sum += step.fault_risk;
  return sum;
}

}  // namespace

Traverse search_safest(const SearchGuide& guide, const SearchQuery& query, const Traverse& known,
                       int meeting, const JobControl& control) {
  constexpr int kMostMeetings = 12;
  const RecoveryTable& table = guide.table();
  const World& world = table.world();
  const RoverState& there = known.steps[meeting].state;
  double known_driving_s = 1;
  for (int i = 0; i < meeting; ++i) {
    if (known.steps[i].action.kind != ActionKind::drive) continue;
    known_driving_s += known.steps[i + 1].state.time - known.steps[i].state.time;
  }
  const Layer<double> to_meeting_s = world.drives().driving_time_s_to({there.cell});
  const int done = there.waypoints_done;
  const Safest aim{guide,
                   there,
                   to_meeting_s,
                   done,
                   done > 0 ? guide.itinerary()[done - 1].least_of(to_meeting_s) : 0,
                   1 / guide.risk_bound(),
                   Safest::kCostOfKnownDriving / known_driving_s,
                   query.time_class_s / 6};

  // What follows the meeting depends on the charge alone, and more is safer. So of the labels that
  // arrive, each dearer than the last, only one with more charge than all before is worth a try.
  LabelSearch search(guide, query, aim, control);
  Traverse best;
  double least_risk = summed_fault_risk(known);
  double most_wh = -kInfinity;
  int meetings = 0;
  while (meetings < kMostMeetings && most_wh < world.battery().capacity_wh) {
    const auto entry = search.pop();
    // A label overstates its risk a little, and more so between nodes.
    if (!entry ||
        search[entry->second].fault_risk > 4 * least_risk + Safest::kEqualCost * guide.risk_bound())
      break;
    const RoverState state = search[entry->second].state();
    search.expand(entry->second);
    if (state.cell != there.cell || state.waypoints_done != there.waypoints_done ||
        state.time > there.time) {
      continue;
    }
    const Action rest = world.best_rest(state, there.time);
    const double energy_wh = world.after(state, rest, {}).energy_wh;
    if (energy_wh <= most_wh + query.energy_class_wh) continue;
    most_wh = energy_wh;

    std::vector<Action> actions = search.actions_to(entry->second);
    if (state.time < there.time) actions.push_back(rest);
    std::ranges::copy(known.actions_from(meeting), std::back_inserter(actions));
    Traverse traverse = play(table, guide.itinerary(), query.start, actions);
    if (!traverse.keeps(known.risk(), guide.risk_bound()) ||
        table.risk(traverse.end_of_science()) > guide.risk_bound()) {
      continue;
    }
    ++meetings;
    if (summed_fault_risk(traverse) >= least_risk) continue;
    least_risk = summed_fault_risk(traverse);
    best = std::move(traverse);
  }
  return best;
}

}  // namespace sunward
