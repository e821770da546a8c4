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

/// A time step, no longer than the present one, that edges fill so well that it is worth its rows;
/// of which there may be so many.
double thrifty_time_step_s(const Resolution& resolution, const World& world, double rows);

/// The places `needed` have nodes besides.
RouteGraph graph_of(const Resolution& resolution, const World& world, const NeededPlaces& needed,
                    const JobControl& control);

/// Throws `LimitError` if the axes cannot be indexed.
TableAxes axes_of(const Resolution& resolution, const World& world);

/// Large tables of probabilities are compact.
Precision precision_for(const TableAxes& axes, int node_count);

/// The ways to shrink a recovery table, for the message that refuses one.
inline constexpr const char* kSmallerTable =
    "a larger planner.node_spacing_m, planner.energy_step_wh, planner.time_step_s or site.cell_m, "
    "a smaller site.bounds_m or an earlier end_time";

}  // namespace sunward
