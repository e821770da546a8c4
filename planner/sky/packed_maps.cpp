#include "planner/sky/packed_maps.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "planner/core/parallel.h"

namespace sunward {

PackedMaps::PackedMaps(int cell_count, int sample_count)
    : cell_count_(cell_count), blocks_((sample_count + kBlockSamples - 1) / kBlockSamples) {}

PackedMaps::PackedMaps(int cell_count, std::span<const std::uint16_t> maps)
    : PackedMaps(cell_count, int(maps.size() / cell_count)) {
  const std::size_t size = std::size_t(cell_count) * kBlockSamples;
  for (int block = 0; block < block_count(); ++block) {
    set_block(block, maps.subspan(block * size, std::min(size, maps.size() - block * size)));
  }
}

double PackedMaps::bytes_for(double cell_count, double sample_count, double partial_share) {
  return cell_count * (std::ceil(sample_count / kBlockSamples) * sizeof(Bits) +
                       sample_count * partial_share * sizeof(std::uint16_t));
}

double PackedMaps::bytes() const {
  std::size_t total = 0;
  for (const Block& block : blocks_) {
    total += block.bits.size() * sizeof(Bits) + block.partial_values.size() * sizeof(std::uint16_t);
  }
  return double(total);
}

void PackedMaps::set_block(int block, std::span<const std::uint16_t> maps) {
  const std::size_t cells = cell_count_;
  auto& [bits, partial_values] = blocks_[block];
  bits.assign(cells, {});
  for (std::size_t sample = 0; sample < maps.size() / cells; ++sample) {
    const std::uint16_t* map = &maps[sample * cells];
    for (std::size_t cell = 0; cell < cells; ++cell) {
      bits[cell].is_whole |= std::uint32_t(map[cell] == kWhole) << sample;
      bits[cell].is_partial |= std::uint32_t(std::uint16_t(map[cell] - 1) < kWhole - 1) << sample;
    }
  }
  std::uint32_t count = 0;
  for (Bits& of_cell : bits) {
    of_cell.first_partial = count;
    count += count_ones(of_cell.is_partial);
  }
  partial_values.resize(count);
  std::uint16_t* next = partial_values.data();
  for (std::size_t cell = 0; cell < cells; ++cell) {
    for (std::uint32_t left = bits[cell].is_partial; left != 0; left &= left - 1) {
      *next++ = maps[std::countr_zero(left) * cells + cell];
    }
  }
}

Layer<float> PackedMaps::sums(int end) const {
  Layer<float> sums(cell_count_);
  parallel_ranges(0, cell_count_, [&](std::int64_t from, std::int64_t to) {
    for (int index = 0; index < block_count() && index * kBlockSamples < end; ++index) {
      const Block& block = blocks_[index];
      const int count = std::min(kBlockSamples, end - index * kBlockSamples);
      const std::uint32_t counted = ~std::uint32_t(0) >> (kBlockSamples - count);
      for (std::int64_t cell = from; cell < to; ++cell) {
        const Bits& bits = block.bits[cell];
        std::uint32_t sum = count_ones(bits.is_whole & counted) * kWhole;
        const std::uint32_t last = bits.first_partial + count_ones(bits.is_partial & counted);
        for (std::uint32_t i = bits.first_partial; i < last; ++i) sum += block.partial_values[i];
        sums[cell] += float(sum) / kWhole;
      }
    }
  });
  return sums;
}

}  // namespace sunward
