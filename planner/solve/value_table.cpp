#include "planner/solve/value_table.h"

#include <cstring>

#include "planner/core/operating_system.h"

namespace sunward {
namespace {

std::size_t bytes_per_value(Precision precision) {
  return precision == Precision::single ? sizeof(float) : sizeof(std::uint16_t);
}

double row_bytes(const TableAxes& axes, int node_count) {
  return (axes.slot_count + 1.0) * std::max(node_count, 1) * sizeof(Row);
}

double most_value_bytes(const TableAxes& axes, int node_count, Precision precision) {
  const double blocks = std::ceil(double(node_count) / ValueTable::kBlockNodes);
  const double per_slot = double(node_count) * axes.level_count() + blocks * ValueTable::kRowSlack;
  return (axes.slot_count * per_slot + ValueTable::kRowSlack) * double(bytes_per_value(precision));
}

}  // namespace

void ValueTable::Unmap::operator()(void* memory) const {
  unmap_pages(memory, bytes);
}

// Mapped, not allocated: pages that no row reaches cost nothing.
std::unique_ptr<void, ValueTable::Unmap> ValueTable::map_zeros(std::size_t bytes) {
  return {map_zero_pages(bytes), Unmap{bytes}};
}

ValueTable::ValueTable(const TableAxes& axes, int node_count, Precision precision, float lost_value)
    : axes_(axes),
      node_count_(node_count),
      precision_(precision),
      lost_value_(lost_value),
      row_memory_(map_zeros(std::size_t(row_bytes(axes, node_count)))),
      rows_(static_cast<Row*>(row_memory_.get())),
      values_(map_zeros(std::size_t(most_value_bytes(axes, node_count, precision)))),
      values_used_(std::make_unique<std::atomic<std::size_t>>(kRowSlack)) {}

double ValueTable::most_bytes(const TableAxes& axes, int node_count, Precision precision) {
  return row_bytes(axes, node_count) + most_value_bytes(axes, node_count, precision);
}

void ValueTable::store(NodeIndex first_node, int slot, const Row* rows, int row_count,
                       const void* values, std::size_t value_count) {
  if (value_count == 0) return;
  const std::size_t size = bytes_per_value(precision_);
  const std::size_t base = values_used_->fetch_add(value_count + kRowSlack);
  std::memcpy(static_cast<std::byte*>(values_.get()) + base * size, values, value_count * size);
  Row* stored = rows_ + row_index(first_node, slot);
  for (int i = 0; i < row_count; ++i) {
    stored[i] = rows[i];
    stored[i].set_offset(base + rows[i].offset());
  }
}

}  // namespace sunward
