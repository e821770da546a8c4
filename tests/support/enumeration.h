#pragma once

#include <vector>

#include "tests/support/random_mission.h"
#include "tests/support/referee.h"

// Exact answers for tiny missions, by trying every action in every state that can occur.
namespace sunward::test {

/// A corridor whose times and energies all fall on the table's grid. With a seed that is
/// a multiple of 3, the rover can sleep.
ToyMission on_grid_mission(std::uint64_t seed, int waypoints);

/// Its waypoints get values, and some become optional or areas.
ToyMission with_choices(ToyMission toy, std::uint64_t seed);

double exact_recovery_risk(const Referee& referee, const RoverState& state);

/// The least of λ × risk − value over all policies.
double exact_priced_cost(const Referee& referee, double loss_price);

/// The most value of any policy, random ones included, whose risk is within the mission's bound.
double exact_best_value(const Referee& referee);

/// The value of the boldest policy within the bound that is the best at some price.
double exact_value_without_coin(const Referee& referee);

/// The earliest end of all the science that a safe stop can follow without faults; or infinity.
UnixTime exact_earliest_finish(const Referee& referee);

}  // namespace sunward::test
