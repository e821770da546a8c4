#include <algorithm>

#include "app/controllers/features.h"
#include "app/controllers/mission_files.h"
#include "app/controllers/workspace.h"
#include "planner/answers/export_answer.h"
#include "planner/answers/sheet_answer.h"
#include "planner/core/time_text.h"
#include "widgets/dialogs/file_prompts.h"
#include "widgets/dialogs/save_dialog.h"
#include "widgets/figure/sheet_page.h"

// Each writes the plan that is shown when it is chosen.

namespace sunward {
namespace {

void ask_to_export_plan(Workspace& workspace, PlanFormat format, const QString& filters) {
  const auto write = [&workspace, format,
                      scene = workspace.view().scene()](const std::filesystem::path& file) {
    workspace.attempt(QObject::tr("The plan was not exported."), [&] {
      const Results& results = *scene.results;
      guard_for(scene, file).write(file, OutputKind::plan, [&] {
        write_plan(results.plan, results.mission, *results.site.terrain, file, format,
                   warnings_of(scene));
      });
      workspace.say(QObject::tr("Exported %1").arg(to_text(file)));
    });
  };
  // The mission's own file ends in .json too.
  const std::string ending = format == PlanFormat::by_name    ? ""
                             : format == PlanFormat::open_mct ? "-timeline"
                                                              : "-lines";
  ask_to_save(&workspace.window(), QObject::tr("Export the plan"), filters,
              suggested_file(workspace.document().mission(), "").concat(ending), write);
}

void ask_to_export_sheet(Workspace& workspace) {
  const Scene scene = workspace.view().scene();
  const std::vector<PlanStep>& steps = scene.results->plan.steps;
  if (steps.empty()) return workspace.say(QObject::tr("There is no plan, and so no sheet."));
  const UnixTime day =
      std::clamp(workspace.view().time(), steps.front().state.time, steps.back().state.time);
  const auto write = [&workspace, scene, day](const std::filesystem::path& file) {
    const bool is_written = work_behind_dialog(
        &workspace.window(), QObject::tr("The day's sheet"), [=](const JobControl& control) {
          SheetAnswer sheet = sheet_of(scene.results->plan, day,
                                       *subject_of(*scene.results, scene.options), control);
          sheet.warnings = warnings_of(scene);
          guard_for(scene, file).write(file, OutputKind::sheet, [&] {
            write_sheet(sheet, scene.results->mission, file, control);
          });
        });
    if (is_written) workspace.say(QObject::tr("Exported %1").arg(to_text(file)));
  };
  ask_to_save(
      &workspace.window(), QObject::tr("Export the day's sheet"),
      QObject::tr("Page (*.pdf);;Table (*.csv)"),
      suggested_file(workspace.document().mission(), "").concat('-' + iso_time(day).substr(0, 10)),
      write);
}

}  // namespace

void mount_plan_exports(Workspace& workspace) {
  const auto add = [&workspace](const QString& text, std::function<void()> act) {
    workspace.enable_with_results(
        workspace.window().add_action(Menu::exports, text, {}, std::move(act)));
  };
  add(QObject::tr("&Plan for GIS or a spreadsheet…"), [&workspace] {
    ask_to_export_plan(
        workspace, PlanFormat::by_name,
        QObject::tr("GeoPackage (*.gpkg);;Spreadsheet (*.csv);;GeoJSON (*.geojson)"));
  });
  add(QObject::tr("Plan for Open &MCT…"), [&workspace] {
    ask_to_export_plan(workspace, PlanFormat::open_mct, QObject::tr("Open MCT (*.json)"));
  });
  add(QObject::tr("Plan as &timed lines…"), [&workspace] {
    ask_to_export_plan(workspace, PlanFormat::timed_geojson, QObject::tr("GeoJSON (*.geojson)"));
  });
  add(QObject::tr("&Sheet of the cursor's day…"), [&workspace] { ask_to_export_sheet(workspace); });
}

}  // namespace sunward
