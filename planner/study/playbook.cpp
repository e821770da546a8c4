#include "planner/study/playbook.h"

#include <tuple>
#include <utility>

#include "planner/core/parallel.h"

namespace sunward {
namespace {

/// The chance of each sequel of a play, in the order in which the book lists them, and of none.
struct SequelOdds {
  std::vector<double> chances{1};
  double lost = 0;
};

// A fault in the second half of one drive and one in the first half of the next are one sequel.
SequelOdds odds_by_place(const DriveMap& map, const Route& route) {
  const std::size_t halts = map.halts().size();
  SequelOdds odds;
  odds.chances.resize(1 + route.cells.size() * halts);
  double& unharmed = odds.chances[0];
  std::size_t here = 1;
  route.for_each_drive(map, [&](const Drives& drives, CellIndex cell) {
    for (std::size_t halt = 0; halt < halts; ++halt, ++here) {
      odds.chances[here] += unharmed * drives.p_first_half[halt][cell];
      odds.chances[here + halts] += unharmed * drives.p_second_half[halt][cell];
    }
    odds.lost += unharmed * drives.p_fatal[cell];
    unharmed *= drives.p_nominal[cell];
  });
  return odds;
}

SequelOdds odds_by_delay(const Delays& delays, const Route& route) {
  const Delays::Odds found = delays.odds_of(route);
  SequelOdds odds{{found.nominal}, found.lost};
  odds.chances.insert(odds.chances.end(), found.late.begin(), found.late.begin() + delays.count());
  return odds;
}

SequelOdds odds_of(const Playbook::Play& play, const Route& route, const RecoveryTable& table) {
  if (play.action.kind != ActionKind::drive) return {};
  return play.stops_to_think ? odds_by_place(table.world().drives(), route)
                             : odds_by_delay(table.graph().delays(), route);
}

}  // namespace

/// Goes forward in time, one slot of the table after another, so that all the missions which may
/// share a play are known before it is written.
class Playbook::Writer {
 public:
  Writer(Playbook& book, const RewardTable& rule, double tolerance)
      : book_(book),
        rule_(rule),
        table_(rule.ground().retreats()),
        world_(table_.world()),
        axes_(table_.axes()),
        tolerance_(tolerance),
        waiting_(axes_.slot_count + 1) {}

  void write(std::span<const Arrival> roots, const JobControl& control) {
    for (const Arrival& root : roots) expect(root);
    for (int slot = 0; slot <= axes_.slot_count; ++slot) {
      control.throw_if_cancelled();
      while (!waiting_[slot].empty())
        write_plays(share_plays(std::exchange(waiting_[slot], {}), slot));
      // A book that outgrows its share of the time that has passed becomes less exacting.
      const double share = 0.25 + 0.75 * (slot + 1) / (axes_.slot_count + 1);
      if (double(book_.size()) > share * most_plays_) {
        tolerance_ *= 2;
        most_plays_ *= 1.1;
      }
    }
  }

 private:
  // A play thinks again after each halt only if its halts matter this many tolerances.
  static constexpr double kTolerancesWorthThinking = 300;

  static constexpr double kRiskLostPerStep = 0.1;

  struct Unplaced {
    Arrival arrival;
    std::size_t sequel;
    double on_grid_wh = 0;  ///< After a wait until the slot's time.

    auto order() const {
      const RoverState& state = arrival.state;
      return std::tuple(state.waypoints_done, state.cell, on_grid_wh, state.time, state.energy_wh,
                        sequel);
    }
  };

  void expect(const Arrival& arrival) {
    if (!world_.is_lost(arrival.state)) {
      waiting_[axes_.slot_from(arrival.state.time)].push_back({arrival, book_.sequels_.size()});
    }
    book_.sequels_.push_back(kLost);
  }

