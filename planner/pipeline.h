#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "planner/kept/kept_plan.h"
#include "planner/model/start.h"
#include "planner/plan/plan.h"
#include "planner/plan/recovery_views.h"
#include "planner/site/site.h"
#include "planner/trials/trials.h"

namespace sunward {

class Stages;

/// Runs mission → site → model → policy and plan, for the window and the command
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

  /// Throws `LimitError` at once if no table could fit in memory. All that follow begin so.
  void require_room_to_plan(const Mission& mission);

  std::shared_ptr<const World> world(const Mission& mission, const JobControl& control);

  /// V for the whole mission, with the safety factor of `check`. The recommended plan has tables of
  /// its own.
  std::shared_ptr<const RecoveryTable> recovery(
      const Mission& mission, const JobControl& control,
      const std::optional<TerrainCheck>& check = std::nullopt);

  /// From the mission's present, or else its start. Without a haven the status is `infeasible`.
  Plan plan(const Mission& mission, PlanMethod method, const JobControl& control);

  /// The recommended plan without its check: a candidate in a search, and never an answer.
  Plan unchecked_plan(const Mission& mission, const JobControl& control);

  /// `plan`, to be shown: with a close `recovery_risk`, contingencies and flight rules. While the
  /// recommended plan is worked out, `on_rough` gets earlier ones on the calling thread, and at
  /// last the final one without these.
  Plan vetted_plan(const Mission& mission, PlanMethod method, const JobControl& control,
                   const RoughPlans& on_rough = {});

  /// With a risk that is close to the true one, where the table's may be well above it.
  RecoveryAdvice retreat_from(const RoverState& state, const Mission& mission,
                              const JobControl& control);

  std::shared_ptr<const Policy> policy(const Mission& mission, PolicyKind kind,
                                       const JobControl& control);

  /// What flies that plan, as a kept plan stores it. Empty if the plan has no steps.
  std::string policy_to_keep(const Mission& mission, PlanMethod method, const JobControl& control);

  /// For its own mission, it then stands in for the recommended plan and for that of its own
  /// method, and nothing is solved. Null undoes that.
  void adopt(std::shared_ptr<const KeptPlan> kept) { kept_ = std::move(kept); }
  const std::shared_ptr<const KeptPlan>& adopted() const { return kept_; }
  /// Null unless one was adopted that stands in for this plan.
  const KeptPlan* kept_for(const Mission& mission, PlanMethod method = PlanMethod::optimal) const;

 private:
  class Attempts;
  enum class Checking { none, terrain, and_retreat };

  std::shared_ptr<const Policy> kept_policy(PolicyKind kind, const JobControl& control);
  Stages& stages_for(const Mission& stated, const Mission& attempted);

  std::unique_ptr<Stages> stages_;
  std::unique_ptr<Stages> cautious_stages_;  ///< Of the latest attempt after a failed check.
  std::shared_ptr<const KeptPlan> kept_;
};

}  // namespace sunward
