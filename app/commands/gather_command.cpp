#include "app/commands/command.h"
#include "app/commands/terminal.h"
#include "planner/gis/gather.h"

namespace sunward {
namespace {

ExitStatus run_gather(const Invocation& invocation) {
  const GatheredMission gathered = gather_mission(invocation.mission(), invocation.text("--out"),
                                                  invocation.run_options(), invocation.control());
  print_problems(gathered.warnings);
  return invocation.answer(JsonValue::object({{"file", gathered.file.string()}}),
                           "Wrote " + gathered.file.string() + ", with its data beside it.");
}

}  // namespace

Command gather_command() {
  return {"gather", "Copy a mission and its data into one folder, for a colleague",
          with_mission_options({{"--out", "FOLDER", "A new or empty folder", true}}), run_gather};
}

}  // namespace sunward
