#pragma once

#include <array>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/model/world.h"

namespace sunward {

using NodeIndex = std::int32_t;
inline constexpr NodeIndex kNoNode = -1;

/// Where a graph has its nodes.
struct NodeScope {
  /// Sets of cells, each of which gets a node in every square that it reaches into.
  std::vector<std::vector<CellIndex>> places;
  /// The same for the squares that have no node yet, so that edges follow these routes.
  std::vector<std::vector<CellIndex>> routes;
  Layer<std::uint8_t> region;  ///< No node lies outside it. Empty for the whole map.

  bool holds(CellIndex cell) const { return region.empty() || region[cell] != 0; }
};

/// The cells that serve as nodes about `spacing` cells apart, in ascending order. Each square of
/// that side gives its best cell of each haven, or else a well-lit cell near its middle. Further
/// nodes cover what slopes cut off from those. Cells with no route to a haven get none.
std::vector<CellIndex> choose_nodes(const World& world, int spacing, const NodeScope& scope);

/// The first drive of the shortest route from a cell to a node.
struct Ramp {
  NodeIndex node = kNoNode;
  std::uint8_t direction = 0;
};
/// To a cell's nearest nodes, the nearest first. The cell that a ramp leads to has a ramp to the
/// same node.
using Ramps = std::array<Ramp, 4>;

Layer<Ramps> find_ramps(const DriveMap& drives, const std::vector<CellIndex>& nodes,
                        double longest_m, const JobControl& control);

}  // namespace sunward
