#include "app/commands/command.h"

namespace sunward {

// Each is defined in the file of its name.
Command check_command();
Command merge_command();
Command illuminate_command();
Command figure_command();
Command report_command();
Command export_command();
Command import_command();
Command gather_command();
Command fetch_terrain_command();

std::vector<Command> all_commands() {
  std::vector<Command> commands{check_command()};
  for (const Question& question : all_questions()) {
    const auto run = [&question](const Invocation& invocation) {
      OpenMission open(invocation);
      return invocation.answer(question.answer(invocation, open, invocation.control()));
    };
    if (!question.is_command) continue;
    commands.push_back(
        {question.name, question.summary, with_mission_options(question.options), run});
  }
  commands.insert(commands.end(),
                  {merge_command(), illuminate_command(), figure_command(), report_command(),
                   export_command(), import_command(), gather_command(), fetch_terrain_command()});
  return commands;
}

}  // namespace sunward