  /// The regret that `next` adds by sharing the play of `first` and those between, which is
  /// `shared` so far.
  double cost_of_sharing(const Unplaced& first, const Arrival& shared, const Unplaced& next,
                         int slot) const {
    const RoverState& state = next.arrival.state;
    if (state.cell != shared.state.cell || state.waypoints_done != shared.state.waypoints_done) {
      return kInfinity;
    }
    if (state == first.arrival.state && state.time == shared.state.time) return 0;
    const NodeIndex node = table_.graph().node_at(state.cell);
    if (node == kNoNode || slot == axes_.slot_count || first.on_grid_wh == -kInfinity) {
      return kInfinity;
    }
    const auto regret = [&](int at, double energy_wh) {
      return rule_.regret_on_grid(node, at, {state.cell, 0, energy_wh, state.waypoints_done});
    };
    // The table is flat within a step of charge or time, and the truth is not.
    const double own = regret(slot, next.on_grid_wh);
    const double per_level = own - regret(slot, next.on_grid_wh + axes_.energy_step_wh);
    const double per_slot = std::abs(regret(slot + 1, next.on_grid_wh) - own) +
                            rule_.ground().value_left(state.waypoints_done) / axes_.slot_count;
    const double levels = (next.on_grid_wh - first.on_grid_wh) / axes_.energy_step_wh;
    const double slots = (state.time - shared.state.time) / axes_.time_step_s;
    // Where a retreat is risky, the real rover does far better than the table, if it is let.
    const double per_step = kRiskLostPerStep * rule_.loss_price() *
                            table_.values().at(table_.values().row(node, slot), next.on_grid_wh);
    return next.arrival.chance * (regret(slot, first.on_grid_wh) - own +
                                  per_level * std::min(levels, 1.0) + per_step * levels) +
           (per_slot + per_step) *
               (slots > 0 ? shared.chance * slots : -next.arrival.chance * slots);
  }

  /// The states of the new plays.
  std::vector<Arrival> share_plays(std::vector<Unplaced> unplaced, int slot) {
    for (Unplaced& one : unplaced) {
      one.on_grid_wh = world_.after_wait(one.arrival.state, axes_.time_of(slot)).energy_wh;
    }
    std::ranges::sort(unplaced, {}, &Unplaced::order);
    std::vector<Arrival> states;
    for (auto first = unplaced.begin(); first != unplaced.end();) {
      Arrival shared = first->arrival;
      auto end = first + 1;
      for (; end != unplaced.end() && cost_of_sharing(*first, shared, *end, slot) <= tolerance_;
           ++end) {
        shared.chance += end->arrival.chance;
        shared.state.time = std::max(shared.state.time, end->arrival.state.time);
      }
      shared.state.energy_wh = kInfinity;
      for (; first != end; ++first) {
        const RoverState waited = world_.after_wait(first->arrival.state, shared.state.time);
        shared.state.energy_wh = std::min(shared.state.energy_wh, waited.energy_wh);
        book_.sequels_[first->sequel] = Index(book_.size() + states.size());
      }
      states.push_back(shared);
    }
    return states;
  }

  Play play_for(const Arrival& arrival) const {
    Play play{arrival.state, {ActionKind::fault}};
    RoverState& state = play.state;
    const double risk = table_.risk(state);
    // Going on may gain what the table hopes for, and may show that V is too high.
    const double gain = rule_.regret_of_retreat(state, 1.5 * risk) - rule_.regret(state);
    if (arrival.chance * gain <= tolerance_ &&
        arrival.chance * rule_.ground().value_left(state.waypoints_done) <=
            kTolerancesWorthThinking * tolerance_) {
      return play;
    }
    std::optional<Outlook::Move> move = rule_.best_move(state);
    if (!move) {
      state.waypoints_done = rule_.ground().waypoint_count();
      const bool is_hopeless = table_.time_to_haven_s(state.cell, state.time) == kInfinity;
      if (is_hopeless || arrival.chance * rule_.loss_price() * risk / 2 <= tolerance_) return play;
      move = table_.safest_move(state);
    }
    play.action = move->action;
    play.route = std::int16_t(move->route);
    play.stops_to_think =
        move->route < 0 || arrival.chance * table_.graph().delays().typical_fault_chance() * gain >
                               kTolerancesWorthThinking * tolerance_;
    return play;
  }

  std::vector<Arrival> sequels_of(const Play& play, double chance) const {
    if (play.is_retreat() || play.action.kind == ActionKind::end) return {};
    RoverState state = play.state;
    if (play.action.kind != ActionKind::drive) {
      return {{world_.after(state, play.action, rule_.ground().itinerary()), chance}};
    }
    const RouteCopy copy = book_.route_of(play);
    const Route route = copy.route();
    std::vector<Arrival> sequels(1);
    for (int place = 0; place <= route.drive_count(); ++place) {
      for (int halt = 0; play.stops_to_think && halt < book_.halt_count_; ++halt) {
        sequels.push_back({world_.after_halt(state, halt)});
      }
      if (place < route.drive_count()) state = world_.after_drive(state, route.directions[place]);
    }
    sequels[0].state = state;
    if (!play.stops_to_think) {
      const Delays& delays = table_.graph().delays();
      LateArrivals late(world_, delays, route, play.state.time, route.duration_s(world_.drives()));
      for (int delay = 0; delay < delays.count(); ++delay) {
        const Leg leg = late.next();
        state = {leg.cell, leg.time, leg.stretch.after(play.state.energy_wh), state.waypoints_done};
        if (!world_.is_lost(state)) state = world_.after_wait(state, state.time + kRouteSlackS);
        sequels.push_back({state});
      }
    }
    const SequelOdds odds = odds_of(play, route, table_);
    for (std::size_t i = 0; i < sequels.size(); ++i) sequels[i].chance = chance * odds.chances[i];
    return sequels;
  }

