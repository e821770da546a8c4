#pragma once

#include <optional>
#include <shared_mutex>
#include <unordered_map>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/graph/delays.h"
#include "planner/graph/node_choice.h"

namespace sunward {

/// The places at which a table holds values, and real routes between them. With a spacing of one
/// cell, every open cell in scope is a node and every drive between two an edge.
class RouteGraph {
 public:
  static constexpr int kMostEdges = 10;
  static constexpr int kMostSpacing = 100;

  /// Nodes lie about `spacing` cells apart. On most edges,
  /// no more than `fault_tolerance` of the faults count as a loss in the `delays`.
  RouteGraph(const World& world, int spacing, double fault_tolerance, const NodeScope& scope,
             const JobControl& control);

  int spacing() const { return spacing_; }
  bool has_every_cell() const { return spacing_ == 1; }
  /// Not if it has every cell: then a fault always leaves the rover at a node.
  const Delays& delays() const { return *delays_; }

  int node_count() const { return int(cells_.size()); }
  CellIndex cell_of(NodeIndex node) const { return cells_[node]; }
  /// `kNoNode` if the cell is none.
  NodeIndex node_at(CellIndex cell) const { return nodes_[cell]; }

  /// The mean driving time of an edge.
  double typical_edge_s() const { return edges_s_ / std::max(1, first_edges_.back()); }
  int edge_count(NodeIndex node) const { return first_edges_[node + 1] - first_edges_[node]; }
  Route edge(NodeIndex node, int index) const { return route_of(first_edges_[node] + index); }

  /// Calls `visit(route)` for each way onto or along the graph: the edges of a node, or from any
  /// other cell the *ramps* to its nearest nodes. The route lasts only as long as the call.
  void for_each_route(CellIndex cell, const auto& visit) const {
    if (const NodeIndex node = nodes_[cell]; node != kNoNode) {
      for (int index = 0; index < edge_count(node); ++index) visit(edge(node, index));
    } else if (!ramps_.empty()) {
      for (const Ramp& ramp : ramps_[cell]) {
        if (ramp.node == kNoNode) break;
        RouteBuffer buffer(cell);
        if (follow_ramp(ramp.node, buffer)) visit(with_odds(buffer.route()));
      }
    }
  }

  /// The one that `for_each_route` visits in that place, counted from 0.
  RouteCopy route_from(CellIndex cell, int index) const;

  /// For each node, the latest time to leave it and be at some node by the time that is given for
  /// that; which is minus infinity if it is no goal. Each edge's time is rounded up by `exact_s`.
  std::vector<UnixTime> latest_departures(std::vector<UnixTime> arrivals,
                                          double least_edge_s = 0) const;

 private:
  Route route_of(std::size_t edge) const {
    const std::size_t first = first_cells_[edge];
    const std::size_t count = first_cells_[edge + 1] - first;
    return {{&route_cells_[first], count},
            {&route_directions_[first], count - 1},
            edge_odds_.empty() ? nullptr : &edge_odds_[edge]};
  }
  Route fault_prone_edge(const World& world) const;
  void add_edge(const Route& route);
  void join_every_cell();
  void join_neighbours(const JobControl& control);
  Route with_odds(Route ramp) const;
  bool follow_ramp(NodeIndex node, RouteBuffer& buffer) const;

  const DriveMap& drives_;
  const GridGeometry& grid_;
  int spacing_;
  std::vector<CellIndex> cells_;
  Layer<NodeIndex> nodes_;
  Layer<Ramps> ramps_;
  std::optional<Delays> delays_;
  double edges_s_ = 0;
  std::vector<std::int32_t> first_edges_{0};  ///< For each node, and one past the last.
  std::vector<std::size_t> first_cells_{0};   ///< For each edge, and one past the last.
  std::vector<CellIndex> route_cells_;
  std::vector<std::uint8_t> route_directions_;  ///< Beside `route_cells_`.
  std::vector<DelayOdds> edge_odds_;            ///< Unless it has every cell.
  /// Of the ramps that were asked for, by their ends. Only where halts are so many that it pays.
  mutable std::unordered_map<std::int64_t, DelayOdds> ramp_odds_;
  mutable std::shared_mutex mutex_;
};

}  // namespace sunward
