#include "planner/solve/planning.h"

namespace sunward {
namespace {

Obstacle why_infeasible(const SearchGuide& guide, const RoverState& start) {
  const RecoveryTable& table = guide.table();
  const World& world = table.world();
  if (world.safety().haven_count() == 0) return Obstacle::no_haven;
  if (world.is_lost(start)) return Obstacle::lost_at_start;
  if (table.time_to_haven_s(start.cell, start.time) == kInfinity) {
    return Obstacle::haven_out_of_reach;
  }
  const double risk = table.risk(start);
  // Frequent faults can round V to 1 although a lucky rover would get home.
  const bool is_lost_anyway = risk >= 1 && !play(table, guide.itinerary(), start, {}).is_survived();
  return is_lost_anyway || risk <= guide.risk_bound() ? Obstacle::too_little_charge
                                                      : Obstacle::risky_start;
}

bool is_better(const Traverse& one, const Traverse& other) {
  if (!one.is_survived() || !other.is_survived()) return one.is_survived();
  const RoverState& mine = one.end_of_science();
  const RoverState& theirs = other.end_of_science();
  return std::pair(-mine.waypoints_done, mine.time) <
         std::pair(-theirs.waypoints_done, theirs.time);
}

void describe_steps(const SearchGuide& guide, const Traverse& traverse, const JobControl& control,
                    Plan& plan) {
  const World& world = guide.table().world();
  const std::vector<double> least_wh =
      least_energies_wh(guide.table(), guide.itinerary(), traverse, guide.risk_bound(), control);
  const RoverState& start = traverse.steps.front().state;
  plan.energy_curve = {{start.time, start.energy_wh}};
  for (int i = 0; i < int(traverse.steps.size()); ++i) {
    const auto& [state, action, risk] = traverse.steps[i];
    const Phase phase = i < traverse.first_retreat_step ? Phase::science : Phase::retreat;
    plan.steps.push_back({state, action.kind, phase, least_wh[i], risk});
    if (phase == Phase::science && action.kind == ActionKind::drive) {
      plan.distance_m += world.drives().toward(action.direction).length_m[state.cell];
    }
    RoverState traced = state;
    for (const Spell& spell : world.spells_of(state, action, guide.itinerary())) {
      traced = world.trace(traced, spell, plan.energy_curve);
    }
  }
  plan.waypoints_visited = traverse.end_of_science().waypoints_done;
  plan.duration_s = traverse.end_of_science().time - start.time;
  plan.risk = traverse.risk();
  plan.peak_risk = traverse.peak_risk;
}

// `search` runs only if the start is within the bound.
template <typename Search>
Planned plan_from(Search search, const SearchGuide& guide, const PlanRequest& request,
                  const JobControl& control, const Traverse& known) {
  const RecoveryTable& table = guide.table();
  const RoverState& start = request.start;
  const double bound = guide.risk_bound();
  Planned planned;
  auto& [plan, traverse] = planned;
  plan.settings = request.resolution;
  plan.waypoints_visited = start.waypoints_done;
  plan.risk = plan.peak_risk = plan.recovery_risk = table.risk(start);

  if (plan.recovery_risk <= bound) {
    SearchResult found = search();
    plan.settings.time_class_s = found.time_class_s;
    plan.settings.energy_class_wh = found.energy_class_wh;
    const auto polished = [&](Traverse rough) {
      return with_shortest_waits(table, guide.itinerary(), std::move(rough), bound, bound, control);
    };
    traverse = found.traverse.is_survived() ? polished(std::move(found.traverse))
                                            : play(table, guide.itinerary(), start, {});
    if (is_better(known, traverse)) traverse = polished(known);
  }
  if (!traverse.is_survived()) {
    plan.obstacle = why_infeasible(guide, start);
    return planned;
  }

  describe_steps(guide, traverse, control, plan);
  const int total = int(guide.itinerary().size());
  plan.status = PlanStatus::complete;
  if (plan.waypoints_visited < total) {
    const bool does_science = plan.waypoints_visited > start.waypoints_done;
    plan.status = does_science ? PlanStatus::partial : PlanStatus::recovery_only;
    plan.obstacle = guide.obstacle(start, plan.waypoints_visited + 1);
  }
  if (plan.peak_risk > bound) {
    plan.status = PlanStatus::recovery_only;
    plan.retreat_breaks_bound = true;
  }
  return planned;
}

}  // namespace

const char* name_of(PlanMethod method) {
  return method == PlanMethod::risk_bounded ? "risk-bounded" : "risk-agnostic";
}

const char* name_of(PlanStatus status) {
  static constexpr std::array kNames{"complete", "partial", "recovery_only", "infeasible"};
  return kNames.at(std::size_t(status));
}

Planned make_plan(const SearchGuide& guide, const PlanRequest& request, const JobControl& control,
                  const Traverse& known) {
  const SearchQuery query = request.query(guide.risk_bound());
  return plan_from([&] { return search_most_waypoints(guide, query, control); }, guide, request,
                   control, known);
}

std::optional<Planned> second_look(const SearchGuide& guide, const PlanRequest& request,
                                   const Plan& first, const JobControl& control) {
  constexpr double kFiner = 32;
  constexpr double kMostBytes = 32e6;
  if (first.status == PlanStatus::infeasible) return std::nullopt;
  SearchQuery query = request.query(guide.risk_bound());
  query.energy_class_wh /= kFiner;
  query.most_bytes = std::min(query.most_bytes, kMostBytes);
  std::optional<SearchResult> best;
  for (int goal = first.waypoints_visited + 1; goal <= int(guide.itinerary().size()); ++goal) {
    try {
      SearchResult result = search_traverse(guide, query, goal, control);
      if (!result.traverse.is_survived()) break;
      best = std::move(result);
    } catch (const LimitError&) {
      break;  // The first search was exhausted, so its answer stands at its own resolution.
    }
  }
  if (!best) return std::nullopt;
  return plan_from([&] { return *best; }, guide, request, control, {});
}

}  // namespace sunward
