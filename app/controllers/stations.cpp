#include <QDockWidget>
#include <QMenu>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "planner/answers/verdict.h"
#include "planner/answers/waypoints_answer.h"
#include "widgets/editors/waypoint_grid.h"
#include "widgets/theme/wording.h"

// The table of waypoints, and a shadowed region as a waypoint.

namespace sunward {
namespace {

QStringList outlooks_in(const Results& results) {
  QStringList outlooks;
  const Plan& plan = results.plan;
  for (int index = 0; index < std::ssize(results.mission.waypoints); ++index) {
    const Waypoint& waypoint = results.mission.waypoints[index];
    outlooks << (waypoint.done ? "Done"
                 : plan.expectation && !waypoint.via
                     ? chance_text(plan.expectation->waypoint_chances[index])
                 : plan.does(index) ? "Yes"
                                    : "No");
  }
  for (const ImpossibleWaypoint& one : plan.impossible)
    outlooks[one.waypoint] = "Never. " + engine_text(impossible_sentence(one, results.mission));
  return outlooks;
}

void add_grid(Workspace& workspace) {
  Document& document = workspace.document();
  auto* grid = new WaypointGrid(document);
  workspace.window().add_dock(grid, QObject::tr("Waypoints"), Qt::BottomDockWidgetArea)->hide();
  workspace.offer(MissionPart::Kind::waypoints, Menu::edit, QObject::tr("&Table of waypoints"),
                  {"Ctrl+Shift+W"}, [&workspace, grid] { workspace.window().reveal(grid); });
  QObject::connect(&document, &Document::changed, grid, &WaypointGrid::refresh);
  QObject::connect(&document, &Document::selection_changed, grid, &WaypointGrid::refresh);
  QObject::connect(&workspace.view(), &ViewState::scene_changed, grid, [&workspace, grid] {
    const std::shared_ptr<const Results> results = workspace.planning().current_results();
    grid->set_outlooks(results && !results->kept ? outlooks_in(*results) : QStringList());
  });
  QObject::connect(grid, &WaypointGrid::edited, grid,
                   [&workspace](const std::vector<Problem>& problems) {
                     workspace.messages().post(
                         "refusal", QObject::tr("The mission was left as it is."), problems);
                   });
}

void offer_shadowed_regions(Workspace& workspace) {
  auto* job = new Job(QObject::tr("Outlining the shadowed region"), &workspace.window());
  QObject::connect(job, &Job::failed, job, [&workspace](const JobFailure& why) {
    workspace.messages().post("refusal", QObject::tr("No waypoint was added."), why.problems);
  });
  QObject::connect(&workspace.document(), &Document::changed, job, [job](Document::Change change) {
    if (change == Document::Change::replaced) job->cancel();
  });
  const auto add = [&workspace](const Waypoint& waypoint) {
    if (workspace.edit(QObject::tr("Add waypoint"),
                       [&](Mission& mission) { mission.waypoints.push_back(waypoint); }))
      select_last(workspace.document(), MissionPart::Kind::waypoints);
  };
  QObject::connect(&workspace, &Workspace::map_menu_opening, job,
                   [&workspace, job, add](QMenu& menu, const MapEvent& event) {
                     menu.addAction(
                         QObject::tr("Add this shadowed region as a waypoint"), job,
                         [&workspace, job, add, place = event.point] {
                           job->start(
                               [subject = workspace.subject(), place](const JobControl& control) {
                                 return shadowed_region_at(place, *subject, control);
                               },
                               add);
                         });
                   });
}

}  // namespace

void mount_stations(Workspace& workspace) {
  add_grid(workspace);
  offer_shadowed_regions(workspace);
}

}  // namespace sunward
