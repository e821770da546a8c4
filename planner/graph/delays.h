#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "planner/graph/route.h"

namespace sunward {

/// Sums of driving times differ in their last bits with the order of adding, so a route is given
/// this much longer than its own sum.
inline constexpr double kRouteSlackS = 1e-3;

/// Rounded up to a binary fraction of a second, so that sums of such times are exact.
inline double exact_s(double time_s) {
  return std::ceil(time_s * 1024 - 1e-6) / 1024;
}

/// The least that any cell of a route offers during one sample of light, to a rover that drives
/// along it or is halted on it.
inline double least_supply_w(const SolarPanel& panel, const Route& route, int sample) {
  double least_w = kInfinity;
  for (int at = 0; at <= route.drive_count() && (least_w > panel.dark_w() || panel.has_forbidden());
       ++at)
    least_w = std::min(least_w, panel.supply_w(route.cells[at], route.heading_at(at), sample));
  return least_w;
}

inline constexpr int kMostDelays = 6;

/// The chances of the ways in which a route of several drives ends.
struct DelayOdds {
  double nominal = 1;
  double lost = 0;
  std::array<double, kMostDelays> late{};
};

/// A bound on what faults do to a rover that keeps to a route of several drives.
///
/// Where a fault strikes is left open. Faults are sorted by how long they halt the rover in all,
/// into a few *delays*. The rover is taken to arrive late by the whole delay, and to spend all the
/// time since it set out in the worst light of the route, under the load of a halt. Whatever draws
/// more than that, such as the driving itself, is taken from its charge at the outset. The rarest
/// runs of faults count as a loss, and so does a strike while it waits for the link or for its
/// delay to pass.
class Delays {
 public:
  /// On `typical`, the faults that count as a loss are at most `tolerance` of all.
  Delays(const World& world, const Route& typical, double tolerance);

  /// Of at least one halt on the typical route.
  double typical_fault_chance() const { return typical_fault_chance_; }

  /// A halted rover that would lack the link for longer than this counts as lost.
  double longest_link_wait_s() const {
    return world_->faults().halts_need_link() ? kLongestHaltWithoutLinkS
           : world_->drive_needs_earth()      ? 26 * kSecondsPerHour
                                              : 0;
  }

  int count() const { return int(delays_.size()); }
  double halted_s(int delay) const { return delays_[delay].halted_s; }
  /// The delay of a rover that is halted for so long in all; `count()` if there is none.
  int delay_after(double halted_s) const {
    return int(
        std::ranges::lower_bound(delays_, halted_s - kRouteSlackS / 4, {}, &Delay::halted_s) -
        delays_.begin());
  }
  double halted_w() const { return halted_w_; }
  /// What the halts of that delay may draw beyond `halted_w`.
  double halting_extra_wh(int delay) const { return delays_[delay].extra_wh; }
  /// What a wait for the link draws beyond `halted_w`, halted or not.
  double waiting_extra_w() const { return waiting_extra_w_; }
  double driving_extra_wh(const Route& route) const;

  DelayOdds odds_of(const Route& route) const;

  /// The most that a rover which sets out at `time` waits for the link, on top of the delay.
  /// Infinity if that is too long.
  double link_wait_s(const Route& route, UnixTime time, double duration_s, int delay) const;

 private:
  static constexpr int kMostTallies = 800;
  /// So many halts of each kind. Each comes after those that it has one halt more than.
  struct Tally {
    std::vector<int> halts;
    /// For each kind that it has: the kind, and the tally with one of them less.
    std::vector<std::pair<int, int>> fewer;
    double halted_s = 0;
    int delay = 0;
    double unstruck = 1;  ///< The chance of no strike while the rest of its delay passes.
  };
  struct Delay {
    double halted_s = 0;
    double extra_wh = 0;
  };

  std::array<double, kMostTallies> chances_of_tallies(const Route& route) const;
  void choose_tallies(const Route& typical, double tolerance);
  void choose_delays(const Route& typical);

  const World* world_;
  double halted_w_ = 0;
  double waiting_extra_w_ = 0;
  double typical_fault_chance_ = 0;
  std::vector<Tally> tallies_;  ///< The first has no halt.
  std::vector<Delay> delays_;
};

/// The arrivals of a rover that faults on a route, for one delay after another.
class LateArrivals {
 public:
  LateArrivals(const World& world, const Delays& delays, const Route& route, UnixTime time,
               double duration_s);

  /// Its need is infinite if no charge survives it.
  Leg next();
  /// The chance that no fault by time has spoilt the last one, beyond those in `DelayOdds`.
  double unspoilt() const { return unspoilt_; }

 private:
  const World& world_;
  const Delays& delays_;
  const Route& route_;
  UnixTime departure_;
  double duration_s_;
  double driving_extra_wh_;
  int delay_ = 0;
  double unspoilt_ = 1;

  // The halted rover so far. "Gain" follows a battery without limits, "ceiling" one that began
  // full.
  UnixTime time_;
  double gain_wh_ = 0;
  double lowest_gain_wh_ = 0;
  double ceiling_wh_;
  double lowest_ceiling_wh_;
};

}  // namespace sunward
