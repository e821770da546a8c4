#include <algorithm>

#include "app/commands/drawing.h"
#include "widgets/figure/figure.h"
#include "widgets/theme/wording.h"
#include "widgets/trades/study_chart.h"

namespace sunward {
namespace {

// Empty without `--figure`. A bad name is refused at once, before the study runs.
std::filesystem::path chosen_study_figure(const Invocation& invocation) {
  if (!invocation.has("--figure")) return {};
  try {
    return Arguments(Arguments::Values{{"--out", {invocation.text("--figure")}}})
        .output_file({".png", ".svg", ".pdf"});
  } catch (const InputError& error) {
    throw InputError("", "--figure", error.problems().front().message);
  }
}

void write_study_figure(const Answer& answer, const Mission& mission,
                        const std::filesystem::path& file, const JobControl& control) {
  with_offscreen_painting([&] {
    const std::optional<StudyChart> chart = study_chart(answer, mission);
    if (!chart)
      throw InputError("", "--figure", "no point was planned, so there is nothing to draw");
    Drawing drawing = chart_drawing(one_line(chart->answer.title), chart->spec, chart->cursor_x,
                                    chart->height, chart->caption);
    drawing.warnings = answer.warnings;
    write_drawing(drawing, FigureOptions().width_px, file, control);
  });
}

}  // namespace

// Each is defined in the file of its name.
Command check_command();
Command merge_command();
Command illuminate_command();
Command figure_command();
Command report_command();
Command export_command();
Command sheet_command();
Command import_command();
Command gather_command();
Command fetch_terrain_command();

std::vector<Command> all_commands() {
  std::vector<Command> commands{check_command()};
  for (const Question& question : all_questions()) {
    const auto run = [&question](const Invocation& invocation) {
      const std::filesystem::path figure = chosen_study_figure(invocation);
      OpenMission open(invocation);
      if (!figure.empty()) open.guard.check(figure, OutputKind::figure);
      const Answer answer = put_question(question, invocation, open, invocation.control());
      const ExitStatus status = invocation.answer(answer);
      if (figure.empty()) return status;
      open.guard.watch(OutputKind::figure, [&] {
        write_study_figure(answer, open.mission, figure, invocation.control());
      });
      return status;
    };
    if (!question.is_command) continue;
    Options options = question.options;
    if (question.name == "sweep" || question.name == "stress") {
      options.push_back({"--figure", "FILE", "Also draw the chart, as a .png, .svg or .pdf file"});
      if (std::ranges::count(options, "--overwrite", &Option::name) == 0)
        options.push_back(overwrite_option());
    }
    commands.push_back({question.name, question.summary, with_mission_options(options), run});
  }
  commands.insert(commands.end(), {merge_command(), illuminate_command(), figure_command(),
                                   report_command(), export_command(), sheet_command(),
                                   import_command(), gather_command(), fetch_terrain_command()});
  return commands;
}

}  // namespace sunward
