#include "planner/solve/planning.h"

#include "planner/solve/least_energy.h"
#include "planner/solve/refinement.h"
#include "planner/solve/resolution.h"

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

// To the engine a sleep and its waking are one action; a reader gets a step for each.
PlanStep waking_of(const World& world, PlanStep step, UnixTime until, double least_afterwards_wh) {
  const auto [sleep, wake] = world.sleep_spells(step.state.cell, step.state.time, until);
  step.state = world.after(step.state, sleep);
  step.action = ActionKind::wake;
  Leg leg = world.begin(wake.cell, wake.from);
  world.append(leg, wake);
  step.min_energy_wh = std::min(leg.stretch.before(least_afterwards_wh), step.state.energy_wh);
  return step;
}

void describe_steps(const SearchGuide& guide, const Traverse& traverse, const JobControl& control,
                    Plan& plan) {
  const World& world = guide.table().world();
  const std::vector<double> least_wh =
      least_energies_wh(guide.table(), guide.itinerary(), traverse, guide.risk_bound(), control);
  const RoverState& start = traverse.steps.front().state;
  plan.energy_curve = {{start.time, start.energy_wh}};
  for (int i = 0; i < int(traverse.steps.size()); ++i) {
    const RoverState& state = traverse.steps[i].state;
    const Action& action = traverse.steps[i].action;
    const Phase phase = i < traverse.first_retreat_step ? Phase::science : Phase::retreat;
    plan.steps.push_back({state, action.kind, phase, least_wh[i], traverse.steps[i].risk});
    if (action.kind == ActionKind::science)
      plan.steps.back().state.waypoints_done = action.waypoint;
    if (action.kind == ActionKind::sleep) {
      plan.steps.push_back(waking_of(world, plan.steps.back(), action.until, least_wh[i + 1]));
    }
    if (action.kind == ActionKind::drive) {
      plan.total_distance_m += world.drives().toward(action.direction).length_m[state.cell];
    }
    if (phase == Phase::science) plan.distance_m = plan.total_distance_m;
    RoverState traced = state;
    for (const Spell& spell : world.spells_of(state, action, guide.itinerary())) {
      traced = world.trace(traced, spell, plan.energy_curve);
    }
  }
  plan.skipped = traverse.skipped();
  plan.waypoints_visited = traverse.end_of_science().waypoints_done - int(plan.skipped.size());
  plan.duration_s = traverse.end_of_science().time - start.time;
  plan.risk = traverse.risk();
  plan.peak_risk = traverse.peak_risk;
}

// Between nodes, V is loosest where faults are likely on a single edge. That costs a plan time only
// if the plan is held back by its risk at all.
bool may_gain_from_every_cell(const SearchGuide& guide, const Planned& planned) {
  constexpr double kFaultsPerEdgeThatMatter = 0.05;
  constexpr double kShareOfBoundThatMatters = 0.2;
  constexpr double kDelayThatMatters = 1.02;
  const RouteGraph& graph = guide.table().graph();
  if (graph.has_every_cell()) return false;
  const Plan& plan = planned.plan;
  if (plan.status != PlanStatus::complete) {
    return plan.retreat_breaks_bound || may_lie_in_the_table(plan.obstacle);
  }
  const RoverState& start = planned.traverse.steps.front().state;
  const double least_s = guide.finish_by_windows(start, plan.waypoints_visited) - start.time;
  return plan.duration_s > kDelayThatMatters * least_s &&
         plan.peak_risk > kShareOfBoundThatMatters * guide.risk_bound() &&
         graph.delays().typical_fault_chance() > kFaultsPerEdgeThatMatter;
}

// Classes of charge can hide a plan that only just fits. This searches for more waypoints than
// `done`, with far finer classes and a limited effort.
std::optional<SearchResult> second_look(const SearchGuide& guide, const PlanRequest& request,
                                        int done, const JobControl& control) {
  constexpr double kFiner = 32;
  constexpr std::size_t kMostExpansions = 100'000;
  SearchQuery query = request.query(guide.risk_bound());
  query.energy_class_wh /= kFiner;
  query.most_expansions = kMostExpansions;
  std::optional<SearchResult> best;
  for (const int goal : guide.goals_after(done)) {
    SearchResult result = search_traverse(guide, query, goal, control);
    if (!result.traverse.is_survived()) break;
    best = std::move(result);
  }
  return best;
}

}  // namespace

const char* name_of(PlanMethod method) {
  static constexpr std::array kNames{"risk-bounded", "risk-agnostic", "optimal"};
  return kNames.at(std::size_t(method));
}

