#include "tests/support/enumeration.h"

#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "planner/core/chance.h"

namespace sunward::test {
namespace {

using StateKey = std::tuple<CellIndex, long, long, int>;

StateKey key_of(const RoverState& state) {
  return {state.cell, std::lround(state.time), std::lround(state.energy_wh * 100),
          state.waypoints_done};
}

// The wait, and every sleep of whole hours that is survived.
std::vector<Referee::Result> rests_from(const Referee& referee, const RoverState& state) {
  const Mission& mission = referee.mission();
  std::vector<Referee::Result> rests{referee.wait(state, mission.planner.wait_s.value())};
  for (int hours = 1; mission.rover.sleep && state.time + hours * 3600 < mission.end_time;
       ++hours) {
    if (const Referee::Result awake = referee.sleep(state, hours * 3600)) rests.push_back(awake);
  }
  return rests;
}

struct Prices {
  double loss;
  bool does_science;
};

class CostEnumeration {
 public:
  CostEnumeration(const Referee& referee, Prices prices) : referee_(referee), prices_(prices) {}

  double cost(const Referee::Result& state) {
    if (!state) return prices_.loss;
    if (const auto known = costs_.find(key_of(*state)); known != costs_.end()) return known->second;

    double least = referee_.is_safe(*state) ? 0 : prices_.loss;
    for (const Referee::Result& next : rests_from(referee_, *state)) {
      least = std::min(least, cost_on_way(*state, next));
    }
    for (const RoverState& ready : referee_.with_skips(*state)) {
      if (!prices_.does_science || !referee_.may_do_science(ready)) continue;
      const double value = referee_.mission().waypoints[ready.waypoints_done].value;
      if (const Referee::Result next = referee_.science(ready))
        least = std::min(least, cost_on_way(ready, next, value));
    }
    for (const CellIndex to : referee_.drives_from(*state)) {
      double expected = 0;
      for (const auto& [probability, next] : referee_.drive(*state, to))
        expected += probability * cost_on_way(*state, next);
      least = std::min(least, expected);
    }
    return costs_[key_of(*state)] = least;
  }

 private:
  double cost_on_way(const RoverState& from, const Referee::Result& to, double value = 0) {
    const double survival = to ? referee_.survival(to->time - from.time) : 1;
    return survival * (cost(to) - value) + (1 - survival) * prices_.loss;
  }

  const Referee& referee_;
  Prices prices_;
  std::map<StateKey, double> costs_;
};

UnixTime earliest_finish_from(const Referee& referee, const Referee::Result& state,
                              std::map<StateKey, UnixTime>& known) {
  if (!state) return HUGE_VAL;
  if (known.contains(key_of(*state))) return known[key_of(*state)];
  UnixTime earliest = HUGE_VAL;
  const bool is_done = state->waypoints_done == int(referee.mission().waypoints.size());
  std::vector<Referee::Result> nexts = rests_from(referee, *state);
  if (referee.may_do_science(*state)) nexts.push_back(referee.science(*state));
  for (const CellIndex to : referee.drives_from(*state))
    nexts.push_back(referee.drive(*state, to)[0].state);
  for (const Referee::Result& next : nexts)
    earliest = std::min(earliest, earliest_finish_from(referee, next, known));
  if (is_done && (earliest < HUGE_VAL || referee.is_safe(*state))) earliest = state->time;
  return known[key_of(*state)] = earliest;
}

}  // namespace

ToyMission on_grid_mission(std::uint64_t seed, int waypoints) {
  Chance chance(seed, 1);
  const auto whole = [&](int low, int high) {
    return low + int(chance.uniform() * (high - low + 1));
  };
  const int columns = whole(3, 5);
  ToyMission toy = flat_mission(columns, 1, whole(12, 18));
  // 400 W of Sun makes every half hour a multiple of 50 Wh.
  for (std::uint16_t& visible : toy.sunlight)
    visible = whole(0, 9) < 4 ? Light::kWholeDisk / 5 * 4 : 0;

  Mission& mission = toy.mission;
  mission.planner.energy_step_wh = 50;
  mission.planner.energy_class_wh = 10;
  mission.planner.risk_bound = 0.01 * whole(3, 20);
  mission.rover.battery_wh = 100 * whole(9, 16);
  mission.start.energy_wh = mission.rover.battery_wh - 50 * whole(0, 6);
  mission.havens[0].energy_wh = 100 * whole(1, 5);
  mission.faults = {{"Stall", 500.0 * whole(3, 12), 3600.0 * whole(1, 4), 50.0 * whole(1, 3)}};
  for (int i = 0; i < waypoints; ++i) {
    mission.waypoints.push_back({.at = toy.centre(whole(0, columns - 1)),
                                 .duration_s = 3600,
                                 .energy_wh = 100.0 * whole(1, 6)});
  }
  if (seed % 3 == 0) {
    mission.rover.sleep = Sleep{3600, 50.0 * whole(0, 3)};
    mission.rover.wait_w = 150;
    mission.rover.hibernate_w = 50 * whole(0, 1);
  }
  return toy;
}

ToyMission with_choices(ToyMission toy, std::uint64_t seed) {
  Chance chance(seed, 2);
  for (Waypoint& waypoint : toy.mission.waypoints) {
    waypoint.value = std::ceil(4 * chance.uniform());
    waypoint.optional = chance.uniform() < 0.5;
    if (chance.uniform() < 0.5) continue;
    const auto [x, y] = std::get<MapPoint>(*std::exchange(waypoint.at, {}));
    const double half_m = toy.terrain.grid.cell_m / 2;
    const double left = x - half_m * (chance.uniform() < 0.5 ? 1 : 3);
    waypoint.area = {MapPoint{left, y - 3 * half_m}, MapPoint{x + 3 * half_m, y - 3 * half_m},
                     MapPoint{x + 3 * half_m, y + half_m}, MapPoint{left, y + half_m}};
  }
  return toy;
}

double exact_recovery_risk(const Referee& referee, const RoverState& state) {
  return CostEnumeration(referee, {1, false}).cost(state);
}

double exact_priced_cost(const Referee& referee, double loss_price) {
  return CostEnumeration(referee, {loss_price, true}).cost(referee.start());
}

// With random policies allowed the problem is a linear program, whose dual is convex in λ.
double exact_best_value(const Referee& referee) {
  const auto dual = [&](double log_price) {
    const double price = std::exp(log_price);
    return price * referee.mission().planner.risk_bound - exact_priced_cost(referee, price);
  };
  double low = -12;
  double high = 12;
  while (high - low > 1e-3) {
    const double left = std::lerp(low, high, 0.48);
    const double right = std::lerp(low, high, 0.52);
    if (dual(left) < dual(right)) {
      high = right;
    } else {
      low = left;
    }
  }
  return dual(low);
}

double exact_value_without_coin(const Referee& referee) {
  // The cost's slope over the price is the risk of that price's best policy.
  const auto risk_at = [&](double price) {
    return (exact_priced_cost(referee, price * 1.0001) - exact_priced_cost(referee, price)) /
           (price * 0.0001);
  };
  double low = -12;
  double high = 12;
  while (high - low > 1e-2) {
    const double middle = (low + high) / 2;
    (risk_at(std::exp(middle)) > referee.mission().planner.risk_bound ? low : high) = middle;
  }
  const double price = std::exp(high);
  return price * risk_at(price) - exact_priced_cost(referee, price);
}

UnixTime exact_earliest_finish(const Referee& referee) {
  std::map<StateKey, UnixTime> known;
  return earliest_finish_from(referee, referee.start(), known);
}

}  // namespace sunward::test
