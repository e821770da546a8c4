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

  double bytes() const {
    return double(here_.values.size() + far_.values.size() + parts_.values.size()) * sizeof(double);
  }

  /// Makes ready for actions that begin in `sample`. Samples must come in descending order.
  void go_back_to(int sample, const BlockEdges& edges);

  /// `i` is the node's index in the block.
  Series here(int i) const { return here_.series(0, i); }
  Series at_end(int edge, int i) const { return far_.series(edge * far_per_edge_, i); }
  /// As `least_supply_w`; only for edges of several drives.
  Series least_along(int edge, int i) const { return far_.series(1 + edge * far_per_edge_, i); }
  /// The two parts of a single drive reach as far as its halts.
  Series in_part(int edge, int part, int i) const {
    if (parts_.values.empty()) return part == 0 ? here(i) : at_end(edge, i);
    return parts_.series(edge * part_count_ + part, i);
  }

 private:
  /// Series that reach equally far ahead.
  struct Rings {
    Rings(const PowerTimeline& timeline, int count, double reach_s);

    Series series(int index, int i) const {
      return {&values[std::size_t(index * kBlockNodes + i - i % kGroup) * size + i % kGroup],
              size - 1};
    }
    /// Calls `unpack` for each sample that is not yet there.
    void go_back_to(int sample, const auto& unpack) {
      first_unpacked = std::min(first_unpacked, sample + size);
      while (first_unpacked > sample && !values.empty()) unpack(--first_unpacked);
    }

    int size;  ///< A power of two.
    int first_unpacked;
    std::vector<double> values;
  };

  const SolarPanel& panel_;
  const RouteGraph& graph_;
  int part_count_;
  int far_per_edge_;
  Rings here_;
  Rings far_;
  Rings parts_;
};

}  // namespace sunward
