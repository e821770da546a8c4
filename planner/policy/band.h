#pragma once

#include <map>
#include <vector>

#include "planner/table/table_axes.h"
#include "planner/terrain/grid_geometry.h"

namespace sunward {

/// The places and times that a pass of the solver looks at, for each *stage* of a mission: the
/// index of the waypoint that the rover seeks, or their number once it only seeks a haven. Places
/// are square tiles of cells.
class Band {
 public:
  Band(const GridGeometry& grid, int tile_side, int stage_count)
      : grid_(&grid), side_(tile_side), stages_(stage_count) {}

  int stage_count() const { return int(stages_.size()); }
  int tile_count() const { return columns() * rows(); }
  int tile_of(CellIndex cell) const {
    return grid_->row_of(cell) / side_ * columns() + grid_->column_of(cell) / side_;
  }

  Period at(int stage, CellIndex cell) const;
  /// From the stage's first time anywhere to its last.
  Period times_of(int stage) const;
  /// The sum over all stages and cells of their times.
  double cell_seconds() const;

  void cover(int stage, CellIndex cell, const Period& times) {
    cover_tile(stage, tile_of(cell), times);
  }
  void cover_tile(int stage, int tile, const Period& times) {
    if (!times.is_empty()) stages_[stage][tile].cover(times);
  }
  /// By so many cells all round, and so much time at both ends.
  void widen(int cells, double margin_s);
  /// The last stage comes to hold all the others, and so much later, for the rover may give up.
  void let_last_cover_all(double later_s);
  /// `outer` may have other tiles. Where it has none, its times anywhere in that stage count.
  void keep_within_times_of(const Band& outer);

 private:
  int columns() const { return (grid_->columns + side_ - 1) / side_; }
  int rows() const { return (grid_->rows + side_ - 1) / side_; }

  const GridGeometry* grid_;
  int side_;
  std::vector<std::map<int, Period>> stages_;
};

}  // namespace sunward
