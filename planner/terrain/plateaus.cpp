#include "planner/terrain/plateaus.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace sunward {
namespace {

constexpr std::array<std::array<int, 2>, 4> kSides{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
constexpr int kLookReach = 24;
constexpr std::size_t kMostLooks = 400;
constexpr int kSurveySide = 100;

// Loose ground stands no steeper than 35°. Between wide pixels, less than that is a cliff already.
double cliff_m(double spacing_m) {
  return std::min(0.7 * spacing_m, 200.0);
}

float height_in(const PixelBlock& block, int column, int row) {
  const bool is_inside = column >= 0 && column < block.columns && row >= 0 && row < block.rows;
  return is_inside ? block.values[std::size_t(row) * block.columns + column] : NAN;
}

int equal_neighbours(const PixelBlock& block, int column, int row) {
  return int(std::ranges::count_if(kSides, [&](const auto& side) {
    return height_in(block, column + side[0], row + side[1]) == height_in(block, column, row);
  }));
}

// The raster's column and row of a pixel of the block.
std::array<int, 2> place_in_raster(const PixelBlock& block, int column, int row) {
  const PixelWindow& window = block.window;
  return {window.column + int((column + 0.5) * window.columns / block.columns),
          window.row + int((row + 0.5) * window.rows / block.rows)};
}

// How often the height is followed, `width` pixels on, by ground that is far from it and goes on
// gently. That ground must be uneven: blocks of equal heights are a made model, or enlarged pixels.
int cliff_count(const PixelBlock& block, float height_m, int width, double pixel_m,
                int least_neighbours) {
  int count = 0;
  for (int row = 0; row < block.rows; ++row) {
    for (int column = 0; column < block.columns; ++column) {
      if (height_in(block, column, row) != height_m) continue;
      if (equal_neighbours(block, column, row) < least_neighbours) continue;
      for (const auto& [dx, dy] : kSides) {
        if (height_in(block, column + dx, row + dy) == height_m) continue;
        const int x = column + width * dx;
        const int y = row + width * dy;
        const float top = height_in(block, x, y);
        const float beyond = height_in(block, x + dx, y + dy);
        const bool is_uneven = top != beyond || (top != height_in(block, x + dy, y + dx) &&
                                                 top != height_in(block, x - dy, y - dx));
        const float step_m = std::abs(top - height_m);
        count += int(is_uneven && step_m > width * cliff_m(pixel_m) &&
                     step_m > 5.0F * float(width) * std::abs(beyond - top));
      }
    }
  }
  return count;
}

void erase_fill(PixelBlock& block, const Plateau& fill) {
  const PixelBlock before = fill.is_blended ? block : PixelBlock();
  std::ranges::replace(block.values, fill.height_m, NAN);
  for (int row = 0; row < before.rows; ++row) {
    for (int column = 0; column < before.columns; ++column) {
      for (int i = 0; i < 9; ++i) {
        if (height_in(before, column + i % 3 - 1, row + i / 3 - 1) != fill.height_m) continue;
        block.values[std::size_t(row) * block.columns + column] = NAN;
      }
    }
  }
}

}  // namespace

PlateauFinder::PlateauFinder(int columns, int rows, double pixel_m, std::vector<float> fills_m,
                             bool zeros_may_be_gaps)
    : columns_(columns),
      rows_(rows),
      pixel_m_(pixel_m),
      fills_m_(std::move(fills_m)),
      zeros_may_be_gaps_(zeros_may_be_gaps) {}

void PlateauFinder::clean(PixelBlock& block, const Reader& read) {
  inspect(block, read);
  for (const Plateau& plateau : found_) {
    if (plateau.is_fill) erase_fill(block, plateau);
  }
}

bool PlateauFinder::is_found(float height_m) const {
  return std::ranges::count(found_, height_m, &Plateau::height_m) > 0;
}

void PlateauFinder::inspect(const PixelBlock& block, const Reader& read) {
  const float zero_m = fills_m_.front();
  const int stride = std::max(block.window.columns / block.columns, block.window.rows / block.rows);
  const double least_step_m = cliff_m(stride * pixel_m_);
  std::size_t level_zeros = 0;
  for (int row = 0; row < block.rows; ++row) {
    const float* line = &block.values[std::size_t(row) * block.columns];
    for (int column = 0; column < block.columns; ++column) {
      const float height_m = line[column];
      const bool is_level = (column > 0 && line[column - 1] == height_m) ||
                            (row > 0 && line[column - block.columns] == height_m);
      if ((!is_level && height_m != zero_m) || is_found(height_m)) continue;
      const int neighbours = equal_neighbours(block, column, row);
      if (zeros_may_be_gaps_ && height_m == zero_m && neighbours >= 3) {
        const auto [x, y] = place_in_raster(block, column, row);
        found_.push_back({height_m, x, y, true, false, false});
        continue;
      }
      level_zeros += std::size_t(height_m == zero_m && neighbours == 4);
      const bool has_cliff = std::ranges::any_of(kSides, [&](const auto& side) {
        return std::abs(height_in(block, column + side[0], row + side[1]) - height_m) >
               least_step_m;
      });
      if (!has_cliff || (neighbours < 2 && (height_m != zero_m || stride > 1))) continue;
      const auto [x, y] = place_in_raster(block, column, row);
      look_closer(height_m, x, y, std::min(stride, 200), read);
    }
  }
  // The cliffs may lie beyond the block.
  const float first_m = block.values.front();
  if (level_zeros >= 36) survey(zero_m, read);
  if (block.values.size() >= 9 &&
      std::ranges::count(block.values, first_m) == std::ssize(block.values))
    survey(first_m, read);
}

void PlateauFinder::survey(float height_m, const Reader& read) {
  constexpr std::size_t kMostSurveys = 4;
  constexpr std::size_t kMostEdgesTried = 16;
  const bool is_zero = height_m == fills_m_.front();
  if (is_found(height_m) || (!is_zero && surveyed_.size() >= kMostSurveys)) return;
  if (!surveyed_.insert(height_m).second) return;
  const PixelBlock whole =
      read({0, 0, columns_, rows_}, std::min(columns_, kSurveySide), std::min(rows_, kSurveySide));
  is_blank_ |= is_zero && std::ranges::count(whole.values, height_m) == std::ssize(whole.values);
  std::vector<PixelWindow> edges;
  for (int row = 0; row < whole.rows; ++row) {
    for (int column = 0; column < whole.columns; ++column) {
      for (const auto& [dx, dy] : {kSides[0], kSides[1]}) {
        const float here = height_in(whole, column, row);
        const float there = height_in(whole, column + dx, row + dy);
        if (std::isnan(here + there) || (here == height_m) == (there == height_m)) continue;
        const auto [x, y] = place_in_raster(whole, column, row);
        const auto [last_x, last_y] = place_in_raster(whole, column + dx, row + dy);
        edges.push_back({x, y, last_x - x + 1, last_y - y + 1});
      }
    }
  }
  for (std::size_t i = 0; i < edges.size() && !is_found(height_m);
       i += 1 + edges.size() / kMostEdgesTried) {
    const PixelWindow& edge = edges[i];
    const std::vector<float> line = read(edge, edge.columns, edge.rows).values;
    const auto along =
        int(std::ranges::adjacent_find(
                line, [&](float a, float b) { return (a == height_m) != (b == height_m); }) -
            line.begin());
    look_closer(height_m, edge.column + std::min(along, edge.columns - 1),
                edge.row + std::min(along, edge.rows - 1), 0, read);
  }
}

void PlateauFinder::look_closer(float height_m, int column, int row, int reach,
                                const Reader& read) {
  // Zeros have their own allowance, which no number of other looks can use up.
  const bool is_zero = height_m == fills_m_.front();
  if (looked_at_.size() >= (is_zero ? 4 : 1) * kMostLooks) return;
  if (!looked_at_.emplace(height_m, column / kLookReach, row / kLookReach).second) return;
  reach += kLookReach + 2;
  const int left = std::max(0, column - reach);
  const int top = std::max(0, row - reach);
  const PixelWindow window{left, top, std::min(columns_, column + reach) - left,
                           std::min(rows_, row + reach) - top};
  const PixelBlock near = read(window, window.columns, window.rows);
  // A single zero counts if it has cliffs all round.
  const int least_cliffs = is_zero ? 4 : 8;
  const bool is_sharp = cliff_count(near, height_m, 1, pixel_m_, is_zero ? 0 : 1) >= least_cliffs;
  if (!is_sharp && cliff_count(near, height_m, 2, pixel_m_, 2) < 2 * least_cliffs) return;
  found_.push_back({height_m, column, row, std::ranges::count(fills_m_, height_m) > 0, !is_sharp});
}

}  // namespace sunward
