#include "planner/policy/grid_choice.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "planner/table/plan_cost.h"
#include "planner/table/resolution_choice.h"

namespace sunward {
namespace {

// The longest halt then takes a whole number of steps.
double step_for_halts(const World& world, double finest_s) {
  const double halt_s = world.faults().usual_longest_halt_s();
  return exact_s(halt_s < 3 * finest_s ? std::ceil(finest_s)
                                       : halt_s / std::floor(halt_s / finest_s));
}

double waste_of(const Reach& reach, const MissionSize& edges, bool has_every_cell, double step_s) {
  const double wait_w = reach.world().wait_w();
  double science_wh = 0;
  for (const Science& science : reach.problem().itinerary) science_wh += science.energy_wh;
  const double all_wh =
      edges.usable_wh + science_wh + edges.drive_w * reach.tour_s() * kHoursPerSecond;
  const auto share_of = [&](double lost_s, double load_w) {
    return lost_s / edges.span_s + lost_s * load_w * kHoursPerSecond / all_wh;
  };
  // An edge takes at least one step. Rests, and turning to a haven, end with a wait for the grid.
  double edges_s = 0;
  double waits_s = 0;
  for (const double drive_s : edges.drives_s) {
    edges_s += drive_s;
    waits_s +=
        std::max(step_s - drive_s, 0.0) + tuning::kStepsWastedPerDrive * std::min(step_s, drive_s);
  }
  const double waited_s = reach.tour_s() * waits_s / std::max(edges_s, 1.0) + 2 * step_s;
  if (has_every_cell) return share_of(waited_s, wait_w);
  const double edge_s = edges.straight_drive_s;
  return share_of(waited_s, wait_w) + tuning::kWasteOfAnyEdges +
         share_of(tuning::kDetourOfEdges * reach.tour_s() + (reach.run_count() + 1) * edge_s / 2,
                  edges.drive_w) +
         tuning::kEdgeEnergyWasted * edges.drive_w * edge_s * kHoursPerSecond / edges.usable_wh;
}

}  // namespace

GridChoice choose_grid(const Reach& reach, Band band, const tuning::Pass& pass, bool is_last,
                       int most_spacing) {
  const PlannerSettings& given = reach.problem().settings;
  const MissionSize size(reach.world());
  const double cell_hours = size.cells * size.open_share * size.span_s / kSecondsPerHour;
  const double rows = pass.share_of_rows * usual_plan_rows(cell_hours, reach.run_count());
  const double cell_seconds = band.cell_seconds() * size.open_share;
  double stage_seconds = 0;
  for (int stage = 0; stage < band.stage_count(); ++stage) {
    stage_seconds += band.times_of(stage).length_s();
  }

  const int least_spacing = size.spacing_in_cells(given.node_spacing_m.value_or(0));
  if (most_spacing < least_spacing || (given.node_spacing_m && is_last))
    most_spacing = least_spacing;
  struct Candidate {
    double waste = kInfinity;
    int spacing = 1;
    double step_s = 0;
  } best;
  for (int spacing = least_spacing; spacing <= most_spacing; spacing += 1 + spacing / 8) {
    const MissionSize edges = size.coarsened(spacing);
    // Each stage has a few nodes however far apart they are, for its waypoint and its haven.
    constexpr double kNeededNodes = 4;
    const double node_seconds =
        spacing == 1 ? cell_seconds
                     : tuning::kCostOfCoarseRow *
                           (cell_seconds / (spacing * spacing) + kNeededNodes * stage_seconds);
    double finest_s = std::max(node_seconds / rows, 1.0);
    while (waste_of(reach, edges, spacing == 1, 1.5 * finest_s) < tuning::kNegligibleWaste &&
           finest_s < size.span_s)
      finest_s *= 1.25;
    double step_s = step_for_halts(reach.world(), finest_s);
    const double finer_s = step_for_halts(reach.world(), finest_s / tuning::kRowsForAFittingStep);
    if (waste_of(reach, edges, spacing == 1, finer_s) + tuning::kWasteSavedByAFittingStep <
        waste_of(reach, edges, spacing == 1, step_s))
      step_s = finer_s;
    if (given.time_step_s) {
      const double given_s = edges.usable_step_s(*given.time_step_s);
      step_s = given_s * (is_last ? 1 : std::ceil(finest_s / given_s));
    }
    // A step that is given may be too fine for this spacing, and any spacing must do for it.
    const double excess = std::max(
        0.0, node_seconds / step_s / tuning::kRowsAlwaysAffordable - rows / tuning::kLeastPlanRows);
    const double waste = waste_of(reach, edges, spacing == 1, step_s) + excess;
    if (waste < best.waste) best = {waste, spacing, step_s};
  }

  // Rounding the charge wastes about one level. Where the times are far finer, half of them go.
  double step_wh = size.usable_wh / pass.energy_levels;
  const double longer_s = step_for_halts(reach.world(), 2 * best.step_s);
  const double longer_waste =
      waste_of(reach, size.coarsened(best.spacing), best.spacing == 1, longer_s);
  if (!given.time_step_s && !given.energy_step_wh &&
      longer_waste - best.waste < tuning::kWasteOfALevel / pass.energy_levels / 2) {
    best.step_s = longer_s;
    step_wh /= 2;
  }
  if (given.energy_step_wh) {
    step_wh = *given.energy_step_wh * (is_last ? 1 : std::ceil(step_wh / *given.energy_step_wh));
  }
  PlannerSettings settings = given;
  settings.wait_s = given.wait_s.value_or(best.step_s);
  Resolution resolution = resolution_of(settings, size, best.spacing, best.step_s, step_wh);
  resolution.light_step_s = std::clamp(4 * best.step_s, pass.light_step_s / 2,
                                       std::max(pass.light_step_s, best.step_s / 2));
  return {std::move(band), resolution, best.waste,
          rows / tuning::kRowsPerPlay / (best.spacing > 1 ? tuning::kCostOfCoarseRow : 1)};
}

GridChoice choose_grid(const Reach& reach, const LastPass& last, tuning::Pass pass, bool is_last) {
  const World& world = reach.world();
  double tour_cells = 0;
  for (const auto& route : reach.direct_routes()) tour_cells += double(route.size());
  const double gain =
      std::clamp(last.gain_left, tuning::kLeastGainExpected, tuning::kMostGainExpected);
  const double legs = last.is_first ? tuning::kLegsForGain * gain : 0;
  const double widest = tuning::kSpacingsAroundBand * last.spacing +
                        legs * tour_cells / double(reach.direct_routes().size());
  const double span_s = world.end_time() - world.start_time();

  double unexplored = std::min(1.0, last.gain_left / tuning::kMostGainExpected);
  if (!last.is_first) unexplored *= last.misses_waypoint && last.spacing > 2 && !is_last;
  if (last.spacing > 1 && !is_last)
    pass.share_of_rows *= std::lerp(1, tuning::kRowsForSecondLook, unexplored);
  // Policies that never set out say nothing of where to look.
  if (last.is_first && last.stayed) return choose_grid(reach, reach.band(), pass, is_last);
  const int given_spacing =
      MissionSize(world).spacing_in_cells(reach.problem().settings.node_spacing_m.value_or(0));

  std::optional<GridChoice> best;
  double least_loss = kInfinity;
  for (const tuning::BandWidth& width : tuning::kBandWidths) {
    const double loss_by_width =
        width.share_of_gain_lost * gain * std::lerp(1, tuning::kFirstBandCaution, unexplored);
    if (loss_by_width >= least_loss || (given_spacing > 1 && width.most_cells < given_spacing))
      break;
    const Reach::Surroundings around{
        width.least_bounds * std::min(reach.problem().settings.risk_bound, tuning::kUsualBound),
        int(std::lround(std::min(widest, width.most_cells))),
        world.faults().usual_longest_halt_s() / 2 + span_s * (0.01 + width.time_for_gain * gain)};
    // A stage's band must hold the node of each square that its routes cross.
    GridChoice choice = choose_grid(reach, reach.band_around(last.visited, around), pass, is_last,
                                    std::max(1, around.cells));
    const double loss = choice.waste + loss_by_width;
    if (loss < std::exchange(least_loss, std::min(least_loss, loss))) best = std::move(choice);
  }
  return std::move(*best);
}

}  // namespace sunward