  void write_plays(const std::vector<Arrival>& states) {
    constexpr std::size_t kWorthThreads = 8;
    const std::size_t first = book_.size();
    book_.plays_.resize(first + states.size());
    std::vector<std::vector<Arrival>> sequels(states.size());
    const auto write_one = [&](std::size_t i) {
      const Play& play = book_.plays_[first + i] = play_for(states[i]);
      sequels[i] = sequels_of(play, states[i].chance);
    };
    if (states.size() >= kWorthThreads) {
      parallel_for(std::size_t(0), states.size(), write_one);
    } else {
      for (std::size_t i = 0; i < states.size(); ++i) write_one(i);
    }
    for (std::size_t i = 0; i < states.size(); ++i) {
      book_.plays_[first + i].first_sequel = std::uint32_t(book_.sequels_.size());
      for (const Arrival& sequel : sequels[i]) expect(sequel);
    }
  }

  Playbook& book_;
  const RewardTable& rule_;
  const RecoveryTable& table_;
  const World& world_;
  const TableAxes& axes_;
  double tolerance_;
  double most_plays_ = std::clamp(0.1 * table_.graph().node_count() * axes_.slot_count, 3e4, 1e6);
  std::vector<std::vector<Unplaced>> waiting_;  ///< By slot.
};

Playbook::Playbook(const RewardTable& rule, std::span<const Arrival> roots, double tolerance,
                   const JobControl& control)
    : ground_(rule.ground()), halt_count_(int(ground_.world().drives().halts().size())) {
  Writer(*this, rule, tolerance).write(roots, control);
  work_out_expectations(roots.size());
}

RouteCopy Playbook::route_of(const Play& play) const {
  if (play.route >= 0) return ground_.retreats().graph().route_from(play.state.cell, play.route);
  RouteBuffer buffer(play.state.cell);
  if (play.action.kind == ActionKind::drive) {
    buffer.drive(ground_.world().drives(), play.action.direction);
  }
  return RouteCopy(buffer.route());
}

Playbook::Index Playbook::after_delay(const Play& play, double halted_s) const {
  const Delays& delays = ground_.retreats().graph().delays();
  const int delay = delays.delay_after(halted_s);
  return delay < delays.count() ? sequels_[play.first_sequel + 1 + delay] : kLost;
}

void Playbook::for_each_sequel(const Play& play, const auto& visit) const {
  if (play.is_retreat() || play.action.kind == ActionKind::end) return;
  if (play.action.kind != ActionKind::drive) return visit(1, after_no_fault(play));
  const SequelOdds odds = odds_of(play, route_of(play).route(), ground_.retreats());
  visit(odds.lost, kLost);
  for (std::size_t i = 0; i < odds.chances.size(); ++i) {
    visit(odds.chances[i], sequels_[play.first_sequel + i]);
  }
}

void Playbook::work_out_expectations(std::size_t root_count) {
  std::vector<Expectation> known(size());
  parallel_for(std::size_t(0), size(), [&](std::size_t i) {
    if (plays_[i].is_retreat()) known[i].risk = ground_.retreats().risk(plays_[i].state);
  });
  const auto from = [&](Index index) { return index == kLost ? Expectation{0, 1} : known[index]; };
  for (std::size_t i = size(); i-- > 0;) {
    const Play& play = plays_[i];
    for_each_sequel(play, [&](double chance, Index next) { known[i].add(chance, from(next)); });
    if (play.action.kind == ActionKind::science && after_no_fault(play) != kLost) {
      known[i].value += ground_.itinerary()[play.action.waypoint].value;
    }
  }
  for (std::size_t number = 0; number < root_count; ++number)
    of_roots_.push_back(from(root(number)));
}

void Playbook::add_waypoint_chances(std::span<const double> root_chances,
                                    std::span<double> chances) const {
  std::vector<double> reached(size());
  const auto reach = [&](double chance, Index index) {
    if (index != kLost) reached[index] += chance;
  };
  for (std::size_t number = 0; number < root_chances.size(); ++number) {
    reach(root_chances[number], root(number));
  }
  for (std::size_t i = 0; i < size(); ++i) {
    const Play& play = plays_[i];
    if (reached[i] == 0) continue;
    for_each_sequel(play, [&](double chance, Index next) { reach(reached[i] * chance, next); });
    if (play.action.kind == ActionKind::science && after_no_fault(play) != kLost) {
      chances[play.action.waypoint] += reached[i];
    }
  }
}

}  // namespace sunward
