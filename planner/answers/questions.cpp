#include "planner/answers/questions.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "planner/answers/chosen_plan.h"
#include "planner/answers/present.h"
#include "planner/answers/trials_answer.h"
#include "planner/core/number_text.h"
#include "planner/core/text_file.h"
#include "planner/mission/mission_file.h"
#include "planner/shards/shard_file.h"
#include "planner/trade/sweep_axis.h"

namespace sunward {
namespace {

Question writing(OutputKind kind, Question question) {
  question.writes = kind;
  return question;
}

std::vector<Question> with_overwrite_option(std::vector<Question> questions) {
  for (Question& question : questions) {
    if (std::ranges::count(question.options, "--out", &Option::name) > 0) {
      question.options.push_back(overwrite_option());
    }
  }
  return questions;
}

// A sweep may vary a file's name.
void protect_varied_files(OutputGuard& guard, const std::string& varied, const Mission& mission) {
  SweepAxis axis;
  try {
    axis = parse_axis(varied);
  } catch (const InputError&) {
    return;  // The sweep refuses it.
  }
  for (const std::string& value : axis.values) {
    if (is_time_key(axis.key) || plain_number(value)) continue;
    try {
      guard.protect(with_setting(mission, axis.key, value));
    } catch (const InputError&) {
      continue;  // The sweep reports it as an invalid point.
    }
  }
}

}  // namespace

const std::vector<Question>& all_questions() {
  static const std::vector<Question> kQuestions = with_overwrite_option(
      {about_plan(plan_question()), about_plan(judge_question()), plans_question(),
       steering_question(), waypoints_question(),
       about_plan(writing(OutputKind::sheet, sheet_question())),
       about_plan(writing(OutputKind::plan, export_question())), risk_question(),
       about_plan(why_question()), why_not_question(),
       about_plan(writing(OutputKind::trials, trials_question())), about_plan(what_if_question()),
       writing(OutputKind::sweep, sweep_question()), order_question(), stress_question(),
       havens_question(), starts_question(), landing_question(), layer_question()});
  return kQuestions;
}

OutputGuard checked_guard(const Question& question, const Arguments& arguments,
                          const Subject& subject) {
  const std::filesystem::path file = arguments.text("--out");
  OutputGuard guard = guard_for(arguments, subject.mission, subject.pipeline.options());
  // A shard grows in place, and says itself which study it belongs to.
  if (!arguments.has("--shard") || !is_shard(file)) guard.check(file, question.writes);
  return guard;
}

Answer guarded_answer(const Question& question, const Arguments& arguments, Subject& subject,
                      const JobControl& control) {
  // Whatever the arguments choose holds for this question alone.
  struct Restoring {
    Subject& subject;
    Mission mission = subject.mission;
    std::shared_ptr<const KeptPlan> kept = subject.pipeline.adopted();
    ~Restoring() {
      if (subject.mission != mission || subject.pipeline.adopted() != kept)
        subject.turn_to(std::move(mission), std::move(kept));
    }
  } restoring{subject};
  std::optional<OutputGuard> guard;
  if (arguments.has("--out")) guard.emplace(checked_guard(question, arguments, subject));
  if (question.is_about_plan) choose_plan(arguments, subject, TimeMeans::present, control);
  if (!guard) return question.answer(arguments, subject, control);
  guard->protect(subject.mission);
  Answer answer;
  guard->watch(question.writes, [&] { answer = question.answer(arguments, subject, control); });
  return answer;
}

Answer put_question(const Question& question, const Arguments& arguments, Subject& subject,
                    const JobControl& control) {
  Answer answer = guarded_answer(question, arguments, subject, control);
  answer.warnings = subject.warnings_with(answer.warnings);
  answer.json.set("warnings", answer.warnings);
  return answer;
}

Question about_plan(Question question) {
  question.is_about_plan = true;
  question.options =
      question.options + plan_choice_options() + state_options() + progress_options();
  return question;
}

Option overwrite_option() {
  return {"--overwrite", "", "Replace even a file that is no unchanged export; never an input"};
}

OutputGuard guard_for(const Arguments& arguments, const Mission& mission,
                      const RunOptions& options) {
  OutputGuard guard(mission, {arguments.has("--overwrite")}, options);
  protect_named_files(guard, arguments, mission);
  return guard;
}

void protect_named_files(OutputGuard& guard, const Arguments& arguments, const Mission& mission) {
  guard.protect_data(chosen_true_elevation(arguments), mission.file, "--true-elevation");
  for (const char* option : {"--route", "--track"}) {
    if (arguments.has(option)) guard.protect(arguments.text(option), option);
  }
  for (const std::string& varied : arguments.texts("--vary"))
    protect_varied_files(guard, varied, mission);
}

const Question& question_named(const std::string& name) {
  std::vector<std::string> names;
  for (const Question& question : all_questions()) {
    if (question.name == name) return question;
    names.push_back(question.name);
  }
  refuse_text(name, "is none of " + joined(names, ", ") + '.');
}

}  // namespace sunward
