#pragma once

#include <memory>
#include <optional>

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

  /// From the mission's start, or from `present`. Without a haven the status is `infeasible`.
  Plan plan(const Mission& mission, PlanMethod method, const JobControl& control,
            const std::optional<RoverState>& present = std::nullopt);

  /// The recommended plan without its check: a candidate in a search, and never an answer.
  Plan unchecked_plan(const Mission& mission, const JobControl& control);

  /// `plan`, to be shown: with a close `recovery_risk`. While the recommended plan is worked out,
  /// `on_rough` gets earlier ones on the calling thread.
  Plan vetted_plan(const Mission& mission, PlanMethod method, const JobControl& control,
                   const std::optional<RoverState>& present = std::nullopt,
                   const RoughPlans& on_rough = {});

  /// With a risk that is close to the true one, where the table's may be well above it.
  RecoveryAdvice retreat_from(const RoverState& state, const Mission& mission,
                              const JobControl& control);

  std::shared_ptr<const Policy> policy(const Mission& mission, PolicyKind kind,
                                       const JobControl& control);

 private:
  class Attempts;
  enum class Checking { none, terrain, and_retreat };

  Stages& stages_for(const Mission& stated, const Mission& attempted);

  std::unique_ptr<Stages> stages_;
  std::unique_ptr<Stages> cautious_stages_;  ///< Of the latest attempt after a failed check.
};

}  // namespace sunward
