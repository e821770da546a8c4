#pragma once

#include <memory>

#include "planner/policy/strategy.h"
#include "planner/trials/policy.h"

namespace sunward {

/// The policy with the most expected science within the bound, and the recommended plan: what it
/// does while nothing breaks. If none keeps the bound, it retreats and the plan has no steps.
struct Recommendation {
  std::shared_ptr<const Policy> policy;
  Plan plan;
  std::shared_ptr<const Strategy> strategy;  ///< Null if the plan has no steps.
};

/// A strategy's branch without faults, with what to expect of it. It says nothing of obstacles.
Plan plan_of(const Strategy& strategy, const Itinerary& itinerary, const JobControl& control);

/// The policy of a plan without steps.
std::shared_ptr<const Policy> hopeless_policy(const PolicyInputs& inputs, PolicyKind kind,
                                              const JobControl& control);

/// `on_rough` gets earlier plans on the way, each within the bound.
Recommendation recommend(const Mission& mission, const std::shared_ptr<const World>& world,
                         const Itinerary& itinerary, const RoverState& start,
                         const RunOptions& options, const RoughPlans& on_rough,
                         const JobControl& control);

}  // namespace sunward
