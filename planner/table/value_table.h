#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "planner/graph/route_graph.h"
#include "planner/table/table_axes.h"

namespace sunward {

/// A probability in 16 bits: 5 of exponent and 11 of mantissa, always rounded upward.
struct CompactRisk {
  static constexpr int kDroppedBits = 12;
  static constexpr std::int32_t kSmallest = (127 - 31) << 23;  ///< The bits of 2⁻³¹.

  static std::uint16_t encode(float risk) {
    const std::int32_t above = std::max(std::bit_cast<std::int32_t>(risk) - kSmallest, 0);
    return std::uint16_t((above + (1 << kDroppedBits) - 1) >> kDroppedBits);
  }
  static float decode(std::uint16_t code) {
    return std::bit_cast<float>((std::int32_t(code) << kDroppedBits) + kSmallest);
  }
};
inline float stored_value(float value) {
  return value;
}
inline float stored_value(std::uint16_t code) {
  return CompactRisk::decode(code);
}

/// One node at one time: value i holds from the energy `start` + i levels up. Below `start` the
/// rover is lost, and the last value holds up to a full battery, so neither run is stored.
struct Row {
  Ticks start = 0;
  std::uint32_t offset_low = 0;
  std::uint16_t offset_high = 0;
  std::uint16_t count = 0;

  std::size_t offset() const { return std::size_t(offset_high) << 32 | offset_low; }
  void set_offset(std::size_t offset) {
    offset_low = std::uint32_t(offset);
    offset_high = std::uint16_t(offset >> 32);
  }
};

enum class Precision { single, compact };

/// Pages that cost no memory until they are written to.
class ZeroPages {
 public:
  explicit ZeroPages(double bytes);
  ZeroPages(const ZeroPages&) = delete;
  ZeroPages& operator=(const ZeroPages&) = delete;
  ~ZeroPages();

  std::byte* data() const { return data_; }

 private:
  std::size_t bytes_;
  std::byte* data_;
};

/// The memory that the tables of one sweep share.
class TableMemory {
 public:
  /// Vector code may read this many values on either side of a row.
  static constexpr int kRowSlack = 16;

  TableMemory(const TableAxes& axes, double row_count, Precision precision);

  /// The most that so many rows can take. Only what they fill is ever touched.
  static double most_bytes(const TableAxes& axes, double row_count, Precision precision);
  double value_bytes() const { return double(values_used_ * bytes_per_value_); }

  Row* take_rows(std::size_t count);
  /// Returns their offset. Any thread may call it.
  std::size_t add_values(const void* values, std::size_t count);
  const void* values() const { return values_.data(); }

 private:
  std::size_t bytes_per_value_;
  ZeroPages rows_;
  ZeroPages values_;
  std::size_t rows_used_ = 0;
  std::atomic<std::size_t> values_used_ = kRowSlack;
};

/// The times at which a table holds values for one node.
struct NodeTimes {
  SlotSpan span;
  /// They are this much before the grid's, which is less than a step. Well chosen, it spares a
  /// rover on the quickest route any wait for the grid.
  double lead_s = 0;
  bool operator==(const NodeTimes&) const = default;
};

/// A cost over node, time and energy that never rises with energy.
class ValueTable {
 public:
  /// `times` has one for each node.
  ValueTable(const TableAxes& axes, std::span<const NodeTimes> times, Precision precision,
             float lost_value, std::shared_ptr<TableMemory> memory);

  /// Outside its spans it then has the rows of the first of these whose spans hold them, and not
  /// empty ones. They must share its memory, and outlive it.
  void fall_back_on(const ValueTable& first, const ValueTable& second) {
    fallbacks_ = {&first, &second};
    if (struck_) struck_->fall_back_on(*first.struck_, *second.struck_);
  }

  /// Only where faults can strike: the cost of a rover whose halt begins at each node and time.
  /// This table's own rows then allow for a strike in the step that ends at their time.
  ValueTable* struck() const { return struck_.get(); }
  void set_struck(ValueTable table) { struck_ = std::make_shared<ValueTable>(std::move(table)); }

  const TableAxes& axes() const { return axes_; }
  float lost_value() const { return lost_value_; }
  const SlotSpan& span(NodeIndex node) const { return places_[node].times.span; }
  double lead_s(NodeIndex node) const { return places_[node].times.lead_s; }
  UnixTime time_of(NodeIndex node, int slot) const { return axes_.time_of(slot) - lead_s(node); }
  /// The node's first slot that is not before `time`; `slot_count` if there is none.
  int slot_from(NodeIndex node, UnixTime time) const {
    return axes_.slot_from(time + lead_s(node));
  }

  /// `slot` may be `slot_count`, where every row is empty.
  const Row& row(NodeIndex node, int slot) const {
    if (span(node).holds(slot)) return *own_row(node, slot);
    for (const ValueTable* other : fallbacks_) {
      if (!other) break;
      const int later = slot + int(other->lead_s(node) > lead_s(node));
      if (other->span(node).holds(later)) return *other->own_row(node, later);
    }
    return kEmptyRow;
  }
  template <typename Stored>
  const Stored* values() const {
    return static_cast<const Stored*>(values_);
  }
  float value(const Row& row, int level) const {
    const std::size_t index = row.offset() + level;
    return precision_ == Precision::single ? values<float>()[index]
                                           : stored_value(values<std::uint16_t>()[index]);
  }

  /// With the energy rounded down to the row's levels.
  float at(const Row& found, double energy_wh) const {
    if (found.count == 0 || energy_wh < axes_.reserve_wh - kEnergyToleranceWh) return lost_value_;
    const Ticks above = std::max(0, axes_.ticks_down(energy_wh - axes_.reserve_wh)) - found.start;
    return above < 0 ? lost_value_ : value(found, std::min(above >> kTickBits, found.count - 1));
  }

  /// Stores the rows of nodes on end, whose offsets count from `values`. Threads may store those of
  /// different nodes.
  void store(NodeIndex first_node, int slot, std::span<const Row> rows, const void* values,
             std::size_t value_count);

 private:
  static constexpr Row kEmptyRow{0, TableMemory::kRowSlack};

  struct Place {
    NodeTimes times;
    Row* first_row;
  };
  Row* own_row(NodeIndex node, int slot) const {
    return places_[node].first_row + (slot - span(node).first) * rows_per_slot_;
  }

  TableAxes axes_;
  Precision precision_;
  float lost_value_;
  std::shared_ptr<TableMemory> memory_;
  const void* values_;
  std::vector<Place> places_;
  /// Where all nodes have the same times, the rows of one time lie together. Otherwise those of one
  /// node.
  std::ptrdiff_t rows_per_slot_ = 1;
  std::array<const ValueTable*, 2> fallbacks_{};
  std::shared_ptr<ValueTable> struck_;
};

}  // namespace sunward
