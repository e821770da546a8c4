#pragma once

#include <array>
#include <memory>
#include <optional>

#include "planner/plan/plan.h"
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

    PlanKey key() const { return plan_key(world, mission, start); }
  };
  struct Solved {
    Plan plan;
    Traverse traverse;
    std::shared_ptr<const RecoveryTable> table;
    std::shared_ptr<const Policy> optimal_policy;
  };

  explicit Stages(const RunOptions& run_options) : options(run_options) {}

  Site site(const Mission& mission, const JobControl& control);
  void require_room_for_recovery(const Mission& mission);
  /// For a draft too, whose places need not be sound. It has no start.
  Setting draft(const Mission& mission, const JobControl& control);
  /// From the mission's start, or from `present`.
  Setting setting(const Mission& mission, const std::optional<RoverState>& present,
                  const JobControl& control);

  std::shared_ptr<const RecoveryTable> recovery(Setting& setting, const JobControl& control);
  std::shared_ptr<const Solved> solved(Setting& setting, PlanMethod method,
                                       const RoughPlans& on_rough, const JobControl& control);
  std::shared_ptr<const Policy> policy(Setting& setting, PolicyKind kind,
                                       const JobControl& control);
  /// Close to the true one, for a retreat from the start by the table of that method's plan.
  double retreat_risk(Setting& setting, PlanMethod method, const JobControl& control);

  RunOptions options;
  Latest<Site> last_site;
  std::array<Memo<PlanKey, std::optional<TerrainCheck>>, std::size_t(PolicyKind::risk_agnostic) + 1>
      checks;

 private:
  static constexpr std::size_t kMethods = std::size_t(PlanMethod::risk_agnostic) + 1;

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
  std::array<Memo<PlanKey, Solved>, kMethods> solved_;
  std::array<Memo<PlanKey, double>, kMethods> retreat_risks_;
};

}  // namespace sunward
