#include "planner/table/retreat.h"

#include <tuple>

namespace sunward {

Action Retreat::next(const RoverState& state) {
  const World& world = table_->world();
  if (world.is_safe(state)) return Action::end();
  if (const std::optional<Action> action = follower_.next(world, state)) return *action;

  LookAhead::Move move = safest_move(state);
  if (const RecoveryTable* wider = table_->wider();
      wider && (move.cost >= 1 || wider->risk(state) < move.cost)) {
    table_ = wider;
    move = wider->safest_move(state);
  }
  follower_ = RouteFollower(world, table_->graph(), table_->axes(), state, move);
  return move.action.is_rest() ? joined_rests(state, move.action) : move.action;
}

// Each bound on this halt counted on one of these times, so the best of them keeps them all.
UnixTime Retreat::release(const Halted& halted, UnixTime counted_from) {
  const World& world = table_->world();
  const RoverState& state = halted.state;
  UnixTime best = halted.foreseen_end(world);
  if (!halted.was_standing() && (follower_.is_following() || best == halted.free_at)) return best;
  follower_ = {};
  std::vector others{halted.free_at, halted.end_from(world, counted_from)};
  for (const RecoveryTable* table = table_; table && halted.was_standing(); table = table->wider())
    others.push_back(
        halted.end_from(world, table->axes().time_of(table->axes().slot_from(state.time))));
  const auto risk_at = [&](UnixTime time) {
    const double survival = world.faults().survival(time - state.time);
    return 1 - survival * (1 - table_->risk(world.after(
                                   state, world.halt_spell(state.cell, halted.heading, state.time,
                                                           time, halted.halt))));
  };
  double least = risk_at(best);
  for (const UnixTime time : others) {
    const double risk = risk_at(time);
    if (std::pair(risk, time) < std::pair(least, best))
      std::tie(least, best) = std::pair(risk, time);
  }
  return best;
}

// The table counted on the rover's waiting out the delay that its faults fell into. So a rover that
// ends a route early must be able to, though it mostly finds something better to do.
LookAhead::Move Retreat::safest_move(const RoverState& state) const {
  LookAhead::Move best = table_->safest_move(state);
  const NodeIndex node = table_->graph().node_at(state.cell);
  if (node == kNoNode) return best;
  for (const int slot : follower_.expected_slots()) {
    if (slot <= table_->axes().slot_from(state.time)) continue;
    const double risk = table_->look_ahead().after_waiting(node, state, slot);
    if (risk * kEqualCost < best.cost)
      best = {Action::wait(table_->axes().time_of(slot)), {}, -1, risk};
  }
  return best;
}

// The table is content to wait while the charge lasts, and to sleep in short spells. One sleep to
// the same time that leaves at least as much charge is as safe, and is what an operator would do.
Action Retreat::joined_rests(const RoverState& state, const Action& first) {
  const World& world = table_->world();
  if (!world.can_sleep() || world.faults().can_strike() || state.time < rests_looked_at_until_)
    return first;
  RoverState last_woken = state;
  RoverState rested = state;
  for (Action action = first; action.is_rest(); action = table_->safest_move(rested).action) {
    const RoverState next = world.after(rested, action, {});
    if (world.is_lost(next)) break;
    rested = next;
    if (action.kind == ActionKind::sleep) last_woken = rested;
  }
  rests_looked_at_until_ = rested.time;
  for (const RoverState& end : {rested, last_woken}) {
    if (!world.has_time_to_sleep(state.time, end.time)) continue;
    const double gain_wh = world.after_sleep(state, end.time).energy_wh - end.energy_wh;
    // Without a gain, it serves only to join sleeps.
    if (gain_wh > 0 || (gain_wh == 0 && end.time == last_woken.time))
      return Action::sleep(end.time);
  }
  return first;
}

}  // namespace sunward
