#pragma once

#include <span>

#include "planner/model/world.h"

namespace sunward {

/// Drives between neighbouring cells, one after another.
struct Route {
  static constexpr int kMostDrives = 400;

  std::span<const CellIndex> cells;          ///< From where it begins to where it ends.
  std::span<const std::uint8_t> directions;  ///< Of the drive that leaves each cell but the last.

  int drive_count() const { return int(directions.size()); }
  CellIndex end() const { return cells.back(); }

  /// Calls `visit(drives, cell)` with the drives in each one's direction and the cell that it
  /// leaves.
  void for_each_drive(const DriveMap& map, const auto& visit) const {
    for (int i = 0; i < drive_count(); ++i) visit(map.toward(directions[i]), cells[i]);
  }
  double duration_s(const DriveMap& map) const {
    double total_s = 0;
    for_each_drive(map, [&](const Drives& way, CellIndex at) { total_s += way.duration_s(at); });
    return total_s;
  }
  /// All its drives, without a fault.
  Leg leg_from(const World& world, UnixTime time) const {
    Leg leg = world.begin(cells.front(), time);
    for (const int direction : directions) {
      for (const Spell& half : world.drive_spells(leg.cell, leg.time, direction)) {
        world.append(leg, half);
      }
    }
    return leg;
  }
  double p_nominal(const DriveMap& map) const {
    double chance = 1;
    for_each_drive(map, [&](const Drives& way, CellIndex at) { chance *= way.p_nominal[at]; });
    return chance;
  }
};

/// A route that owns its cells.
class RouteCopy {
 public:
  RouteCopy() = default;
  explicit RouteCopy(const Route& route)
      : cells_(route.cells.begin(), route.cells.end()),
        directions_(route.directions.begin(), route.directions.end()) {}

  Route route() const { return {cells_, directions_}; }

 private:
  std::vector<CellIndex> cells_;
  std::vector<std::uint8_t> directions_;
};

/// Room for a route that is found drive by drive, without allocating.
class RouteBuffer {
 public:
  explicit RouteBuffer(CellIndex from) { cells_[0] = from; }

  bool is_full() const { return count_ == Route::kMostDrives; }
  CellIndex end() const { return cells_[count_]; }
  void drive(const DriveMap& map, int direction) {
    directions_[count_] = std::uint8_t(direction);
    cells_[count_ + 1] = cells_[count_] + map.toward(direction).cell_offset;
    ++count_;
  }
  Route route() const { return {{cells_.data(), count_ + 1}, {directions_.data(), count_}}; }

 private:
  std::array<CellIndex, Route::kMostDrives + 1> cells_;
  std::array<std::uint8_t, Route::kMostDrives> directions_;
  std::size_t count_ = 0;
};

}  // namespace sunward
