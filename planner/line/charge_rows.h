#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "planner/core/tuning.h"
#include "planner/line/line_grid.h"

namespace sunward {

/// A worth for each level of charge.
using Worths = std::array<float, tuning::kLevelsOfALine + 2>;

inline Worths all_worth(double worth) {
  Worths worths;
  worths.fill(float(worth));
  return worths;
}

inline void keep_greater(Worths& best, const Worths& other) {
  for (std::size_t level = 0; level < best.size(); ++level)
    best[level] = std::max(best[level], other[level]);
}

/// The worth of a rover at one post, by slot and charge: its science to come, less the price of
/// loss times its risk. It is linear between the levels.
class ChargeRows {
 public:
  ChargeRows() = default;
  /// All are lost at first. The origins must outlive this.
  ChargeRows(const LineAxes& axes, std::span<const float> origins_wh, double loss_price)
      : origins_wh_(origins_wh),
        rows_(origins_wh.size(), all_worth(-loss_price)),
        step_wh_(axes.step_wh),
        lost_(float(-loss_price)) {}

  Worths& operator[](int slot) { return rows_[slot]; }
  const Worths& operator[](int slot) const { return rows_[slot]; }
  float lost() const { return lost_; }
  double origin_wh(int slot) const { return origins_wh_[slot]; }
  double charge_wh(int slot, int level) const { return origin_wh(slot) + level * step_wh_; }
  /// Between two levels.
  double level_of(int slot, double energy_wh) const {
    return std::clamp((energy_wh - origin_wh(slot)) / step_wh_, 0.0, kTop - 1e-6);
  }

  float at(int slot, double energy_wh) const {
    const double level = level_of(slot, energy_wh);
    const float* below = &rows_[slot][int(level)];
    return below[0] + float(level - int(level)) * (below[1] - below[0]);
  }
  float after(const Hop& hop, double energy_wh) const {
    const double left_wh = hop.stretch.after(energy_wh);
    return left_wh > -kInfinity ? at(hop.slot, left_wh) : lost_;
  }

  /// Adds `weight` times what the hop leads to, for the levels from `from_wh` up. A rover that
  /// survives the hop gains `gain`.
  void add_after(const Hop& hop, double from_wh, float weight, Worths& sum, float gain = 0) const {
    const Stretch& stretch = hop.stretch;
    const auto first_from = [&](double energy_wh) {
      return int(std::clamp(std::ceil((energy_wh - from_wh) / step_wh_ - 1e-4), 0.0, kTop + 1.0));
    };
    const int alive = first_from(stretch.need_wh);
    for (int level = 0; level < alive; ++level) sum[level] += weight * lost_;
    if (alive > kTop) return;
    const double shift = (from_wh + stretch.gain_wh - origin_wh(hop.slot)) / step_wh_;
    const int whole = int(std::floor(shift + 1e-4));
    const int first = std::clamp(-whole, alive, kTop + 1);
    const int full =
        std::max(first, std::min(first_from(stretch.ceiling_wh - stretch.gain_wh), kTop - whole));
    const Worths& row = rows_[hop.slot];
    const float upper = weight * float(std::max(0.0, shift - whole));
    const float lower = weight - upper;
    gain *= weight;
    for (int level = alive; level < first; ++level) sum[level] += weight * row[0] + gain;
    for (int level = first; level < full; ++level)
      sum[level] += lower * row[level + whole] + upper * row[level + whole + 1] + gain;
    const float at_ceiling = weight * at(hop.slot, stretch.ceiling_wh) + gain;
    for (int level = full; level <= kTop; ++level) sum[level] += at_ceiling;
  }
  Worths all_after(const Hop& hop, double from_wh, double toll = 0, double gain = 0) const {
    Worths sum = all_worth(-toll);
    add_after(hop, from_wh, 1, sum, float(gain));
    return sum;
  }

 private:
  static constexpr int kTop = int(std::tuple_size_v<Worths>) - 1;

