#pragma once

#include <cstdint>

namespace sunward {

/// SplitMix64: the same numbers on every platform, and a stream of its own for each trial.
class Chance {
 public:
  Chance(std::uint64_t seed, std::uint64_t stream) : state_(mixed(mixed(seed) + stream)) {}

  std::uint64_t bits() { return mixed(state_ += kGoldenGamma); }
  /// In (0, 1).
  double uniform() { return (double(bits() >> 12) + 0.5) * 0x1p-52; }

 private:
  static constexpr std::uint64_t kGoldenGamma = 0x9e3779b97f4a7c15;

  static std::uint64_t mixed(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  std::uint64_t state_;
};

}  // namespace sunward
