#include "planner/solve/resolution.h"

#include <fmt/core.h>

#include <numbers>

#include "planner/solve/plan_cost.h"

namespace sunward {
namespace {

// An automatic grid is as fine as these sizes allow: small missions stay instant, and large ones
// within seconds and a few gigabytes.
constexpr double kComfortableRows = 3e5;
constexpr double kComfortableStates = 4e7;
constexpr double kMostStates = 1.5e9;
constexpr double kUsualLevels = 64;
constexpr double kFewestLevels = 24;
constexpr double kFinestLevels = 256;
constexpr double kMostSinglePrecisionStates = 1.6e7;

// Nodes are spaced so that the table has half a row for each cell and hour, which makes it cost
// about as much as the light, whatever the rover's speed; but within these limits. They count rows
// whose edges are single drives. A row with longer edges costs several of those.
constexpr double kRowsPerCellHour = 0.5;
constexpr double kRowsAlwaysAffordable = 4e6;
constexpr double kMostRows = 6e7;
constexpr double kCostOfCoarseRow = 3;

// V grows loose where one edge takes much of the battery. That is worth more rows to avoid.
constexpr double kMostBatteryPerEdge = 0.04;
constexpr double kRowsForShortEdges = 2e7;

// Faults between nodes may count as losses up to this share, and up to this share of the bound.
constexpr double kMostFaultTolerance = 1e-3;
constexpr double kBoundsPerFaultTolerance = 50;

/// All that the choice of a grid depends on.
struct MissionSize {
  double cell_m = 0;
  double cells = 0;
  double span_s = 0;
  double usable_wh = 0;
  double drive_w = 0;
  double open_share = 1;
  double straight_drive_s = 0;   ///< The median along the grid's axes.
  std::vector<double> drives_s;  ///< A sample, in all directions.

  /// As if each node were one large cell.
  MissionSize coarsened(int spacing) const {
    MissionSize coarse{cell_m * spacing, cells / (spacing * spacing), span_s,  usable_wh, drive_w,
                       open_share,       straight_drive_s * spacing,  drives_s};
    for (double& drive_s : coarse.drives_s) drive_s *= spacing;
    return coarse;
  }
};

int spacing_in_cells(double spacing_m, double cell_m) {
  return int(std::clamp(std::round(spacing_m / cell_m), 1.0, double(RouteGraph::kMostSpacing)));
}

MissionSize size_of(const World& world) {
  MissionSize size{world.site().terrain->grid.cell_m,
                   double(world.cell_count()),
                   world.end_time() - world.start_time(),
                   world.battery().capacity_wh - world.battery().reserve_wh,
                   0,
                   0,
                   world.drives().toward(0).duration_s(0)};
  for (CellIndex cell = 0; cell < world.cell_count(); ++cell) {
    size.open_share += world.drives().is_open(cell);
  }
  size.open_share = std::max(size.open_share, 1.0) / size.cells;
  std::vector<double> straight_s;
  for (int direction = 0; direction < kDirections; ++direction) {
    const Drives& drives = world.drives().toward(direction);
    for (CellIndex cell = 0; cell < world.cell_count(); cell += 1 + world.cell_count() / 499) {
      if (!drives.is_open[cell]) continue;
      size.drives_s.push_back(drives.duration_s(cell));
      size.drive_w += (drives.power_w[cell] - size.drive_w) / double(size.drives_s.size());
      if (direction % 2 == 0) straight_s.push_back(drives.duration_s(cell));
    }
  }
  std::sort(straight_s.begin(), straight_s.end());
  if (!straight_s.empty()) size.straight_drive_s = straight_s[straight_s.size() / 2];
  return size;
}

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
  return sum / std::max(1.0, double(size.drives_s.size()));
}

double least_wasteful_step_s(const MissionSize& size, double rows) {
  // Two steps to a straight drive and three to a diagonal is the coarsest grid that fits both.
  const double finest_s = std::clamp(size.cells * size.span_s / rows, size.straight_drive_s / 16,
                                     size.straight_drive_s / 2);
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
  if (!settings.time_step_s) return least_wasteful_step_s(size, rows);
  const double parts = std::ceil(*settings.time_step_s / (1.1 * size.straight_drive_s));
  return exact_step_s(*settings.time_step_s / parts);
}

double automatic_energy_step_wh(const MissionSize& size, double time_step_s) {
  const double rows = size.cells * (size.span_s / time_step_s + 1);
  const double levels =
      std::min(std::max(kComfortableStates / rows, kUsualLevels), kMostStates / rows);
  return size.usable_wh / std::floor(std::clamp(levels, kFewestLevels, kFinestLevels));
}

// A finer time step than usual is the user's own wish, and does not push the nodes apart.
int automatic_spacing(const PlannerSettings& settings, const MissionSize& size, double rows,
                      double share) {
  const auto cost = [&](int spacing) {
    const double edge_s = spacing * size.straight_drive_s;
    const double step_s = std::clamp(settings.time_step_s.value_or(0), edge_s / 2, edge_s);
    return size.cells * size.open_share / (spacing * spacing) * size.span_s / step_s *
           (spacing > 1 ? kCostOfCoarseRow : 1);
  };
  const double battery_per_drive =
      size.drive_w * size.straight_drive_s / kSecondsPerHour / size.usable_wh;
  int spacing = 1;
  for (; spacing < RouteGraph::kMostSpacing && cost(spacing) > rows; ++spacing) {
    const bool next_is_long = (spacing + 1) * battery_per_drive > kMostBatteryPerEdge;
    if (next_is_long && cost(spacing) <= share * kRowsForShortEdges) break;
  }
  return spacing;
}

Resolution resolution_for(const PlannerSettings& settings, const MissionSize& of_cells,
                          double share) {
  constexpr double kMostTimeClasses = 200;
  constexpr double kEnergyClasses = 200;
  const double rows = share * std::clamp(kRowsPerCellHour * of_cells.cells * of_cells.open_share *
                                             of_cells.span_s / kSecondsPerHour,
                                         kRowsAlwaysAffordable, kMostRows);
  const int spacing = settings.node_spacing_m
                          ? spacing_in_cells(*settings.node_spacing_m, of_cells.cell_m)
                          : automatic_spacing(settings, of_cells, rows, share);
  const MissionSize size = of_cells.coarsened(spacing);
  Resolution resolution;
  resolution.node_spacing_m = size.cell_m;
  if (spacing > 1) {
    // In powers of ten, so that most changes of the bound keep the table.
    const double wanted = settings.risk_bound / kBoundsPerFaultTolerance;
    resolution.fault_tolerance =
        std::clamp(std::pow(10, std::floor(std::log10(wanted))), 1e-12, kMostFaultTolerance);
  }
  resolution.time_step_s = chosen_time_step_s(
      settings, size, spacing > 1 ? rows / kCostOfCoarseRow / size.open_share : kComfortableRows);
  resolution.wait_s =
      resolution.time_step_s * std::max(1.0, std::round(settings.wait_s / resolution.time_step_s));
  resolution.energy_step_wh =
      settings.energy_step_wh.value_or(automatic_energy_step_wh(size, resolution.time_step_s));
  resolution.time_class_s = settings.time_class_s.value_or(
      settings.wait_s * std::ceil(size.span_s / kMostTimeClasses / settings.wait_s));
  resolution.energy_class_wh = settings.energy_class_wh.value_or(size.usable_wh / kEnergyClasses);
  return resolution;
}

}  // namespace

