#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "planner/core/parallel.h"
#include "planner/core/tuning.h"
#include "planner/policy/playbook.h"

namespace sunward {

/// Goes forward in time, one slot of the table after another, so that all the missions which may
/// share a play are known before it is written.
class Playbook::Writer {
 public:
  Writer(Playbook& book, const RegretTable& rule, const BookLimits& limits)
      : book_(book),
        rule_(rule),
        table_(rule.grid().retreats()),
        world_(table_.world()),
        axes_(rule.grid().axes()),
        tolerance_(limits.tolerance),
        most_plays_(limits.most_plays),
        waiting_(axes_.slot_count + 1) {}

  void write(std::span<const Arrival> roots, const JobControl& control) {
    for (const Arrival& root : roots) expect(root);
    for (int slot = 0; slot <= axes_.slot_count; ++slot) {
      control.throw_if_cancelled();
      while (!waiting_[slot].empty()) write_plays(share_plays(std::exchange(waiting_[slot], {})));
      // A book that outgrows its share of the time that has passed becomes less exacting.
      const double share = 0.25 + 0.75 * (slot + 1) / (axes_.slot_count + 1);
      if (drive_plays_ > share * most_plays_) {
        book_.is_abridged_ = true;
        tolerance_ *= 2;
        most_plays_ = tuning::kGrowthPerDoubling * drive_plays_ / share;
      }
    }
  }

 private:
  struct Unplaced {
    Arrival arrival;
    std::size_t sequel;
    int slot = 0;                    ///< Of its node's own times, if it is at a node.
    double on_grid_wh = -kInfinity;  ///< After a wait until then.

    auto order() const {
      const RoverState& state = arrival.state;
      return std::tuple(state.waypoints_done, state.cell, slot, on_grid_wh, state.time,
                        state.energy_wh, sequel);
    }
  };

  void expect(const Arrival& arrival) {
    if (!world_.is_lost(arrival.state)) {
      waiting_[axes_.slot_from(arrival.state.time)].push_back({arrival, book_.sequels_.size()});
    }
    book_.sequels_.push_back(kLost);
    if (world_.faults().go_by_time()) book_.arrivals_.push_back(arrival.state.time);
  }

  /// The regret that `next` adds by sharing the play of `first` and those between, which is
  /// `shared` so far.
  double cost_of_sharing(const Unplaced& first, const Arrival& shared, const Unplaced& next) const {
    const RoverState& state = next.arrival.state;
    if (state.cell != shared.state.cell || state.waypoints_done != shared.state.waypoints_done) {
      return kInfinity;
    }
    if (state == first.arrival.state && state.time == shared.state.time) return 0;
    const NodeIndex node = table_.graph().node_at(state.cell);
    const int slot = next.slot;
    if (slot != first.slot || first.on_grid_wh == -kInfinity) return kInfinity;
    const auto regret = [&](int at, double energy_wh) {
      return rule_.regret_on_grid(node, at, {state.cell, 0, energy_wh, state.waypoints_done});
    };
    // The table is flat within a step of charge or time, and the truth is not.
    const double own = regret(slot, next.on_grid_wh);
    const double per_level = own - regret(slot, next.on_grid_wh + axes_.energy_step_wh);
    const double per_slot =
        std::abs(regret(slot + 1, next.on_grid_wh) - own) +
        rule_.grid().reach().value_left(state.waypoints_done) / axes_.slot_count;
    const double levels = (next.on_grid_wh - first.on_grid_wh) / axes_.energy_step_wh;
    const double slots = (state.time - shared.state.time) / axes_.time_step_s;
    // Where a retreat is risky, the real rover does far better than the table, if it is let.
    const ValueTable& retreats = rule_.table(rule_.grid().last_stage());
    const double per_step =
        tuning::kRiskLostPerStep *
        (retreats.at(retreats.row(node, slot), next.on_grid_wh) - rule_.regret_of_stop());
    return next.arrival.chance * (regret(slot, first.on_grid_wh) - own +
                                  per_level * std::min(levels, 1.0) + per_step * levels) +
           (per_slot + per_step) *
               (slots > 0 ? shared.chance * slots : -next.arrival.chance * slots);
  }

