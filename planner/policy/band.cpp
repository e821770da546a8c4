#include "planner/policy/band.h"

#include <algorithm>
#include <utility>

namespace sunward {

Period Band::at(int stage, CellIndex cell) const {
  const auto found = stages_[stage].find(tile_of(cell));
  return found == stages_[stage].end() ? Period() : found->second;
}

Period Band::times_of(int stage) const {
  Period all;
  for (const auto& [tile, times] : stages_[stage]) all.cover(times);
  return all;
}

double Band::cell_seconds() const {
  double sum = 0;
  for (const auto& stage : stages_) {
    for (const auto& [tile, times] : stage) sum += times.length_s();
  }
  return sum * grid_->cell_count() / tile_count();
}

void Band::widen(int cells, double margin_s) {
  const int reach = (cells + side_ - 1) / side_;
  for (int stage = 0; stage < stage_count(); ++stage) {
    for (const auto& [tile, times] : std::exchange(stages_[stage], {})) {
      for (int down = -reach; down <= reach; ++down) {
        for (int across = -reach; across <= reach; ++across) {
          const int row = tile / columns() + down;
          const int column = tile % columns() + across;
          const bool is_near = down * down + across * across <= reach * (reach + 1);
          if (!is_near || row < 0 || row >= rows() || column < 0 || column >= columns()) continue;
          cover_tile(stage, row * columns() + column, {times.from - margin_s, times.to + margin_s});
        }
      }
    }
  }
}

void Band::let_last_cover_all(double later_s) {
  for (int stage = 0; stage + 1 < stage_count(); ++stage) {
    for (const auto& [tile, times] : stages_[stage]) {
      cover_tile(stage_count() - 1, tile, {times.from, times.to + later_s});
    }
  }
}

void Band::keep_within_times_of(const Band& outer) {
  for (int stage = 0; stage < stage_count(); ++stage) {
    const Period anywhere = outer.times_of(stage);
    for (const auto& [tile, times] : std::exchange(stages_[stage], {})) {
      const int top = tile / columns() * side_;
      const int left = tile % columns() * side_;
      Period allowed;
      for (int row = top; row < std::min(top + side_, grid_->rows); ++row) {
        for (const int column : {left, std::min(left + side_, grid_->columns) - 1}) {
          allowed.cover(outer.at(stage, row * grid_->columns + column));
        }
      }
      cover_tile(stage, tile, times.within(allowed.is_empty() ? anywhere : allowed));
    }
  }
}

}  // namespace sunward
