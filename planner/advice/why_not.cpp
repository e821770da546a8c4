#include "planner/advice/why_not.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "planner/advice/binding_cause.h"
#include "planner/advice/levers.h"
#include "planner/mission/mission_file.h"
#include "planner/mission/success.h"
#include "planner/pipeline.h"
#include "planner/trade/variants.h"
#include "planner/trials/terrain_check.h"

namespace sunward {
namespace {

// The dropped waypoint and this many before it are each tried as the obstacle.
constexpr int kEarlierSkips = 7;

struct TriedChange {
  int progress = -1;
  Remedy remedy;
};

/// Tries changes to a mission. A full plan and a check on unseen terrains for every try would take
/// too long. So a search tries them quickly, with the caution that the mission's own plan needed,
/// and confirms its finds.
class ChangeTrier {
 public:
  ChangeTrier(const Pipeline& pipeline, const Mission& mission, const Plan& plan,
              const JobControl& control)
      : pipeline_(pipeline),
        mission_(mission),
        cautious_(for_trying(as_checked(mission, plan.terrain_check))),
        control_(control) {}

  TriedChange tried(const Change& change) {
    return attempt(cautious_, change, [&](const Mission& changed) {
      return pipeline_.unchecked_plan(changed, control_);
    });
  }

  /// With the plan that the user will get.
  TriedChange confirmed(const TriedChange& found) {
    if (cautious_ == mission_ && !mission_.site.height_error) return found;
    return attempt(mission_, found.remedy.change, [&](const Mission& changed) {
      return pipeline_.plan(changed, PlanMethod::optimal, control_);
    });
  }

 private:
  // The change goes through its settings, exactly as it will when the user applies it.
  static TriedChange attempt(const Mission& mission, const Change& change,
                             const std::function<Plan(const Mission&)>& plan_of) {
    try {
      const Mission changed = with_settings(mission, change.settings);
      const Plan plan = plan_of(changed);
      return {progress_of(plan, changed), {change, figures_of(plan)}};
    } catch (const InputError&) {
      return {};  // It breaks a rule, or outlasts the light maps.
    } catch (const LimitError&) {
      return {};
    }
  }

  Pipeline pipeline_;
  const Mission& mission_;
  Mission cautious_;
  const JobControl& control_;
};

/// Finds the least notches of one lever that help, with as few plans as it can.
class LeverSearch {
 public:
  LeverSearch(const ChangeTrier& trier, const Lever& lever) : trier_(trier), lever_(lever) {}

  /// The least change that gains a waypoint, and the least that gains the most.
  std::vector<Remedy> remedies(int progress) {
    const int best = best_notch();
    const int most = at(best).progress;
    if (most <= progress) return {};
    // A rover that merely survives is worth mentioning only if that is all there is.
    const int first = least_notch(std::min(std::max(progress + 1, 1), most));
    std::vector<Remedy> remedies;
    // The last is for when a lesser change does not hold up in its check.
    for (const int notch : std::set{first, least_notch(most), best}) {
      if (progress >= most) break;
      const TriedChange confirmed = trier_.confirmed(at(notch));
      if (confirmed.progress <= progress) continue;
      progress = confirmed.progress;
      remedies.insert(remedies.begin(), confirmed.remedy);
    }
    return remedies;
  }

 private:
  const TriedChange& at(int index) {
    if (!tried_.contains(index)) tried_[index] = trier_.tried(lever_.notches[index]);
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

  ChangeTrier trier_;
  const Lever& lever_;
  std::map<int, TriedChange> tried_;
};

}  // namespace

const char* name_of(Cause cause) {
  static constexpr std::array kNames{"none",     "no_haven", "no_route",   "time_window", "energy",
                                     "deadline", "risk",     "idle_power", "height_error"};
  return kNames.at(std::size_t(cause));
}

std::optional<Remedy> best_skip(const Pipeline& pipeline, const Mission& mission, const Plan& plan,
                                const JobControl& control) {
  ChangeTrier trier(pipeline, mission, plan, control);
  const int dropped = plan.first_undone();
  std::optional<Remedy> best;
  const int most = int(mission.waypoints.size()) - 1;
  int progress = dropped;
  for (int index = dropped; index >= std::max(0, dropped - kEarlierSkips) && progress < most;
       --index) {
    Mission without = mission;
    without.waypoints.erase(without.waypoints.begin() + index);
    follow_waypoints(mission, without);
    if (has_error(validate(without))) continue;  // A criterion of success needs it.
    TriedChange tried =
        trier.tried({Change::Kind::skip, 0, {fmt::format("waypoints[{}]=null", index)}, index});
    if (tried.progress > progress) tried = trier.confirmed(tried);
    if (tried.progress <= progress) continue;
    progress = tried.progress;
    best = std::move(tried.remedy);
  }
  return best;
}

Advice explain(const Pipeline& pipeline, const Mission& mission, const JobControl& control,
               const std::function<void(const Advice&)>& on_partial, Extent extent) {
  constexpr const char* kStage = "Trying changes";
  const JobControl quiet = control.quiet();
  Pipeline own(pipeline);
  const Plan plan = own.plan(mission, PlanMethod::optimal, control);
  if (plan.status == PlanStatus::complete) return {};

  control.report(kStage, 0);
  const Mission cautious = as_checked(mission, plan.terrain_check);
  Advice advice = plan.obstacle == Obstacle::failed_check
                      ? Advice{.cause = Cause::height_error}
                      : binding_cause(own, cautious, plan, quiet);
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
    if (const auto skip = best_skip(own, mission, plan, quiet)) add({*skip});
  }
  const std::vector<Lever> levers = levers_for(advice, mission, *own.world(cautious, quiet));
  const ChangeTrier trier(own, mission, plan, quiet);
  for (std::size_t i = 0; i < levers.size(); ++i) {
    control.report(kStage, double(i + 1) / double(levers.size() + 1));
    const std::vector<Remedy> found =
        LeverSearch(trier, levers[i]).remedies(progress_of(plan, mission));
    advice.has_untried_values =
        extent == Extent::until_one_helps && !found.empty() && i + 1 < levers.size();
    add(found);
    if (advice.has_untried_values) break;
  }
  return advice;
}

}  // namespace sunward
