#include <QMenu>

#include <cmath>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "planner/answers/present.h"
#include "planner/kept/kept_plan.h"
#include "widgets/tools/editing_tool.h"

// The mission's present.

namespace sunward {
namespace {

/// As the shown plan has it at the cursor; or with `place`, somewhere else.
void advance(Workspace& workspace, std::optional<MapPoint> place) {
  const std::shared_ptr<const Results> results = workspace.planning().current_results();
  if (!results) return;
  const GridGeometry& grid = results->site.terrain->grid;
  const bool has_changed = workspace.edit(QObject::tr("Set the present"), [&](Mission& mission) {
    const RoutePoints behind = mission.present.value_or(Present()).track;
    if (!place || !results->plan.steps.empty())
      mission = advanced(mission, results->plan, results->mission, grid,
                         60 * std::floor(workspace.view().time() / 60));
    if (place) {
      mission = with_present(mission, {.at = nearest_centre(grid, *place)}, results->site);
      // It did not come by the plan's way.
      mission.present->track = behind;
    }
    if (results->kept) mission.present->plan = results->kept->name;
  });
  if (!has_changed) return;
  if (workspace.planning().shown_kept()) workspace.planning().plan_again();
  workspace.view().set_time(outset_of(workspace.document().mission()).time);
  workspace.document().select({MissionPart::Kind::present});
}

}  // namespace

void mount_operations(Workspace& workspace) {
  const MissionPart::Kind section = MissionPart::Kind::present;
  QAction* advancing = workspace.offer(section, Menu::plan, QObject::tr("Ad&vance to the cursor"),
                                       {"Ctrl+Shift+A"}, [&workspace] { advance(workspace, {}); });
  workspace.enable_with_results(advancing);
  QAction* back =
      workspace.offer(section, Menu::plan, QObject::tr("Back to the &start"), {}, [&workspace] {
        workspace.edit(QObject::tr("Remove the present"), [](Mission& mission) {
          mission.present.reset();
          mission.locked.clear();
          for (Waypoint& waypoint : mission.waypoints) waypoint.done = false;
        });
      });
  const auto follow = [&workspace, back] {
    back->setEnabled(workspace.document().mission().present.has_value());
  };
  follow();
  QObject::connect(&workspace.document(), &Document::changed, back, follow);
  workspace.window().menu(Menu::plan).addSeparator();
  QObject::connect(
      &workspace, &Workspace::map_menu_opening, advancing,
      [&workspace, advancing](QMenu& menu, const MapEvent& event) {
        menu.addAction(QObject::tr("The rover is here at the cursor's time"), advancing,
                       [&workspace, place = event.point] { advance(workspace, place); })
            ->setEnabled(advancing->isEnabled() &&
                         workspace.view().scene().site.terrain->grid.cell_at(event.point));
      });
}

}  // namespace sunward
