#include "widgets/results/verdict.h"

#include <algorithm>
#include <cmath>

#include "planner/answers/plan_reason.h"
#include "widgets/scene/track.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

QString as_sentence(const std::string& text) {
  QString sentence = one_line(text);
  if (sentence.isEmpty()) return sentence;
  sentence[0] = sentence[0].toUpper();
  return sentence.endsWith('.') ? sentence : sentence + '.';
}

QString joined(QStringList sentences) {
  sentences.removeAll(QString());
  return sentences.join(' ');
}

QString headline_for(const Plan& plan, int count) {
  if (plan.steps.empty()) return "No safe plan.";
  if (count == 0) return "No waypoints yet; the rover can reach a haven.";
  if (plan.status == PlanStatus::recovery_only)
    return "No waypoint fits; the rover can only retreat.";
  const QString visited = plan.waypoints_visited < count
                              ? QString("%1 of %2 waypoints").arg(plan.waypoints_visited).arg(count)
                          : count == 1 ? "The waypoint"
                          : count == 2 ? "Both waypoints"
                                       : QString("All %1 waypoints").arg(count);
  return visited + " in " + duration_text(plan.duration_s) + ", " + distance_text(plan.distance_m) +
         '.';
}

QString sleep_sentence(const Plan& plan) {
  const auto count = std::ranges::count(plan.steps, ActionKind::sleep, &PlanStep::action);
  if (count == 0) return {};
  const QString times = count == 1 ? "once" : count == 2 ? "twice" : count_text(count, "time");
  return "It sleeps " + times + ", for " + duration_text(time_spent_s(plan, ActionKind::sleep)) +
         (count == 1 ? "." : " in all.");
}

QString fastest_sentence(const Plan& plan, const Plan& fastest) {
  if (fastest.steps.empty() || fastest.waypoints_visited == 0) return {};
  const QString peak = " and peaks at " + risk_text(fastest.peak_risk) + '.';
  if (fastest.waypoints_visited != plan.waypoints_visited || plan.steps.empty()) {
    return "The fastest plan does " + count_text(fastest.waypoints_visited, "waypoint") + " in " +
           duration_text(fastest.duration_s) + peak;
  }
  const double saved_s = plan.duration_s - fastest.duration_s;
  if (saved_s < 0.05 * kSecondsPerHour) return "The fastest plan saves no time" + peak;
  return "The fastest plan saves " + duration_text(saved_s) + peak;
}

}  // namespace

QColor colour_of(Verdict::Tone tone, const Theme& theme) {
  if (tone == Verdict::Tone::good) return theme.good;
  return tone == Verdict::Tone::warning ? theme.warning : theme.danger;
}

Verdict verdict_of(const Plan& plan, const Mission& mission) {
  Verdict verdict{Verdict::Tone::bad, headline_for(plan, int(mission.waypoints.size())),
                  as_sentence(plan_reason(plan, mission))};
  if (plan.is_rough) {
    verdict.headline.prepend("Rough plan: ");
    verdict.detail = "A better plan follows, which may differ in its route, time and waypoints.";
  }
  if (plan.steps.empty()) return verdict;
  verdict.tone = plan.status == PlanStatus::complete ? Verdict::Tone::good : Verdict::Tone::warning;
  if (plan.is_rough) verdict.tone = Verdict::Tone::warning;
  const QString risk = QString("Risk %1, peak %2 (bound %3), if any fault means retreat.")
                           .arg(risk_text(plan.risk), risk_text(plan.peak_risk),
                                percent_text(mission.planner.risk_bound));
  verdict.detail = joined({risk, sleep_sentence(plan), verdict.detail});
  return verdict;
}

Verdict verdict_of(const Results& results) {
  Verdict verdict = verdict_of(results.plan, results.mission);
  if (results.fastest) {
    verdict.detail = joined({verdict.detail, fastest_sentence(results.plan, *results.fastest)});
  }
  return verdict;
}

}  // namespace sunward
