#include <algorithm>

#include "app/commands/command.h"
#include "app/commands/terminal.h"
#include "planner/answers/formats.h"
#include "planner/gis/gplanetary_import.h"
#include "planner/mission/data_files.h"
#include "planner/mission/mission_file.h"
#include "planner/mission/new_entries.h"
#include "planner/waypoints/waypoint_file.h"

namespace sunward {
namespace {

ExitStatus import_waypoints(const Invocation& invocation, const std::string& file) {
  LoadedMission loaded = load_mission(invocation.text("--into"));
  print_problems(loaded.warnings);
  OutputGuard guard = guard_for(invocation, loaded.mission, invocation.run_options());
  guard.protect(invocation.text("FILE"), "the imported file");
  guard.check(file, OutputKind::mission);
  Waypoint defaults = new_waypoint(loaded.mission, Position());
  defaults.name.clear();
  const ImportTarget target = import_target(loaded.mission, defaults, invocation.run_options());
  WaypointTable table = read_waypoint_file(invocation.text("FILE"), target);
  leave_out_strays(table, invocation.text("FILE"), target);
  print_problems(table.warnings);
  std::ranges::copy(table.waypoints, std::back_inserter(loaded.mission.waypoints));
  save_mission(with_settings(loaded.mission, invocation.texts("--set")), file);
  return invocation.answer(
      JsonValue::object({{"file", file}, {"waypoints_added", table.waypoints.size()}}),
      "Wrote the mission with " + counted(std::ssize(table.waypoints), "more waypoint") + " to " +
          file);
}

ExitStatus run_import(const Invocation& invocation) {
  if (!invocation.has("--out")) {
    if (invocation.has("--into")) return import_waypoints(invocation, invocation.text("--into"));
    throw InputError("", "--out", "is required, unless --into names a mission for waypoints.");
  }
  const std::string file = invocation.output_file({".json"});
  if (invocation.has("--into")) return import_waypoints(invocation, file);
  ImportedMission imported =
      import_gplanetary_nav(invocation.text("FILE"), invocation.run_options());
  print_problems(imported.warnings);
  OutputGuard guard({invocation.has("--overwrite")}, invocation.run_options());
  guard.protect(invocation.text("FILE"), "the imported file");
  imported.mission.file.clear();
  guard.protect(imported.mission);
  guard.check(file, OutputKind::mission);
  imported.mission.file = file;
  save_mission(
      with_nearby_names_relative(with_settings(imported.mission, invocation.texts("--set"))), file);
  return invocation.answer(
      JsonValue::object({{"file", file}}),
      "Wrote a draft. To place its start, waypoints and havens: sunward " + file);
}

}  // namespace

Command import_command() {
  return {"import", "Add waypoints from a file, or start a mission from a gplanetary-nav folder",
          with_run_options(
              {{"FILE", "", "A table or GIS file of waypoints; or the folder, or its settings.yaml",
                true},
               {"--into", "MISSION", "The mission that the waypoints are added to"},
               {"--out", "NEW_MISSION", "The new .json file. Without it, --into's own is changed"},
               overwrite_option(),
               setting_option()}),
          run_import};
}

}  // namespace sunward
