#pragma once

#include <compare>
#include <functional>
#include <memory>

#include "planner/policy/playbook.h"

namespace sunward {

/// How far a rover has come. It never goes back in this order.
struct LinePlace {
  int way = 0;  ///< 0 for the line itself; else one of the ways that leave it.
  int position = 0;
  int stop = 0;
  auto operator<=>(const LinePlace&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// `ActionKind::fault` stands for a retreat, and `lost` for no hope.
struct LineMove {
  Action action;
  LinePlace place;  ///< From which it is made, which may lie past a stop that is skipped.

  LinePlace next_place() const {
    return {place.way, place.position + int(action.kind == ActionKind::drive),
            place.stop + int(action.kind == ActionKind::science)};
  }
};

struct LineArrival {
  LinePlace place;
  RoverState state;
  double chance = 0;
};

/// The book of a rover that does what `advise` says, with one root for each arrival. It has about
/// `tuning::kPlaysOfALine` plays for a line of so many drives. Rovers that are nearly alike and
/// within `step_s` share a play, as in any playbook, so its figures are sound.
std::shared_ptr<const Playbook> line_book(const std::shared_ptr<const RecoveryTable>& table,
                                          const Itinerary& itinerary,
                                          const std::vector<LineArrival>& roots,
                                          const std::function<LineMove(const LineArrival&)>& advise,
                                          double step_s, int drives, double risk_bound,
                                          const JobControl& control);

}  // namespace sunward
