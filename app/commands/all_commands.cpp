#include "app/commands/drawing.h"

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
      const std::filesystem::path figure = chosen_study_figure(invocation);
      OpenMission open(invocation);
      const Answer answer = question.answer(invocation, open, invocation.control());
      const ExitStatus status = invocation.answer(answer);
      if (!figure.empty()) write_study_figure(answer, open.mission, figure, invocation.control());
      return status;
    };
    if (!question.is_command) continue;
    Options options = question.options;
    if (question.name == "sweep" || question.name == "stress")
      options.push_back(study_figure_option());
    commands.push_back({question.name, question.summary, with_mission_options(options), run});
  }
  commands.insert(commands.end(),
                  {merge_command(), illuminate_command(), figure_command(), report_command(),
                   export_command(), import_command(), gather_command(), fetch_terrain_command()});
  return commands;
}

}  // namespace sunward
