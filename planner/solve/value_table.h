#pragma once

#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "planner/graph/route_graph.h"
#include "planner/solve/table_axes.h"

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

/// A cost over node, time and energy that never rises with energy.
class ValueTable {
 public:
  /// Vector code may read this many values on either side of a row.
  static constexpr int kRowSlack = 16;
  /// Rows are stored in blocks of this many nodes.
  static constexpr int kBlockNodes = 64;

  ValueTable(const TableAxes& axes, int node_count, Precision precision, float lost_value);

  /// The most memory that such a table can take. Only what its rows fill is ever touched.
  static double most_bytes(const TableAxes& axes, int node_count, Precision precision);

  const TableAxes& axes() const { return axes_; }
  Precision precision() const { return precision_; }
  float lost_value() const { return lost_value_; }

  /// `slot` may be `slot_count`, where every row is empty.
  const Row& row(NodeIndex node, int slot) const { return rows_[row_index(node, slot)]; }
  template <typename Stored>
  const Stored* values() const {
    return static_cast<const Stored*>(values_.get());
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

  /// Stores a block's rows, whose offsets count from `values`. Threads may store different blocks.
  void store(NodeIndex first_node, int slot, const Row* rows, int row_count, const void* values,
             std::size_t value_count);

 private:
  struct Unmap {
    std::size_t bytes;
    void operator()(void* memory) const;
  };
  static std::unique_ptr<void, Unmap> map_zeros(std::size_t bytes);
  std::size_t row_index(NodeIndex node, int slot) const {
    return std::size_t(slot) * node_count_ + node;
  }

  TableAxes axes_;
  std::size_t node_count_;
  Precision precision_;
  float lost_value_;
  std::unique_ptr<void, Unmap> row_memory_;
  Row* rows_;
  std::unique_ptr<void, Unmap> values_;
  std::unique_ptr<std::atomic<std::size_t>> values_used_;
};

}  // namespace sunward
