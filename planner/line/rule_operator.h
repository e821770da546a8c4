#pragma once

#include "planner/line/line_book.h"
#include "planner/plan/line.h"
#include "planner/trials/policy.h"

namespace sunward {

/// Someone who has the route and the printed rules, and sees the clock, the charge, the light and
/// the link.
class RuleOperator {
 public:
  /// The world and the itinerary must outlive this.
  RuleOperator(const World& world, const Itinerary& itinerary, FlightRules rules);

  LineMove move(LinePlace place, const RoverState& state) const;
  /// Null if there is none.
  const Gate* gate_at(const LinePlace& place) const;
  const FlightRules& rules() const { return rules_; }

 private:
  struct Way {
    Line line;
    int charges_at = 0;
    double charges_to_wh = 0;
  };

  LineMove go(const LinePlace& place, const RoverState& state) const;
  Action hold(const RoverState& state, const GoRule& rule) const;

  const World& world_;
  const Itinerary& itinerary_;
  FlightRules rules_;
  std::vector<Way> ways_;        ///< The route, and then each gate's ways out.
  std::vector<int> first_ways_;  ///< For each gate.
};

/// The policy of that operator.
std::shared_ptr<const Policy> rules_policy(PolicyInputs inputs, const FlightRules& rules);

}  // namespace sunward
