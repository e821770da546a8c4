#include "planner/model/faults.h"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>
#include <tuple>

#include "planner/core/errors.h"

namespace sunward {
namespace {

constexpr double kNinetiethPercentile = 1.2815515655446004;
constexpr int kFewestLengths = 4;
constexpr double kMostPieces = 2000;

int lengths_for(int cell_count) {
  return cell_count <= 64 ? kMostHalts : cell_count <= 3000 ? 12 : 7;
}

double normal_tail(double deviations) {
  return std::erfc(deviations / std::numbers::sqrt2) / 2;
}

double deviations_with_tail(double tail) {
  double low = -9;
  double high = 9;
  for (int halving = 0; halving < 50; ++halving)
    (normal_tail((low + high) / 2) > tail ? low : high) = (low + high) / 2;
  return high;
}

bool is_spread(const FaultKind& fault) {
  return fault.recovery_p90_s > fault.recovery_s;
}

auto halt_of(const FaultKind& fault) {
  return std::tuple(fault.fatal, fault.recovery_s, fault.recovery_p90_s.value_or(fault.recovery_s),
                    fault.power_w, fault.needs_link);
}

}  // namespace

Faults::Faults(const Mission& mission, int cell_count) : origin_(mission.start.time) {
  const std::vector<FaultKind>& faults = mission.faults;
  const auto first_alike = [&](const FaultKind& fault) {
    return std::ranges::find(faults, halt_of(fault), halt_of) - faults.begin();
  };
  int fixed = 0;
  int spread = 0;
  for (const FaultKind& fault : faults) {
    if (!fault.fatal && &faults[first_alike(fault)] == &fault)
      ++(is_spread(fault) ? spread : fixed);
  }
  if (fixed + kFewestLengths * spread > kMostHalts) {
    throw InputError(mission.file.string(), "faults",
                     fmt::format("has {} different halts, with each of uncertain length counted {} "
                                 "times; the most is {}",
                                 fixed + kFewestLengths * spread, kFewestLengths, kMostHalts));
  }
  const int lengths = std::min(lengths_for(cell_count), (kMostHalts - fixed) / std::max(1, spread));
  has_families_ = spread > 0;
  const double span_s = mission.end_time - mission.start.time;

  for (const FaultKind& fault : faults) {
    Kind kind{.per_s = fault.mean_time_s ? 1 / *fault.mean_time_s : 0, .effects = {Effect()}};
    if (fault.fatal) {
      fatal_per_s_ += kind.per_s;
      kinds_.push_back(kind);
      continue;
    }
    const double p90_s = fault.recovery_p90_s.value_or(fault.recovery_s);
    kind.median_s = fault.recovery_s;
    kind.sigma = std::log(p90_s / fault.recovery_s) / kNinetiethPercentile;
    kind.effects = first_alike(fault) < std::ssize(kinds_)
                       ? kinds_[first_alike(fault)].effects
                       : add_family(kind, fault, lengths, span_s);
    kinds_.push_back(kind);
    usual_longest_halt_s_ = std::max(usual_longest_halt_s_, p90_s);
    halts_need_link_ |= fault.needs_link;
    if (kind.per_s == 0) continue;
    add_strikes(kind);
    strike_w_ = std::max(strike_w_, fault.power_w);
    piece_s_ = std::min(piece_s_, std::ceil(std::max(kind.median_s / lengths_for(cell_count),
                                                     span_s / kMostPieces)));
  }
  for (Effect& effect : strike_effects_) effect.share /= strikes_per_s_;
  if (can_strike()) strike_loss_share_ /= strikes_per_s_;
}

// The lengths lie closest where a halt is rare but not negligible, for such halts make the risk.
std::vector<Effect> Faults::add_family(const Kind& kind, const FaultKind& fault, int lengths,
                                       double longest_s) {
  const int family = int(halts_.size());
  const auto add = [&](double duration_s) {
    halts_.push_back({duration_s, fault.power_w, fault.needs_link, family});
    return int(halts_.size()) - 1;
  };
  if (!is_spread(fault)) return {{add(fault.recovery_s)}};
  const double last_tail = lengths > 16 ? 1e-6 : 1e-4;
  std::vector<Effect> effects;
  double left = 1;
  for (int length = 1; length <= lengths; ++length) {
    const double wanted = std::max(last_tail, std::pow(1 - double(length) / lengths, 3));
    const double duration_s = std::ceil(
        std::min(longest_s, kind.median_s * std::exp(kind.sigma * deviations_with_tail(wanted))));
    const double tail = normal_tail(std::log(duration_s / kind.median_s) / kind.sigma);
    if (tail < left) effects.push_back({add(duration_s), left - tail});
    left = std::min(left, tail);
  }
  effects.push_back({Effect::kLoss, left});
  return effects;
}

void Faults::add_strikes(const Kind& kind) {
  strikes_per_s_ += kind.per_s;
  for (const auto [halt, share] : kind.effects) {
    if (halt == Effect::kLoss) {
      strike_loss_share_ += kind.per_s * share;
      continue;
    }
    auto known = std::ranges::lower_bound(strike_effects_, halt, {}, &Effect::halt);
    if (known == strike_effects_.end() || known->halt != halt)
      known = strike_effects_.insert(known, {halt, 0});
    known->share += kind.per_s * share;
  }
}

Effect Faults::effect_after(int kind, double duration_s) const {
  for (const Effect& effect : effects_of(kind)) {
    if (effect.halt == Effect::kLoss || halts_[effect.halt].duration_s >= duration_s) return effect;
  }
  return {};
}

double Faults::drawn_s(int kind, int halt, double draw) const {
  const Kind& of = kinds_[kind];
  if (of.sigma == 0) return of.median_s;
  double tail = 1;
  auto effect = of.effects.begin();
  for (; effect->halt != halt; ++effect) tail -= effect->share;
  return std::min(
      halt == Effect::kLoss ? HUGE_VAL : halts_[halt].duration_s,
      of.median_s * std::exp(of.sigma * deviations_with_tail(tail - draw * effect->share)));
}

}  // namespace sunward
