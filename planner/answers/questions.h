#pragma once

#include "planner/answers/answer.h"
#include "planner/answers/arguments.h"
#include "planner/answers/subject.h"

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
};

const std::vector<Question>& all_questions();

/// Throws an `InputError` that lists the names.
const Question& question_named(const std::string& name);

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
Question layer_question();

}  // namespace sunward
