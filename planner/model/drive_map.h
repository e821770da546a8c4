#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "planner/model/placement.h"

namespace sunward {

/// What a fault that is not fatal does. Kinds with the same effect share one.
struct Halt {
  double duration_s = 0;
  double power_w = 0;
  bool operator==(const Halt&) const = default;
};
inline constexpr int kMostHalts = 32;

/// The drives in one direction, by the cell that they leave.
struct Drives {
  int cell_offset = 0;
  Layer<std::uint8_t> is_open;
  Layer<double> length_m;  ///< ρ.
  Layer<double> first_half_s;
  Layer<double> second_half_s;
  Layer<double> power_w;
  Layer<double> p_nominal;
  /// That the first fault, of any kind, strikes in the first half and in the second.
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

  const std::vector<Halt>& halts() const { return halts_; }
  double longest_halt_s() const {
    return halts_.empty() ? 0 : std::ranges::max(halts_, {}, &Halt::duration_s).duration_s;
  }
  int fault_kind_count() const { return int(halt_of_kind_.size()); }
  /// Of the faults in a cell, those that are of one of the mission's kinds.
  double fault_share(int kind, CellIndex cell) const { return fault_shares_[kind][cell]; }
  /// The index in `halts()`; −1 for a fatal kind.
  int halt_of(int kind) const { return halt_of_kind_[kind]; }

  /// The shortest driving time from each cell to any of `goals`; infinity without a route.
  Layer<double> driving_time_s_to(const std::vector<CellIndex>& goals) const;
  /// The same from any of `origins` to each cell.
  Layer<double> driving_time_s_from(const std::vector<CellIndex>& origins) const;
  /// The first drive of a route to the goals, from a cell that has one and is no goal.
  int quickest_direction(CellIndex cell, const Layer<double>& driving_time_s) const;

 private:
  Layer<double> driving_times_s(const std::vector<CellIndex>& ends, bool is_toward) const;
  void add_fault_kinds(const Mission& mission, const Site& site);
  void add_drives(int direction, const Rover& rover, const Site& site, double least_power_w);
  void set_probabilities(Drives& drives, CellIndex from) const;

  Layer<Blockage> blockage_;
  std::array<Drives, kDirections> drives_;
  std::vector<Halt> halts_;
  std::vector<int> halt_of_kind_;
  Layer<double> faults_per_m_;  ///< α, of all kinds together.
  std::vector<Layer<double>> fault_shares_;
};

}  // namespace sunward
