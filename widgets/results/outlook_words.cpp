#include "widgets/results/outlook_words.h"

#include "planner/answers/trials_answer.h"

namespace sunward {

QString expectation_text(const TrialSummary& trials, const Mission& mission) {
  return QString(
             "In %1 with random faults (policy: %2), the rover does %3 of %4 on average, and is "
             "lost in %5.")
      .arg(count_text(trials.trials, "trial"),
           QString(policy_title(trials.forecast.kind)).toLower(),
           fixed_text(trials.mean_waypoints, 1), count_text(science_count(mission), "waypoint"),
           engine_text(risk_words(trials.risk, trials.risk_interval)));
}

TextTable risks_table(const Picture& picture) {
  const Results& results = *picture.scene.results;
  const Plan& plan = results.plan;
  TextTable table{{"Risk", "Value", "The chance of losing the rover …"}, "lrl"};
  if (plan.steps.empty()) return table;
  table.rows = {
      {"The bound", percent_text(results.mission.planner.risk_bound),
       "that the mission accepts. The peak must keep within it."},
      {"At the start", risk_text(plan.risk),
       "if it follows the plan, and gives up its science for a haven at the first fault."},
      {"At its peak", risk_text(plan.peak_risk),
       "in the same way, from the plan's most exposed step on. It is never below the risk at the "
       "start, which is one of the steps."}};
  if (plan.expectation) {
    table.rows[0][2] = "that the mission accepts. The mission's risk must keep within it.";
    table.rows.resize(1);
    table.rows.push_back(
        {"The mission's risk", risk_text(plan.expectation->mission_risk),
         "if it goes on after faults as the plan's policy says. It is never too low."});
    if (plan.flight_rules)
      table.rows.push_back({"With the rules alone", risk_text(plan.flight_rules->risk),
                            "if an operator has only the route and the flight rules."});
  }
  for (const auto& trials : picture.trials) {
    table.rows.push_back({"In trials: " + QString(policy_title(trials->forecast.kind)),
                          engine_text(risk_words(trials->risk, trials->risk_interval)),
                          "counted over a sample of whole missions, in which that policy answers "
                          "each fault. In brackets, its 95 % interval."});
  }
  return table;
}

}  // namespace sunward
