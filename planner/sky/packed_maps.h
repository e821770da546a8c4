#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "planner/terrain/grid_geometry.h"

namespace sunward {

/// A series of maps in which most values are 0 or `kWhole`, stored without loss. Such a value takes
/// three bits, any other two bytes more, and every one is found in constant time.
class PackedMaps {
 public:
  /// Percentages and 255ths of it are both whole numbers.
  static constexpr std::uint16_t kWhole = 51000;
  /// Maps are packed this many at a time.
  static constexpr int kBlockSamples = 32;

  PackedMaps() = default;
  /// Every block must be set before it is read.
  PackedMaps(int cell_count, int sample_count);
  /// From one map after another.
  PackedMaps(int cell_count, std::span<const std::uint16_t> maps);

  /// The memory of maps in which `partial_share` of the values are neither 0 nor whole.
  static double bytes_for(double cell_count, double sample_count, double partial_share);
  double bytes() const;

  int block_count() const { return int(blocks_.size()); }
  /// `maps` holds that block's maps, one after another. Threads may set different blocks.
  void set_block(int block, std::span<const std::uint16_t> maps);

  std::uint16_t at(CellIndex cell, int sample) const {
    const Block& block = blocks_[unsigned(sample) / kBlockSamples];
    const Bits& bits = block.bits[cell];
    const std::uint32_t bit = 1U << (unsigned(sample) % kBlockSamples);
    if ((bits.is_partial & bit) == 0) return (bits.is_whole & bit) != 0 ? kWhole : 0;
    return block.partial_values[bits.first_partial + count_ones(bits.is_partial & (bit - 1))];
  }

  /// The least of a cell's values in the samples `begin` up to `end`.
  std::uint16_t least(CellIndex cell, int begin, int end) const {
    std::uint16_t found = kWhole;
    for (int stop = 0; begin < end; begin = stop) {
      const Block& block = blocks_[unsigned(begin) / kBlockSamples];
      const Bits& bits = block.bits[cell];
      const unsigned first = unsigned(begin) % kBlockSamples;
      stop = std::min(end, begin + int(kBlockSamples - first));
      const std::uint32_t asked = ~0U >> (kBlockSamples - (stop - begin)) << first;
      if ((asked & ~(bits.is_whole | bits.is_partial)) != 0) return 0;
      if ((asked & bits.is_partial) == 0) continue;
      const std::uint16_t* const values = block.partial_values.data() + bits.first_partial +
                                          count_ones(bits.is_partial & ((1U << first) - 1));
      found =
          std::min(found, *std::min_element(values, values + count_ones(asked & bits.is_partial)));
    }
    return found;
  }

  /// Whether any of those values is whole.
  bool has_whole(CellIndex cell, int begin, int end) const {
    for (int stop = 0; begin < end; begin = stop) {
      const unsigned first = unsigned(begin) % kBlockSamples;
      stop = std::min(end, begin + int(kBlockSamples - first));
      const std::uint32_t asked = ~0U >> (kBlockSamples - (stop - begin)) << first;
      if ((asked & blocks_[unsigned(begin) / kBlockSamples].bits[cell].is_whole) != 0) return true;
    }
    return false;
  }

  /// Calls `run(from, to)` for each run of zeros among the samples `begin` up to `end` of a cell.
  /// `begin` is the first of a block, and `end` lies within it.
  void for_each_zero_run(CellIndex cell, int begin, int end, const auto& run) const {
    const Bits& bits = blocks_[begin / kBlockSamples].bits[cell];
    const std::uint64_t is_zero = ~(bits.is_whole | bits.is_partial);
    for (int at = 0; (at += std::countr_zero(is_zero >> at)) < end - begin;) {
      const int from = at;
      at += std::countr_one(is_zero >> at);
      run(begin + from, std::min(begin + at, end));
    }
  }

  /// For each cell, the sum of its values in the samples before `end`, in wholes.
  Layer<float> sums(int end = std::numeric_limits<int>::max()) const;

  bool operator==(const PackedMaps&) const = default;

 private:
  /// One cell in one block, with a bit for each sample.
  struct Bits {
    std::uint32_t is_whole = 0;
    std::uint32_t is_partial = 0;
    std::uint32_t first_partial = 0;  ///< Where its values begin in `partial_values`.
    bool operator==(const Bits&) const = default;
  };
  struct Block {
    std::vector<Bits> bits;
    std::vector<std::uint16_t> partial_values;
    bool operator==(const Block&) const = default;
  };

  // `std::popcount` is a library call on the oldest x86-64, which the build targets.
  static std::uint32_t count_ones(std::uint32_t bits) {
    bits -= (bits >> 1) & 0x55555555;
    bits = (bits & 0x33333333) + ((bits >> 2) & 0x33333333);
    return (((bits + (bits >> 4)) & 0x0f0f0f0f) * 0x01010101) >> 24;
  }

  int cell_count_ = 0;
  std::vector<Block> blocks_;
};

}  // namespace sunward
