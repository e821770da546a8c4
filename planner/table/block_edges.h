#pragma once

#include <array>
#include <vector>

#include "planner/table/sweep.h"

namespace sunward {

inline constexpr int kBlockNodes = 32;

/// A bit for each node of a block.
using NodeSet = std::uint32_t;
inline bool has_any(NodeSet nodes, int first, int count = 1) {
  return (nodes >> first & ((NodeSet(1) << count) - 1)) != 0;
}

/// One value for each node of a block, side by side as vector code wants them.
template <typename Value>
using BlockLanes = std::array<Value, kBlockNodes>;

/// The sizes that are the same throughout a sweep.
struct SweepShape {
  explicit SweepShape(const SweepProblem& problem);

  /// The sweep takes an edge in this many parts, each in the worst light and under the greatest
  /// load within it. A single drive has two, its halves, so there nothing is lost.
  int part_count;
  /// Outcomes in which a fault holds the rover at the edge's start: one for each halt if edges are
  /// single drives, and otherwise none.
  std::size_t stay_count;
  /// Outcomes in which it arrives late: one for each halt, or for each of the graph's delays.
  std::size_t late_count;
  /// Stays depend on the edge, since a halted rover keeps its heading.
  bool has_stays_by_edge;
  double slack_s;
  int row_stride;  ///< Room for the longest row and what vector code reads beyond it.
  double shortest_edge_s = kInfinity;
  double longest_edge_s = 0;
  double strike_chance;  ///< In one time step.
  /// By the steps that an outcome takes: the chance of no fatal fault by time. Empty if all
  /// outcomes count in full.
  std::vector<float> survivals;

  std::size_t outcome_count() const { return 1 + stay_count + late_count; }
};

/// One part of a route: a run of the halves of its drives.
class RoutePart {
 public:
  RoutePart(const Route& route, int part, int part_count)
      : route_(route),
        first_(2 * route.drive_count() * part / part_count),
        end_(2 * route.drive_count() * (part + 1) / part_count) {}

  bool is_empty() const { return first_ == end_; }
  double duration_s(const DriveMap& map) const;
  double most_load_w(const DriveMap& map) const;
  /// `supply_at(i, heading)` is that of the route's cell `i`.
  double least_supply_w(const auto& supply_at) const {
    double least_w = first_ < end_ ? kInfinity : 0;
    for (int half = first_; half < end_; ++half)
      least_w = std::min(least_w, supply_at((half + 1) / 2, route_.directions[half / 2]));
    return least_w;
  }

 private:
  const Route& route_;
  int first_;
  int end_;
};

/// The edges that leave a block's nodes: each node's first in one set of lanes, its second in the
/// next, and so on.
class BlockEdges {
 public:
  struct Lanes {
    BlockLanes<NodeIndex> to{};
    BlockLanes<float> fixed_cost{};       ///< Its toll, and the faults that count as a loss.
    std::vector<BlockLanes<float>> odds;  ///< For each outcome.
    std::vector<BlockLanes<double>> part_s;
    std::vector<BlockLanes<double>> part_load_w;
    BlockLanes<double> duration_s{};
    BlockLanes<double> driving_extra_wh{};
    BlockLanes<std::int32_t> exists{};
    /// For each delay, at the time last given to `follow_link`; empty if it is always 0.
    std::vector<BlockLanes<double>> link_wait_s;
  };

  BlockEdges(const SweepProblem& problem, const SweepShape& shape, NodeIndex first_node);

  NodeIndex first_node() const { return first_node_; }
  int node_count() const { return node_count_; }
  /// The last one fills the lanes beyond.
  const BlockLanes<NodeIndex>& nodes() const { return nodes_; }
  int edge_count() const { return int(lanes_.size()); }
  const Lanes& operator[](int edge) const { return lanes_[edge]; }

  /// Calls `visit(edge, i, route)` for each edge of these nodes.
  void for_each(const auto& visit, NodeSet nodes = ~NodeSet(0)) const {
    for (int i = 0; i < node_count_; ++i) {
      if (!has_any(nodes, i)) continue;
      for (int edge = 0; edge < graph_.edge_count(first_node_ + i); ++edge) {
        visit(edge, i, graph_.edge(first_node_ + i, edge));
      }
    }
  }

  /// Finds which edges of these nodes the rover may set out on, each so much before `time`.
  void follow_link(UnixTime time, const BlockLanes<double>& leads_s, NodeSet nodes,
                   std::vector<BlockLanes<std::int32_t>>& are_open);

 private:
  /// An edge's next gap, which is the same for all times from `since` up to its end.
  struct LinkAhead {
    UnixTime since = kInfinity;
    Gap gap;
  };
  /// Returns the chance of a loss.
  double set_odds(Lanes& lanes, int i, const Route& route) const;

  const World& world_;
  const RouteGraph& graph_;
  NodeIndex first_node_;
  int node_count_;
  BlockLanes<NodeIndex> nodes_;
  std::vector<Lanes> lanes_;
  std::vector<BlockLanes<LinkAhead>> links_;
};

}  // namespace sunward
