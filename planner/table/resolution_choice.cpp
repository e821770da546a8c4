#include "planner/table/resolution_choice.h"

#include <fmt/core.h>

#include <numbers>

#include "planner/core/tuning.h"
#include "planner/table/plan_cost.h"

namespace sunward {
namespace {

// A binary fraction of a second, so that grid times are exact.
double exact_step_s(double step_s) {
  return std::max(1.0, std::floor(step_s * 1024 + 1e-6)) / 1024;
}

// The table's rover waits for the next grid time after each drive, which takes it so much longer.
double stretch_by_waiting(const MissionSize& size, double step_s) {
  double sum = 0;
  for (const double drive_s : size.drives_s) {
    sum += std::ceil(drive_s / step_s - 1e-9) * step_s / drive_s;
  }
  return size.drives_s.empty() ? 1 : sum / double(size.drives_s.size());
}

double best_filled_step_s(const MissionSize& size, double finest_s) {
  double best_s = finest_s;
  double least_waste = kInfinity;
  for (int percent = 125; percent >= 100; --percent) {
    const double wanted_s = finest_s * percent / 100;
    const double step_s = wanted_s > 20 ? std::ceil(wanted_s - 1e-6) : exact_step_s(wanted_s);
    const double waste = stretch_by_waiting(size, step_s);
    if (waste >= least_waste) continue;
    least_waste = waste;
    best_s = step_s;
  }
  return best_s;
}

double chosen_time_step_s(const PlannerSettings& settings, const MissionSize& size, double rows) {
  if (settings.time_step_s) return size.usable_step_s(*settings.time_step_s);
  // Two steps to a straight drive and three to a diagonal is the coarsest grid that fits both.
  return best_filled_step_s(size,
                            std::clamp(size.cells * size.span_s / rows, size.straight_drive_s / 16,
                                       size.straight_drive_s / 2));
}

double automatic_energy_step_wh(const MissionSize& size, double time_step_s) {
  const double rows = size.cells * (size.span_s / time_step_s + 1);
  const double levels = std::min(std::max(tuning::kComfortableStates / rows, tuning::kUsualLevels),
                                 tuning::kMostStates / rows);
  return size.usable_wh /
         std::floor(std::clamp(levels, tuning::kFewestLevels, tuning::kFinestLevels));
}

// A finer time step than usual is the user's own wish, and does not push the nodes apart.
int automatic_spacing(const PlannerSettings& settings, const MissionSize& size, double rows) {
  const auto cost = [&](int spacing) {
    const double edge_s = spacing * size.straight_drive_s;
    const double step_s = std::clamp(settings.time_step_s.value_or(0), edge_s / 2, edge_s);
    return size.cells * size.open_share / (spacing * spacing) * size.span_s / step_s *
           (spacing > 1 ? tuning::kCostOfCoarseRow : 1);
  };
  const double battery_per_drive =
      size.drive_w * size.straight_drive_s / kSecondsPerHour / size.usable_wh;
  int spacing = 1;
  for (; spacing < RouteGraph::kMostSpacing && cost(spacing) > rows; ++spacing) {
    const bool next_is_long = (spacing + 1) * battery_per_drive > tuning::kMostBatteryPerEdge;
    if (next_is_long && cost(spacing) <= tuning::kRowsForShortEdges) break;
  }
  return spacing;
}

Resolution resolution_for(const PlannerSettings& settings, const MissionSize& of_cells) {
  const double rows = std::clamp(tuning::kRowsPerCellHour * of_cells.cells * of_cells.open_share *
                                     of_cells.span_s / kSecondsPerHour,
                                 tuning::kRowsAlwaysAffordable, tuning::kMostRows);
  const int spacing = settings.node_spacing_m ? of_cells.spacing_in_cells(*settings.node_spacing_m)
                                              : automatic_spacing(settings, of_cells, rows);
  const MissionSize size = of_cells.coarsened(spacing);
  const double step_s = exact_step_s(chosen_time_step_s(
      settings, size,
      spacing > 1 ? rows / tuning::kCostOfCoarseRow / size.open_share : tuning::kComfortableRows));
  Resolution resolution =
      resolution_of(settings, of_cells, spacing, step_s,
                    settings.energy_step_wh.value_or(automatic_energy_step_wh(size, step_s)));
  resolution.light_step_s = std::min(step_s, tuning::kLightStepOfRecoveryS);
  return resolution;
}

}  // namespace

MissionSize::MissionSize(const World& world)
    : cell_m(world.site().terrain->grid.cell_m),
      cells(world.cell_count()),
      span_s(world.end_time() - world.start_time()),
      usable_wh(world.battery().capacity_wh - world.battery().reserve_wh),
      open_share(0),
      straight_drive_s(world.drives().toward(0).duration_s(0)) {
  for (CellIndex cell = 0; cell < world.cell_count(); ++cell) {
    open_share += world.drives().is_open(cell);
  }
  open_share = std::max(open_share, 1.0) / cells;
  std::vector<double> straight_s;
  for (int direction = 0; direction < kDirections; ++direction) {
    const Drives& drives = world.drives().toward(direction);
    for (CellIndex cell = 0; cell < world.cell_count(); cell += 1 + world.cell_count() / 499) {
      if (!drives.is_open[cell]) continue;
      drives_s.push_back(drives.duration_s(cell));
      drive_w += (drives.power_w[cell] - drive_w) / double(drives_s.size());
      if (direction % 2 == 0) straight_s.push_back(drives.duration_s(cell));
    }
  }
  std::sort(straight_s.begin(), straight_s.end());
  if (!straight_s.empty()) straight_drive_s = straight_s[straight_s.size() / 2];
}

MissionSize::MissionSize(const Mission& mission, const GridGeometry& grid)
    : cell_m(grid.cell_m),
      cells(double(grid.columns) * grid.rows),
      span_s(mission.end_time - mission.start.time),
      usable_wh(mission.rover.battery_wh - mission.rover.reserve_wh),
      drive_w(mission.rover.drive_w),
      straight_drive_s(grid.cell_m / mission.rover.speed_m_s /
                       std::max(0.01, value_at(mission.rover.speed_factor_by_slope, 0, 1))),
      drives_s{straight_drive_s, straight_drive_s * std::numbers::sqrt2} {}

MissionSize MissionSize::coarsened(int spacing) const {
  MissionSize coarse = *this;
  coarse.cell_m *= spacing;
  coarse.cells /= spacing * spacing;
  coarse.straight_drive_s *= spacing;
  for (double& drive_s : coarse.drives_s) drive_s *= spacing;
  return coarse;
}

int MissionSize::spacing_in_cells(double spacing_m) const {
  return int(std::clamp(std::round(spacing_m / cell_m), 1.0, double(RouteGraph::kMostSpacing)));
}

Resolution resolution_of(const PlannerSettings& settings, const MissionSize& size, int spacing,
                         double time_step_s, double energy_step_wh) {
  const double wait_s = settings.wait_s.value_or(tuning::kUsualWaitS);
  Resolution resolution{
      .time_step_s = exact_step_s(time_step_s),
      .energy_step_wh = energy_step_wh,
      .time_class_s = settings.time_class_s.value_or(
          wait_s * std::ceil(size.span_s / tuning::kMostTimeClasses / wait_s)),
      .energy_class_wh = settings.energy_class_wh.value_or(size.usable_wh / tuning::kEnergyClasses),
      .node_spacing_m = spacing * size.cell_m};
  resolution.wait_s =
      resolution.time_step_s * std::max(1.0, std::round(wait_s / resolution.time_step_s));
  if (spacing > 1) {
    // In powers of ten, so that most changes of the bound keep the table.
    const double wanted = settings.risk_bound / tuning::kBoundsPerFaultTolerance;
    resolution.fault_tolerance = std::clamp(std::pow(10, std::floor(std::log10(wanted))), 1e-12,
                                            tuning::kMostFaultTolerance);
  }
  return resolution;
}

Resolution choose_resolution(const PlannerSettings& settings, const World& world) {
  return resolution_for(settings, MissionSize(world));
}

Resolution finest_resolution(PlannerSettings settings, const World& world) {
  settings.node_spacing_m = world.site().terrain->grid.cell_m;
  return choose_resolution(settings, world);
}

double row_count(const Resolution& resolution, const World& world) {
  const double spacing = resolution.node_spacing_m / world.site().terrain->grid.cell_m;
  return world.cell_count() / (spacing * spacing) * (world.end_time() - world.start_time()) /
         resolution.time_step_s;
}

RouteGraph graph_of(const Resolution& resolution, const World& world, const NodeScope& scope,
                    const JobControl& control) {
  const double spacing = resolution.node_spacing_m / world.site().terrain->grid.cell_m;
  return {world, int(std::lround(spacing)), resolution.fault_tolerance, scope, control};
}

TableAxes axes_of(const Resolution& resolution, const World& world) {
  constexpr double kMostSlots = 1e7;
  const double span_s = world.end_time() - world.start_time();
  const double usable_wh = world.battery().capacity_wh - world.battery().reserve_wh;
  if (!(usable_wh / resolution.energy_step_wh <= kMostLevels)) {
    throw LimitError(fmt::format(
        "planner.energy_step_wh of {:g} Wh gives more than {} levels; {:.3g} Wh or more would fit.",
        resolution.energy_step_wh, kMostLevels, 1.01 * usable_wh / kMostLevels));
  }
  if (span_s / resolution.time_step_s > kMostSlots) {
    throw LimitError(fmt::format(
        "A time step of {:g} s gives more than {:.0f} times; {:.3g} s or more would fit. The step "
        "follows planner.time_step_s, and is never much longer than a drive from node to node.",
        resolution.time_step_s, kMostSlots, 1.01 * span_s / kMostSlots));
  }
  TableAxes axes;
  axes.origin = world.start_time();
  axes.time_step_s = resolution.time_step_s;
  axes.slot_count = int(span_s / resolution.time_step_s) + 1;
  axes.slots_per_wait =
      int(std::clamp(std::round(resolution.wait_s / resolution.time_step_s), 1.0, kMostSlots));
  if (world.faults().can_strike()) axes.slots_per_wait = 1;
  axes.reserve_wh = world.battery().reserve_wh;
  axes.energy_step_wh = resolution.energy_step_wh;
  axes.full = Ticks(std::floor(usable_wh * axes.ticks_per_wh() + kTickTolerance));
  return axes;
}

Precision precision_for(const TableAxes& axes, int node_count) {
  const double states = double(node_count) * axes.slot_count * axes.level_count();
  return states > tuning::kMostSinglePrecisionStates ? Precision::compact : Precision::single;
}

PlanCost estimate_plan_cost(const Mission& mission, const GridGeometry& grid) {
  const MissionSize size(mission, grid);
  const Resolution resolution = resolution_for(mission.planner, size);
  const double rows = size.cells * std::pow(grid.cell_m / resolution.node_spacing_m, 2) *
                      size.span_s / resolution.time_step_s;
  const double states = rows * (size.usable_wh / resolution.energy_step_wh + 2);
  const double value_bytes =
      states > tuning::kMostSinglePrecisionStates ? sizeof(std::uint16_t) : sizeof(float);
  const double steps_bytes =
      mission.faults.empty() ? rows * sizeof(Row) + states * sizeof(float) : 0;
  return {rows * sizeof(Row) + states * value_bytes + steps_bytes,
          rows * tuning::kSecondsPerRow *
              (resolution.node_spacing_m > grid.cell_m ? tuning::kCostOfCoarseRow : 1)};
}

double usual_plan_rows(double cell_hours, int waypoint_count) {
  return std::clamp(tuning::kPlanRowsPerCellHour * cell_hours, tuning::kLeastPlanRows,
                    tuning::kMostPlanRows) *
         std::max(1.0, waypoint_count / tuning::kWaypointsInUsualSize);
}

double recommended_plan_bytes(const Mission& mission, const GridGeometry& grid) {
  const tuning::Effort& effort = tuning::kEfforts.at(std::size_t(mission.planner.effort));
  return tuning::kBytesPerUsualRow * effort.rows * effort.fineness *
         usual_plan_rows(cell_hours_of(mission, grid), int(mission.waypoints.size()));
}

}  // namespace sunward
