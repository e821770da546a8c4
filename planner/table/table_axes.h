#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "planner/core/units.h"

namespace sunward {

/// Energy above the reserve in fixed point, so that shifts along the energy axis are exact.
using Ticks = std::int32_t;
inline constexpr int kTickBits = 12;
inline constexpr Ticks kTicksPerLevel = 1 << kTickBits;
inline constexpr int kMostLevels = 60000;

/// Far less than a tick: keeps rounding error from costing an exact multiple a whole tick.
inline constexpr double kTickTolerance = 1e-6;

/// From one time up to another; empty at first.
struct Period {
  UnixTime from = HUGE_VAL;
  UnixTime to = -HUGE_VAL;

  bool is_empty() const { return !(from <= to); }
  double length_s() const { return is_empty() ? 0 : to - from; }
  void cover(const Period& other) {
    if (!other.is_empty()) *this = {std::min(from, other.from), std::max(to, other.to)};
  }
  Period within(const Period& other) const {
    const Period shared{std::max(from, other.from), std::min(to, other.to)};
    return shared.is_empty() ? Period() : shared;
  }
};

/// The slots at which a table holds values for one node.
struct SlotSpan {
  std::int32_t first = 0;
  std::int32_t count = 0;

  bool holds(int slot) const { return unsigned(slot - first) < unsigned(count); }
  int end() const { return first + count; }
  bool operator==(const SlotSpan&) const = default;
};

/// The grid of a value table. A slot is one of its times.
struct TableAxes {
  UnixTime origin = 0;
  double time_step_s = 1;
  int slot_count = 0;
  int slots_per_wait = 1;
  double reserve_wh = 0;
  double energy_step_wh = 1;
  Ticks full = 0;  ///< A full battery.

  UnixTime time_of(int slot) const { return origin + slot * time_step_s; }
  /// The first slot that is not before `time`; `slot_count` if there is none.
  int slot_from(UnixTime time) const {
    return int(std::clamp(std::ceil((time - origin) / time_step_s), 0.0, double(slot_count)));
  }
  /// Those that a rover comes to by waiting from any time of the span.
  SlotSpan slots_of(const Period& span) const {
    if (span.is_empty()) return {};
    const int first = slot_from(span.from);
    return {first, std::min(slot_from(span.to) + 1, slot_count) - first};
  }
  double wait_s() const { return slots_per_wait * time_step_s; }

  int level_count() const { return (full >> kTickBits) + 2; }
  double ticks_per_wh() const { return kTicksPerLevel / energy_step_wh; }
  /// Beyond this, more makes no difference; it keeps sums of ticks from overflowing.
  double tick_limit() const { return full + 2.0 * kTicksPerLevel; }
  Ticks ticks_down(double wh) const {
    return Ticks(
        std::clamp(std::floor(wh * ticks_per_wh() + kTickTolerance), -tick_limit(), tick_limit()));
  }
  Ticks ticks_up(double wh) const { return -ticks_down(-wh); }
  double energy_wh(Ticks ticks) const { return reserve_wh + ticks / ticks_per_wh(); }

  bool operator==(const TableAxes&) const = default;
};

}  // namespace sunward
