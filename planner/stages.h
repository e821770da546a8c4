#pragma once

#include <array>
#include <memory>
#include <optional>

#include "planner/plan/plan.h"
#include "planner/policy/strategy.h"
#include "planner/site/site.h"
#include "planner/stage_keys.h"
#include "planner/trials/policy.h"

namespace sunward {

/// The latest value of each stage, for one safety factor. Nothing here is checked on unseen
/// terrains.
class Stages {
 public:
  /// A mission's world with a start in it, and the time that these took.
  struct Setting {
    const Mission& mission;
    Site site;
    std::shared_ptr<const World> world;
    RoverState start;
    StageTimes timing;

    PlanKey key(PlanMethod method) const { return plan_key(world, mission, start, method); }
  };
  struct Solved {
    Plan plan;
    Traverse traverse;
    std::shared_ptr<const RecoveryTable> table;
    /// Of a plan with an expectation, or of one that would have had it.
    std::shared_ptr<const Policy> own_policy;
    std::shared_ptr<const Strategy> strategy;
  };

  explicit Stages(const RunOptions& run_options) : options(run_options) {}

  Site site(const Mission& mission, const JobControl& control);
  void require_room_for_recovery(const Mission& mission);
  /// For a draft too, whose places need not be sound. It has no start.
  Setting draft(const Mission& mission, const JobControl& control);
  Setting setting(const Mission& mission, const JobControl& control);

  std::shared_ptr<const RecoveryTable> recovery(Setting& setting, const JobControl& control);
  std::shared_ptr<const Solved> solved(Setting& setting, PlanMethod method,
                                       const RoughPlans& on_rough, const JobControl& control);
  /// The same plan with all that only a reader needs: contingencies, flight rules and the like.
  std::shared_ptr<const Plan> reviewed(Setting& setting, PlanMethod method,
                                       const JobControl& control);
  std::shared_ptr<const Policy> policy(Setting& setting, PolicyKind kind,
                                       const JobControl& control);
  /// Close to the true one, for a retreat from the start by the table of that method's plan.
  double retreat_risk(Setting& setting, PlanMethod method, const JobControl& control);

  RunOptions options;
  Latest<Site> last_site;
  std::array<Memo<PlanKey, std::optional<TerrainCheck>>, kPolicyKinds> checks;

 private:
  Setting loaded(const Mission& mission, const JobControl& control);
  void add_world(Setting& setting);
  Solved solve_anew(Setting& setting, PlanMethod method, const RoughPlans& on_rough,
                    const JobControl& control);
  PolicyInputs inputs_of(const Setting& setting, std::shared_ptr<const RecoveryTable> table) const {
    return {setting.mission, std::move(table), itinerary_of(setting.mission, setting.site),
            setting.start, options};
  }

  Memo<std::pair<std::filesystem::path, SiteSpec>, GridGeometry> grid_;
  Memo<WorldKey, World> world_;
  Memo<TableKey, RecoveryTable> table_;
  std::array<Memo<PlanKey, Solved>, kPlanMethods> solved_;
  std::array<Memo<PlanKey, Plan>, kPlanMethods> reviewed_;
  std::array<Memo<PlanKey, double>, kPlanMethods> retreat_risks_;
};

}  // namespace sunward
