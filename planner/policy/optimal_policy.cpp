#include "planner/policy/optimal_policy.h"

#include <algorithm>
#include <utility>

#include "planner/core/tuning.h"
#include "planner/plan/description.h"
#include "planner/plan/obstacles.h"
#include "planner/policy/contingencies.h"
#include "planner/policy/optimal_pilot.h"
#include "planner/trials/retreat_policy.h"

namespace sunward {
namespace {

class OptimalPolicy : public Policy {
 public:
  OptimalPolicy(const PolicyInputs& inputs, Solution solution)
      : Policy(inputs), solution_(std::move(solution)) {}

  std::unique_ptr<Pilot> new_pilot(const JobControl& /*control*/) const final {
    return pilot_for(solution_);
  }

 private:
  Solution solution_;
};

// A waypoint of no value is still done where that costs next to nothing.
Itinerary with_some_value(Itinerary itinerary) {
  double all = 0;
  for (const Science& science : itinerary) all += science.value;
  for (Science& science : itinerary) {
    if (science.value == 0)
      science.value = all > 0 ? tuning::kValueOfWorthless * all / double(itinerary.size()) : 1;
  }
  return itinerary;
}

Expectation expectation_of(const Solution& solution, const Itinerary& itinerary) {
  const RoverState& start = solution.reach->problem().start;
  Expectation expectation{.waypoint_chances = solution.strategy->waypoint_chances(),
                          .mission_risk = solution.strategy->expectation().risk};
  for (int waypoint = 0; waypoint < std::ssize(itinerary); ++waypoint) {
    const bool is_past = waypoint < start.waypoints_done;
    if (is_past) expectation.waypoint_chances[waypoint] = 1;
    const double chance = expectation.waypoint_chances[waypoint];
    expectation.expected_waypoints += chance;
    expectation.expected_value += chance * itinerary[waypoint].value;
    expectation.value_upper_bound +=
        (is_past ? 1 : solution.reach->most_chance(waypoint)) * itinerary[waypoint].value;
  }
  return expectation;
}

Plan plan_of(const Solution& solution, const Itinerary& itinerary, const JobControl& control) {
  const RecoveryTable& table = *solution.table;
  const PlanProblem& problem = solution.reach->problem();
  const Strategy* const strategy = solution.strategy.get();
  // The bound is on the whole mission and not on each step, so least energies ignore faults.
  Plan plan = strategy ? described(table, itinerary, problem.start, strategy->traverse(), 1,
                                   control, strategy->risk_curve(table.world()))
                       : described(table, itinerary, problem.start, {}, 1, control);
  plan.settings = solution.resolution;
  plan.recovery_risk = std::min(plan.recovery_risk, solution.retreat_risk);
  if (!strategy) {
    plan.risk = plan.peak_risk = plan.recovery_risk;
    plan.obstacle = why_infeasible(table, problem.start, problem.settings.risk_bound);
    return plan;
  }
  plan.expectation = expectation_of(solution, itinerary);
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

Recommendation recommend(const Mission& mission, const std::shared_ptr<const World>& world,
                         const Itinerary& itinerary, const RoverState& start,
                         const RunOptions& options, const RoughPlans& on_rough,
                         const JobControl& control) {
  std::function<void(const Solution&)> show;
  if (on_rough) show = [&](const Solution& rough) { on_rough(plan_of(rough, itinerary, control)); };
  const Solution solution =
      solve({world, with_some_value(itinerary), start, mission.planner, options}, show, control);
  const PolicyInputs inputs{mission, solution.table, itinerary, start, options};
  Plan plan = plan_of(solution, itinerary, control);
  if (!solution.strategy) {
    std::shared_ptr<Policy> retreat = retreat_policy(inputs, control);
    retreat->forecast.kind = PolicyKind::optimal;
    retreat->forecast.is_feasible = false;
    return {std::move(retreat), std::move(plan)};
  }

  const auto policy = std::make_shared<OptimalPolicy>(inputs, solution);
  Expectation& expectation = *plan.expectation;
  policy->forecast.predicted_risk = expectation.mission_risk;
  policy->forecast.expected_reward =
      expectation.expected_waypoints - mean_action_cost(*policy, control);
  policy->forecast.optimality_gap =
      std::max(0.0, expectation.value_upper_bound - expectation.expected_value);
  expectation.contingencies = likeliest_contingencies(*policy, *solution.strategy, control);
  return {policy, std::move(plan), solution.strategy->traverse()};
}

}  // namespace sunward
