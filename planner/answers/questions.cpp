#include "planner/answers/questions.h"

#include "planner/core/text_file.h"

namespace sunward {

const std::vector<Question>& all_questions() {
  static const std::vector<Question> kQuestions{
      plan_question(),    risk_question(),   why_not_question(), trials_question(),
      what_if_question(), sweep_question(),  order_question(),   stress_question(),
      havens_question(),  starts_question(), layer_question()};
  return kQuestions;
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
