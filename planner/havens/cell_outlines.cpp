#include "planner/havens/cell_outlines.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

namespace sunward {
namespace {

/// Of the cell at this row and column, the top left one.
using Corner = std::pair<int, int>;
using Edges = std::multimap<Corner, Corner>;

std::vector<CellIndex> flood(const GridGeometry& grid, CellIndex seed,
                             Layer<std::uint8_t>& is_left) {
  constexpr std::array<Corner, 4> kSides{{{-1, 0}, {0, 1}, {1, 0}, {0, -1}}};
  std::vector<CellIndex> cells{seed};
  is_left[seed] = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    for (const auto& [down, right] : kSides) {
      const int row = grid.row_of(cells[i]) + down;
      const int column = grid.column_of(cells[i]) + right;
      if (grid.holds(column, row) && std::exchange(is_left[grid.index(column, row)], 0) != 0) {
        cells.push_back(grid.index(column, row));
      }
    }
  }
  return cells;
}

// Clockwise around the patch, so every corner has as many edges in as out.
Edges border_of(const GridGeometry& grid, const std::vector<CellIndex>& cells,
                const Layer<std::uint8_t>& is_chosen) {
  const auto is_outside = [&](int row, int column) {
    return !grid.holds(column, row) || is_chosen[grid.index(column, row)] == 0;
  };
  Edges edges;
  for (const CellIndex cell : cells) {
    const int r = grid.row_of(cell);
    const int c = grid.column_of(cell);
    if (is_outside(r - 1, c)) edges.insert({{r, c}, {r, c + 1}});
    if (is_outside(r, c + 1)) edges.insert({{r, c + 1}, {r + 1, c + 1}});
    if (is_outside(r + 1, c)) edges.insert({{r + 1, c + 1}, {r + 1, c}});
    if (is_outside(r, c - 1)) edges.insert({{r + 1, c}, {r, c}});
  }
  return edges;
}

// Hierholzer's walk: takes away all the edges that are connected to `start`, as one closed line.
std::vector<Corner> take_ring(Edges& edges, Corner start) {
  std::vector<Corner> ring;
  for (std::vector<Corner> trail{start}; !trail.empty();) {
    if (const auto edge = edges.find(trail.back()); edge != edges.end()) {
      trail.push_back(edge->second);
      edges.erase(edge);
    } else {
      ring.push_back(trail.back());
      trail.pop_back();
    }
  }
  ring.pop_back();
  return ring;
}

// Ties each hole, by its top corner, to the border straight above: there and back.
void add_seams(Edges& edges) {
  Edges unvisited = edges;
  take_ring(unvisited, unvisited.begin()->first);
  while (!unvisited.empty()) {
    const Corner top = unvisited.begin()->first;
    take_ring(unvisited, top);
    Corner above{top.first - 1, top.second};
    while (!edges.contains(above)) --above.first;
    edges.insert({{top, above}, {above, top}});
  }
}

std::vector<MapPoint> outline_of(const GridGeometry& grid, Edges edges) {
  add_seams(edges);
  const std::vector<Corner> ring = take_ring(edges, edges.begin()->first);
  std::vector<MapPoint> outline;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const auto [row, column] = ring[i];
    const Corner before = ring[(i + ring.size() - 1) % ring.size()];
    const Corner after = ring[(i + 1) % ring.size()];
    const bool goes_straight_on =
        before != after && (before.first == after.first || before.second == after.second);
    if (goes_straight_on) continue;
    outline.push_back({grid.x_min_m + column * grid.cell_m, grid.y_max_m - row * grid.cell_m});
  }
  return outline;
}

}  // namespace

std::vector<CellPatch> patches_of(const GridGeometry& grid, const Layer<std::uint8_t>& is_chosen) {
  std::vector<CellPatch> patches;
  Layer<std::uint8_t> is_left = is_chosen;
  for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
    if (is_left[cell] == 0) continue;
    const std::vector<CellIndex> cells = flood(grid, cell, is_left);
    patches.push_back({cells, outline_of(grid, border_of(grid, cells, is_chosen))});
  }
  std::ranges::stable_sort(patches, std::greater(),
                           [](const CellPatch& patch) { return patch.cells.size(); });
  return patches;
}

}  // namespace sunward
