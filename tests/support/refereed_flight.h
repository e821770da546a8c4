#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "planner/trials/policy.h"
#include "tests/support/referee.h"

namespace sunward::test {

struct RefereedFlights {
  int lost = 0;
  std::vector<double> waypoint_shares;
  std::string objection;  ///< The last action that the referee's rules forbid.
};

/// Flies the policy itself in the referee's world, which draws the faults and keeps the battery.
/// The engine gives only the decisions and the times that the rover keeps to.
RefereedFlights fly_refereed(const Policy& policy, const Referee& referee, int count);

}  // namespace sunward::test
