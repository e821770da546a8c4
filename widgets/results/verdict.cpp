#include "widgets/results/verdict.h"

#include "planner/answers/answer.h"
#include "planner/answers/expectation_answer.h"
#include "planner/answers/robustness.h"
#include "planner/answers/verdict.h"
#include "widgets/theme/wording.h"

namespace sunward {

QColor colour_of(Verdict::Tone tone, const Theme& theme) {
  if (tone == Verdict::Tone::good) return theme.good;
  if (tone == Verdict::Tone::asking) return theme.plan;
  return tone == Verdict::Tone::warning ? theme.warning : theme.danger;
}

Verdict verdict_of(const Results& results) {
  using enum Verdict::Tone;
  const Plan& plan = results.plan;
  VerdictWords words = verdict_words(plan, results.mission);
  words.cautions.insert(words.cautions.end(), results.remarks.begin(), results.remarks.end());
  if (results.fastest) words.notes.push_back(fastest_sentence(plan, *results.fastest));
  QStringList notes;
  for (const std::string& note : words.notes) notes << engine_text(note);
  notes.removeAll(QString());
  std::vector<std::string> success;
  if (plan.expectation) {
    for (const auto& row : success_table(plan, results.mission).rows)
      success.push_back(row[0] + ": " + row[1] + '.');
  }
  const bool is_unfinished = plan.obstacle == Obstacle::no_haven ||
                             (science_count(results.mission) == 0 && !plan.steps.empty());
  const bool breaks_bound =
      plan.method == PlanMethod::route && plan.mission_risk() > results.mission.planner.risk_bound;
  const bool is_settled =
      plan.status == PlanStatus::complete && !plan.is_rough && !is_fragile(plan);
  const bool fails = plan.steps.empty() ? !is_unfinished : breaks_bound;
  return {fails           ? bad
          : is_unfinished ? asking
          : is_settled    ? good
                          : warning,
          engine_text(words.headline),
          engine_text(words.outcome),
          engine_text(joined(success)),
          engine_text(joined(words.cautions)),
          notes};
}

QString Verdict::detail() const {
  QStringList parts = QStringList{outcome, success, cautions} + notes;
  parts.removeAll(QString());
  return parts.join(' ');
}

}  // namespace sunward