  /// The states of the new plays.
  std::vector<Arrival> share_plays(std::vector<Unplaced> unplaced) {
    for (Unplaced& one : unplaced) {
      const RoverState& state = one.arrival.state;
      const NodeIndex node = table_.graph().node_at(state.cell);
      if (node == kNoNode) continue;
      const ValueTable& table = rule_.table(state.waypoints_done);
      one.slot = table.slot_from(node, state.time);
      one.on_grid_wh = world_.after_idling(state, table.time_of(node, one.slot)).energy_wh;
    }
    std::ranges::sort(unplaced, {}, &Unplaced::order);
    std::vector<Arrival> states;
    for (auto first = unplaced.begin(); first != unplaced.end();) {
      Arrival shared = first->arrival;
      auto end = first + 1;
      for (; end != unplaced.end() && cost_of_sharing(*first, shared, *end) <= tolerance_; ++end) {
        if (end->arrival.chance > shared.chance) shared.next_drive = end->arrival.next_drive;
        shared.chance += end->arrival.chance;
        shared.state.time = std::max(shared.state.time, end->arrival.state.time);
      }
      shared.state.energy_wh = kInfinity;
      for (; first != end; ++first) {
        const RoverState waited = world_.after_idling(first->arrival.state, shared.state.time);
        shared.state.energy_wh = std::min(shared.state.energy_wh, waited.energy_wh);
        book_.sequels_[first->sequel] = Index(book_.size() + states.size());
      }
      states.push_back(shared);
    }
    return states;
  }

  // Rovers too rare for a play of their own wait for the next time, at which they may share one.
  // Nothing if that costs much of what they can still gain.
  std::optional<Action> wait_for_others(const RoverState& state) const {
    const NodeIndex node = table_.graph().node_at(state.cell);
    if (node == kNoNode || state.waypoints_done == rule_.grid().last_stage()) return std::nullopt;
    const ValueTable& table = rule_.table(state.waypoints_done);
    const int slot = table.slot_from(node, state.time);
    if (!table.span(node).holds(slot + 1)) return std::nullopt;
    const RoverState now = world_.after_wait(state, table.time_of(node, slot));
    const RoverState later = world_.after_wait(now, table.time_of(node, slot + 1));
    const double regret = rule_.regret_on_grid(node, slot, now);
    const double cost = rule_.regret_on_grid(node, slot + 1, later) - regret;
    const double gain = rule_.regret_of_stop() - regret;
    return gain > 0 && cost < tuning::kMostGainLostToAWait * gain
               ? std::optional(Action::wait(later.time))
               : std::nullopt;
  }

  Play play_for(const Arrival& arrival) const {
    Play play{arrival.state, {ActionKind::fault}};
    play.stage_before = arrival.state.waypoints_done;
    play.chance = float(arrival.chance);
    RoverState& state = play.state;
    const double at_stake = rule_.grid().reach().value_left(state.waypoints_done) +
                            (book_.route_ ? rule_.calm().leaving_route : 0);
    if (arrival.chance * at_stake <= tuning::kTolerancesWorthAWait * tolerance_) {
      if (const auto wait = wait_for_others(state)) {
        play.action = *wait;
        play.stops_to_think = !world_.faults().can_strike();
        return play;
      }
    }
    const double risk = book_.risk_of_retreat(play);
    if (arrival.chance * (at_stake + rule_.loss_price() * risk / 2) <=
        tuning::kTolerancesOfARetreat * tolerance_)
      return play;
    const auto advice =
        rule_.best_move(state, {book_.route_ ? &*book_.route_ : nullptr, arrival.next_drive});
    // Outside the band, V of the wider table may know a better way than the rule.
    const double by_retreat = rule_.regret_of_retreat(state, risk);
    if (!advice || by_retreat + rule_.calm().most_in_all < advice->move.cost) return play;
    state.waypoints_done = advice->stage;
    play.action = advice->move.action;
    play.route = advice->move.route;
    // Going on may gain what the table hopes for, and may show that V is too high.
    const double gain = rule_.regret_of_retreat(state, 1.5 * risk) - advice->move.cost;
    const bool may_be_struck =
        world_.faults().can_strike() && play.action.kind != ActionKind::drive;
    if (play.route < 0 && !may_be_struck) return play;
    const UnixTime until = play.action.is_rest() ? play.action.until : advice->move.next.time;
    const double fault_chance = may_be_struck ? world_.faults().strike_chance(until - state.time)
                                              : table_.graph().delays().typical_fault_chance();
    play.stops_to_think =
        arrival.chance * fault_chance * gain > tuning::kTolerancesWorthThinking * tolerance_;
    return play;
  }

