#pragma once

#include "planner/solve/plan.h"
#include "planner/solve/value_table.h"

namespace sunward {

/// The mission's graph, grid and classes, with good ones where it names none. The choice depends on
/// the mission alone, never on the machine. `share` scales the size that a table may have.
Resolution choose_resolution(const PlannerSettings& settings, const World& world, double share = 1);

/// The same with every cell a node.
Resolution finest_resolution(PlannerSettings settings, const World& world);

/// About how many rows, of one node at one time, such a table has.
double row_count(const Resolution& resolution, const World& world);

/// A time step that edges fill well, for a table of about `rows` at most.
double fitting_time_step_s(const Resolution& resolution, const World& world, double rows);

/// The cells `needed` are nodes besides.
RouteGraph graph_of(const Resolution& resolution, const World& world,
                    const std::vector<CellIndex>& needed, const JobControl& control);

/// Throws `LimitError` if the axes cannot be indexed.
TableAxes axes_of(const Resolution& resolution, const World& world);

/// Large tables of probabilities are compact.
Precision precision_for(const TableAxes& axes, int node_count);

/// The ways to shrink a recovery table, for the message that refuses one.
inline constexpr const char* kSmallerTable =
    "a larger planner.node_spacing_m, planner.energy_step_wh, planner.time_step_s or site.cell_m, "
    "a smaller site.bounds_m or an earlier end_time";

}  // namespace sunward
