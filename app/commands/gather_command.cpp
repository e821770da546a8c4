#include "app/commands/command.h"
#include "app/commands/terminal.h"
#include "planner/gis/gather.h"
#include "planner/mission/doubts.h"

namespace sunward {
namespace {

ExitStatus run_gather(const Invocation& invocation) {
  const Mission mission = invocation.mission();
  GatheredMission gathered = gather_mission(mission, invocation.text("--out"),
                                            invocation.run_options(), invocation.control());
  for (Problem& doubt : doubt_problems(mission)) {
    doubt.severity = Severity::warning;
    gathered.warnings.push_back(doubt);
  }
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
