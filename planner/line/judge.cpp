#include "planner/line/judge.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "planner/core/parallel.h"
#include "planner/line/line_table.h"
#include "planner/plan/description.h"
#include "planner/plan/line_following.h"
#include "planner/policy/optimal_pilot.h"
#include "planner/policy/steering.h"

namespace sunward {
namespace {

std::vector<int> waypoints_of(const std::vector<Action>& actions) {
  std::vector<int> waypoints;
  for (const Action& action : actions) {
    if (action.kind == ActionKind::science) waypoints.push_back(action.waypoint);
  }
  return waypoints;
}

// The engine reads each fault's place on the line from the drives and the science before it.
std::vector<LineArrival> roots_of(const Strategy& strategy, const LineGrid& grid) {
  std::vector<LineArrival> roots;
  for (const Arrival& arrival : strategy.arrivals()) {
    const auto is_behind = [&](const Stop& stop) {
      return stop.waypoint < arrival.state.waypoints_done || stop.last < arrival.next_drive;
    };
    const int stop = int(std::ranges::find_if_not(grid.stops(), is_behind) - grid.stops().begin());
    roots.push_back({{int(arrival.next_drive > grid.line().last()), arrival.next_drive, stop},
                     arrival.state,
                     arrival.chance});
  }
  return roots;
}

/// Tries two prices at a time, and keeps the best strategy.
class RoutePrices {
 public:
  RoutePrices(const PolicyInputs& inputs, const Itinerary& itinerary, const Line& line,
              Traverse given, const JobControl& control)
      : inputs_(inputs),
        control_(control),
        bound_(inputs.mission.planner.risk_bound),
        is_timed_(line.is_timed()),
        grid_(inputs.table->table_world(), line, itinerary,
              {inputs.table->world(), inputs.start.time,
               std::min(tuning::kRowsOfALine / (std::min(line.last(), tuning::kPostsOfALine) +
                                                2 * int(itinerary.size()) + 1),
                        tuning::kMostSlotsOfALine)},
              wishes_for(line, given), control),
        retreats_(retreat_worths(grid_, *inputs.table, control)),
        given_(std::move(given)) {}

  std::shared_ptr<Strategy> best() {
    constexpr int kRounds = 3;
    constexpr double kGainWorthARound = 0.004;
    std::array prices{price_of(tuning::kFirstPriceShare / 4),
                      price_of(2 * tuning::kFirstPriceShare)};
    for (int round = 0; round < kRounds; ++round) {
      try_prices(prices);
      // Where the price changes so little, another will not change more.
      const bool is_settled =
          bold_.price == 0 && std::abs(values_[0] - values_[1]) < kGainWorthARound * values_[0];
      if (!best_ || is_settled) break;
      if (safe_.price > 0 &&
          best_->expectation().value >=
              (1 - kGainWorthARound) * (bold_.price > 0 ? chord() : most_value()))
        break;
      if (safe_.price == 0) {
        prices = {4 * bold_.price, 30 * bold_.price};
      } else if (bold_.price == 0) {
        if (round > 0) break;
        prices = {price_of(tuning::kLeastPriceShare), safe_.price / 3};
      } else {
        if (round > 0) break;
        const double third = std::cbrt(safe_.price / bold_.price);
        prices = {bold_.price * third, safe_.price / third};
      }
    }
    return best_;
  }

 private:
  struct Tried {
    double price = 0;
    ValueAndRisk own;
  };

