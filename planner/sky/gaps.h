#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "planner/core/units.h"

namespace sunward {

/// A time without the link to Earth, from `from` up to `to`.
struct Gap {
  UnixTime from = HUGE_VAL;
  UnixTime to = HUGE_VAL;
  bool operator==(const Gap&) const = default;
};

/// In order, and with time between each and the next.
using Gaps = std::vector<Gap>;

inline constexpr Gap kAllTime{-HUGE_VAL, HUGE_VAL};

/// `gap` begins no sooner than the last of `gaps`.
inline void append_gap(Gaps& gaps, const Gap& gap) {
  if (gaps.empty() || gap.from > gaps.back().to) return gaps.push_back(gap);
  gaps.back().to = std::max(gaps.back().to, gap.to);
}

inline auto first_ending_after(std::span<const Gap> gaps, UnixTime time) {
  return std::ranges::upper_bound(gaps, time, {}, &Gap::to);
}

/// The gaps of a link that needs both.
inline Gaps in_either(std::span<const Gap> one, std::span<const Gap> other) {
  Gaps all(one.size() + other.size());
  std::ranges::merge(one, other, all.begin(), {}, &Gap::from, &Gap::from);
  Gaps joined;
  for (const Gap& gap : all) append_gap(joined, gap);
  return joined;
}

/// The gaps of a link for which either will do.
inline Gaps in_both(std::span<const Gap> one, std::span<const Gap> other) {
  Gaps shared;
  for (auto a = one.begin(), b = other.begin(); a != one.end() && b != other.end();) {
    const Gap overlap{std::max(a->from, b->from), std::min(a->to, b->to)};
    if (overlap.from < overlap.to) shared.push_back(overlap);
    ++(a->to < b->to ? a : b);
  }
  return shared;
}

}  // namespace sunward
