#pragma once

#include <cstdint>
#include <vector>

#include "planner/model/rover_state.h"

namespace sunward {

using LabelIndex = std::int32_t;
inline constexpr LabelIndex kNoLabel = -1;

/// A partial plan. Its state is exact and its risk never too low: classes only decide which labels
/// are kept.
struct Label {
  /// In `way`: the shortest route to the place that the search is making for.
  static constexpr std::int8_t kApproach = -1;

  UnixTime time;
  double energy_wh;
  /// The most risk that the rest of the plan may have, for every step so far to keep its limit.
  double allowance;
  /// After a rest: the charge of a rover that has slept since `rest_start` and begins to wake just
  /// in time.
  double dozing_wh;
  float driving_s;
  float fault_risk;  ///< Summed over its drives.
  CellIndex cell;
  LabelIndex parent;
  LabelIndex rest_start;  ///< After a rest: the label at which the rover came to a stand.
  LabelIndex next_in_class;
  std::int16_t waypoints_done;
  std::int8_t way;  ///< Of a drive: its direction, or which of the parent's routes it follows.
  bool is_superseded;
  ActionKind action;

  RoverState state() const { return {cell, time, energy_wh, waypoints_done}; }
  bool has_rested() const { return action == ActionKind::wait || action == ActionKind::sleep; }
};

/// The first label of each class of waypoint, time and place. Neighbouring places share a page, and
/// pages appear as the search reaches them.
class ClassIndex {
 public:
  double bytes() const {
    return double(slots_.size() * sizeof(Slot) + firsts_.capacity() * sizeof(LabelIndex));
  }

  /// `layer` is below 2⁴⁰. The reference lasts until the next call.
  LabelIndex& first(std::uint64_t layer, std::uint32_t place) {
    const std::uint64_t key = layer << 24 | place / kPagePlaces;
    Slot* slot = &slot_of(key);
    if (slot->page < 0) {
      if (2 * firsts_.size() > kPagePlaces * slots_.size()) {
        grow();
        slot = &slot_of(key);
      }
      *slot = {key, std::int32_t(firsts_.size() / kPagePlaces)};
      firsts_.resize(firsts_.size() + kPagePlaces, kNoLabel);
    }
    return firsts_[std::size_t(slot->page) * kPagePlaces + place % kPagePlaces];
  }

 private:
  static constexpr std::uint32_t kPagePlaces = 16;
  struct Slot {
    std::uint64_t key = 0;
    std::int32_t page = -1;
  };

  // Open addressing, with Fibonacci hashing.
  Slot& slot_of(std::uint64_t key) {
    std::size_t at = key * 0x9e3779b97f4a7c15 >> shift_;
    while (slots_[at].page >= 0 && slots_[at].key != key) at = (at + 1) & (slots_.size() - 1);
    return slots_[at];
  }
  void grow() {
    std::vector<Slot> old(2 * slots_.size());
    slots_.swap(old);
    --shift_;
    for (const Slot& slot : old) {
      if (slot.page >= 0) slot_of(slot.key) = slot;
    }
  }

  int shift_ = 64 - 8;
  std::vector<Slot> slots_ = std::vector<Slot>(1 << 8);
  std::vector<LabelIndex> firsts_;
};

}  // namespace sunward