  static LineGrid::Wishes wishes_for(const Line& line, const Traverse& given) {
    LineGrid::Wishes wishes{tuning::kPostsOfALine};
    // Someone who draws a line turns back where the rover is to rest.
    for (int at = 1; at < line.last(); ++at) {
      const int turn = std::abs(line.directions[at] - line.directions[at - 1]);
      if (std::min(turn, kDirections - turn) >= 3 &&
          std::ssize(wishes.positions) < tuning::kPostsOfALine)
        wishes.positions.push_back(at);
    }
    std::pair<int, int> place;
    for (std::size_t i = 0; line.is_timed() && i < given.steps.size() && place.first <= line.last();
         ++i) {
      const TraverseStep& step = given.steps[i];
      if (step.action.is_rest()) wishes.positions.push_back(place.first);
      if (!step.action.is_rest()) wishes.departures.emplace_back(place, step.state.time);
      place.first += int(step.action.kind == ActionKind::drive);
      place.second += int(step.action.kind == ActionKind::science);
    }
    return wishes;
  }

  double price_of(double share) const {
    return share * value_along(grid_) / std::max(bound_, 1e-6);
  }
  double most_value() const { return best_->traverse().science_value(grid_.itinerary()); }
  /// No mixture of prices between the two earns more within the bound.
  double chord() const {
    return std::min(safe_.own.value + safe_.price * (bound_ - safe_.own.risk),
                    bold_.own.value - bold_.price * (bold_.own.risk - bound_));
  }

  std::shared_ptr<Strategy> strategy_of(const LineTable& table) const {
    Traverse traverse;
    if (const auto actions = is_timed_ ? std::nullopt : table.schedule(inputs_.start))
      traverse = play_whole(*inputs_.table, grid_.itinerary(), inputs_.start, *actions);
    if (!traverse.is_survived()) traverse = given_;
    return traverse.is_survived()
               ? std::make_shared<Strategy>(std::move(traverse), inputs_.table, grid_.itinerary())
               : nullptr;
  }

  std::shared_ptr<const Playbook> book_of(const Strategy& strategy, const LineTable& table) const {
    return line_book(
        inputs_.table, grid_.itinerary(), roots_of(strategy, grid_),
        [&](const LineArrival& arrival) { return table.move_after_fault(arrival); },
        grid_.axes().step_s, grid_.line().last(), bound_, control_);
  }

  void try_prices(const std::array<double, 2>& prices) {
    std::array<std::optional<LineTable>, 2> tables;
    std::array<std::shared_ptr<Strategy>, 2> strategies;
    parallel_for(0, 2, [&](int i) {
      const LineTable& table =
          tables[i].emplace(grid_, *inputs_.table, retreats_, prices[i], !is_timed_, control_);
      strategies[i] = strategy_of(table);
      if (strategies[i])
        strategies[i]->add_continuations(book_of(*strategies[i], table), prices[i]);
    });
    for (int i = 0; i < 2; ++i) {
      if (!strategies[i]) continue;
      const Tried tried{prices[i], strategies[i]->by_latest_continuations()};
      values_[i] = tried.own.value;
      if (tried.own.risk <= bound_ && (safe_.price == 0 || tried.price < safe_.price))
        safe_ = tried;
      if (tried.own.risk > bound_ && tried.price > bold_.price) bold_ = tried;
      // Books of other prices serve any strategy with the same traverse.
      const auto same = std::ranges::find_if(known_, [&](const auto& known) {
        return std::ranges::equal(known->traverse().steps, strategies[i]->traverse().steps, {},
                                  &TraverseStep::state, &TraverseStep::state);
      });
      if (same == known_.end()) {
        known_.push_back(strategies[i]);
      } else if (!strategies[i]->first_faults().empty()) {
        (*same)->add_continuations(strategies[i]->first_faults().front().continuations.back().book,
                                   prices[i]);
      }
    }
    const double least_price = price_of(tuning::kLeastPriceShare);
    for (const auto& known : known_) known->choose_continuations(bound_, least_price);
    const auto merit = [&](const std::shared_ptr<Strategy>& strategy) {
      const ValueAndRisk& found = strategy->expectation();
      return std::pair(-std::max(found.risk, bound_), found.value - least_price * found.risk);
    };
    if (!known_.empty()) best_ = std::ranges::max(known_, {}, merit);
  }

