#include "planner/policy/playbook.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "planner/core/parallel.h"
#include "planner/core/tuning.h"

namespace sunward {
namespace {

SequelOdds odds_by_place(const World& world, const Route& route) {
  const std::size_t halts = world.halts().size();
  SequelOdds odds{std::vector<double>(1 + route.cells.size() * halts)};
  route.for_each_first_fault(world, [&](int place, const Outcome& outcome) {
    const std::size_t sequel = outcome.is_fault() ? 1 + place * halts + outcome.halt : 0;
    (outcome.is_fatal() ? odds.lost : odds.chances[sequel]) += outcome.chance;
  });
  return odds;
}

SequelOdds odds_by_delay(const RecoveryTable& table, const Route& route, UnixTime time) {
  const Delays& delays = table.graph().delays();
  const Faults& faults = table.world().faults();
  const DelayOdds found = delays.odds_of(route);
  SequelOdds odds{{found.nominal}, found.lost};
  for (int delay = 0; delay < delays.count(); ++delay) {
    const double struck = faults.can_strike()
                              ? faults.strike_chance(delays.link_wait_s(
                                    route, time, route.duration_s(table.world().drives()), delay))
                              : 0;
    odds.chances.push_back(found.late[delay] * (1 - struck));
    odds.lost += found.late[delay] * struck;
  }
  return odds;
}

}  // namespace

SequelOdds odds_of(const Playbook::Play& play, const Route& route, const RecoveryTable& table) {
  return play.stops_to_think ? odds_by_place(table.world(), route)
                             : odds_by_delay(table, route, play.state.time);
}

std::vector<Arrival> struck_arrivals(const World& world, const World& rough_world,
                                     const Playbook::Play& play, const Itinerary& itinerary,
                                     double least_chance) {
  std::vector<Arrival> arrivals;
  for_each_strike(world, play.state, play.action, itinerary, [&](const Strike& strike) {
    Halting halting = halting_after_piece(rough_world, strike.state.cell, strike.piece);
    for (const auto [halt, share] : world.faults().strike_effects()) {
      const double chance = play.chance * strike.chance * share;
      arrivals.push_back(chance < least_chance
                             ? Arrival()
                             : Arrival{after_leg(strike.state, halting.through(halt)), chance});
      if (chance < least_chance) arrivals.back().state.energy_wh = -kInfinity;
    }
  });
  return arrivals;
}

Playbook::Playbook(std::shared_ptr<const RecoveryTable> retreats, Pages pages)
    : retreats_(std::move(retreats)),
      halt_count_(int(retreats_->world().halts().size())),
      plays_(std::move(pages.plays)),
      sequels_(std::move(pages.sequels)),
      routes_(std::move(pages.routes)),
      delays_s_(std::move(pages.delays_s)),
      arrivals_(std::move(pages.arrivals)) {}

Playbook::Playbook(std::shared_ptr<const RecoveryTable> retreats, Pages pages,
                   const Itinerary& itinerary, std::size_t root_count)
    : Playbook(std::move(retreats), std::move(pages)) {
  itinerary_ = itinerary;
  work_out_expectations(root_count);
}

Playbook::Pages Playbook::pages_from(std::span<const Index> roots) const {
  Pages pages{.sequels = {roots.begin(), roots.end()}, .delays_s = delays_s_};
  std::vector<bool> is_reached(size());
  std::vector numbers(size(), kLost);
  for (std::size_t i = 0, marked = 0; i < size(); ++i) {
    for (; marked < pages.sequels.size(); ++marked) {
      if (pages.sequels[marked] != kLost) is_reached[pages.sequels[marked]] = true;
    }
    if (!is_reached[i]) continue;
    numbers[i] = Index(pages.plays.size());
    Play& play = pages.plays.emplace_back(plays_[i]);
    const std::size_t end = i + 1 < size() ? plays_[i + 1].first_sequel : sequels_.size();
    play.first_sequel = std::uint32_t(pages.sequels.size());
    pages.sequels.insert(pages.sequels.end(), sequels_.begin() + plays_[i].first_sequel,
                         sequels_.begin() + std::ptrdiff_t(end));
    if (play.route < 0) continue;
    play.route = int(pages.routes.size());
    pages.routes.push_back(route_of(plays_[i]));
  }
  for (Index& sequel : pages.sequels) sequel = sequel == kLost ? kLost : numbers[sequel];
  return pages;
}

RouteCopy Playbook::route_of(const Play& play) const {
  if (play.route >= 0 && !routes_.empty()) return routes_[play.route];
  if (play.route >= PlannedRoute::kFirstIndex) {
    return RouteCopy(
        route_->route_from(play.route - PlannedRoute::kFirstIndex, retreats_->graph()));
  }
  if (play.route >= 0) return retreats_->graph().route_from(play.state.cell, play.route);
  RouteBuffer buffer(play.state.cell);
  if (play.action.kind == ActionKind::drive) {
    buffer.drive(retreats_->world().drives(), play.action.direction);
  }
  return RouteCopy(buffer.route());
}

void Playbook::add_visits(const Reach& reach, double least_chance, Footprint& visited) const {
  for (const Play& play : plays_) {
    if (play.chance < least_chance) continue;
    const int stage = reach.run_of(play.state.waypoints_done);
    const Period times{play.state.time,
                       play.action.is_rest() ? play.action.until : play.state.time};
    reach.add_skips(play.stage_before, play.state, play.chance, visited);
    const RouteCopy copy = route_of(play);
    for (const CellIndex cell : copy.route().cells) visited.add(stage, cell, times, play.chance);
  }
}

Playbook::Index Playbook::after_delay(const Play& play, double halted_s) const {
  const auto delay = std::ranges::lower_bound(delays_s_, halted_s - kRouteSlackS / 4);
  return delay == delays_s_.end() ? kLost
                                  : sequels_[play.first_sequel + 1 + (delay - delays_s_.begin())];
}

Playbook::Index Playbook::after_strike(const Play& play, int strike, int halt) const {
  const std::span<const Effect> effects = retreats_->world().faults().strike_effects();
  const auto effect = std::ranges::find(effects, halt, &Effect::halt);
  return sequels_[play.first_sequel + 1 + strike * effects.size() + (effect - effects.begin())];
}

void Playbook::arrive_at(std::size_t sequel, double chance, UnixTime from,
                         const auto& visit) const {
  const Index next = sequels_[sequel];
  if (next == kLost || arrivals_.empty()) return visit(chance, next);
  const Faults& faults = retreats_->world().faults();
  const UnixTime time = plays_[next].state.time;
  const double alive = chance * faults.survival(time - from);
  const double struck = alive * faults.strike_chance(time - arrivals_[sequel]);
  visit(chance - alive + (struck > 0 ? struck * strike_risks_[next].after_wait : 0), kLost);
  visit(alive - struck, next);
}

// What is not visited is a retreat that ends safely.
void Playbook::for_each_sequel(const Play& play, const auto& visit) const {
  if (play.is_retreat() || play.action.kind == ActionKind::end) return;
  std::size_t sequel = play.first_sequel;
  if (play.action.kind == ActionKind::drive) {
    const SequelOdds odds = odds_of(play, route_of(play).route(), *retreats_);
    visit(odds.lost, kLost);
    for (const double chance : odds.chances) arrive_at(sequel++, chance, play.state.time, visit);
    return;
  }
  const World& world = retreats_->world();
  if (arrivals_.empty() || arrivals_[sequel] > world.end_time()) return visit(1, sequels_[sequel]);
  const UnixTime until = arrivals_[sequel];
  double left = chance_of_no_fault(world, play.state.cell, play.action, until - play.state.time);
  arrive_at(sequel++, left, until, visit);
  if (world.faults().can_strike() && !play.stops_to_think)
    return visit(strike_risks_[&play - plays_.data()].of_standing, kLost);
  left = 1 - left;
  for_each_strike(world, play.state, play.action, itinerary_, [&](const Strike& strike) {
    for (const Effect& effect : world.faults().strike_effects()) {
      left -= strike.chance * effect.share;
      arrive_at(sequel++, strike.chance * effect.share, strike.state.time, visit);
    }
  });
  visit(std::max(0.0, left), kLost);
}

double Playbook::risk_of_retreat(const Play& play) const {
  if (!retreats_->world().faults().has_families()) return retreats_->risk(play.state);
  return retreats_->risk(play.state, std::min(0.5, tuning::kRiskWorthALook / play.chance));
}

double Playbook::chance_of_science(const Play& play) const {
  if (play.action.kind != ActionKind::science || after_no_fault(play) == kLost) return 0;
  return chance_of_no_fault(retreats_->world(), play.state.cell, play.action,
                            itinerary_[play.action.waypoint].duration_s);
}

void Playbook::value_strikes() {
  const World& world = retreats_->world();
  const Faults& faults = world.faults();
  if (!faults.can_strike()) return;
  std::vector<double> waits_s(size());
  for (std::size_t sequel = 0; sequel < sequels_.size(); ++sequel) {
    if (const Index next = sequels_[sequel]; next != kLost)
      waits_s[next] = std::max(waits_s[next], plays_[next].state.time - arrivals_[sequel]);
  }
  strike_risks_.resize(size());
  parallel_for(std::size_t(0), size(), [&](std::size_t i) {
    const Play& play = plays_[i];
    const RoverState& state = play.state;
    if (play.chance * faults.strike_chance(waits_s[i]) > tuning::kLeastChanceOfAHalt) {
      const int piece = faults.piece_at(state.time);
      const Spell halted{state.cell,        kParked,
                         state.time,        faults.end_of_piece(piece),
                         faults.strike_w(), state.time - waits_s[i]};
      const double survival = faults.survival(halted.to - halted.from);
      strike_risks_[i].after_wait =
          1 - survival * (1 - retreats_->risk_after_strike(world.after(state, halted), piece));
    }
    if (play.stops_to_think || (!play.action.is_rest() && play.action.kind != ActionKind::science))
      return;
    const UnixTime until = arrivals_[play.first_sequel];
    const double exposed =
        1 - chance_of_no_fault(world, state.cell, play.action, until - state.time);
    strike_risks_[i].of_standing =
        play.chance * exposed > tuning::kLeastChanceOfAHalt
            ? retreats_->risk_of_standing(state, play.action, itinerary_, until)
            : exposed;
  });
}

void Playbook::work_out_expectations(std::size_t root_count) {
  value_strikes();
  std::vector<ValueAndRisk> known(size());
  parallel_for(std::size_t(0), size(), [&](std::size_t i) {
    if (plays_[i].is_retreat()) known[i].risk = risk_of_retreat(plays_[i]);
  });
  const auto add_to = [&](ValueAndRisk& sum) {
    return [&](double chance, Index next) {
      sum.add(chance, next == kLost ? ValueAndRisk{0, 1} : known[next]);
    };
  };
  for (std::size_t i = size(); i-- > 0;) {
    Play& play = plays_[i];
    for_each_sequel(play, add_to(known[i]));
    play.risk = std::min(1.0F, std::nextafter(float(known[i].risk), 1.0F));
    if (const double done = chance_of_science(play); done > 0)
      known[i].value += done * itinerary_[play.action.waypoint].value;
  }
  of_roots_.resize(root_count);
  for (std::size_t number = 0; number < root_count; ++number)
    arrive_at(number, 1, arrivals_.empty() ? 0 : arrivals_[number], add_to(of_roots_[number]));
}

void Playbook::follow(std::span<const Entry> entries, const Tally& tally) const {
  std::vector<TalliedShares> reached(size());
  const auto reach = [&](Index index, int number, CellIndex cell, double chance) {
    if (index != kLost) return reached[index].add(number, chance);
    if (chance > 0 && tally.on_loss) tally.on_loss(number, cell, chance);
  };
  for (const Entry& entry : entries) {
    arrive_at(entry.root, entry.chance, arrivals_.empty() ? 0 : arrivals_[entry.root],
              [&](double chance, Index next) { reach(next, entry.number, entry.cell, chance); });
  }
  for (std::size_t i = 0; i < size(); ++i) {
    const Play& play = plays_[i];
    const double done = reached[i].begin() == reached[i].end() ? 0 : chance_of_science(play);
    for (const auto& [number, share] : std::exchange(reached[i], {})) {
      if (play.is_retreat()) reach(kLost, number, play.state.cell, share * play.risk);
      const int later =
          done > 0 ? tally.after_science(number, play.action.waypoint, share * done) : number;
      // The sequel of a science that is completed comes first.
      int now = later;
      for_each_sequel(play, [&, before = number, all = share](double chance, Index next) {
        reach(next, now, play.state.cell, all * chance);
        if (next == after_no_fault(play)) now = before;
      });
    }
  }
}

}  // namespace sunward
