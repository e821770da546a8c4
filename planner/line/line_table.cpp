#include "planner/line/line_table.h"

#include <utility>

#include "planner/core/parallel.h"
#include "planner/plan/line_following.h"

namespace sunward {
namespace {

void add_retreats(const LineGrid& grid, const Post& post, const RecoveryTable& table,
                  ChargeRows& rows) {
  constexpr std::size_t kRamps = 2;
  const World& world = table.table_world();
  const RouteGraph& graph = table.graph();
  const CellIndex cell = grid.line().cells[post.position];
  std::vector<RouteCopy> ramps;
  if (graph.node_at(cell) != kNoNode) {
    ramps.emplace_back(RouteBuffer(cell).route());
  } else {
    graph.for_each_route(cell, [&](const Route& route) {
      if (ramps.size() < kRamps) ramps.emplace_back(route);
    });
  }
  for (int slot = post.first_slot; slot < grid.axes().slot_count; ++slot) {
    const UnixTime time = grid.time_of(post, slot);
    if (time > world.end_time()) break;
    const double safe_wh = world.safe_energy_wh(cell, time);
    for (int level = 0; level < grid.axes().level_count; ++level) {
      if (rows.charge_wh(slot, level) >= safe_wh) rows[slot][level] = 0;
    }
    for (const RouteCopy& ramp : ramps) {
      if (ramp.route().drive_count() > 0 &&
          !world.has_link_to_drive(cell, time, ramp.route().directions[0]))
        continue;
      Leg leg = ramp.route().leg_from(world, time);
      const int arrival = table.axes().slot_from(leg.time);
      if (arrival == table.axes().slot_count) continue;
      world.append(leg, world.wait_spell(leg.cell, leg.time, table.axes().time_of(arrival)));
      const Row& row = table.values().row(graph.node_at(leg.cell), arrival);
      for (int level = 0; level < grid.axes().level_count && row.count > 0; ++level) {
        float& worth = rows[slot][level];
        worth = std::max(worth,
                         -table.values().at(row, leg.stretch.after(rows.charge_wh(slot, level))));
      }
    }
  }
}

}  // namespace

std::vector<ChargeRows> retreat_worths(const LineGrid& grid, const RecoveryTable& table,
                                       const JobControl& control) {
  std::vector<ChargeRows> worths(grid.posts().size());
  parallel_for(std::size_t(0), worths.size(), [&](std::size_t i) {
    control.throw_if_cancelled();
    worths[i] = {grid.axes(), grid.posts()[i].awake_origins_wh, 1};
    add_retreats(grid, grid.posts()[i], table, worths[i]);
  });
  return worths;
}

double value_along(const LineGrid& grid) {
  double value = 0;
  for (int stop = 0; stop < std::ssize(grid.stops()); ++stop) value += grid.science_of(stop).value;
  return value > 0 ? value : 1;
}

LineTable::LineTable(const LineGrid& grid, const RecoveryTable& table,
                     const std::vector<ChargeRows>& retreats, double loss_price, bool schedules,
                     const JobControl& control)
    : grid_(grid),
      table_(table),
      retreats_(retreats),
      loss_price_(loss_price),
      toll_of_slot_(3 * tuning::kTollOfAllTime * value_along(grid) / grid.axes().slot_count),
      toll_of_rest_(tuning::kTollOfRest * value_along(grid)) {
  sweep(free_, false, control);
  if (!schedules) return;
  find_needs();
  sweep(bound_, true, control);
}

// A line that ends outside the havens is followed by a retreat, even without a fault.
bool LineTable::may_retreat(const Post& post, const Rover& rover) const {
  return &rover == &free_ || (post.position == grid_.line().last() && post.past_stop < 0 &&
                              !grid_.world().safety().is_haven(grid_.line().cells.back()));
}

void LineTable::sweep(Rover& rover, bool is_bound, const JobControl& control) {
  const World& world = grid_.world();
  const int post_count = int(grid_.posts().size());
  rover.awake.resize(post_count);
  rover.asleep.resize(post_count);
  for (int index = post_count - 1; index >= 0; --index) {
    control.throw_if_cancelled();
    const Post& post = grid_.posts()[index];
    ChargeRows& awake = rover.awake[index] = {grid_.axes(), post.awake_origins_wh, loss_price_};
    ChargeRows& asleep = rover.asleep[index] = {grid_.axes(), post.asleep_origins_wh, loss_price_};
    const bool is_end = post.onward < 0 && post.past_stop < 0;
    for (int slot = grid_.axes().slot_count - 1; slot >= post.first_slot; --slot) {
      const double from_wh = awake.origin_wh(slot);
      const auto after_rest = [&](const ChargeRows& rows, const Hop& rest) {
        return exposed(grid_, post, slot, free_.awake[index], rows.origin_wh(slot),
                       rows.all_after(rest, rows.origin_wh(slot), toll_of_slot_));
      };
      Worths best = after_rest(awake, post.waits[slot]);
      if (world.can_sleep()) {
        asleep[slot] = after_rest(asleep, post.sleeps[slot]);
        keep_greater(asleep[slot],
                     awake.all_after(post.wakes[slot], asleep.origin_wh(slot), toll_of_slot_));
        keep_greater(best, asleep.all_after({world.battery().idle(), slot}, from_wh));
      }
      if (post.onward >= 0)
        keep_greater(best,
                     worths_of_drive(grid_, index, slot, rover.awake, free_.awake, loss_price_));
      if (post.past_stop >= 0) {
        const ChargeRows& past = rover.awake[post.past_stop];
        keep_greater(best, past.all_after(post.sciences[slot], from_wh, 0,
                                          grid_.science_of(post.stop).value));
        if (post.may_skip) keep_greater(best, past.all_after(post.skips[slot], from_wh));
      }
      const bool retreats = may_retreat(post, rover);
      const double safe_wh = is_bound && is_end ? world.safe_energy_wh(grid_.line().cells.back(),
                                                                       grid_.time_of(post, slot))
                                                : kInfinity;
      for (int level = 0; level < std::ssize(best); ++level) {
        if (retreats)
          best[level] = std::max(best[level], float(loss_price_) * retreats_[index][slot][level]);
        if (awake.charge_wh(slot, level) >= safe_wh) best[level] = 0;
      }
      awake[slot] = best;
    }
  }
}

void LineTable::find_needs() {
  const World& world = grid_.world();
  const int slots = grid_.axes().slot_count;
  auto& awake = bound_.awake_needs_wh =
      std::vector(grid_.posts().size(), std::vector(slots, kInfinity));
  auto& asleep = bound_.asleep_needs_wh = awake;
  const auto need_of = [](const Hop& hop, const std::vector<double>& needs_wh) {
    return hop.stretch.before(needs_wh[hop.slot]);
  };
  for (int index = int(awake.size()) - 1; index >= 0; --index) {
    const Post& post = grid_.posts()[index];
    for (int slot = slots - 1; slot >= post.first_slot; --slot) {
      double need_wh = need_of(post.waits[slot], awake[index]);
      if (world.can_sleep()) {
        asleep[index][slot] = std::min(need_of(post.sleeps[slot], asleep[index]),
                                       need_of(post.wakes[slot], awake[index]));
        need_wh = std::min(need_wh, asleep[index][slot]);
      }
      if (post.onward >= 0)
        need_wh = std::min(need_wh, need_of(post.drives[slot], awake[post.onward]));
      if (post.past_stop >= 0)
        need_wh = std::min(need_wh, need_of(post.sciences[slot], awake[post.past_stop]));
      if (post.may_skip)
        need_wh = std::min(need_wh, need_of(post.skips[slot], awake[post.past_stop]));
      if (post.onward < 0 && post.past_stop < 0)
        need_wh = std::min(
            need_wh, world.safe_energy_wh(grid_.line().cells.back(), grid_.time_of(post, slot)));
      for (int level = 0; may_retreat(post, bound_) && level < grid_.axes().level_count; ++level) {
        if (retreats_[index][slot][level] > -1)
          need_wh = std::min(need_wh, retreats_[index].charge_wh(slot, level));
      }
      awake[index][slot] = need_wh;
    }
  }
}

// With an `exact` state, a retreat is valued by V itself.
LineTable::Choice LineTable::choose(int index, int slot, double energy_wh, const Rover& rover,
                                    double toll_of_rest, const RoverState* exact) const {
  const Post& post = grid_.posts()[index];
  const bool is_bound = &rover == &bound_;
  std::pair best(-kInfinity, Choice::none);
  const auto offer = [&](Choice choice, const Hop& hop, int to, bool is_asleep,
                         const auto& worth_of) {
    const double left_wh = hop.stretch.after(energy_wh);
    const double need_wh =
        !is_bound ? grid_.axes().reserve_wh
                  : (is_asleep ? rover.asleep_needs_wh : rover.awake_needs_wh)[to][hop.slot];
    if (left_wh + kEnergyToleranceWh < need_wh) return;
    const double worth =
        worth_of((is_asleep ? rover.asleep : rover.awake)[to].at(hop.slot, left_wh));
    if (worth > best.first) best = {worth, choice};
  };
  if (post.past_stop >= 0) {
    offer(Choice::science, post.sciences[slot], post.past_stop, false,
          [&](double then) { return then + grid_.science_of(post.stop).value; });
    if (post.may_skip)
      offer(Choice::skip, post.skips[slot], post.past_stop, false,
            [](double then) { return then; });
  }
  if (post.onward >= 0) {
    offer(Choice::drive, post.drives[slot], post.onward, false, [&](double /*then*/) {
      double sum = 0;
      const double fatal =
          for_each_end_of_drive(grid_, index, slot, rover.awake, free_.awake,
                                [&](double chance, const Hop& hop, const ChargeRows& rows) {
                                  sum += chance * rows.after(hop, energy_wh);
                                });
      return sum - fatal * loss_price_;
    });
  }
  const auto after_rest = [&](double then) {
    return exposed(grid_, post, slot, free_.awake[index], energy_wh, then) - toll_of_slot_ -
           toll_of_rest;
  };
  offer(Choice::wait, post.waits[slot], index, false, after_rest);
  if (grid_.world().can_sleep()) {
    offer(Choice::sleep, post.sleeps[slot], index, true,
          [&](double then) { return after_rest(then) - toll_of_rest_; });
  }
  if (!may_retreat(post, rover)) return best.second;
  const double roughly = loss_price_ * retreats_[index].at(slot, energy_wh);
  if (!exact) return roughly >= best.first ? Choice::retreat : best.second;
  const bool may_be_best = best.first <= roughly / 2;
  return may_be_best && -loss_price_ * table_.risk(*exact) >= best.first ? Choice::retreat
                                                                         : best.second;
}

// One rest for as long as the table goes on with it.
Action LineTable::rest_from(int index, int slot, RoverState state, Choice kind,
                            const Rover& rover) const {
  const Post& post = grid_.posts()[index];
  const auto take = [&](const Hop& hop) {
    state.energy_wh = hop.stretch.after(state.energy_wh);
    slot = hop.slot;
  };
  if (kind == Choice::wait) {
    do {
      take(post.waits[slot]);
    } while (choose(index, slot, state.energy_wh, rover, 0, nullptr) == Choice::wait);
    return Action::wait(grid_.time_of(post, slot));
  }
  const auto worth_of = [&](const Hop& hop, bool is_asleep) {
    const double left_wh = hop.stretch.after(state.energy_wh);
    const auto& needs_wh = is_asleep ? rover.asleep_needs_wh : rover.awake_needs_wh;
    if (left_wh + kEnergyToleranceWh < (needs_wh.empty() ? 0 : needs_wh[index][hop.slot]))
      return -kInfinity;
    return double((is_asleep ? rover.asleep : rover.awake)[index].at(hop.slot, left_wh));
  };
  do {
    take(post.sleeps[slot]);
  } while (exposed(grid_, post, slot, free_.awake[index], state.energy_wh,
                   worth_of(post.sleeps[slot], true)) > worth_of(post.wakes[slot], false));
  const int woken = post.wakes[slot].slot;
  return woken > slot ? Action::sleep(grid_.time_of(post, woken))
                      : Action::wait(state.time + grid_.axes().step_s);
}

LineMove LineTable::move_of(LineArrival arrival, const Rover& rover) const {
  const World& world = table_.world();
  const RoverState& state = arrival.state;
  LinePlace& place = arrival.place;
  const Action retreat{ActionKind::fault};
  if (place.way != 0) return {retreat, place};
  Choice choice = Choice::drive;
  const int index = grid_.post_at(place.position, place.stop);
  if (index >= 0) {
    const Post& post = grid_.posts()[index];
    const bool is_done =
        place.stop == std::ssize(grid_.stops()) && (&rover == &free_ || post.onward < 0);
    if (is_done && world.is_safe(state)) return {Action::end(), place};
    const int slot = std::max(post.first_slot, grid_.slot_from(post, state.time));
    if (slot == grid_.axes().slot_count) return {retreat, place};
    const double energy_wh = grid_.world().after_wait(state, grid_.time_of(post, slot)).energy_wh;
    choice = choose(index, slot, std::max(energy_wh, grid_.axes().reserve_wh), rover, toll_of_rest_,
                    &state);
    if (choice == Choice::wait || choice == Choice::sleep)
      return {rest_from(index, slot,
                        {state.cell, state.time, std::max(energy_wh, grid_.axes().reserve_wh)},
                        choice, rover),
              place};
    // The table counted on a rover that sets out at its own time.
    if (!is_early_harmless(index, slot, state, choice, rover))
      return {Action::wait(grid_.time_of(post, slot)), place};
  }
  if (choice == Choice::skip) return move_of({{0, place.position, place.stop + 1}, state}, rover);
  if (choice == Choice::science) {
    const UnixTime start =
        world.next_science_time(grid_.science_of(place.stop), state.cell, state.time);
    if (start == kInfinity) return {retreat, place};
    return {start > state.time ? Action::wait(start)
                               : Action::science(grid_.stops()[place.stop].waypoint),
            place};
  }
  if (choice != Choice::drive) return {retreat, place};
  const int direction = grid_.line().directions[place.position];
  const std::optional<Action> rest = rest_for_link(world, state, direction);
  return {!rest ? retreat : rest->is_rest() ? *rest : Action::drive(direction), place};
}

// Whether a rover that does not wait for the table's time still has what it needs at the next post.
bool LineTable::is_early_harmless(int index, int slot, const RoverState& state, Choice choice,
                                  const Rover& rover) const {
  const Post& post = grid_.posts()[index];
  if (grid_.time_of(post, slot) - state.time < 1 ||
      (choice != Choice::drive && choice != Choice::science))
    return true;
  const int to = choice == Choice::drive ? post.onward : post.past_stop;
  const Hop hop = choice == Choice::drive ? grid_.drive_from(post, state.time)
                                          : grid_.science_from(post, state.time);
  const Hop& on_time = (choice == Choice::drive ? post.drives : post.sciences)[slot];
  const double left_wh = hop.stretch.after(state.energy_wh);
  const double waited_wh = grid_.world().after_wait(state, grid_.time_of(post, slot)).energy_wh;
  return left_wh >= (&rover == &bound_ ? bound_.awake_needs_wh[to][hop.slot] : 0) &&
         rover.awake[to].at(hop.slot, left_wh) + toll_of_rest_ >=
             rover.awake[to].after(on_time, waited_wh);
}

std::optional<std::vector<Action>> LineTable::schedule(const RoverState& start) const {
  const World& world = table_.world();
  std::vector<Action> actions;
  for (LineArrival rover{{}, start}; !world.is_lost(rover.state);) {
    const LineMove move = move_of(rover, bound_);
    if (move.action.kind == ActionKind::end || move.action.kind == ActionKind::fault) {
      return move.place.position == grid_.line().last() ? std::optional(actions) : std::nullopt;
    }
    actions.push_back(move.action);
    rover = {move.next_place(), world.after(rover.state, move.action, grid_.itinerary())};
  }
  return std::nullopt;
}

}  // namespace sunward
