#pragma once

#include <functional>
#include <string>
#include <vector>

#include "planner/trials/trials.h"

namespace sunward {

struct Mission;

/// An assumption of the plan that may be wrong.
enum class Assumption { start_time, start_charge, power_draw, speed, fault_rate, terrain, all };

/// The names that the JSON results use.
const char* name_of(Assumption assumption);

/// How wrong each assumption is made, unless the user says otherwise: two hours late, a tenth less
/// of the start's charge above the reserve, a tenth more power, a tenth slower, half as many faults
/// again; and, where light is computed, heights wrong by a further 0.4 m, or the mission's RMS.
Stress usual_stress(const Mission& mission);

/// The trials under one wrong assumption.
struct StressCase {
  Assumption assumption = Assumption::all;
  TrialSummary summary;
  /// Over the same trials without stress, with its 95 % interval.
  double added_risk = 0;
  Interval added_risk_interval;
};

struct StressResult {
  Stress sizes;
  TrialSummary baseline;
  std::vector<StressCase> ranking;  ///< One assumption each; the most added risk first.
  std::optional<StressCase> together;

  /// The ranking, then all together.
  std::vector<StressCase> cases() const;
};

/// Flies the policy, which knows nothing of it, with each part of `options.stress` alone, and then
/// with all together. Every case meets the same faults. The summaries keep no outcomes.
/// `on_partial` gets the result so far after each case, on the calling thread.
StressResult run_stress_test(const Policy& policy, const TrialOptions& options,
                             const JobControl& control,
                             const std::function<void(const StressResult&)>& on_partial = {});

}  // namespace sunward
