#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "planner/plan/plan.h"
#include "planner/site/site.h"
#include "planner/trials/trials.h"

namespace sunward {

struct KeptPlan;
class Pipeline;
class Subject;
class RecoveryTable;
class World;

/// The plans of one mission, with all that is needed to read them.
struct Results {
  Mission mission;
  Site site;
  Plan plan;                                      ///< The one that is shown.
  std::optional<Plan> fastest;                    ///< Risk-agnostic.
  std::shared_ptr<const RecoveryTable> recovery;  ///< Null without a haven, and at first.
  /// The one that made them, if it is at hand: trials start from a copy and reuse its stages.
  std::shared_ptr<const Pipeline> pipeline;
  /// It is made anew whenever the rover, its world or a data file has changed.
  std::shared_ptr<const World> world;

  std::shared_ptr<const KeptPlan> kept;  ///< If the plan is that one, and was not solved.
  std::optional<Plan> recommended;       ///< While the plan is of the user's own route.
  std::vector<std::string> remarks;      ///< They follow the verdict.
  bool awaits_rules = false;  ///< The plan is final, but its flight rules are still being found.

  /// Whether there is a policy for trials to fly. A plan that was not solved may come before its
  /// light.
  bool can_fly() const { return !mission.havens.empty() && !plan.is_rough && site.light; }
  /// That which flies the plan; for one of the paper's that was not kept, the online one.
  PolicyKind policy() const;

  /// With `other` shown in place of the recommended plan.
  Results showing(Plan other) const;
};

/// A name on the map, such as a crater's.
struct MapPlace {
  std::string name;
  MapPoint at;
};

/// What there is to show. Any part may be missing: an overview has only `site.terrain`.
struct Scene {
  /// As it is being edited, so that the map's markers follow at once; or that of a kept plan.
  std::shared_ptr<const Mission> mission;
  Site site;
  std::shared_ptr<const Results> results;
  /// Another plan, drawn for comparison.
  std::shared_ptr<const Results> pinned;
  /// The results belong to an earlier form of the mission.
  bool is_outdated = false;
  /// Why there are no results, or no new ones: shown in place of the verdict.
  std::string message;
  std::vector<MapPlace> places;
  /// For reading the terrain around the region and the user's layers.
  RunOptions options;
};

/// Where a waypoint's marker belongs: in an area, where these results do its science. They may be
/// null, or of an earlier form of the mission.
std::optional<MapPoint> station_place(const Mission& mission, int waypoint, const Site& site,
                                      const Results* results);

/// For questions about these results. It starts from their stages, if those are at hand.
std::shared_ptr<Subject> subject_of(const Results& results, const RunOptions& options);

}  // namespace sunward
