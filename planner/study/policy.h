#pragma once

#include <memory>

#include "planner/solve/planning.h"
#include "planner/study/trials.h"

namespace sunward {

struct Decision {
  Action action;
  Phase phase = Phase::retreat;
  bool is_new_plan = false;
};

/// A policy in one trial.
class Pilot {
 public:
  virtual ~Pilot() = default;
  /// `halt` is that of the fault which struck the last action, if one did. The state is never a
  /// lost one.
  virtual Decision decide(const RoverState& state, std::optional<int> halt) = 0;
};

/// What the optimal policy does while nothing breaks, and what to expect of it.
struct Recommendation {
  Traverse traverse;
  Prospect prospect;
  Resolution resolution;
};

struct PolicyInputs {
  Mission mission;
  std::shared_ptr<const RecoveryTable> table;
  Itinerary itinerary;
  PlanRequest request;
  RunOptions options;
  double time_so_far_s = 0;  ///< What its table and first plan took, if they were made for it.
};

/// A rule for what the rover does in every state. Many threads may fly it at once.
class Policy {
 public:
  explicit Policy(PolicyInputs inputs) : inputs_(std::move(inputs)) {}
  virtual ~Policy() = default;

  /// The pilot must not outlive the policy or the control.
  virtual std::unique_ptr<Pilot> new_pilot(const JobControl& control) const = 0;

  const PolicyInputs& inputs() const { return inputs_; }
  const RecoveryTable& table() const { return *inputs_.table; }

  PolicyForecast forecast;
  std::optional<Recommendation> recommendation;  ///< Of a feasible optimal policy.

 private:
  PolicyInputs inputs_;
};

/// The method of the plan that a policy sets out on or must beat; nothing if there is none.
std::optional<PlanMethod> method_followed_by(PolicyKind kind);
/// The policy whose risk a plan of this method states.
PolicyKind policy_of(PlanMethod method);

/// `first` is that plan, made with the table of `inputs`.
std::shared_ptr<const Policy> make_policy(PolicyKind kind, const PolicyInputs& inputs,
                                          const Traverse& first, const JobControl& control);

/// The optimal policy's plan. `guide` ignores faults, for the bound is on the whole mission and not
/// on each step. Without a recommendation there is only `bounded`, the risk-bounded plan.
Plan recommended_plan(const SearchGuide& guide, const PlanRequest& request,
                      const std::optional<Recommendation>& found, const Plan& bounded,
                      const JobControl& control);

}  // namespace sunward
