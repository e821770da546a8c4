#pragma once

#include <array>
#include <optional>
#include <utility>

#include "planner/model/world.h"

// How an action can end. Tables, plans, playbooks and trials all learn it here: from
// `for_each_outcome` for a drive, and from `for_each_strike` for a rover that stands. A fatal fault
// by time may come at any moment, so it is a factor on each outcome, `Faults::survival`.
namespace sunward {

struct Outcome {
  static constexpr int kNone = Effect::kLoss;

  double chance = 1;
  /// The drive is carried out, before any halt. Otherwise the halt begins in its place.
  bool is_carried_out = true;
  int fault = kNone;  ///< The index in the mission's `faults`.
  int halt = kNone;   ///< The index in `World::halts`; none if the fault loses the rover.

  bool is_fault() const { return fault != kNone; }
  bool is_fatal() const { return is_fault() && halt == kNone; }
};

/// Calls `visit(outcome)` for each outcome of a drive that has a chance: the faults in the order in
/// which they can strike, and last the one without a fault. `half_s` is the time of each half, with
/// any pause.
void for_each_outcome(const World& world, CellIndex cell, int direction,
                      const std::array<double, 2>& half_s, const auto& visit) {
  const DriveMap& map = world.drives();
  const Faults& faults = world.faults();
  const Drives& drives = map.toward(direction);
  double unharmed = faults.can_strike() ? 1 : drives.p_nominal[cell];
  for (const int half : {0, 1}) {
    const CellIndex at = cell + half * drives.cell_offset;
    double by_distance = drives.p_fault[half][cell];
    double by_rate = 0;
    if (faults.can_strike()) {
      const double of_ground = map.faults_per_m(at) * drives.length_m[cell] / 2;
      const double exposure = of_ground + faults.strikes_per_s() * half_s[half];
      const double chance = unharmed * -std::expm1(-exposure);
      unharmed -= chance;
      by_distance = chance * of_ground / exposure;
      by_rate = chance * half_s[half] / exposure;
    }
    for (int kind = 0; kind < faults.kind_count(); ++kind) {
      const double chance = by_distance * map.fault_share(kind, at) +
                            (faults.is_fatal(kind) ? 0 : by_rate * faults.per_s(kind));
      if (chance == 0) continue;
      for (const auto [halt, share] : faults.effects_of(kind))
        visit(Outcome{chance * share, half == 1, kind, halt});
    }
  }
  visit(Outcome{unharmed});
}

void for_each_outcome(const World& world, CellIndex cell, int direction, const auto& visit) {
  const Drives& drives = world.drives().toward(direction);
  for_each_outcome(world, cell, direction, {drives.first_half_s[cell], drives.second_half_s[cell]},
                   visit);
}

/// That no fault of any kind comes in an action that takes so long.
inline double chance_of_no_fault(const World& world, CellIndex cell, const Action& action,
                                 double duration_s) {
  const Faults& faults = world.faults();
  const double by_time = faults.survival(duration_s) * (1 - faults.strike_chance(duration_s));
  if (action.kind != ActionKind::drive) return by_time;
  return world.drives().toward(action.direction).p_nominal[cell] * by_time;
}

/// The halts that may begin after one leg. Those of a family are best asked for in order, since
/// each then goes on from the last.
class Halting {
 public:
  /// A parked rover last turned to the Sun at `held_since`.
  Halting(const World& world, const Leg& before, int heading, UnixTime held_since = kInfinity)
      : world_(world), before_(before), heading_(heading), held_since_(held_since) {}
  Halting(const World& world, const RoverState& state, int heading)
      : Halting(world, world.begin(state.cell, state.time), heading) {}

  Leg through(int halt) {
    const UnixTime end = world_.end_of_halt(before_.cell, before_.time, halt);
    if (end == kInfinity) return {before_.cell, world_.end_time() + 1, {kInfinity}};
    if (halt < last_ || world_.halts()[halt].family > last_) leg_ = before_;
    last_ = halt;
    Spell spell = world_.halt_spell(before_.cell, heading_, before_.time, end, halt);
    spell.from = leg_.time;
    spell.held_since = std::min(spell.held_since, held_since_);
    if (leg_.stretch.need_wh < kInfinity) world_.append(leg_, spell);
    leg_.time = end;
    return leg_;
  }

