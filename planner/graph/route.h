#pragma once

#include <span>

#include "planner/model/outcomes.h"

namespace sunward {

struct DelayOdds;

/// Drives between neighbouring cells, one after another.
struct Route {
  static constexpr int kMostDrives = 400;

  std::span<const CellIndex> cells;          ///< From where it begins to where it ends.
  std::span<const std::uint8_t> directions;  ///< Of the drive that leaves each cell but the last.
  const DelayOdds* known_odds = nullptr;     ///< An edge comes with them.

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
  double length_m(const DriveMap& map) const {
    double total_m = 0;
    for_each_drive(map, [&](const Drives& way, CellIndex at) { total_m += way.length_m[at]; });
    return total_m;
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
  /// Calls `visit(place, outcome)` for each way in which it can end if the rover stops at its first
  /// fault. The chance is that from the start, and `place` the index of the rover's cell.
  void for_each_first_fault(const World& world, const auto& visit) const {
    double unharmed = 1;
    for (int i = 0; i < drive_count(); ++i) {
      for_each_outcome(world, cells[i], directions[i], [&](Outcome outcome) {
        outcome.chance *= unharmed;
        if (outcome.is_fault()) return void(visit(i + outcome.is_carried_out, outcome));
        unharmed = outcome.chance;
      });
    }
    visit(drive_count(), Outcome{unharmed});
  }
  /// Of a rover that is halted in that place, after one drive or before the next.
  int heading_at(int place) const {
    return either_heading(place > 0 ? directions[place - 1] : kParked,
                          place < drive_count() ? directions[place] : kParked);
  }
  double p_nominal(const World& world) const {
    double chance = 1;
    for (int i = 0; i < drive_count(); ++i) {
      chance *= chance_of_no_fault(world, cells[i], Action::drive(directions[i]),
                                   world.drives().toward(directions[i]).duration_s(cells[i]));
    }
    return chance;
  }
};

/// The chances of a drive's outcomes, with the faults that have the same effect added up.
struct DriveOdds {
  DriveOdds(const World& world, CellIndex cell, int direction) {
    for (auto& of_half : halted) std::fill_n(of_half.begin(), world.halts().size(), 0.0);
    for_each_outcome(world, cell, direction, [&](const Outcome& outcome) {
      (!outcome.is_fault()  ? nominal
       : outcome.is_fatal() ? fatal
                            : halted[outcome.is_carried_out][outcome.halt]) += outcome.chance;
    });
  }

  double nominal = 0;
  double fatal = 0;
  /// By halt: before the drive, and after it.
  std::array<std::array<double, kMostHalts>, 2> halted;
};

/// A route that owns its cells.
class RouteCopy {
 public:
  RouteCopy() = default;
  explicit RouteCopy(const Route& route)
      : cells_(route.cells.begin(), route.cells.end()),
        directions_(route.directions.begin(), route.directions.end()),
        known_odds_(route.known_odds) {}

  Route route() const { return {cells_, directions_, known_odds_}; }

 private:
  std::vector<CellIndex> cells_;
  std::vector<std::uint8_t> directions_;
  const DelayOdds* known_odds_ = nullptr;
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
