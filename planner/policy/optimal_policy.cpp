#include "planner/policy/optimal_policy.h"

#include <algorithm>
#include <utility>

#include "planner/core/tuning.h"
#include "planner/plan/description.h"
#include "planner/plan/line_following.h"
#include "planner/plan/obstacles.h"
#include "planner/policy/optimal_pilot.h"
#include "planner/policy/solver.h"
#include "planner/policy/steering.h"
#include "planner/trials/retreat_policy.h"

namespace sunward {
namespace {

Plan plan_of(const Solution& solution, const Itinerary& itinerary, const JobControl& control) {
  const RecoveryTable& table = *solution.table;
  const PlanProblem& problem = solution.reach->problem();
  Plan plan = solution.strategy ? plan_of(*solution.strategy, itinerary, control)
                                : described(table, itinerary, problem.start, {}, 1, control);
  plan.settings = solution.resolution;
  plan.recovery_risk = std::min(plan.recovery_risk, solution.retreat_risk);
  if (!solution.strategy) {
    plan.risk = plan.peak_risk = plan.recovery_risk;
    const bool can_retreat = plan.recovery_risk <= problem.settings.risk_bound;
    plan.obstacle = can_retreat && !problem.locked.empty()
                        ? Obstacle::risky_lock
                        : why_infeasible(table, problem.start, problem.settings.risk_bound);
    return plan;
  }
  plan.expectation->value_upper_bound = 0;
  for (int waypoint = 0; waypoint < std::ssize(itinerary); ++waypoint) {
    plan.expectation->value_upper_bound +=
        solution.reach->most_chance(waypoint) * itinerary[waypoint].value;
  }
  if (plan.status == PlanStatus::complete) return plan;
  plan.obstacle = plain_obstacle(table, itinerary, problem.start, plan.first_undone());
  if (plan.obstacle == Obstacle::none) {
    plan.obstacle = plan.skipped.empty() ? Obstacle::exhausted : Obstacle::outweighed;
  }
  return plan;
}

// A small part of the reward, and no part of the aim, so a few flights tell it well enough.
double mean_action_cost(const Policy& policy, const JobControl& control) {
  const TrialSummary flown =
      run_trials(policy, {.count = 64, .seed = 0, .terrains = Terrains::none}, control.quiet());
  return flown.mean_waypoints - flown.mean_reward;
}

}  // namespace

Plan plan_of(const Strategy& strategy, const Itinerary& itinerary, const JobControl& control) {
  const RecoveryTable& table = *strategy.table();
  const Traverse& traverse = strategy.traverse();
  // The bound is on the whole mission and not on each step, so least energies ignore faults.
  Plan plan = described(table, itinerary, traverse.steps.front().state, traverse, 1, control,
                        strategy.risk_curve());
  Expectation& expectation =
      plan.expectation.emplace(Expectation{.waypoint_chances = strategy.waypoint_chances(),
                                           .mission_risk = strategy.expectation().risk,
                                           .weakest_hour = strategy.weakest_hour()});
  for (std::size_t waypoint = 0; waypoint < itinerary.size(); ++waypoint) {
    if (itinerary[waypoint].is_via) continue;
    expectation.expected_waypoints += expectation.waypoint_chances[waypoint];
    expectation.expected_value +=
        expectation.waypoint_chances[waypoint] * itinerary[waypoint].value;
    expectation.value_upper_bound += itinerary[waypoint].value;
  }
  return plan;
}

std::shared_ptr<const Policy> hopeless_policy(const PolicyInputs& inputs, PolicyKind kind,
                                              const JobControl& control) {
  std::shared_ptr<Policy> retreat = retreat_policy(inputs, control);
  retreat->forecast.kind = kind;
  retreat->forecast.is_feasible = false;
  return retreat;
}

Recommendation recommend(const Mission& mission, const std::shared_ptr<const World>& world,
                         const Itinerary& itinerary, const RoverState& start,
                         const RunOptions& options, const RoughPlans& on_rough,
                         const JobControl& control) {
  PlanProblem problem{world, with_some_value(itinerary), start, mission.planner, options};
  problem.avoided = avoided_ground(mission, world->site());
  Following locked;
  if (!mission.locked.empty()) {
    locked =
        follow(*world, itinerary, start,
               line_through(mission.locked, "locked", mission, world->site(), itinerary, start));
  }
  // A lock that cannot be kept needs only the table of a first pass, for the retreat.
  problem.settings.is_sketch |= !locked.is_possible();
  if (locked.is_possible()) problem.locked = locked.actions;
  const auto planned = [&](const Solution& solution) {
    Plan plan = plan_of(solution, itinerary, control);
    plan.breaches = locked.breaches;
    return plan;
  };
  std::function<void(const Solution&)> show;
  if (on_rough && locked.is_possible())
    show = [&](const Solution& rough) { on_rough(planned(rough)); };
  Solution solution = solve(std::move(problem), show, control);
  if (!locked.is_possible()) solution.strategy.reset();
  const PolicyInputs inputs{mission, solution.table, itinerary, start, options};
  Plan plan = planned(solution);
  if (!locked.is_possible()) plan.obstacle = Obstacle::broken_lock;
  if (!solution.strategy)
    return {hopeless_policy(inputs, PolicyKind::optimal, control), std::move(plan)};

  const auto policy = strategy_policy(inputs, solution.strategy, solution.rules);
  const Expectation expectation = *renumbered(plan, itinerary, mission).expectation;
  policy->forecast.predicted_risk = expectation.mission_risk;
  policy->forecast.expected_reward =
      expectation.expected_waypoints - mean_action_cost(*policy, control);
  policy->forecast.optimality_gap =
      std::max(0.0, expectation.value_upper_bound - expectation.expected_value);
  return {policy, std::move(plan), solution.strategy};
}

}  // namespace sunward
