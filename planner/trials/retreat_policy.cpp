#include "planner/trials/retreat_policy.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "planner/core/parallel.h"
#include "planner/trials/flight.h"

namespace sunward {
namespace {

// A figure is close if it is at most this factor times the truth, plus this much.
constexpr double kCloseFactor = 1.5;
constexpr double kCloseExcess = 0.002;

// No user can choose it, so a user's own trials are independent of these.
constexpr std::uint64_t kSeedOfRetreats = std::uint64_t(1) << 60;

// By Chernoff's bound, the true risk lies beyond the result, on the side of `end`, with at most
// this chance.
double risk_limit(double lost, double trials, double end, double chance) {
  const auto term = [](double seen, double expected) {
    return seen > 0 ? seen * std::log(seen / expected) : 0;
  };
  double plausible = lost / trials;
  for (int halving = 0; halving < 50; ++halving) {
    const double risk = (plausible + end) / 2;
    const double surprise = term(lost, risk * trials) + term(trials - lost, (1 - risk) * trials);
    (surprise < -std::log(chance) ? plausible : end) = risk;
  }
  return end;
}

class RetreatPolicy : public Policy {
 public:
  using Policy::Policy;
  std::unique_ptr<Pilot> new_pilot(const JobControl& /*control*/) const final {
    return std::make_unique<RetreatPilot>(table());
  }
};

}  // namespace

std::unique_ptr<Policy> retreat_policy(const PolicyInputs& inputs, const JobControl& control) {
  // V rounds the start's own charge and time, which at the edge of survival can make it 1. A
  // retreat worked out as a plan needs V only after faults.
  const Traverse unharmed = play(*inputs.table, inputs.itinerary, inputs.start, {});
  const double by_table = inputs.table->risk(inputs.start);
  auto policy = std::make_unique<RetreatPolicy>(inputs);
  policy->forecast = {
      PolicyKind::recovery, by_table <= inputs.mission.planner.risk_bound,
      close_retreat_risk(inputs, unharmed.is_survived() ? unharmed.risk() : by_table, control)};
  return policy;
}

double close_retreat_risk(const PolicyInputs& inputs, double proven, const JobControl& control) {
  constexpr std::int64_t kFirstTrials = 128;
  constexpr std::int64_t kMostTrials = 65'536;  // So there are at most ten looks.
  if (proven <= kCloseExcess) return proven;
  const Traverse unharmed = play(*inputs.table, inputs.itinerary, inputs.start, {});
  double p_unharmed = unharmed.is_survived() ? 1 : 0;
  for (const TraverseStep& step : unharmed.steps) p_unharmed *= step.p_nominal;
  const JobControl quiet = control.quiet();
  const RetreatPolicy policy(inputs);
  const Truth truth = planned_truth(inputs);

  std::atomic<std::int64_t> lost = 0;
  double risk = proven;
  for (std::int64_t done = 0, trials = kFirstTrials; trials <= kMostTrials; trials *= 2) {
    control.report("Flying retreats", double(done) / kMostTrials);
    parallel_for(std::exchange(done, trials), trials, [&](std::int64_t number) {
      control.throw_if_cancelled();
      const FaultClock faults(kSeedOfRetreats, number);
      if (faults.spares(p_unharmed)) return;
      if (fly(policy, truth, faults, quiet, nullptr).loss != LossCause::none) ++lost;
    });
    const double close =
        kCloseFactor * risk_limit(double(lost), double(trials), 0, 1e-3) + kCloseExcess;
    if (proven <= close) return proven;
    const double most = risk_limit(double(lost), double(trials), 1, 1e-7);
    risk = std::min(proven, most);
    // Unless the flights rule it out, what is proven may yet turn out close, and is to be
    // preferred.
    if (most <= close && proven > kCloseFactor * most + kCloseExcess) break;
  }
  return risk;
}

}  // namespace sunward
