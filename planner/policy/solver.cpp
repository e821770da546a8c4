#include "planner/policy/solver.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "planner/policy/grid_choice.h"
#include "planner/policy/price_search.h"

namespace sunward {
namespace {

// A finer graph has other nodes, and must not lose the places at which the rover outlasts a night.
std::vector<CellIndex> resting_places(const Findings& found) {
  std::vector<CellIndex> cells;
  if (!found.best) return cells;
  for (const TraverseStep& step : found.best->traverse().steps) {
    if (step.action.kind != ActionKind::drive) cells.push_back(step.state.cell);
  }
  return cells;
}

tuning::Pass pass_of(const tuning::Effort& effort, int index) {
  const tuning::Pass& pass = tuning::kPasses.at(index);
  if (index == 0) return pass;
  return {pass.share_of_rows * effort.rows, pass.energy_levels * effort.fineness,
          pass.light_step_s / effort.fineness, int(pass.most_prices * effort.fineness),
          pass.gap / effort.fineness};
}

/// What another pass may gain: by the grid's waste, and more as far as the last gain bears that
/// out.
double gain_left(double gained, double waste_before, double waste, bool misses_waypoint) {
  const bool is_as_fine_as_can_be =
      waste_before < tuning::kWasteOfAFinePass && waste > tuning::kWasteWorthAPass * waste_before;
  if (is_as_fine_as_can_be) waste = 0;
  const double per_waste =
      misses_waypoint ? tuning::kGainPerWasteShortOfAWaypoint : tuning::kLeastGainPerWaste;
  return std::max({std::min(per_waste * waste, tuning::kMostGainUnseen),
                   waste * std::min(1.0, gained / waste_before),
                   tuning::kLeastGainPerGain * gained});
}

bool has_given_steps(const PlannerSettings& settings) {
  return settings.node_spacing_m || settings.time_step_s || settings.energy_step_wh;
}

/// With a value `to_beat`, it stops after the first pass unless that does beat it.
Solution solve_within(const std::shared_ptr<const Reach>& reach, Findings& found,
                      std::optional<double> to_beat,
                      const std::function<void(const Solution&)>& on_rough,
                      const JobControl& control) {
  const PlannerSettings& settings = reach->problem().settings;
  const RoverState& start = reach->problem().start;
  const double most_value = reach->value_upper_bound();
  const tuning::Effort& effort = tuning::kEfforts.at(std::size_t(settings.effort));
  int pass_count = settings.is_sketch ? 1 : effort.most_passes;
  double last_waste = 1;
  double most_plays = 0;

  Solution solution{reach};
  LastPass last;
  std::shared_ptr<const RegretTable> first_rule;
  std::shared_ptr<const Strategy> shown;
  const auto show = [&] {
    if (!on_rough || found.best == shown) return;
    solution.strategy = shown = found.best;
    solution.table = shown->table();
    on_rough(solution);
  };
  for (int index = 0; index < pass_count; ++index) {
    const tuning::Pass pass = pass_of(effort, index);
    const bool is_last = index > 0 && index + 1 == pass_count;
    const GridChoice choice = index == 0 ? choose_grid(*reach, reach->band(), pass, false)
                                         : choose_grid(*reach, last, pass, is_last);
    solution.resolution = choice.resolution;
    found.rule.reset();
    const auto grid = std::make_shared<const PolicyGrid>(
        reach, choice.band, choice.resolution,
        first_rule ? first_rule->grid().shared_retreats() : nullptr, resting_places(found),
        control);
    const int spacing = grid->graph().spacing();
    last = {.spacing = spacing, .is_first = index == 0};
    const double before = found.value();
    const bool is_fine = index > 0 && choice.waste < tuning::kWasteOfAFinePass;
    most_plays = choice.most_plays;
    search_prices(
        {grid, pass, most_plays, tuning::kPlayTolerance / effort.rows, is_last || is_fine,
         index == 0},
        found, last.visited,
        [&] {
          if (!shown) show();
        },
        control);
    if (!first_rule) first_rule = found.rule;

    last.stayed = !found.has_set_out;
    last.misses_waypoint = !found.does_all(*reach);
    if (found.best) {
      const double gained =
          index == 0 ? 1 : 1 - before / std::max(found.value(), 1e-9 * most_value);
      last.gain_left = std::min(most_value == 0 ? 0 : 1 - found.value() / most_value,
                                gain_left(gained, last_waste, choice.waste, last.misses_waypoint));
    }
    last_waste = std::max(choice.waste, tuning::kNegligibleWaste);
    if (last.gain_left < effort.gain_worth_a_pass) {
      // A rough pass is followed by one more, for a calmer route. Only a last pass has the steps
      // that are given.
      pass_count = std::min(pass_count, index + (is_fine && !has_given_steps(settings) ? 1 : 2));
    }
    const bool is_hopeless = reach->world().is_lost(start) ||
                             grid->retreats().time_to_haven_s(start.cell, start.time) == kInfinity;
    if (index + 1 == pass_count || is_hopeless || found.value() <= to_beat) break;
    show();
  }
  solution.strategy = found.best;
  solution.table = found.best ? found.best->table() : found.rule->grid().shared_retreats();
  RoverState retreating = start;
  retreating.waypoints_done = reach->problem().last_stage();
  const std::array roots{Arrival{retreating, 1}};
  const Playbook retreat(*found.rule, roots, std::nullopt,
                         {tuning::kRiskWorthAPlay * found.rule->loss_price(), most_plays}, control);
  solution.retreat_risk = std::min(retreat.from_root(0).risk, solution.table->risk(start));
  solution.rules = {found.rule, first_rule};
  return solution;
}

}  // namespace

Solution solve(PlanProblem problem, const std::function<void(const Solution&)>& on_rough,
               const JobControl& control) {
  const auto reach = std::make_shared<const Reach>(problem, Reach::From::start, control);
  Findings found;
  Solution solution = solve_within(reach, found, std::nullopt, on_rough, control);
  if (found.does_all(*reach) || !reach->lacks_long_detours() || problem.settings.is_sketch)
    return solution;
  Findings further;
  Solution wider =
      solve_within(std::make_shared<const Reach>(std::move(problem),
                                                 Reach::From::start_by_long_detours, control),
                   further, found.value(), {}, control);
  return further.value() > found.value() ? wider : solution;
}

}  // namespace sunward
