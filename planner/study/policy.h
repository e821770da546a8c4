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
  /// `after_fault`: a fault struck the last action. The state is never a lost one.
  virtual Decision decide(const RoverState& state, bool after_fault) = 0;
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

 private:
  PolicyInputs inputs_;
};

/// The method of the plan that a policy sets out on; nothing if it follows none.
std::optional<PlanMethod> method_followed_by(PolicyKind kind);

/// `first` is that plan, made with the table of `inputs`.
std::shared_ptr<const Policy> make_policy(PolicyKind kind, const PolicyInputs& inputs,
                                          const Traverse& first, const JobControl& control);

}  // namespace sunward
