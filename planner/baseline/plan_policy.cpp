#include "planner/baseline/plan_policy.h"

#include <map>
#include <mutex>
#include <optional>
#include <tuple>
#include <utility>

#include "planner/table/retreat.h"

namespace sunward {
namespace {

/// The part of a plan that a pilot follows; the recovery policy takes over at its end.
struct PlanPart {
  std::vector<TraverseStep> steps;
  /// What a plan made after a fault in these steps may risk beyond V.
  double spare_risk = 0;
  int goal = 0;
  bool is_plan = false;  ///< False if there is none, and the rover only retreats.
};

std::shared_ptr<const PlanPart> part_of(const Traverse& traverse, double budget) {
  auto part = std::make_shared<PlanPart>();
  part->is_plan = traverse.is_survived();
  if (part->is_plan) part->goal = traverse.end_of_science().waypoints_done;
  part->steps.assign(traverse.steps.begin(), traverse.steps.begin() + traverse.first_retreat_step);
  // Only a fault before the last science leads to a new plan, so only those share the slack.
  double p_unharmed = 1;
  for (const TraverseStep& step : part->steps) p_unharmed *= step.p_nominal;
  if (p_unharmed < 1) part->spare_risk = std::max(0.0, budget - traverse.risk()) / (1 - p_unharmed);
  return part;
}

class PlanPolicy : public Policy {
 public:
  PlanPolicy(const PolicyInputs& inputs, const PlanRequest& request, const Traverse& first,
             Replanning replanning, const JobControl& control)
      : Policy(inputs),
        request_(request),
        replanning_(replanning),
        first_(part_of(first, inputs.mission.planner.risk_bound)) {
    if (replanning != Replanning::never) {
      guide_.emplace(inputs.table, inputs.itinerary, inputs.mission.planner.risk_bound, control);
    }
  }

  std::unique_ptr<Pilot> new_pilot(const JobControl& control) const override;

  const std::shared_ptr<const PlanPart>& first_part() const { return first_; }
  bool replans() const { return guide_.has_value(); }

  std::shared_ptr<const PlanPart> part_after_fault(const RoverState& state, const PlanPart& last,
                                                   const JobControl& control) const {
    const double bound = guide_->risk_bound();
    const double risk = table().risk(state);
    if (risk > bound) return std::make_shared<PlanPart>();
    const double budget = replanning_ == Replanning::budgeted ? risk + last.spare_risk : bound;

    // Trials meet the same first faults again and again. The key is all that the plan depends on,
    // so a trial's result is the same whichever thread planned first.
    const Key key{state.cell, state.time, state.energy_wh, state.waypoints_done, budget, last.goal};
    {
      const std::lock_guard lock(mutex_);
      if (const auto known = plans_.find(key); known != plans_.end()) return known->second;
    }
    SearchQuery query = request_.query(budget);
    query.start = state;
    query.likely_goal = last.goal;
    auto part = part_of(search_most_science(*guide_, query, control).traverse, budget);
    const std::lock_guard lock(mutex_);
    if (remembered_steps_ < kMostRememberedSteps) {
      remembered_steps_ += part->steps.size() + 4;
      plans_.emplace(key, part);
    }
    return part;
  }

 private:
  using Key = std::tuple<CellIndex, UnixTime, double, int, double, int>;
  static constexpr std::size_t kMostRememberedSteps = 2'000'000;

  PlanRequest request_;
  Replanning replanning_;
  std::shared_ptr<const PlanPart> first_;
  std::optional<SearchGuide> guide_;
  mutable std::mutex mutex_;
  mutable std::map<Key, std::shared_ptr<const PlanPart>> plans_;
  mutable std::size_t remembered_steps_ = 0;
};

class PlanPilot : public Pilot {
 public:
  PlanPilot(const PlanPolicy& policy, const JobControl& control)
      : policy_(policy), control_(control), part_(policy.first_part()), retreat_(policy.table()) {}

  UnixTime release(const Halted& halted) override {
    is_after_fault_ = true;
    return part_->is_plan ? Retreat(policy_.table()).release(halted) : retreat_->release(halted);
  }

  Decision decide(const RoverState& state) override {
    const bool after_fault = std::exchange(is_after_fault_, false);
    bool is_new_plan = false;
    if (has_steps_left() && (after_fault || !can_go_on(state))) {
      part_ = policy_.replans() ? policy_.part_after_fault(state, *part_, control_)
                                : std::make_shared<PlanPart>();
      next_ = 0;
      is_new_plan = true;
    } else if (after_fault && part_->is_plan) {
      // On its way home the plan counted V for this fault, which is that of a retreat begun afresh.
      part_ = std::make_shared<PlanPart>();
      retreat_.emplace(policy_.table());
    }
    if (!has_steps_left()) return {retreat_->next(state), Phase::retreat, is_new_plan};
    skip_past_waits(state);
    return {action_at(state, part_->steps[next_++]), Phase::science, is_new_plan};
  }

 private:
  bool has_steps_left() const { return next_ < part_->steps.size(); }

  // A rover leaves its plan without a fault only in a stress test, where the world is not the one
  // that it planned for. It then keeps to the plan's times, and waits for its science if early.
  Action action_at(const RoverState& state, const TraverseStep& step) {
    const World& world = policy_.table().world();
    if (step.action.kind == ActionKind::sleep &&
        !world.has_time_to_sleep(state.time, step.action.until)) {
      return Action::wait(step.action.until);
    }
    if (step.action.kind != ActionKind::science) return step.action;
    const UnixTime start = world.next_science_time(policy_.inputs().itinerary[step.action.waypoint],
                                                   state.cell, state.time);
    if (start == state.time) return step.action;
    --next_;
    return Action::wait(start);
  }

  void skip_past_waits(const RoverState& state) {
    const auto is_past = [&](const Action& action) {
      return action.is_rest() && action.until <= state.time;
    };
    while (is_past(part_->steps[next_].action)) ++next_;
  }

  // Off its plan, a rover that can replan does so once the next step would break the bound.
  bool can_go_on(const RoverState& state) {
    if (state == part_->steps[next_].state) return true;
    skip_past_waits(state);
    const TraverseStep& step = part_->steps[next_];
    const World& world = policy_.table().world();
    const Itinerary& itinerary = policy_.inputs().itinerary;
    if (state.cell != step.state.cell) return false;
    if (step.action.kind == ActionKind::science &&
        !world.is_allowed(state, step.action, itinerary)) {
      return world.next_science_time(itinerary[step.action.waypoint], state.cell, state.time) <
             kInfinity;
    }
    const Action action = action_at(state, step);
    if (!world.is_allowed(state, action, itinerary)) return false;
    const RoverState next = world.after(state, action, itinerary);
    return !policy_.replans() ||
           policy_.table().risk(next) <= policy_.inputs().mission.planner.risk_bound;
  }

  const PlanPolicy& policy_;
  const JobControl& control_;
  std::shared_ptr<const PlanPart> part_;
  std::size_t next_ = 0;
  bool is_after_fault_ = false;
  std::optional<Retreat> retreat_;
};

std::unique_ptr<Pilot> PlanPolicy::new_pilot(const JobControl& control) const {
  return std::make_unique<PlanPilot>(*this, control);
}

}  // namespace

std::unique_ptr<Policy> make_plan_policy(const PolicyInputs& inputs, const PlanRequest& request,
                                         const Traverse& first, Replanning replanning,
                                         const JobControl& control) {
  return std::make_unique<PlanPolicy>(inputs, request, first, replanning, control);
}

}  // namespace sunward
