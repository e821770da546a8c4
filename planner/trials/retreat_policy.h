#pragma once

#include <memory>
#include <utility>

#include "planner/table/retreat.h"
#include "planner/trials/policy.h"

namespace sunward {

class RetreatPilot : public Pilot {
 public:
  explicit RetreatPilot(const RecoveryTable& table) : table_(table), retreat_(table) {}

  Decision decide(const RoverState& state) override {
    return {retreat_.next(state), Phase::retreat};
  }
  // The stated risk counts V for the first fault, which is that of a retreat begun afresh.
  UnixTime release(const Halted& halted) override {
    if (!std::exchange(has_halted_, true)) retreat_ = Retreat(table_);
    return retreat_.release(halted);
  }

 private:
  const RecoveryTable& table_;
  Retreat retreat_;
  bool has_halted_ = false;
};

/// The rover only seeks safety. Its predicted risk is close to the true one.
std::unique_ptr<Policy> retreat_policy(const PolicyInputs& inputs, const JobControl& control);

/// An upper bound on the risk of a retreat from the inputs' start that is close to the truth. That
/// is `proven`, if flights show it to be close; otherwise it is a limit from the flights.
double close_retreat_risk(const PolicyInputs& inputs, double proven, const JobControl& control);

}  // namespace sunward