  std::span<const float> origins_wh_;
  std::vector<Worths> rows_;
  double step_wh_ = 1;
  float lost_ = 0;
};

/// Calls `visit(chance, hop, rows)` for each way in which the drive to the next post can end, and
/// returns the chance of a fatal fault. Halts are taken to come at either end. `unharmed` and
/// `halted` have the rows of every post, for a rover without and with one.
double for_each_end_of_drive(const LineGrid& grid, int index, int slot,
                             const std::vector<ChargeRows>& unharmed,
                             const std::vector<ChargeRows>& halted, const auto& visit) {
  const Post& post = grid.posts()[index];
  const Hop& drive = post.drives[slot];
  if (drive.stretch.need_wh == kInfinity) return 1;
  double expected = 0;
  for (const double halts : post.expected_halts) expected += halts;
  // A halt before the drive may repeat, so the one after it is the rarer where halts are many.
  const double survived = 1 - post.p_fatal;
  const double before = survived / (2 + expected);
  const double sets_out = survived - before * expected;
  const double after = sets_out * std::min(0.5, 0.9 / expected);
  for (std::size_t halt = 0; halt < post.halts.size(); ++halt) {
    const double halts = post.expected_halts[halt];
    // Only a halt in the first of the drives leaves the rover here, to choose again.
    const Hop& stay = post.halts[halt][slot];
    const Hop on = stay.then(post.drives[stay.slot]);
    const double here = on.stretch.need_wh == kInfinity
                            ? 1
                            : 1.0 / (grid.posts()[post.onward].position - post.position);
    visit(here * before * halts, stay, halted[index]);
    if (here < 1) visit((1 - here) * before * halts, on, halted[post.onward]);
    visit(after * halts, drive.then(grid.posts()[post.onward].halts[halt][drive.slot]),
          halted[post.onward]);
  }
  visit(sets_out - after * expected, drive, unharmed[post.onward]);
  return post.p_fatal;
}

/// Calls `visit(chance, hop)` for the strikes in one step of rest. Returns the chance of no fault
/// by time, and that of a loss to one.
std::pair<float, float> for_each_strike_in_step(const LineGrid& grid, const Post& post, int slot,
                                                const auto& visit) {
  const Faults& faults = grid.world().faults();
  const double survival = faults.survival(grid.axes().step_s);
  const double struck = survival * faults.strike_chance(grid.axes().step_s);
  for (std::size_t halt = 0; halt < post.halts.size(); ++halt) {
    if (grid.halts()[halt].share > 0)
      visit(float(struck * grid.halts()[halt].share), post.halts[halt][slot]);
  }
  return {float(survival - struck), float(1 - survival + struck * faults.strike_loss_share())};
}

/// The worths of a step of rest, for the levels from `from_wh` up, once faults by time are allowed
/// for. `halted` has the post's rows for a rover that has had one.
inline Worths exposed(const LineGrid& grid, const Post& post, int slot, const ChargeRows& halted,
                      double from_wh, const Worths& unharmed) {
  if (!grid.world().faults().go_by_time()) return unharmed;
  Worths sum{};
  const auto [kept, lost] = for_each_strike_in_step(
      grid, post, slot,
      [&](float chance, const Hop& hop) { halted.add_after(hop, from_wh, chance, sum); });
  for (std::size_t level = 0; level < sum.size(); ++level)
    sum[level] += kept * unharmed[level] + lost * halted.lost();
  return sum;
}

/// The same for one charge.
inline double exposed(const LineGrid& grid, const Post& post, int slot, const ChargeRows& halted,
                      double energy_wh, double unharmed) {
  if (!grid.world().faults().go_by_time()) return unharmed;
  double sum = 0;
  const auto [kept, lost] = for_each_strike_in_step(
      grid, post, slot,
      [&](float chance, const Hop& hop) { sum += chance * halted.after(hop, energy_wh); });
  return sum + kept * unharmed + lost * halted.lost();
}

/// The worth of that drive, for the levels of the post's own row.
inline Worths worths_of_drive(const LineGrid& grid, int index, int slot,
                              const std::vector<ChargeRows>& unharmed,
                              const std::vector<ChargeRows>& halted, double loss_price) {
  Worths sum{};
  const double from_wh = grid.posts()[index].awake_origins_wh[slot];
  const double fatal =
      for_each_end_of_drive(grid, index, slot, unharmed, halted,
                            [&](double chance, const Hop& hop, const ChargeRows& rows) {
                              rows.add_after(hop, from_wh, float(chance), sum);
                            });
  for (float& worth : sum) worth -= float(fatal * loss_price);
  return sum;
}

}  // namespace sunward