  std::vector<Arrival> sequels_of(const Play& play, const Arrival& arrival) const {
    if (play.is_retreat() || play.action.kind == ActionKind::end) return {};
    RoverState state = play.state;
    if (play.action.kind != ActionKind::drive) {
      const Itinerary& itinerary = rule_.grid().itinerary();
      const RoverState next = world_.after(state, play.action, itinerary);
      std::vector<Arrival> sequels;
      if (play.stops_to_think)
        sequels = struck_arrivals(world_, table_.table_world(), play, itinerary,
                                  tuning::kLeastChanceOfAHalt);
      sequels.insert(sequels.begin(),
                     {next, arrival.chance * chance_of_no_fault(world_, state.cell, play.action,
                                                                next.time - state.time)});
      for (Arrival& sequel : sequels) sequel.next_drive = arrival.next_drive;
      return sequels;
    }
    const RouteCopy copy = book_.route_of(play);
    const Route route = copy.route();
    const SequelOdds odds = odds_of(play, route, table_);
    // Light in joined steps is quicker over the long halts of a family, and never kinder.
    const bool has_families = world_.faults().has_families();
    const World& halted_world = has_families ? table_.table_world() : world_;
    std::vector<Arrival> sequels(1);
    for (int place = 0; place <= route.drive_count(); ++place) {
      Halting halting(halted_world, state, route.heading_at(place));
      for (int halt = 0; play.stops_to_think && halt < book_.halt_count_; ++halt) {
        const bool is_too_rare = has_families && arrival.chance * odds.chances[sequels.size()] <
                                                     tuning::kLeastChanceOfAHalt;
        sequels.push_back({is_too_rare ? RoverState{.energy_wh = -kInfinity}
                                       : after_leg(state, halting.through(halt))});
      }
      if (place < route.drive_count()) state = world_.after_drive(state, route.directions[place]);
    }
    sequels[0].state = state;
    if (!play.stops_to_think) {
      const Delays& delays = table_.graph().delays();
      LateArrivals late(halted_world, delays, route, play.state.time,
                        route.duration_s(world_.drives()));
      for (int delay = 0; delay < delays.count(); ++delay) {
        const Leg leg = late.next();
        state = {leg.cell, leg.time, leg.stretch.after(play.state.energy_wh), state.waypoints_done};
        if (!world_.is_lost(state)) state = world_.after_idling(state, state.time + kRouteSlackS);
        sequels.push_back({state});
      }
    }
    const int next_drive =
        book_.route_ ? book_.route_->next_after(play.state, arrival.next_drive, route.directions[0])
                     : 0;
    for (std::size_t i = 0; i < sequels.size(); ++i) {
      sequels[i].chance = arrival.chance * odds.chances[i];
      sequels[i].next_drive =
          sequels[i].state.cell == play.state.cell ? arrival.next_drive : next_drive;
    }
    return sequels;
  }

  void write_plays(const std::vector<Arrival>& states) {
    constexpr std::size_t kWorthThreads = 8;
    const std::size_t first = book_.size();
    book_.plays_.resize(first + states.size());
    std::vector<std::vector<Arrival>> sequels(states.size());
    const auto write_one = [&](std::size_t i) {
      const Play& play = book_.plays_[first + i] = play_for(states[i]);
      sequels[i] = sequels_of(play, states[i]);
    };
    if (states.size() >= kWorthThreads) {
      parallel_for(std::size_t(0), states.size(), write_one);
    } else {
      for (std::size_t i = 0; i < states.size(); ++i) write_one(i);
    }
    for (std::size_t i = 0; i < states.size(); ++i) {
      drive_plays_ += book_.plays_[first + i].action.kind == ActionKind::drive;
      book_.plays_[first + i].first_sequel = std::uint32_t(book_.sequels_.size());
      for (const Arrival& sequel : sequels[i]) expect(sequel);
    }
  }

  Playbook& book_;
  const RegretTable& rule_;
  const RecoveryTable& table_;
  const World& world_;
  const TableAxes& axes_;
  double tolerance_;
  double most_plays_;
  double drive_plays_ = 0;                      ///< Others take little time.
  std::vector<std::vector<Unplaced>> waiting_;  ///< By slot.
};

Playbook::Playbook(const RegretTable& rule, std::span<const Arrival> roots,
                   std::optional<PlannedRoute> route, const BookLimits& limits,
                   const JobControl& control)
    : retreats_(rule.grid().shared_retreats()),
      route_(std::move(route)),
      halt_count_(int(retreats_->world().halts().size())),
      itinerary_(rule.grid().itinerary()) {
  const RouteGraph& graph = retreats_->graph();
  for (int delay = 0; !graph.has_every_cell() && delay < graph.delays().count(); ++delay)
    delays_s_.push_back(graph.delays().halted_s(delay));
  Writer(*this, rule, limits).write(roots, control);
  work_out_expectations(roots.size());
}

}  // namespace sunward