Resolution choose_resolution(const PlannerSettings& settings, const World& world, double share) {
  return resolution_for(settings, size_of(world), share);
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

double thrifty_time_step_s(const Resolution& resolution, const World& world, double rows) {
  // One more step to an edge must save this share of the time.
  constexpr double kWasteWorthAStep = 0.003;
  const MissionSize of_cells = size_of(world);
  const MissionSize size =
      of_cells.coarsened(spacing_in_cells(resolution.node_spacing_m, of_cells.cell_m));
  const auto cost = [&](double step_s) {
    return stretch_by_waiting(size, step_s) + kWasteWorthAStep * size.straight_drive_s / step_s;
  };
  const double finest_s = std::max(size.cells * size.span_s / rows, size.straight_drive_s / 16);
  double best_s = resolution.time_step_s;
  for (int tries = 1; resolution.time_step_s * std::pow(0.995, tries) >= finest_s; ++tries) {
    const double step_s = exact_step_s(resolution.time_step_s * std::pow(0.995, tries));
    if (cost(step_s) < cost(best_s)) best_s = step_s;
  }
  return best_s;
}

RouteGraph graph_of(const Resolution& resolution, const World& world, const NeededPlaces& needed,
                    const JobControl& control) {
  const int spacing =
      spacing_in_cells(resolution.node_spacing_m, world.site().terrain->grid.cell_m);
  return {world, spacing, resolution.fault_tolerance, needed, control};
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
  axes.reserve_wh = world.battery().reserve_wh;
  axes.energy_step_wh = resolution.energy_step_wh;
  axes.full = Ticks(std::floor(usable_wh * axes.ticks_per_wh() + kTickTolerance));
  return axes;
}

Precision precision_for(const TableAxes& axes, int node_count) {
  const double states = double(node_count) * axes.slot_count * axes.level_count();
  return states > kMostSinglePrecisionStates ? Precision::compact : Precision::single;
}

PlanCost estimate_plan_cost(const Mission& mission, const GridGeometry& grid) {
  // Measured on the samples.
  constexpr double kSecondsPerRow = 3e-7;
  const double drive_s = grid.cell_m / mission.rover.speed_m_s /
                         std::max(0.01, value_at(mission.rover.speed_factor_by_slope, 0, 1));
  const MissionSize size{grid.cell_m,
                         double(grid.columns) * grid.rows,
                         mission.end_time - mission.start.time,
                         mission.rover.battery_wh - mission.rover.reserve_wh,
                         mission.rover.drive_w,
                         1,
                         drive_s,
                         {drive_s, drive_s * std::numbers::sqrt2}};
  const Resolution resolution = resolution_for(mission.planner, size, 1);
  const double rows = size.cells * std::pow(grid.cell_m / resolution.node_spacing_m, 2) *
                      size.span_s / resolution.time_step_s;
  const double states = rows * (size.usable_wh / resolution.energy_step_wh + 2);
  const double value_bytes =
      states > kMostSinglePrecisionStates ? sizeof(std::uint16_t) : sizeof(float);
  const double steps_bytes =
      mission.faults.empty() ? rows * sizeof(Row) + states * sizeof(float) : 0;
  return {rows * sizeof(Row) + states * value_bytes + steps_bytes,
          rows * kSecondsPerRow * (resolution.node_spacing_m > grid.cell_m ? kCostOfCoarseRow : 1)};
}

}  // namespace sunward
