#pragma once

#include <optional>

#include "planner/line/charge_rows.h"
#include "planner/line/line_book.h"

namespace sunward {

/// V at every post, roughly: by the nearest nodes, without faults on the way to them.
std::vector<ChargeRows> retreat_worths(const LineGrid& grid, const RecoveryTable& table,
                                       const JobControl& control);

/// What to do at each post of a line, at one price of loss.
class LineTable {
 public:
  /// `retreats` are at a price of 1. With `schedules`, it also advises a rover that has had no
  /// fault, and so must drive the whole line. All must outlive this.
  LineTable(const LineGrid& grid, const RecoveryTable& table,
            const std::vector<ChargeRows>& retreats, double loss_price, bool schedules,
            const JobControl& control);

  /// For a rover that has had a fault: it keeps to the line, or retreats.
  LineMove move_after_fault(const LineArrival& arrival) const { return move_of(arrival, free_); }
  /// Nothing if no schedule gets the rover to the line's end.
  std::optional<std::vector<Action>> schedule(const RoverState& start) const;

 private:
  struct Rover {
    std::vector<ChargeRows> awake, asleep;
    /// The least charge that gets it to the end without a fault. Empty if it may retreat.
    std::vector<std::vector<double>> awake_needs_wh, asleep_needs_wh;
  };
  enum class Choice { none, drive, science, skip, retreat, wait, sleep };

  void sweep(Rover& rover, bool is_bound, const JobControl& control);
  void find_needs();
  bool may_retreat(const Post& post, const Rover& rover) const;
  Choice choose(int index, int slot, double energy_wh, const Rover& rover, double toll_of_rest,
                const RoverState* exact) const;
  bool is_early_harmless(int index, int slot, const RoverState& state, Choice choice,
                         const Rover& rover) const;
  Action rest_from(int index, int slot, RoverState state, Choice kind, const Rover& rover) const;
  LineMove move_of(LineArrival arrival, const Rover& rover) const;

  const LineGrid& grid_;
  const RecoveryTable& table_;
  const std::vector<ChargeRows>& retreats_;
  double loss_price_;
  double toll_of_slot_;
  double toll_of_rest_;
  Rover free_;
  Rover bound_;
};

/// That of all the line's stops, or 1 if they have none.
double value_along(const LineGrid& grid);

}  // namespace sunward