 private:
  const World& world_;
  Leg before_;
  int heading_;
  UnixTime held_since_;
  int last_ = -1;
  Leg leg_;
};

inline RoverState after_halt(const World& world, const RoverState& state, int halt, int heading) {
  return after_leg(state, Halting(world, state, heading).through(halt));
}

/// The halts that begin as a piece of time ends.
inline Halting halting_after_piece(const World& world, CellIndex cell, int piece) {
  const Faults& faults = world.faults();
  return {world, world.begin(cell, faults.end_of_piece(piece)), kParked,
          faults.end_of_piece(piece - 1)};
}

/// A strike on a rover that stands, within one piece of time.
struct Strike {
  double chance;  ///< That it is the action's first, and that no fatal fault comes before its halt.
  int piece;
  UnixTime from;  ///< It comes between these two times.
  UnixTime to;
  RoverState state;  ///< As the piece ends: never better off than a rover that was halted earlier.
};

/// The strikes that may interrupt a rest or science, in order of time.
void for_each_strike(const World& world, RoverState state, const Action& action,
                     const Itinerary& itinerary, const auto& visit) {
  const Faults& faults = world.faults();
  if (!faults.can_strike() || action.kind == ActionKind::drive) return;
  const UnixTime start = state.time;
  for (Spell spell : world.spells_of(state, action, itinerary)) {
    const UnixTime end = std::min(spell.to, world.end_time());
    for (int piece = faults.piece_at(spell.from); spell.from < end && !world.is_lost(state);
         ++piece) {
      const UnixTime piece_end = faults.end_of_piece(piece);
      if (piece_end <= spell.from) continue;
      spell.to = std::min(end, piece_end);
      Spell halted = spell;
      halted.load_w = std::max(spell.load_w, faults.strike_w());
      halted.held_since = spell.from;
      const RoverState struck = world.after(
          world.after(state, halted),
          Spell{spell.cell, kParked, spell.to, piece_end, faults.strike_w(), spell.from});
      visit(Strike{
          (faults.strike_chance(spell.to - start) - faults.strike_chance(spell.from - start)) *
              faults.survival(piece_end - start),
          piece, spell.from, spell.to, struck});
      state = world.after(state, spell);
      spell.from = spell.to;
    }
  }
}

/// Which of those strikes, counted from 0, stands for one at that time.
inline std::optional<int> strike_at(const World& world, const RoverState& state,
                                    const Action& action, const Itinerary& itinerary,
                                    UnixTime time) {
  std::optional<int> found;
  int number = 0;
  for_each_strike(world, state, action, itinerary, [&](const Strike& strike) {
    if (!found && strike.from <= time && time <= strike.to) found = number;
    ++number;
  });
  return found;
}

/// The sum of chance × value over all that may befall a drive from `state` but its plain end.
/// `halted(outcome)` gives the time at which that halt ends, and the value then.
double sum_over_faults(const World& world, const RoverState& state, int direction,
                       double fatal_value, const auto& halted) {
  double sum = 0;
  for_each_outcome(world, state.cell, direction, [&](const Outcome& outcome) {
    if (outcome.is_fatal()) {
      sum += outcome.chance * fatal_value;
    } else if (outcome.is_fault()) {
      const auto [time, value] = halted(outcome);
      const double survival = world.faults().survival(time - state.time);
      sum += outcome.chance * (survival * value + (1 - survival) * fatal_value);
    } else if (world.faults().fatal_per_s() > 0) {
      const double duration_s = world.drives().toward(direction).duration_s(state.cell);
      sum += outcome.chance * (1 - world.faults().survival(duration_s)) * fatal_value;
    }
  });
  return sum;
}

/// The same for a rest or science that ends at `until`. `struck(strike)` gives the value of each.
double sum_over_strikes(const World& world, const RoverState& state, const Action& action,
                        const Itinerary& itinerary, UnixTime until, double fatal_value,
                        const auto& struck) {
  if (!world.faults().go_by_time()) return 0;
  double fatal = 1 - chance_of_no_fault(world, state.cell, action, until - state.time);
  double sum = 0;
  for_each_strike(world, state, action, itinerary, [&](const Strike& strike) {
    fatal -= strike.chance;
    sum += strike.chance * struck(strike);
  });
  return sum + std::max(0.0, fatal) * fatal_value;
}

struct TimedValue {
  UnixTime time;
  double value;
};

/// The values of the halts that may begin in one state, each worked out when it is first asked for.
/// Drives on end share them, unless the heading matters: a halt after one is a halt in place of the
/// next.
class HaltValues {
 public:
  TimedValue get(int halt, const auto& value_of) {
    if ((known_ >> halt & 1) == 0) values_[halt] = value_of();
    known_ |= std::uint32_t(1) << halt;
    return values_[halt];
  }

 private:
  static_assert(kMostHalts <= 32);
  std::uint32_t known_ = 0;
  std::array<TimedValue, kMostHalts> values_;
};

/// Values the faults of the drives that a rover may take from one state. `Value` maps a state to a
/// number, and must take lost states too.
template <typename Value>
class FaultValues {
 public:
  FaultValues(const World& world, const RoverState& state, Value value, double fatal_value)
      : world_(world), state_(state), value_(value), fatal_value_(fatal_value) {}

  /// As `sum_over_faults`. `next` is the drive's outcome without a fault.
  double of(int direction, const RoverState& next) {
    at_next_ = {};
    if (std::exchange(heading_, direction) != direction && world_.power().panel().heading_matters())
      here_ = {};
    std::array halting{Halting(world_, state_, direction), Halting(world_, next, direction)};
    return sum_over_faults(world_, state_, direction, fatal_value_, [&](const Outcome& outcome) {
      return (outcome.is_carried_out ? at_next_ : here_).get(outcome.halt, [&] {
        const RoverState halted = after_leg(outcome.is_carried_out ? next : state_,
                                            halting[outcome.is_carried_out].through(outcome.halt));
        return TimedValue{halted.time, value_(halted)};
      });
    });
  }

  /// The same, and then goes on to `next`.
  double take(int direction, const RoverState& next) {
    const double sum = of(direction, next);
    state_ = next;
    here_ = at_next_;
    return sum;
  }
  /// Goes on to a state that no drive led to.
  void move_to(const RoverState& state) {
    state_ = state;
    here_ = {};
  }

 private:
  const World& world_;
  RoverState state_;
  Value value_;
  double fatal_value_;
  int heading_ = kParked;
  HaltValues here_;
  HaltValues at_next_;
};

}  // namespace sunward
