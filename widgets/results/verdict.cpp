#include "widgets/results/verdict.h"

#include "planner/answers/answer.h"
#include "planner/answers/robustness.h"
#include "planner/answers/verdict.h"
#include "widgets/theme/wording.h"

namespace sunward {

QColor colour_of(Verdict::Tone tone, const Theme& theme) {
  if (tone == Verdict::Tone::good) return theme.good;
  return tone == Verdict::Tone::warning ? theme.warning : theme.danger;
}

Verdict verdict_of(const Results& results) {
  using enum Verdict::Tone;
  const Plan& plan = results.plan;
  std::vector<std::string> sentences = verdict_sentences(plan, results.mission);
  if (results.fastest) sentences.push_back(fastest_sentence(plan, *results.fastest));
  sentences.insert(sentences.end(), results.remarks.begin(), results.remarks.end());
  const bool breaks_bound =
      plan.method == PlanMethod::route && plan.mission_risk() > results.mission.planner.risk_bound;
  const bool is_settled =
      plan.status == PlanStatus::complete && !plan.is_rough && !is_fragile(plan);
  return {plan.steps.empty() || breaks_bound ? bad
          : is_settled                       ? good
                                             : warning,
          engine_text(sentences.front()),
          engine_text(joined({sentences.begin() + 1, sentences.end()}))};
}

}  // namespace sunward
