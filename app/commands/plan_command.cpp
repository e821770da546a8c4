#include <fmt/core.h>

#include "app/commands/advice_results.h"
#include "app/commands/planning.h"
#include "planner/answers/plan_reason.h"
#include "planner/core/stopwatch.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"

namespace sunward {
namespace {

JsonValue plan_json(const Plan& plan, const Mission& mission, const GridGeometry& grid) {
  JsonValue steps = JsonValue::list();
  for (const PlanStep& step : plan.steps) {
    steps.add(step_json(step.state, step.action, step.phase, plan.steps.front().state.time, grid)
                  .set("min_energy_wh", step.min_energy_wh)
                  .set("risk", step.risk));
  }
  const Resolution& used = plan.settings;
  return JsonValue::object(
      {{"method", name_of(plan.method)},
       {"status", name_of(plan.status)},
       {"reason", plan_reason(plan, mission)},
       {"waypoints_visited", plan.waypoints_visited},
       {"duration_s", plan.duration_s},
       {"distance_m", plan.distance_m},
       {"risk", plan.risk},
       {"peak_risk", plan.peak_risk},
       {"recovery_risk", plan.recovery_risk},
       {"steps", steps},
       {"settings", JsonValue::object({{"time_step_s", used.time_step_s},
                                       {"energy_step_wh", used.energy_step_wh},
                                       {"time_class_s", used.time_class_s},
                                       {"energy_class_wh", used.energy_class_wh},
                                       {"wait_s", used.wait_s},
                                       {"node_spacing_m", used.node_spacing_m}})},
       {"timing_s", JsonValue::object({{"illumination", plan.timing.illumination_s},
                                       {"recovery", plan.timing.recovery_s},
                                       {"search", plan.timing.search_s}})}});
}

std::string plan_headline(const Plan& plan, const Mission& mission) {
  if (plan.status == PlanStatus::recovery_only) return "No science: the rover makes for a haven.";
  if (mission.waypoints.empty()) return "There are no waypoints: the rover makes for a haven.";
  return fmt::format("{} of {} in {:.1f} h, {:.1f} km.", plan.waypoints_visited,
                     counted(mission.waypoints.size(), "waypoint"),
                     plan.duration_s / kSecondsPerHour, plan.distance_m / 1000);
}

std::string plan_words(const Plan& plan, const Mission& mission) {
  if (plan.status == PlanStatus::infeasible)
    return "Infeasible. " + printable(plan_reason(plan, mission));
  std::string text =
      fmt::format("{}\nRisk {}, peak {} (bound {:g} %{}), if any fault means retreat.\n",
                  plan_headline(plan, mission), percent_words(plan.risk),
                  percent_words(plan.peak_risk), 100 * mission.planner.risk_bound,
                  plan.method == PlanMethod::risk_agnostic ? ", not applied" : "");
  if (!plan_reason(plan, mission).empty()) text += printable(plan_reason(plan, mission)) + '\n';
  for (const PlanStep& step : plan.steps) {
    if (step.action != ActionKind::science && step.action != ActionKind::end) continue;
    const int done = step.state.waypoints_done;
    const std::string event = step.action == ActionKind::end
                                  ? "Safe in a haven"
                                  : fmt::format("Waypoint {} {}", done + 1,
                                                printable(mission.waypoints.at(done).name, 60));
    text += fmt::format("\n  {}  {:6.0f} Wh  {}", readable_time(step.state.time),
                        step.state.energy_wh, trimmed(event));
  }
  return text;
}

ExitStatus run_plan(const Invocation& invocation) {
  const PlanMethod method = chosen_method(invocation);
  for (const char* other : {"--at", "--time", "--energy", "--waypoints-done", "--method"}) {
    if (!invocation.has("--explain") || !invocation.has(other)) continue;
    if (invocation.text(other) == name_of(PlanMethod::risk_bounded)) continue;
    throw InputError(
        "", "--explain",
        fmt::format("is for the risk-bounded plan from the start, so it does not go with {}.",
                    other));
  }
  const Stopwatch stopwatch;
  OpenMission open(invocation);
  const double site_s = stopwatch.elapsed_s();
  Plan plan = open.pipeline.plan(open.mission, method, invocation.control(),
                                 stated_present(invocation, open));
  // The pipeline found the site already loaded.
  plan.timing.illumination_s = std::max(plan.timing.illumination_s, site_s);
  JsonValue json = plan_json(plan, open.mission, open.site.terrain->grid);
  std::string text = plan_words(plan, open.mission);
  if (invocation.has("--explain")) {
    const Advice advice = explain(open.pipeline, open.mission, invocation.control());
    json.set("advice", advice_json(advice));
    text += advice_words(advice);
  }
  invocation.answer(json, text);
  return exit_status_of(plan);
}

}  // namespace

Command plan_command() {
  std::vector<Option> options = with_state_options({method_option()});
  options.push_back({"--waypoints-done", "N", "How many waypoints are already done (default: 0)"});
  options.push_back({"--explain", "", "Say what limits the plan, and find changes that mend it"});
  return {"plan", "Plan the traverse, from the start or from a stated present",
          with_mission_options(options), run_plan};
}

}  // namespace sunward
