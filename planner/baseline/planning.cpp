#include "planner/baseline/planning.h"

#include "planner/baseline/refinement.h"
#include "planner/plan/description.h"
#include "planner/plan/obstacles.h"
#include "planner/table/resolution_choice.h"

namespace sunward {
namespace {

bool may_lie_in_the_table(Obstacle obstacle) {
  return obstacle == Obstacle::retreat || obstacle == Obstacle::exhausted ||
         obstacle == Obstacle::too_little_charge || obstacle == Obstacle::risky_start;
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

Planned planned_from(const SearchGuide& guide, const PlanRequest& request, SearchResult found,
                     const JobControl& control) {
  const RoverState& start = request.start;
  const double bound = guide.risk_bound();
  Plan plan = described(guide.table(), guide.itinerary(), start, found.traverse, bound, control);
  plan.method = guide.ignores_faults() ? PlanMethod::risk_agnostic : PlanMethod::risk_bounded;
  plan.settings = request.resolution;
  plan.settings.time_class_s = found.time_class_s;
  plan.settings.energy_class_wh = found.energy_class_wh;
  if (plan.status == PlanStatus::infeasible) {
    plan.obstacle = why_infeasible(guide.table(), start, bound);
  } else if (plan.status != PlanStatus::complete) {
    plan.obstacle = guide.obstacle(start, plan.first_undone() + 1);
    if (!plan.skipped.empty() && plan.obstacle == Obstacle::exhausted) {
      plan.obstacle = Obstacle::outweighed;
    }
  }
  if (plan.status != PlanStatus::infeasible && plan.peak_risk > bound) {
    plan.status = PlanStatus::recovery_only;
    plan.retreat_breaks_bound = true;
  }
  return {std::move(plan), std::move(found.traverse)};
}

}  // namespace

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
  return planned_from(guide, request, std::move(found), control);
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
  return has_changed ? planned_from(guide, request, std::move(best), control) : first;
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

}  // namespace sunward
