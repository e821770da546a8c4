#pragma once

#include <memory>
#include <optional>

#include "planner/site/site.h"
#include "planner/solve/plan.h"
#include "planner/solve/recovery_views.h"
#include "planner/study/trials.h"

namespace sunward {

/// Runs mission → site → model → recovery table → plan or policy, for the window and the command
/// line alike. It remembers the latest value of each stage, so a changed mission recomputes only
/// what the change touches, and a cancelled job keeps the stages that it finished.
///
/// With a height error, a plan, a policy or a risk is the one that passed its check on unseen
/// terrains, perhaps with a greater safety factor than the mission's; or else there is none.
///
/// Any thread may call it at any time. Every call may throw `InputError`, `LimitError` or
/// `Cancelled`. A copy starts with the same stages and then goes its own way, which suits studies
/// that try many variants of one mission.
class Pipeline {
 public:
  explicit Pipeline(RunOptions options = {});
  Pipeline(const Pipeline& other);
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline();

  const RunOptions& options() const;

  /// Works for a draft too: it needs no haven, and no start within the region.
  Site site(const Mission& mission, const JobControl& control);

  /// Throws `LimitError` at once if the table would not fit in memory. All that follow begin so.
  void require_room_to_plan(const Mission& mission);

  /// At the mission's usual resolution. A plan that needed a finer table says so in its `settings`.
  std::shared_ptr<const RecoveryTable> recovery(const Mission& mission, const JobControl& control);

  /// The same with the safety factor that this plan of the mission needed.
  std::shared_ptr<const RecoveryTable> recovery_behind(const Plan& plan, const Mission& mission,
                                                       const JobControl& control);

  /// From the mission's start, or from `present`. Without a haven the status is `infeasible`.
  Plan plan(const Mission& mission, PlanMethod method, const JobControl& control,
            const std::optional<RoverState>& present = std::nullopt);

  /// The risk-bounded plan without its check: a candidate in a search, and never an answer.
  Plan unchecked_plan(const Mission& mission, const JobControl& control);

  /// `plan`, to be shown: with a close `recovery_risk`.
  Plan vetted_plan(const Mission& mission, PlanMethod method, const JobControl& control,
                   const std::optional<RoverState>& present = std::nullopt);

  /// With a risk that is close to the true one, where the table's may be well above it.
  RecoveryAdvice retreat_from(const RoverState& state, const Mission& mission,
                              const JobControl& control);

  /// A rough plan from a much coarser table, for the user to look at meanwhile. Nothing if the real
  /// table is known or soon made, or if the rough one finds no science to do.
  std::optional<Plan> sketch(const Mission& mission, const JobControl& control);

  /// The risk-bounded plan before it is refined and checked: sooner there, and within the bound as
  /// well.
  Plan first_plan(const Mission& mission, const JobControl& control);

  std::shared_ptr<const Policy> policy(const Mission& mission, PolicyKind kind,
                                       const JobControl& control);

 private:
  struct Stages;
  class Attempts;
  std::unique_ptr<Stages> stages_;
  std::unique_ptr<Stages> cautious_stages_;  ///< Of the latest attempt after a failed check.
};

/// Throws `InputError` if the start lies outside the region.
RoverState start_state(const Mission& mission, const Site& site);

}  // namespace sunward
