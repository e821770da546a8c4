#pragma once

#include "planner/answers/answer.h"
#include "planner/answers/arguments.h"
#include "planner/answers/subject.h"
#include "planner/gis/output_guard.h"

// Each question has, in the file of its name, a request, a kind of answer, and an `answer_to` that
// validates the one and returns the other. The window fills in the request. A `Question` reads it
// from text, for the command line, the report and the library.
namespace sunward {

struct Question {
  std::string name;
  std::string summary;
  Options options;
  Answer (*answer)(const Arguments&, Subject&, const JobControl&);
  bool is_command = true;  ///< Otherwise the command line asks it through another command.
  OutputKind writes = OutputKind::mission;  ///< If it has `--out`.
  bool is_about_plan = false;               ///< It has the options of `choose_plan`.
};

const std::vector<Question>& all_questions();

/// Throws an `InputError` that lists the names.
const Question& question_named(const std::string& name);

/// The guard for a question's `--out`, which it has let pass.
OutputGuard checked_guard(const Question& question, const Arguments& arguments,
                          const Subject& subject);

/// The answer, with any `--out` written under that guard.
Answer guarded_answer(const Question& question, const Arguments& arguments, Subject& subject,
                      const JobControl& control);

/// The same for a front end to hand on: its `warnings`, also in its JSON, are all that the subject
/// has gathered, and then its own.
Answer put_question(const Question& question, const Arguments& arguments, Subject& subject,
                    const JobControl& control);

Option overwrite_option();

/// For a question about one plan: a kept one, one from a present, or the user's own route.
Question about_plan(Question question);

/// For the mission and the files that the arguments name, with `--overwrite` as they give it.
OutputGuard guard_for(const Arguments& arguments, const Mission& mission,
                      const RunOptions& options);
/// Adds the files that further arguments name.
void protect_named_files(OutputGuard& guard, const Arguments& arguments, const Mission& mission);

Question plan_question();
Question risk_question();
Question why_not_question();
Question trials_question();
Question what_if_question();
Question sweep_question();
Question order_question();
Question stress_question();
Question havens_question();
Question starts_question();
Question landing_question();
Question why_question();
Question layer_question();
Question judge_question();
Question plans_question();
Question steering_question();
Question waypoints_question();
Question sheet_question();
Question export_question();

}  // namespace sunward
