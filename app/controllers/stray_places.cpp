#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "app/dialogs/mission_draft.h"
#include "app/dialogs/region_chooser.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr const char* kStrayTopic = "stray places";

/// Without the waypoints and havens that lie wholly outside its region.
Mission without_strays(Mission mission, const MapProjection& projection) {
  const MapBounds region = mission.site.bounds_m;
  const auto is_outside = [&](const Position& at) { return !holds(region, projection.to_map(at)); };
  const auto is_stray = [&](const auto& place) {
    if (place.area.empty()) return place.at && is_outside(*place.at);
    QPolygonF corners;
    for (const Position& corner : place.area)
      corners << QPointF(projection.to_map(corner).x_m, projection.to_map(corner).y_m);
    return !corners.boundingRect().intersects(
        {QPointF(region.x_min_m, region.y_min_m), QPointF(region.x_max_m, region.y_max_m)});
  };
  std::erase_if(mission.waypoints, is_stray);
  std::erase_if(mission.havens, is_stray);
  return mission;
}

/// Offers to mend what a moved region has left behind.
class StrayPlaces : public QObject {
 public:
  explicit StrayPlaces(Workspace& workspace)
      : QObject(&workspace.window()), workspace_(workspace), job_(tr("Finding a start")) {
    connect(&workspace.planning(), &Planning::failed, this, &StrayPlaces::offer);
    connect(&workspace.planning(), &Planning::finished, this, &StrayPlaces::offer);
    connect(&workspace.document(), &Document::changed, this, [this] {
      job_.abandon();
      workspace_.messages().dismiss(kStrayTopic);
    });
  }

 private:
  void offer() {
    const auto& terrain = workspace_.view().scene().site.terrain;
    if (!terrain || workspace_.document().is_in_gesture()) return;
    const Mission& mission = workspace_.document().mission();
    const Mission rest = without_strays(mission, terrain->projection);
    QStringList strays;
    std::vector<MessageBar::Choice> choices;
    if (!holds(mission.site.bounds_m, terrain->projection.to_map(mission.start.at))) {
      strays << tr("the start");
      choices.push_back({tr("Move the start into the region"), [this] { move_start(); }});
    }
    if (const auto count = std::ssize(mission.waypoints) - std::ssize(rest.waypoints))
      strays << count_text(count, "waypoint");
    if (const auto count = std::ssize(mission.havens) - std::ssize(rest.havens))
      strays << count_text(count, "haven");
    if (rest != mission) {
      choices.push_back({tr("Remove the places outside"), [this, rest] {
                           workspace_.edit(tr("Remove the places outside"),
                                           [&](Mission& edited) { edited = rest; });
                         }});
    }
    if (strays.isEmpty()) return;
    workspace_.messages().post(kStrayTopic, Severity::warning,
                               tr("Outside the region: %1.").arg(strays.join(", ")), choices);
  }

  void move_start() {
    job_.start(
        [mission = workspace_.document().mission(), options = workspace_.planning().options()](
            const JobControl& control) { return likely_start(mission, options, control); },
        [this](MapPoint start) {
          workspace_.edit(tr("Move the start"),
                          [&](Mission& mission) { mission.start.at = start; });
        });
  }

  Workspace& workspace_;
  Job job_;
};

}  // namespace

void mount_stray_places(Workspace& workspace) {
  new StrayPlaces(workspace);
}

}  // namespace sunward
