#include "planner/advice/why_not.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "planner/advice/binding_cause.h"
#include "planner/advice/levers.h"
#include "planner/mission/mission_file.h"
#include "planner/pipeline.h"
#include "planner/solve/recovery_table.h"
#include "planner/trade/variants.h"

namespace sunward {
namespace {

// The dropped waypoint and this many before it are each tried as the obstacle.
constexpr int kEarlierSkips = 7;

struct TriedChange {
  int progress = -1;
  Remedy remedy;
};

// The change goes through its settings, exactly as it will when the user applies it.
TriedChange try_change(Pipeline& pipeline, const Mission& mission, const Change& change,
                       const JobControl& control) {
  try {
    const Mission changed = with_settings(mission, change.settings);
    const Plan plan = pipeline.plan(changed, PlanMethod::risk_bounded, control);
    return {progress_of(plan, changed), {change, figures_of(plan)}};
  } catch (const InputError&) {
    return {};  // It breaks a rule, or outlasts the light maps.
  } catch (const LimitError&) {
    return {};
  }
}

/// Finds the least notches of one lever that help, with as few plans as it can.
class LeverSearch {
 public:
  LeverSearch(const Pipeline& pipeline, const Mission& mission, const Lever& lever,
              const JobControl& control)
      : pipeline_(pipeline), mission_(mission), lever_(lever), control_(control) {}

  /// The least change that gains a waypoint, and the least that gains the most.
  std::vector<Remedy> remedies(int progress) {
    const int best = best_notch();
    const int most = at(best).progress;
    if (most <= progress) return {};
    // A rover that merely survives is worth mentioning only if that is all there is.
    const TriedChange& first = at(least_notch(std::min(std::max(progress + 1, 1), most)));
    if (first.progress >= most) return {first.remedy};
    return {at(least_notch(most)).remedy, first.remedy};
  }

 private:
  const TriedChange& at(int index) {
    if (!tried_.contains(index)) {
      tried_[index] = try_change(pipeline_, mission_, lever_.notches[index], control_);
    }
    return tried_[index];
  }

  int best_notch() {
    const int last = int(lever_.notches.size()) - 1;
    if (!lever_.can_overshoot) return last;
    int best = 0;
    for (int index = 0; index < last && at(best).remedy.plan.status != PlanStatus::complete;) {
      index = std::min(last, 2 * index + 2);
      if (at(index).progress > at(best).progress) best = index;
    }
    return best;
  }

  // Bisects below the least notch that is known to reach the goal.
  int least_notch(int goal) {
    int fails = -1;
    auto known = tried_.begin();
    for (; known->second.progress < goal; ++known) fails = known->first;
    int works = known->first;
    while (works - fails > 1) {
      const int middle = (fails + works + 1) / 2;
      (at(middle).progress >= goal ? works : fails) = middle;
    }
    return works;
  }

  Pipeline pipeline_;
  const Mission& mission_;
  const Lever& lever_;
  const JobControl& control_;
  std::map<int, TriedChange> tried_;
};

}  // namespace

const char* name_of(Cause cause) {
  static constexpr std::array kNames{"none",   "no_haven", "no_route", "time_window",
                                     "energy", "deadline", "risk",     "idle_power"};
  return kNames.at(std::size_t(cause));
}

std::optional<Remedy> best_skip(const Pipeline& pipeline, const Mission& mission, int dropped,
                                const JobControl& control) {
  Pipeline own(pipeline);
  std::optional<Remedy> best;
  const int most = int(mission.waypoints.size()) - 1;
  int progress = dropped;
  for (int index = dropped; index >= std::max(0, dropped - kEarlierSkips) && progress < most;
       --index) {
    TriedChange tried = try_change(
        own, mission, {Change::Kind::skip, 0, {fmt::format("waypoints[{}]=null", index)}, index},
        control);
    if (tried.progress <= progress) continue;
    progress = tried.progress;
    best = std::move(tried.remedy);
  }
  return best;
}

Advice explain(const Pipeline& pipeline, const Mission& mission, const JobControl& control,
               const std::function<void(const Advice&)>& on_partial, Effort effort) {
  constexpr const char* kStage = "Trying changes";
  const JobControl quiet = control.quiet();
  Pipeline own(pipeline);
  const Plan plan = own.plan(mission, PlanMethod::risk_bounded, control);
  if (plan.status == PlanStatus::complete) return {};

  control.report(kStage, 0);
  Advice advice = binding_cause(own, mission, plan, quiet);
  if (on_partial) on_partial(advice);
  if (advice.cause == Cause::no_haven) return advice;

  const auto add = [&](const std::vector<Remedy>& remedies) {
    if (remedies.empty()) return;
    advice.remedies.insert(advice.remedies.end(), remedies.begin(), remedies.end());
    std::ranges::stable_sort(advice.remedies, std::greater(),
                             [](const Remedy& remedy) { return remedy.plan.waypoints_visited; });
    if (on_partial) on_partial(advice);
  };
  if (advice.waypoint) {
    if (const auto skip = best_skip(own, mission, *advice.waypoint, quiet)) add({*skip});
  }
  const std::vector<Lever> levers =
      levers_for(advice, mission, own.recovery(mission, quiet)->world());
  for (std::size_t i = 0; i < levers.size(); ++i) {
    control.report(kStage, double(i + 1) / double(levers.size() + 1));
    const std::vector<Remedy> found =
        LeverSearch(own, mission, levers[i], quiet).remedies(progress_of(plan, mission));
    advice.has_untried_values =
        effort == Effort::until_one_helps && !found.empty() && i + 1 < levers.size();
    add(found);
    if (advice.has_untried_values) break;
  }
  return advice;
}

}  // namespace sunward
