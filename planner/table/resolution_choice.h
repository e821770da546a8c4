#pragma once

#include <cmath>
#include <vector>

#include "planner/table/resolution.h"
#include "planner/table/value_table.h"

namespace sunward {

/// That of the table of the whole mission, with good steps and classes where the mission names
/// none. The choice depends on the mission alone, never on the machine.
Resolution choose_resolution(const PlannerSettings& settings, const World& world);

/// The same with every cell a node.
Resolution finest_resolution(PlannerSettings settings, const World& world);

/// About how many rows, of one node at one time, such a table has.
double row_count(const Resolution& resolution, const World& world);

/// All that the choice of a grid depends on.
struct MissionSize {
  explicit MissionSize(const World& world);
  /// As if the ground were flat.
  MissionSize(const Mission& mission, const GridGeometry& grid);

  /// As if each node were one large cell.
  MissionSize coarsened(int spacing) const;
  int spacing_in_cells(double spacing_m) const;
  /// The step itself; or an even part of it, if it is longer than a drive, which would then be
  /// followed by a long wait.
  double usable_step_s(double given_s) const {
    return given_s / std::ceil(given_s / (1.1 * straight_drive_s));
  }

  double cell_m = 0;
  double cells = 0;
  double span_s = 0;
  double usable_wh = 0;
  double drive_w = 0;
  double open_share = 1;
  double straight_drive_s = 0;   ///< The median along the grid's axes.
  std::vector<double> drives_s;  ///< A sample, in all directions.
};

/// With the classes, the wait and the tolerance that go with these.
Resolution resolution_of(const PlannerSettings& settings, const MissionSize& size, int spacing,
                         double time_step_s, double energy_step_wh);

RouteGraph graph_of(const Resolution& resolution, const World& world, const NodeScope& scope,
                    const JobControl& control);

/// Throws `LimitError` if the axes cannot be indexed.
TableAxes axes_of(const Resolution& resolution, const World& world);

/// Large tables of probabilities are compact.
Precision precision_for(const TableAxes& axes, int node_count);

}  // namespace sunward
