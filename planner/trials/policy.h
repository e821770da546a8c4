#pragma once

#include <memory>

#include "planner/model/halted.h"
#include "planner/plan/traverse.h"
#include "planner/trials/trials.h"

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
  /// The state is never a lost one.
  virtual Decision decide(const RoverState& state) = 0;
  /// Learns that a fault has struck its last action, and says until when the rover stays halted.
  virtual UnixTime release(const Halted& halted) = 0;
};

struct PolicyInputs {
  Mission mission;
  std::shared_ptr<const RecoveryTable> table;
  Itinerary itinerary;
  RoverState start;
  RunOptions options;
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

/// The method of the plan that a policy sets out on; nothing if there is none.
std::optional<PlanMethod> method_followed_by(PolicyKind kind);

/// The same rule with another forecast, for a mission that differs in no more than its words.
std::shared_ptr<const Policy> restated(std::shared_ptr<const Policy> policy, Mission mission,
                                       const PolicyForecast& forecast);

}  // namespace sunward