const char* name_of(PlanStatus status) {
  static constexpr std::array kNames{"complete", "partial", "recovery_only", "infeasible"};
  return kNames.at(std::size_t(status));
}

Planned described(const SearchGuide& guide, const PlanRequest& request, SearchResult found,
                  const JobControl& control) {
  const RoverState& start = request.start;
  const double bound = guide.risk_bound();
  Planned planned{{}, std::move(found.traverse)};
  auto& [plan, traverse] = planned;
  plan.settings = request.resolution;
  plan.settings.time_class_s = found.time_class_s;
  plan.settings.energy_class_wh = found.energy_class_wh;
  plan.waypoints_visited = start.waypoints_done;
  plan.risk = plan.peak_risk = plan.recovery_risk = guide.table().risk(start);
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
    plan.obstacle = guide.obstacle(start, plan.first_undone() + 1);
    if (!plan.skipped.empty() && plan.obstacle == Obstacle::exhausted) {
      plan.obstacle = Obstacle::outweighed;
    }
  }
  if (plan.peak_risk > bound) {
    plan.status = PlanStatus::recovery_only;
    plan.retreat_breaks_bound = true;
  }
  return planned;
}

Planned make_plan(const SearchGuide& guide, const PlanRequest& request, const JobControl& control,
                  const Traverse& known) {
  const RecoveryTable& table = guide.table();
  const SearchQuery query = request.query(guide.risk_bound());
  SearchResult found{{}, 0, query.time_class_s, query.energy_class_wh};
  if (table.risk(request.start) <= guide.risk_bound()) {
    found = search_most_science(guide, query, control);
    found.traverse = found.traverse.is_survived()
                         ? with_rests_cut(guide, std::move(found.traverse), control)
                         : play(table, guide.itinerary(), request.start, {});
    if (is_better(known, found.traverse, guide.itinerary())) {
      found.traverse = with_rests_cut(guide, known, control);
    }
  }
  return described(guide, request, std::move(found), control);
}

Planned refined_plan(const SearchGuide& guide, const PlanRequest& request, const Planned& first,
                     const JobControl& control) {
  if (first.plan.status == PlanStatus::infeasible) return first;
  const Resolution& used = first.plan.settings;
  SearchResult best{first.traverse, 0, used.time_class_s, used.energy_class_wh};
  bool has_changed = false;
  const auto take = [&](std::optional<Traverse> better) {
    if (better) best.traverse = std::move(*better);
    has_changed |= better.has_value();
  };
  const std::vector<int>& skipped = first.plan.skipped;
  const SearchGuide kept = guide.skipping(skipped);
  try {
    const int done = first.plan.waypoints_visited + int(skipped.size());
    if (auto more = second_look(kept, request, done, control)) {
      best = std::move(*more);
      take(with_rests_cut(guide, best.traverse, control));
    }
    const SearchQuery query = request.query(guide.risk_bound());
    take(sooner_nearby(kept, query, best.traverse, control));
    take(safer_nearby(kept, query, best.traverse, control));
  } catch (const LimitError&) {
    // What was found so far is a plan, and stands.
  }
  return has_changed ? described(guide, request, std::move(best), control) : first;
}

std::optional<Resolution> finer_resolution(const SearchGuide& guide,
                                           const PlannerSettings& settings,
                                           const Planned& planned) {
  constexpr double kMostRows = 2e8;
  constexpr double kMostStates = 2e9;
  constexpr double kFinerEnergy = 5;
  const RecoveryTable& table = guide.table();
  if (!settings.node_spacing_m && may_gain_from_every_cell(guide, planned)) {
    const Resolution finest = finest_resolution(settings, table.world());
    if (row_count(finest, table.world()) <= kMostRows) return finest;
  }
  // Near the least charge that a retreat needs, each rounding of the charge raises V steeply.
  Resolution finer = table.resolution();
  finer.energy_step_wh /= kFinerEnergy;
  const double states = kFinerEnergy * row_count(finer, table.world()) * table.axes().level_count();
  const bool may_gain =
      planned.plan.obstacle == Obstacle::risky_start && planned.plan.recovery_risk < 0.9;
  return may_gain && !settings.energy_step_wh && states <= kMostStates ? std::optional(finer)
                                                                       : std::nullopt;
}

bool may_lie_in_the_table(Obstacle obstacle) {
  return obstacle == Obstacle::retreat || obstacle == Obstacle::exhausted ||
         obstacle == Obstacle::too_little_charge || obstacle == Obstacle::risky_start;
}

}  // namespace sunward
