#pragma once

#include <array>

#include "planner/model/world.h"

// How an action can end. Tables, plans, playbooks and trials all learn it from `for_each_outcome`.
namespace sunward {

struct Outcome {
  static constexpr int kNone = -1;

  double chance = 1;
  /// The action is carried out, before any halt. Otherwise the halt begins in its place.
  bool is_carried_out = true;
  int fault = kNone;  ///< The index in the mission's `faults`.
  int halt = kNone;   ///< The index in `DriveMap::halts`; none for a fatal fault.

  bool is_fault() const { return fault != kNone; }
  bool is_fatal() const { return is_fault() && halt == kNone; }
};

/// Calls `visit(outcome)` for each outcome that has a chance: the faults in the order in which they
/// can strike, and last the one without a fault.
void for_each_outcome(const World& world, CellIndex cell, const Action& action, const auto& visit) {
  if (action.kind != ActionKind::drive) return void(visit(Outcome()));
  const DriveMap& map = world.drives();
  const Drives& drives = map.toward(action.direction);
  for (const int half : {0, 1}) {
    for (int kind = 0; kind < map.fault_kind_count(); ++kind) {
      const double chance =
          drives.p_fault[half][cell] * map.fault_share(kind, cell + half * drives.cell_offset);
      if (chance > 0) visit(Outcome{chance, half == 1, kind, map.halt_of(kind)});
    }
  }
  visit(Outcome{drives.p_nominal[cell]});
}

inline double chance_of_no_fault(const World& world, CellIndex cell, const Action& action) {
  double chance = 0;
  for_each_outcome(world, cell, action, [&](const Outcome& outcome) {
    if (!outcome.is_fault()) chance = outcome.chance;
  });
  return chance;
}

/// The sum of chance × value over an action's faults. `after_halt(outcome)` values those that the
/// rover survives.
double sum_over_faults(const World& world, CellIndex cell, const Action& action, double fatal_value,
                       const auto& after_halt) {
  double sum = 0;
  for_each_outcome(world, cell, action, [&](const Outcome& outcome) {
    if (!outcome.is_fault()) return;
    sum += outcome.chance * (outcome.is_fatal() ? fatal_value : after_halt(outcome));
  });
  return sum;
}

/// The values of the halts that may begin in one state, each worked out when it is first asked for.
/// Actions on end share them: a halt after one is a halt in place of the next.
class HaltValues {
 public:
  double get(int halt, const auto& value_of) {
    if ((known_ >> halt & 1) == 0) values_[halt] = value_of();
    known_ |= std::uint32_t(1) << halt;
    return values_[halt];
  }

 private:
  static_assert(kMostHalts <= 32);
  std::uint32_t known_ = 0;
  std::array<double, kMostHalts> values_;
};

/// Values the faults of the actions that a rover may take from one state. `Value` maps a state to a
/// number, and must take lost states too.
template <typename Value>
class FaultValues {
 public:
  FaultValues(const World& world, const RoverState& state, Value value, double fatal_value)
      : world_(world), state_(state), value_(value), fatal_value_(fatal_value) {}

  /// The sum of chance × value over the action's faults. `next` is its outcome without one.
  double of(const Action& action, const RoverState& next) {
    at_next_ = {};
    return sum_over_faults(world_, state_.cell, action, fatal_value_, [&](const Outcome& outcome) {
      return (outcome.is_carried_out ? at_next_ : here_).get(outcome.halt, [&] {
        return value_(world_.after_halt(outcome.is_carried_out ? next : state_, outcome.halt));
      });
    });
  }

  /// The same, and then goes on to `next`.
  double take(const Action& action, const RoverState& next) {
    const double sum = of(action, next);
    state_ = next;
    here_ = at_next_;
    return sum;
  }

 private:
  const World& world_;
  RoverState state_;
  Value value_;
  double fatal_value_;
  HaltValues here_;
  HaltValues at_next_;
};

}  // namespace sunward
