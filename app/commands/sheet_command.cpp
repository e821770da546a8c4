#include "app/commands/command.h"
#include "app/commands/drawing.h"
#include "planner/answers/questions.h"
#include "planner/answers/sheet_answer.h"
#include "widgets/figure/sheet_page.h"

namespace sunward {
namespace {

ExitStatus run_sheet(const Invocation& invocation) {
  const std::filesystem::path file = invocation.output_file({".pdf", ".csv"});
  OpenMission open(invocation);
  if (!file.empty()) open.guard.check(file, OutputKind::sheet);
  open.choose_plan(invocation, TimeMeans::present);
  SheetAnswer sheet = answer_to(chosen_sheet(invocation, open.mission), open, invocation.control());
  if (file.empty() || sheet.outcome != Answer::Outcome::answered) return invocation.answer(sheet);
  sheet.warnings = open.warnings_with(sheet.warnings);
  open.guard.watch(OutputKind::sheet, [&] {
    with_offscreen_painting([&] { write_sheet(sheet, open.mission, file, invocation.control()); });
  });
  return invocation.answer(sheet.json.set("file", file.string()),
                           "Wrote the sheet to " + file.string());
}

}  // namespace

Command sheet_command() {
  const Question& question = question_named("sheet");
  const Options page{{"--out", "FILE", "Write it as a .pdf page or a .csv table"}};
  return {question.name, question.summary, with_mission_options(page + question.options),
          run_sheet};
}

}  // namespace sunward
