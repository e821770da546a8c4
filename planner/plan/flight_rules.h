#pragma once

#include <vector>

#include "planner/model/rover_state.h"

// What an operator needs to fly a plan without Sunward: its route, and a go or no-go at each gate.
namespace sunward {

/// It holds from the end of the rule before it.
struct GoRule {
  enum class Otherwise { hold, skip, leave };

  UnixTime until = 0;
  double least_wh = 0;  ///< With this much the rover goes. Infinity if it never does.
  Otherwise otherwise = Otherwise::hold;
  int way = 0;  ///< By which it leaves.
  bool operator==(const GoRule&) const = default;
};

struct WayOut {
  int haven = 0;
  std::vector<CellIndex> cells;  ///< From the gate.
  /// At this one of the cells, the rover holds until it has so much charge.
  int charges_at = 0;
  double charges_to_wh = 0;
  bool operator==(const WayOut&) const = default;
};

struct Gate {
  enum class Before { science, shadow, drive };

  int position = 0;      ///< In the route's cells.
  int stops_passed = 0;  ///< Of the route's stops, done or skipped.
  Before before = Before::drive;
  UnixTime planned_time = 0;
  std::vector<GoRule> rules;  ///< The last holds for ever.
  std::vector<WayOut> ways;
  bool operator==(const Gate&) const = default;
};

/// Between gates the rover drives on, whatever has happened, as soon as it has the link.
struct FlightRules {
  struct Stop {
    int position = 0;
    int waypoint = 0;  ///< The index in the mission's `waypoints`.
    bool operator==(const Stop&) const = default;
  };

  std::vector<CellIndex> route;
  std::vector<Stop> stops;
  std::vector<Gate> gates;  ///< In the order in which the rover comes to them.
  /// Of an operator who has nothing else. What is already done counts.
  double risk = 1;
  double expected_value = 0;
  bool operator==(const FlightRules&) const = default;
};

}  // namespace sunward
