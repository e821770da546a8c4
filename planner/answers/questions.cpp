#include "planner/answers/questions.h"

#include <algorithm>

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
      {plan_question(), risk_question(), why_not_question(),
       writing(OutputKind::trials, trials_question()), what_if_question(),
       writing(OutputKind::sweep, sweep_question()), order_question(), stress_question(),
       havens_question(), starts_question(), layer_question()});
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
  if (!arguments.has("--out")) return question.answer(arguments, subject, control);
  Answer answer;
  checked_guard(question, arguments, subject).watch(question.writes, [&] {
    answer = question.answer(arguments, subject, control);
  });
  return answer;
}

Answer put_question(const Question& question, const Arguments& arguments, Subject& subject,
                    const JobControl& control) {
  Answer answer = guarded_answer(question, arguments, subject, control);
  answer.warnings = subject.warnings_with(answer.warnings);
  answer.json.set("warnings", answer.warnings);
  return answer;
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