  const PolicyInputs& inputs_;
  const JobControl& control_;
  double bound_;
  bool is_timed_;
  LineGrid grid_;
  std::vector<ChargeRows> retreats_;
  Traverse given_;  ///< With the line's own times, or without a rest.
  std::vector<std::shared_ptr<Strategy>> known_;
  std::shared_ptr<Strategy> best_;
  std::array<double, 2> values_{};  ///< At the latest prices.
  Tried safe_;                      ///< At the lowest price that keeps the bound.
  Tried bold_;                      ///< At the highest that does not.
};

}  // namespace

Mission with_undone_optional(Mission mission, const Plan& plan) {
  for (int index = 0; index < std::ssize(mission.waypoints); ++index)
    mission.waypoints[index].optional |= !plan.does(index);
  return mission;
}

Recommendation judge(const PolicyInputs& inputs, const JobControl& control) {
  const RecoveryTable& table = *inputs.table;
  const World& world = table.world();
  const Mission& mission = inputs.mission;
  if (mission.own_route.empty()) {
    throw InputError(mission.file.string(), "own_route",
                     "is missing. Draw a route in the window, or give `judge` one with --route.");
  }
  Itinerary itinerary = with_some_value(inputs.itinerary);
  for (Science& science : itinerary) science.is_optional = true;
  Line line =
      line_through(mission.own_route, "own_route", mission, world.site(), itinerary, inputs.start);
  Following following = follow(world, itinerary, inputs.start, line);
  const std::vector<int> doable = waypoints_of(following.actions);
  for (const int waypoint : doable)
    itinerary[waypoint].is_optional = inputs.itinerary[waypoint].is_optional;
  std::erase_if(line.marks, [&](const Line::Mark& mark) {
    return mark.waypoint >= 0 && !std::ranges::binary_search(doable, mark.waypoint);
  });

  std::shared_ptr<Strategy> strategy;
  const bool may_be_scheduled = !line.is_timed() && !world.is_lost(inputs.start) &&
                                std::ranges::all_of(following.breaches, [](const Breach& breach) {
                                  return breach.time.has_value();
                                });
  Traverse given = following.is_possible()
                       ? play_whole(table, itinerary, inputs.start, following.actions)
                       : Traverse();
  if (given.is_survived() || may_be_scheduled)
    strategy = RoutePrices(inputs, itinerary, line, std::move(given), control).best();
  if (!strategy) {
    Plan plan = described(table, itinerary, inputs.start, {}, 1, control);
    plan.method = PlanMethod::route;
    plan.obstacle = Obstacle::broken_route;
    plan.risk = plan.peak_risk = 1;
    plan.breaches = following.breaches;
    if (following.is_possible())
      plan.breaches.push_back({Breach::Kind::no_haven, following.last.cell, following.last.time});
    return {hopeless_policy(inputs, PolicyKind::route, control), std::move(plan)};
  }

  strategy->forget_other_continuations();
  Plan plan = plan_of(*strategy, inputs.itinerary, control);
  plan.method = PlanMethod::route;
  plan.breaches = following.breaches;
  std::erase_if(plan.breaches, [](const Breach& breach) { return breach.stops_rover(); });
  if (plan.status != PlanStatus::complete) {
    const int undone = plan.first_undone();
    const bool is_shut = std::ranges::count(plan.breaches, undone, &Breach::waypoint) > 0;
    plan.obstacle = std::ranges::binary_search(doable, undone) ? Obstacle::outweighed
                    : is_shut                                  ? Obstacle::window
                                                               : Obstacle::off_route;
  }
  PolicyInputs flown = inputs;
  flown.mission = with_undone_optional(mission, renumbered(plan, inputs.itinerary, mission));
  flown.itinerary = itinerary_of(flown.mission, world.site());
  const auto policy = strategy_policy(std::move(flown), strategy);
  policy->forecast = {PolicyKind::route, plan.mission_risk() <= mission.planner.risk_bound,
                      plan.mission_risk()};
  return {policy, std::move(plan), strategy};
}

}  // namespace sunward
