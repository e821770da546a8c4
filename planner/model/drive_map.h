#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "planner/model/faults.h"
#include "planner/model/placement.h"

namespace sunward {

/// The drives in one direction, by the cell that they leave.
struct Drives {
  int cell_offset = 0;
  Layer<std::uint8_t> is_open;
  Layer<std::uint8_t> is_too_tilted;  ///< And so not open. Empty without such a limit.
  Layer<double> length_m;             ///< ρ.
  Layer<double> first_half_s;
  Layer<double> second_half_s;
  Layer<double> power_w;
  Layer<double> p_nominal;
  /// That the first fault by distance strikes in the first half and in the second.
  std::array<Layer<double>, 2> p_fault;

  double duration_s(CellIndex cell) const { return first_half_s[cell] + second_half_s[cell]; }
};

/// Where the rover can drive, what each drive costs and how likely it is to fault.
class DriveMap {
 public:
  /// If it `stands_for_quicker` rovers, which pause to keep its pace, a drive draws at least
  /// `wait_w`.
  DriveMap(const Mission& mission, const Site& site, bool stands_for_quicker = false);

  int cell_count() const { return int(blockage_.size()); }
  Blockage blockage(CellIndex cell) const { return blockage_[cell]; }
  bool is_open(CellIndex cell) const { return blockage_[cell] == Blockage::open; }
  const Drives& toward(int direction) const { return drives_[direction]; }

  bool is_too_tilted(CellIndex cell, int direction) const {
    return !drives_[direction].is_too_tilted.empty() && drives_[direction].is_too_tilted[cell] != 0;
  }

  const Faults& faults() const { return faults_; }
  /// α, of all kinds by distance together.
  double faults_per_m(CellIndex cell) const { return faults_per_m_[cell]; }
  /// Of those, the ones that are of one of the mission's kinds.
  double fault_share(int kind, CellIndex cell) const { return fault_shares_[kind][cell]; }

  /// The shortest driving time from each cell to any of `goals`; infinity without a route.
  Layer<double> driving_time_s_to(const std::vector<CellIndex>& goals) const;
  /// The same from any of `origins` to each cell.
  Layer<double> driving_time_s_from(const std::vector<CellIndex>& origins) const;
  /// The first drive of a route to the goals, from a cell that has one and is no goal.
  int quickest_direction(CellIndex cell, const Layer<double>& driving_time_s) const;
  /// All its cells, with both ends. Just the first if there is no route.
  std::vector<CellIndex> quickest_way(CellIndex cell, const Layer<double>& driving_time_s) const;

 private:
  Layer<double> driving_times_s(const std::vector<CellIndex>& ends, bool is_toward) const;
  void add_fault_rates(const Mission& mission, const Site& site);
  void add_drives(int direction, const Rover& rover, const Site& site, double least_power_w);
  void set_probabilities(Drives& drives, CellIndex from) const;

  Layer<Blockage> blockage_;
  std::array<Drives, kDirections> drives_;
  Faults faults_;
  Layer<double> faults_per_m_;
  std::vector<Layer<double>> fault_shares_;
};

}  // namespace sunward
