#pragma once

#include <algorithm>
#include <limits>

namespace sunward {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Rounding error must not decide the fate of a rover that touches its reserve exactly.
inline constexpr double kEnergyToleranceWh = 1e-6;

/// What any stretch of activity does to the charge b: it needs b ≥ need, and leaves
/// min(b + gain, ceiling). Both battery limits hold at every instant of it.
struct Stretch {
  double need_wh = 0;
  double gain_wh = 0;
  double ceiling_wh = 0;

  /// The charge afterwards; minus infinity if the battery falls below its reserve on the way.
  double after(double energy_wh) const {
    return energy_wh + kEnergyToleranceWh >= need_wh ? std::min(energy_wh + gain_wh, ceiling_wh)
                                                     : -kInfinity;
  }

  /// The least charge that leaves `energy_wh`; infinity if none does.
  double before(double energy_wh) const {
    return energy_wh <= ceiling_wh + kEnergyToleranceWh ? std::max(need_wh, energy_wh - gain_wh)
                                                        : kInfinity;
  }

  Stretch then(const Stretch& next) const {
    return {before(next.need_wh), gain_wh + next.gain_wh,
            std::min(ceiling_wh + next.gain_wh, next.ceiling_wh)};
  }
};

struct Battery {
  double reserve_wh = 0;
  double capacity_wh = 0;

  Stretch idle() const { return {reserve_wh, 0, capacity_wh}; }

  /// Appends a time of constant power that adds `net_wh`.
  void extend(Stretch& stretch, double net_wh) const {
    stretch.gain_wh += net_wh;
    stretch.ceiling_wh = std::min(stretch.ceiling_wh + net_wh, capacity_wh);
    stretch.need_wh = stretch.ceiling_wh < reserve_wh - kEnergyToleranceWh
                          ? kInfinity
                          : std::max(stretch.need_wh, reserve_wh - stretch.gain_wh);
  }
};

}  // namespace sunward
