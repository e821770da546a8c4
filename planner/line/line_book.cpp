#include "planner/line/line_book.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "planner/core/tuning.h"

namespace sunward {
namespace {

class LineWriter {
 public:
  LineWriter(const RecoveryTable& table, const Itinerary& itinerary, double step_s, int drives,
             double risk_bound)
      : world_(table.world()),
        rough_world_(table.table_world()),
        itinerary_(itinerary),
        step_s_(step_s),
        drives_(drives + 1),
        bound_(std::max(risk_bound, 1e-6)),
        least_chance_(tuning::kBoundsWorthAPlay * bound_),
        // A place's plays grow with the root of the precision.
        tolerance_(std::pow(drives_ / tuning::kPlaysOfALine, 2) / 36),
        usable_wh_(world_.battery().capacity_wh - world_.battery().reserve_wh) {}

  Playbook::Pages write(const std::vector<LineArrival>& roots,
                        const std::function<LineMove(const LineArrival&)>& advise,
                        const JobControl& control) {
    for (const LineArrival& root : roots) expect(root);
    while (!waiting_.empty()) {
      control.throw_if_cancelled();
      std::vector<Unplaced> unplaced = std::move(waiting_.begin()->second);
      waiting_.erase(waiting_.begin());
      for (const LineArrival& arrival : share_plays(std::move(unplaced)))
        add_play(arrival, advise(arrival));
    }
    return std::move(pages_);
  }

 private:
  struct Unplaced {
    LineArrival arrival;
    std::size_t sequel;
  };

  void expect(const LineArrival& arrival) {
    if (arrival.chance > 0 && !world_.is_lost(arrival.state)) {
      const auto slot = std::int64_t(std::ceil(arrival.state.time / step_s_));
      waiting_[{arrival.place, slot}].push_back({arrival, pages_.sequels.size()});
    }
    pages_.sequels.push_back(Playbook::kLost);
    if (world_.faults().go_by_time()) pages_.arrivals.push_back(arrival.state.time);
  }

  std::vector<LineArrival> share_plays(std::vector<Unplaced> unplaced) {
    std::ranges::sort(unplaced, {}, [](const Unplaced& one) {
      return std::tuple(one.arrival.state.energy_wh, one.arrival.state.time, one.sequel);
    });
    std::vector<LineArrival> shared;
    for (auto first = unplaced.begin(); first != unplaced.end();) {
      LineArrival all = first->arrival;
      auto end = first + 1;
      for (; end != unplaced.end(); ++end) {
        const LineArrival& next = end->arrival;
        const double later_s = next.state.time - all.state.time;
        const double waited_wh = (later_s > 0 ? all.chance * later_s : -next.chance * later_s) *
                                 world_.wait_w() * kHoursPerSecond;
        const double lost_wh = next.chance * (next.state.energy_wh - all.state.energy_wh);
        const double gap_wh = next.state.energy_wh - all.state.energy_wh +
                              std::abs(later_s) * world_.wait_w() * kHoursPerSecond;
        const bool is_too_far = gap_wh > tuning::kMostBatteryInAPlay * usable_wh_ &&
                                next.chance > tuning::kBoundsWorthACharge * bound_;
        if (lost_wh + 2 * waited_wh > tolerance_ * usable_wh_ || is_too_far) break;
        all.chance += next.chance;
        all.state.time = std::max(all.state.time, next.state.time);
      }
      if (all.chance < least_chance_) {
        first = end;
        continue;
      }
      for (all.state.energy_wh = kInfinity; first != end; ++first) {
        all.state.energy_wh =
            std::min(all.state.energy_wh,
                     rough_world_.after_idling(first->arrival.state, all.state.time).energy_wh);
        pages_.sequels[first->sequel] = Playbook::Index(pages_.plays.size() + shared.size());
      }
      shared.push_back(all);
    }
    return shared;
  }

  /// Plays on end mostly begin at the same time, and then differ only in their charge.
  struct Remembered {
    CellIndex cell = -1;
    UnixTime time = 0;
    int kind = 0;
    Leg leg;

    RoverState after(const RoverState& state, int of_kind, const auto& spells) {
      if (cell != state.cell || time != state.time || kind != of_kind)
        *this = {state.cell, state.time, of_kind, spells()};
      return {leg.cell, leg.time, leg.stretch.after(state.energy_wh), state.waypoints_done};
    }
  };

  void expect_halts(const RoverState& state, LinePlace place, double chance, bool has_driven,
                    int heading, const DriveOdds& odds) {
    Halting halting(rough_world_, state, heading);
    for (int halt = 0; halt < std::ssize(world_.halts()); ++halt) {
      const double halted = chance * odds.halted[has_driven][halt];
      if (halted < least_chance_ / drives_) {
        expect({});
        continue;
      }
      const RoverState after =
          halts_[has_driven][halt].after(state, heading, [&] { return halting.through(halt); });
      expect({place, after, halted});
    }
  }

  void add_play(const LineArrival& arrival, const LineMove& move) {
    const RoverState& state = arrival.state;
    const Action& action = move.action;
    // No rover waits past the end, so this play is a sure loss and needs no look at the table.
    const Action taken =
        action.kind == ActionKind::lost ? Action::wait(world_.end_time() + 1) : action;
    pages_.plays.push_back({.state = state,
                            .action = taken,
                            .first_sequel = std::uint32_t(pages_.sequels.size()),
                            .chance = float(arrival.chance)});
    if (action.kind == ActionKind::lost) return expect({.state = {.time = taken.until}});
    if (action.kind == ActionKind::fault || action.kind == ActionKind::end) return;
    if (action.kind != ActionKind::drive) {
      const World& world = action.is_rest() ? rough_world_ : world_;
      const RoverState next = world.after(state, action, itinerary_);
      expect({move.next_place(), next,
              arrival.chance *
                  chance_of_no_fault(world_, state.cell, action, next.time - state.time)});
      for (const Arrival& struck : struck_arrivals(world_, rough_world_, pages_.plays.back(),
                                                   itinerary_, least_chance_ / drives_))
        expect({move.place, struck.state, struck.chance});
      return;
    }
    const DriveOdds odds(world_, state.cell, action.direction);
    const RoverState next =
        drive_.after(state, action.direction, [&] { return world_.leg_of(state, action, {}); });
    expect({move.next_place(), next, arrival.chance * odds.nominal});
    expect_halts(state, move.place, arrival.chance, false, action.direction, odds);
    expect_halts(next, move.next_place(), arrival.chance, true, action.direction, odds);
  }

  const World& world_;
  const World& rough_world_;  ///< Quicker over long times, and never kinder.
  const Itinerary& itinerary_;
  double step_s_;
  double drives_;
  double bound_;
  double least_chance_;
  double tolerance_;
  double usable_wh_;
  Playbook::Pages pages_;
  std::map<std::pair<LinePlace, std::int64_t>, std::vector<Unplaced>> waiting_;
  Remembered drive_;
  std::array<std::array<Remembered, kMostHalts>, 2> halts_;
};

}  // namespace

std::shared_ptr<const Playbook> line_book(const std::shared_ptr<const RecoveryTable>& table,
                                          const Itinerary& itinerary,
                                          const std::vector<LineArrival>& roots,
                                          const std::function<LineMove(const LineArrival&)>& advise,
                                          double step_s, int drives, double risk_bound,
                                          const JobControl& control) {
  return std::make_shared<const Playbook>(
      table,
      LineWriter(*table, itinerary, step_s, drives, risk_bound).write(roots, advise, control),
      itinerary, roots.size());
}

}  // namespace sunward
