#include "widgets/scene/scene.h"

#include "planner/answers/subject.h"
#include "planner/model/placement.h"
#include "planner/trials/trials.h"

namespace sunward {

PolicyKind Results::policy() const {
  const bool is_baseline =
      plan.method == PlanMethod::risk_bounded || plan.method == PlanMethod::risk_agnostic;
  return is_baseline && !kept ? PolicyKind::online : policy_of(plan.method);
}

Results Results::showing(Plan other) const {
  Results shown = *this;
  shown.plan = std::move(other);
  if (shown.plan.method == PlanMethod::risk_agnostic) shown.fastest.reset();
  return shown;
}

std::optional<MapPoint> station_place(const Mission& mission, int waypoint, const Site& site,
                                      const Results* results) {
  const Waypoint& own = mission.waypoints[waypoint];
  if (!own.at && results != nullptr && waypoint < std::ssize(results->mission.waypoints)) {
    const Waypoint& planned = results->mission.waypoints[waypoint];
    const std::optional<CellIndex> cell = results->plan.science_cell(waypoint);
    if (cell && !planned.at && planned.area == own.area && planned.raster == own.raster)
      return results->site.terrain->grid.centre(*cell);
  }
  return waypoint_marker(own, site);
}

std::shared_ptr<Subject> subject_of(const Results& results, const RunOptions& options) {
  return std::make_shared<Subject>(results.mission,
                                   results.pipeline ? *results.pipeline : Pipeline(options));
}

}  // namespace sunward
