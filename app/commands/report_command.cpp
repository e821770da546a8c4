#include <QProcess>
#include <algorithm>

#include "app/commands/drawing.h"
#include "app/commands/parsing.h"
#include "app/commands/terminal.h"
#include "widgets/figure/report.h"

namespace sunward {
namespace {

std::vector<PolicyKind> chosen_policies(const Invocation& invocation) {
  std::vector<PolicyKind> kinds;
  for (const std::string& name : invocation.texts("--policy")) {
    kinds.push_back(chosen_policy(Arguments(Arguments::Values{{"--policy", {name}}})));
  }
  return kinds;
}

// Each `--ask` is a question with its options, as they would follow `sunward`.
std::vector<std::pair<const Question*, Arguments>> chosen_questions(const Invocation& invocation) {
  std::vector<std::pair<const Question*, Arguments>> chosen;
  for (const std::string& line : invocation.texts("--ask")) {
    std::vector<std::string> words;
    for (const QString& word : QProcess::splitCommand(QString::fromStdString(line))) {
      words.push_back(word.toStdString());
    }
    try {
      const std::string name = words.empty() ? "" : words.front();
      const Question& question = question_named(name);
      const auto values = read_arguments({question.name, question.summary, question.options},
                                         {words.begin() + 1, words.end()});
      if (values) chosen.emplace_back(&question, *values);
    } catch (const InputError& error) {
      throw InputError("", "--ask", error.what());
    }
  }
  return chosen;
}

ExitStatus run_report(const Invocation& invocation) {
  const std::filesystem::path file = invocation.output_file({".pdf"});
  std::vector<PolicyKind> kinds = chosen_policies(invocation);
  const TrialOptions trials = chosen_trials(invocation).options;
  const auto questions = chosen_questions(invocation);
  OpenMission open(invocation);
  for (const auto& [question, arguments] : questions) {
    protect_named_files(open.guard, arguments, open.mission);
    if (arguments.has("--out")) checked_guard(*question, arguments, open);
  }
  open.guard.check(file, OutputKind::report);
  open.choose_plan(invocation, TimeMeans::moment);
  const FigureSpec spec = chosen_map(invocation, open.mission);
  const FigureOptions map = figure_options(spec);
  // A table compares it with the plan, even if the maps leave it out.
  FigureSpec with_fastest = spec;
  with_fastest.show.emplace_back("fastest-plan");
  Picture picture = planned_picture(invocation, open, with_fastest);
  picture.hidden = figure_picture(picture, spec).hidden;
  if (kinds.empty()) kinds = {picture.scene.results->policy()};
  for (const PolicyKind kind : kinds) {
    if (open.mission.havens.empty()) break;
    picture.trials.push_back(flown_trials(kind, open, invocation));
  }
  for (const auto& [question, arguments] : questions) {
    const auto answer =
        std::make_shared<Answer>(guarded_answer(*question, arguments, open, invocation.control()));
    for (const std::string& warning : answer->warnings) print_warning(warning);
    picture.answers.emplace_back(question->name, answer);
  }
  Report report = prepare_report(picture, map, trials, invocation.control());
  require_chosen_layers(report.picture);
  for (const Problem& warning : open.file_warnings) {
    if (std::ranges::count(report.warnings, warning) == 0) report.warnings.push_back(warning);
  }
  print_problems(report.warnings);
  report.map.warnings = printed_warnings();
  open.guard.watch(OutputKind::report, [&] {
    with_offscreen_painting([&] { write_report(report, file, invocation.control()); });
  });
  return answer_with_status(invocation, picture, JsonValue::object({{"file", file.string()}}),
                            "Wrote the report to " + file.string());
}

}  // namespace

Command report_command() {
  Options options =
      Options{{"--out", "FILE", "A .pdf file", true},
              overwrite_option(),
              {"--method", "METHOD",
               "Report on this plan alone, in place of the recommended and the fastest"},
              {"--ask", "QUESTION",
               "Add an answer, as in --ask 'stress --trials 500' or --ask why-not", false, true}} +
      picture_options();
  for (Option& option : options) option.is_repeatable |= option.name == "--policy";
  return {"report", "Write the report for a review", with_mission_options(options), run_report};
}

}  // namespace sunward
