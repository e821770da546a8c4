#include "planner/baseline/refinement.h"

#include "planner/core/parallel.h"

namespace sunward {
namespace {

// A search cell by cell keeps this near the known route, and to a corridor of about so many cells.
constexpr int kLeastRadius = 2;
constexpr int kCellsInCorridor = 10'000;
constexpr std::size_t kExpansionsForSooner = 300'000;
constexpr double kFinerEnergyClasses = 10;

// The search for a safer way goes along the graph.
constexpr int kNodesInCorridor = 3000;
constexpr std::size_t kExpansionsForSafer = 1'000'000;
constexpr double kIdleShareOfBattery = 0.1;
constexpr double kShareWorthLittleEffort = 0.05;
constexpr double kShareWorthASecondTry = 0.2;

// The last science that no plan could begin sooner; nothing before it can advance the finish.
int first_step_worth_hurrying(const SearchGuide& whole, const Traverse& traverse) {
  const std::vector<int> skipped = traverse.skipped();
  const std::optional<SearchGuide> shorter =
      skipped.empty() ? std::nullopt : std::optional(whole.skipping(skipped));
  const SearchGuide& guide = shorter ? *shorter : whole;
  for (int i = traverse.first_retreat_step - 1; i > 0; --i) {
    if (traverse.steps[i].action.kind != ActionKind::science) continue;
    const RoverState& done = traverse.steps[i + 1].state;
    const UnixTime soonest = guide.finish_by_windows(traverse.steps[0].state, done.waypoints_done);
    if (done.time <= soonest + (done.waypoints_done + 1) * kRouteSlackS) return i;
  }
  return 0;
}

// The last step that waits for something other than charge: a window, the link or the Sun. It
// begins at the same time however the rover got there. 0 if there is none.
int last_step_held_up(const SearchGuide& guide, const Traverse& traverse) {
  const World& world = guide.table().world();
  for (int i = traverse.first_retreat_step - 1; i > 0; --i) {
    const TraverseStep& step = traverse.steps[i];
    const TraverseStep& before = traverse.steps[i - 1];
    if (!before.action.is_rest()) continue;
    RoverState earlier = step.state;
    earlier.time -= 1;
    if (!step.action.is_rest() && !world.is_allowed(earlier, step.action, guide.itinerary()))
      return i;
    // A rest that drains the battery, or goes on long after it is full, is not for charging.
    const double gain_wh = world.leg_of(before.state, before.action, {}).stretch.gain_wh;
    const double spilt_wh = before.state.energy_wh + gain_wh - step.state.energy_wh;
    const double usable_wh = world.battery().capacity_wh - world.battery().reserve_wh;
    if (std::max(-gain_wh, spilt_wh) > kIdleShareOfBattery * usable_wh) return i;
  }
  return 0;
}

// `query` holds the classes and the effort.
std::optional<Traverse> sooner_within(int radius, const SearchGuide& guide, SearchQuery query,
                                      const Traverse& known, const JobControl& control) {
  const int first_step = first_step_worth_hurrying(guide, known);
  const int step_count = known.first_retreat_step - first_step;
  if (step_count <= 1) return std::nullopt;
  const RoverState& end = known.end_of_science();
  const Corridor corridor(
      guide.table().world().drives(), known, first_step,
      std::max(kLeastRadius, std::min(radius, kCellsInCorridor / 2 / step_count)));
  query.start = known.steps[first_step].state;
  query.risk_budget = known.allowance_at(first_step, guide.risk_bound());
  query.corridor = &corridor;
  query.drives_cell_by_cell = true;
  Traverse found = spliced(known, first_step,
                           search_traverse(guide, query, end.waypoints_done, control).traverse);
  if (!found.keeps(guide.risk_bound(), guide.risk_bound())) return std::nullopt;
  found = with_rests_cut(guide, std::move(found), control);
  return found.end_of_science().time < end.time ? std::optional(std::move(found)) : std::nullopt;
}

// As wide as is affordable, for the safer way may lie far from the known one.
Corridor wide_corridor(const RecoveryTable& table, const Traverse& known) {
  const int spacing = table.graph().spacing();
  for (int spacings = 3;; spacings *= 2) {
    Corridor corridor(table.world().drives(), known, 0, spacings * spacing);
    if (2 * corridor.cell_count() > kNodesInCorridor * spacing * spacing || spacings > 8) {
      return corridor;
    }
  }
}

}  // namespace

Traverse with_rests_cut(const SearchGuide& guide, Traverse traverse, const JobControl& control) {
  const int first_step = first_step_worth_hurrying(guide, traverse);
  return with_shortest_rests(guide.table(), guide.itinerary(), std::move(traverse), first_step,
                             guide.risk_bound(), control);
}

std::optional<Traverse> sooner_nearby(const SearchGuide& guide, SearchQuery query,
                                      const Traverse& known, const JobControl& control) {
  const RouteGraph& graph = guide.table().graph();
  // A rougher plan may still be the better one once its rests are cut.
  query.finish_by = known.end_of_science().time + query.time_class_s;
  query.most_expansions = kExpansionsForSooner;
  // Each class that a search passes through can lose a class's worth of charge, and so of time.
  SearchQuery finer = query;
  finer.energy_class_wh /= kFinerEnergyClasses;
  if (!graph.has_every_cell()) finer.most_expansions /= 7;
  finer.expansions_before_widening = int(finer.most_expansions / 10);

  // One search keeps close to the route with those classes. The other cuts the corners at nodes.
  std::array<std::optional<Traverse>, 2> found;
  parallel_for(0, graph.has_every_cell() ? 1 : 2, [&](int is_wide) {
    found[is_wide] = is_wide ? sooner_within(graph.spacing(), guide, query, known, control)
                             : sooner_within(kLeastRadius, guide, finer, known, control);
  });
  return std::ranges::min(found, {}, [](const std::optional<Traverse>& traverse) {
    return traverse ? traverse->end_of_science().time : kInfinity;
  });
}

std::optional<Traverse> safer_nearby(const SearchGuide& guide, SearchQuery query,
                                     const Traverse& known, const JobControl& control) {
  const int meeting = guide.ignores_faults() ? 0 : last_step_held_up(guide, known);
  if (meeting == 0 || known.peak_risk == 0) return std::nullopt;
  const Corridor corridor = wide_corridor(guide.table(), known);
  query.corridor = &corridor;
  const bool is_safe_already = known.peak_risk < kShareWorthLittleEffort * guide.risk_bound();
  query.most_expansions = kExpansionsForSafer / (is_safe_already ? 10 : 1);
  query.energy_class_wh *= 2;
  Traverse found = search_safest(guide, query, known, meeting, control);
  if (!found.is_survived() && known.peak_risk > kShareWorthASecondTry * guide.risk_bound()) {
    query.energy_class_wh /= 4;
    query.time_class_s /= 3;
    found = search_safest(guide, query, known, meeting, control);
  }
  return found.is_survived() ? std::optional(std::move(found)) : std::nullopt;
}

}  // namespace sunward
