#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "planner/mission/mission.h"

namespace sunward {

/// What a fault that is not fatal does. Kinds with the same effect share one.
///
/// A halt of uncertain length becomes a *family* of these, from short to long. It counts as the
/// first that is at least as long, for a rover can be left halted. Kept plans name halts by their
/// place in the list, so a change to how it is made needs a migration.
struct Halt {
  double duration_s = 0;
  double power_w = 0;
  bool needs_link = false;
  int family = 0;  ///< The index of its first.
};
inline constexpr int kMostHalts = 32;

/// One of the things that a fault may lead to.
struct Effect {
  static constexpr int kLoss = -1;

  int halt = kLoss;
  double share = 1;
};

/// A mission's kinds of fault, apart from their rates on the ground.
class Faults {
 public:
  /// The fewer the cells, the more lengths a family has. Throws `InputError` if the halts are too
  /// many.
  Faults(const Mission& mission, int cell_count);

  const std::vector<Halt>& halts() const { return halts_; }
  /// Nine in ten halts of every kind are no longer.
  double usual_longest_halt_s() const { return usual_longest_halt_s_; }
  bool has_families() const { return has_families_; }
  bool halts_need_link() const { return halts_need_link_; }

  int kind_count() const { return int(kinds_.size()); }
  std::span<const Effect> effects_of(int kind) const { return kinds_[kind].effects; }
  bool is_fatal(int kind) const { return kinds_[kind].median_s == 0; }
  double median_s(int kind) const { return kinds_[kind].median_s; }
  /// What a fault of that kind leads to if it lasts so long.
  Effect effect_after(int kind, double duration_s) const;
  /// The true length of a halt of that kind which counts as `halt`, for a uniform draw from (0, 1).
  double drawn_s(int kind, int halt, double draw) const;

  /// 0 for a kind by distance.
  double per_s(int kind) const { return kinds_[kind].per_s; }
  bool go_by_time() const { return fatal_per_s_ > 0 || can_strike(); }
  double fatal_per_s() const { return fatal_per_s_; }
  /// The chance that no fatal fault by time comes in so long.
  double survival(double seconds) const {
    return fatal_per_s_ > 0 ? std::exp(-fatal_per_s_ * std::max(0.0, seconds)) : 1;
  }

  // A *strike* is a fault by time that is not fatal.
  bool can_strike() const { return strikes_per_s_ > 0; }
  double strikes_per_s() const { return strikes_per_s_; }
  double strike_chance(double seconds) const {
    return can_strike() ? -std::expm1(-strikes_per_s_ * std::max(0.0, seconds)) : 0;
  }
  /// By halt, of all such kinds together; the shares may leave some for a loss.
  std::span<const Effect> strike_effects() const { return strike_effects_; }
  double strike_loss_share() const { return strike_loss_share_; }
  /// The most that any of their halts draws.
  double strike_w() const { return strike_w_; }
  /// The mission's time is cut into *pieces*, and a rover that is struck standing counts as halted
  /// from the end of the piece on.
  int piece_at(UnixTime time) const { return int(std::ceil((time - origin_) / piece_s_)); }
  UnixTime end_of_piece(int piece) const { return origin_ + piece * piece_s_; }

 private:
  struct Kind {
    double per_s = 0;
    double median_s = 0;
    double sigma = 0;  ///< Of the logarithm of its length.
    std::vector<Effect> effects;
  };
  std::vector<Effect> add_family(const Kind& kind, const FaultKind& fault, int lengths,
                                 double longest_s);
  void add_strikes(const Kind& kind);

  std::vector<Kind> kinds_;
  std::vector<Halt> halts_;
  double usual_longest_halt_s_ = 0;
  bool has_families_ = false;
  bool halts_need_link_ = false;
  double fatal_per_s_ = 0;
  double strikes_per_s_ = 0;
  std::vector<Effect> strike_effects_;
  double strike_loss_share_ = 0;
  double strike_w_ = 0;
  UnixTime origin_;
  double piece_s_ = HUGE_VAL;
};

}  // namespace sunward
