#include "planner/table/value_table.h"

#include <cstring>
#include <utility>

#include "planner/core/operating_system.h"

namespace sunward {
namespace {

std::size_t bytes_per_value(Precision precision) {
  return precision == Precision::single ? sizeof(float) : sizeof(std::uint16_t);
}

double most_value_bytes(const TableAxes& axes, double row_count, Precision precision) {
  return row_count * axes.level_count() * double(bytes_per_value(precision));
}

}  // namespace

ZeroPages::ZeroPages(double bytes)
    : bytes_(std::size_t(bytes)), data_(static_cast<std::byte*>(map_zero_pages(bytes_))) {}

ZeroPages::~ZeroPages() {
  unmap_pages(data_, bytes_);
}

// At worst each row is stored alone, with its slack.
TableMemory::TableMemory(const TableAxes& axes, double row_count, Precision precision)
    : bytes_per_value_(bytes_per_value(precision)),
      rows_((row_count + 1) * sizeof(Row)),
      values_(most_value_bytes(axes, row_count, precision) +
              (row_count + 2) * kRowSlack * double(bytes_per_value_)) {}

double TableMemory::most_bytes(const TableAxes& axes, double row_count, Precision precision) {
  return row_count * sizeof(Row) + most_value_bytes(axes, row_count, precision);
}

Row* TableMemory::take_rows(std::size_t count) {
  return reinterpret_cast<Row*>(rows_.data()) + std::exchange(rows_used_, rows_used_ + count);
}

std::size_t TableMemory::add_values(const void* values, std::size_t count) {
  const std::size_t offset = values_used_.fetch_add(count + kRowSlack);
  std::memcpy(values_.data() + offset * bytes_per_value_, values, count * bytes_per_value_);
  return offset;
}

ValueTable::ValueTable(const TableAxes& axes, std::span<const NodeTimes> times, Precision precision,
                       float lost_value, std::shared_ptr<TableMemory> memory)
    : axes_(axes),
      precision_(precision),
      lost_value_(lost_value),
      memory_(std::move(memory)),
      values_(memory_->values()) {
  if (!times.empty() && std::ranges::count(times, times.front()) == std::ssize(times)) {
    rows_per_slot_ = std::ssize(times);
    Row* rows = memory_->take_rows(times.size() * times.front().span.count);
    for (const NodeTimes& one : times) places_.push_back({one, rows++});
  } else {
    for (const NodeTimes& one : times) places_.push_back({one, memory_->take_rows(one.span.count)});
  }
}

void ValueTable::store(NodeIndex first_node, int slot, std::span<const Row> rows,
                       const void* values, std::size_t value_count) {
  if (value_count == 0) return;
  const std::size_t base = memory_->add_values(values, value_count);
  for (int i = 0; i < std::ssize(rows); ++i) {
    if (rows[i].count == 0) continue;
    Row& stored = *own_row(first_node + i, slot) = rows[i];
    stored.set_offset(base + rows[i].offset());
  }
}

}  // namespace sunward
