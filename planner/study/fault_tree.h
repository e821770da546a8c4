#pragma once

#include "planner/solve/reward_table.h"
#include "planner/study/flight.h"

namespace sunward {

/// The risk and reward of a rule, with how far sampling may have moved them.
struct TreeEstimate {
  double risk = 0;
  double risk_error = 0;  ///< Three standard errors, or more.
  double reward = 0;
  double reward_error = 0;
};

/// Follows a rule down every branch of faults that is likelier than 1 / `effort`, exactly, and down
/// a fair sample of the others. That is cheaper than `effort` trials, and less noisy.
TreeEstimate estimate_over_faults(const RewardTable& rule,
                                  const Truth& truth, double effort, std::uint64_t stream,
                                  const JobControl& control);

}  // namespace sunward
