#pragma once

#include <vector>

#include "planner/table/block_edges.h"

namespace sunward {

/// The power on offer at a block's nodes and along its edges, unpacked for vector code. Only the
/// samples of light that an action can reach are kept, each in the place of one that is past.
class BlockSupply {
 public:
  /// Nodes lie side by side in groups of this many, and each group's samples follow one another,
  /// which is the order in which the kernel reads them.
  static constexpr int kGroup = 8;

  /// One quantity over time, for one node and those after it in its group.
  struct Series {
    const double* first;
    int mask;

    const double* at(int sample) const { return first + (sample & mask) * kGroup; }
  };

  BlockSupply(const SweepProblem& problem, const SweepShape& shape, int edge_count);

  double bytes() const { return double(far_.size() + near_.size()) * sizeof(double); }

  /// Makes ready for actions that begin in `sample`. Samples must come in descending order.
  void go_back_to(int sample, const BlockEdges& edges);

  /// `i` is the node's index in the block.
  Series here(int i) const { return far(0, i); }
  Series at_end(int edge, int i) const { return far(1 + edge * far_per_edge_, i); }
  /// These two are `LeastSupply`, and exist only for edges of several drives.
  Series least_parked(int edge, int i) const { return far(2 + edge * far_per_edge_, i); }
  Series heading_loss(int edge, int i) const { return far(3 + edge * far_per_edge_, i); }
  Series in_part(int edge, int part, int i) const {
    if (near_.empty()) return part == 0 ? here(i) : at_end(edge, i);
    return series(near_, near_size_, edge * part_count_ + part, i);
  }

 private:
  static Series series(const std::vector<double>& all, int size, int index, int i) {
    return {&all[std::size_t(index * kBlockNodes + i - i % kGroup) * size + i % kGroup], size - 1};
  }
  Series far(int index, int i) const { return series(far_, far_size_, index, i); }
  void unpack(int sample, const BlockEdges& edges);

  const SolarPanel& panel_;
  const RouteGraph& graph_;
  int part_count_;
  int far_per_edge_;
  int far_size_;   ///< Samples in reach of the longest outcome, as a power of two.
  int near_size_;  ///< The same for an edge without a fault.
  int first_unpacked_;
  std::vector<double> far_;
  std::vector<double> near_;
};

}  // namespace sunward
