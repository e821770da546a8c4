#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "planner/plan/plan.h"
#include "planner/site/site.h"

namespace sunward {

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

  /// Whether there is a policy for trials to fly.
  bool can_fly() const { return !mission.havens.empty() && !plan.is_rough; }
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
  /// As it is being edited; the map's markers follow it at once.
  std::shared_ptr<const Mission> mission;
  Site site;
  std::shared_ptr<const Results> results;
  /// Earlier results, kept for comparison.
  std::shared_ptr<const Results> pinned;
  /// The results belong to an earlier form of the mission.
  bool is_outdated = false;
  /// Why there are no results, or no new ones: shown in place of the verdict.
  std::string message;
  std::vector<MapPlace> places;
  /// For reading the terrain around the region and the user's layers.
  RunOptions options;
};

/// For questions about these results. It starts from their stages, if those are at hand.
std::shared_ptr<Subject> subject_of(const Results& results, const RunOptions& options);

}  // namespace sunward
