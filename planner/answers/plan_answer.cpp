#include "planner/answers/plan_answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "planner/answers/expectation_answer.h"
#include "planner/answers/formats.h"
#include "planner/answers/kept_answer.h"
#include "planner/answers/legs_answer.h"
#include "planner/answers/robustness.h"
#include "planner/answers/rules_answer.h"
#include "planner/answers/verdict.h"
#include "planner/answers/why_not_answer.h"
#include "planner/core/stopwatch.h"
#include "planner/core/time_text.h"
#include "planner/kept/plan_fields.h"
#include "planner/mission/mission_file.h"
#include "planner/plan/line.h"

namespace sunward {
namespace {

JsonValue plan_json(const Plan& plan, const Mission& mission, const GridGeometry& grid) {
  JsonValue steps = JsonValue::list();
  for (const PlanStep& step : plan.steps) {
    steps.add(
        step_json(step.state, step.action, step.phase, plan.steps.front().state.time, mission, grid)
            .set("min_energy_wh", step.min_energy_wh)
            .set("risk", step.risk)
            .set("mission_risk", step.mission_risk)
            .set("nominal_energy_wh", step.nominal_energy_wh));
  }
  const Resolution& used = plan.settings;
  return JsonValue::object(
      {{"method", name_of(plan.method)},
       {"status", name_of(plan.status)},
       {"reason", plan_reason(plan, mission)},
       {"waypoints_visited", plan.waypoints_visited},
       {"duration_s", plan.duration_s},
       {"distance_m", plan.distance_m},
       {"total_duration_s", plan.total_duration_s()},
       {"total_distance_m", plan.total_distance_m},
       {"skipped", plan.skipped},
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

Table events_table(const Plan& plan, const Mission& mission) {
  Table table{{"Time", plan.nominal_energy_curve.empty() ? "Charge" : "Worst-case charge", "Event"},
              "lrl"};
  for (std::size_t i = 0; i < plan.steps.size(); ++i) {
    const RoverState& state = plan.steps[i].state;
    const auto add = [&](const std::string& event) {
      table.rows.push_back({readable_time(state.time), energy_words(state.energy_wh), event});
    };
    const ActionKind action = plan.steps[i].action;
    if (action == ActionKind::end) add("Safe in a haven");
    if (action == ActionKind::science) {
      add(capitalised(waypoint_words(mission, state.waypoints_done)));
    }
    if (action == ActionKind::sleep) {
      add("Sleep for " + duration_words(plan.steps.at(i + 1).state.time - state.time));
    }
  }
  return table;
}

std::string first_action_words(const RecoveryAdvice& advice, MapPoint to) {
  switch (advice.action) {
    case ActionKind::drive:
      return "Drive to " + point_words(to) + '.';
    case ActionKind::wait:
      return "Wait for " + duration_words(advice.wait_s) + '.';
    case ActionKind::sleep:
      return "Sleep for " + duration_words(advice.wait_s) + ", then wake.";
    case ActionKind::end:
      return "Stay: the rover is safe.";
    default:
      return "The rover is lost.";
  }
}

// The plan that is locked is the kept one, or else the recommended. The rest is of the mission as
// it is now.
void lock(const Arguments& arguments, Subject& subject, const JobControl& control) {
  const PlanAnswer shown = answer_to(PlanQuery{chosen_method(arguments)}, subject, control);
  if (shown.plan.steps.empty())
    throw InputError(
        "", "--lock-until",
        "needs a plan, and there is none. " + plan_reason(shown.plan, subject.mission));
  Mission mission =
      subject.pipeline.adopted() ? load_mission(subject.mission.file).mission : subject.mission;
  mission.locked =
      timed_route(shown.plan.steps, shown.grid, *arguments.parsed("--lock-until", parse_time));
  subject.turn_to(std::move(mission));
}

Answer answer_plan_arguments(const Arguments& arguments, Subject& subject,
                             const JobControl& control) {
  const std::filesystem::path file = arguments.output_file({".json"});
  require_room_to_keep(arguments, subject.mission);
  const bool locks = arguments.has("--lock-until");
  const PlanQuery query{locks ? PlanMethod::optimal : chosen_method(arguments)};
  if (arguments.has("--explain") &&
      (query.method != PlanMethod::optimal || subject.pipeline.adopted())) {
    throw InputError("", "--explain",
                     fmt::format("is for the recommended plan, so it does not go with {}.",
                                 arguments.has("--plan")     ? "--plan"
                                 : arguments.has("--method") ? "--method"
                                                             : "--route"));
  }
  if (locks) lock(arguments, subject, control);
  PlanAnswer answer = answer_to(query, subject, control);
  if (arguments.has("--rules")) {
    answer.sentences.emplace_back(kHowToReadRules);
    answer.tables.push_back(flight_rules_table(answer.plan, subject.mission, answer.grid));
  }
  answer.suggested = subject.mission;
  keep_if_asked(arguments, query.method, subject, answer, control);
  const std::string kept = std::exchange(answer.closing, "");
  answer.save_suggested(file, "the mission of this plan");
  answer.closing = joined({kept, answer.closing}, "\n");
  if (!arguments.has("--explain")) return answer;
  const WhyNotAnswer why_not = answer_to(WhyNotQuery(), subject, control);
  answer.json.set("advice", why_not.json);
  if (why_not.advice.cause != Cause::none)
    answer.closing = joined({why_not.text(), answer.closing}, "\n\n");
  return answer;
}

JsonValue breaches_json(const Plan& plan, const Mission& mission, const GridGeometry& grid) {
  JsonValue list = JsonValue::list();
  for (const Breach& breach : plan.breaches) {
    list.add(
        JsonValue::object({{"kind", names_of(breach.kind).at(std::size_t(breach.kind))},
                           {"at", grid.centre(breach.cell)},
                           {"time", breach.time ? JsonValue(iso_time(*breach.time)) : JsonValue()},
                           {"text", breach_words(breach, mission)}}));
  }
  return list;
}

}  // namespace

Table breaches_table(const Plan& plan, const Mission& mission, const GridGeometry& grid) {
  Table table{{"Place", "Limit that the route breaks"}, "ll"};
  for (const Breach& breach : plan.breaches)
    table.rows.push_back({point_words(grid.centre(breach.cell)), breach_words(breach, mission)});
  return table;
}

PlanAnswer plan_answer(Plan found, const Mission& mission, const GridGeometry& grid) {
  PlanAnswer answer{
      {mission.present ? "The plan from a stated present" : "The plan"}, std::move(found), grid};
  const Plan& plan = answer.plan;
  answer.json = plan_json(plan, mission, grid)
                    .merge(robustness_json(plan))
                    .merge(legs_json(plan, mission, grid));
  answer.sentences = verdict_sentences(plan, mission);
  answer.tables = {breaches_table(plan, mission, grid), events_table(plan, mission)};
  if (plan.method == PlanMethod::route || !mission.locked.empty())
    answer.json.set("breaches", breaches_json(plan, mission, grid));
  if (plan.method == PlanMethod::route) answer.json.set("mission_risk", plan.mission_risk());
  if (plan.expectation) {
    answer.json.merge(expectation_json(plan, mission, grid))
        .set("flight_rules", flight_rules_json(plan, mission, grid));
    answer.sentences.push_back(rules_sentence(plan, mission));
    answer.tables.push_back(chances_table(plan, mission));
    answer.tables.push_back(success_table(plan, mission));
  }
  const bool breaks_bound =
      plan.method == PlanMethod::route && plan.mission_risk() > mission.planner.risk_bound;
  if (plan.status == PlanStatus::infeasible || breaks_bound)
    answer.outcome = Answer::Outcome::infeasible;
  return answer;
}

PlanAnswer answer_to(const PlanQuery& query, Subject& subject, const JobControl& control) {
  if (const KeptPlan* kept = subject.pipeline.kept_for(subject.mission, query.method);
      kept && query.present == StatedPresent()) {
    PlanAnswer answer = plan_answer(kept->plan, kept->mission, kept->grid);
    answer.json.set("kept", kept_json(*kept)).set("present", present_json(kept->mission, {}));
    answer.sentences.push_back(kept_sentence(*kept));
    return answer;
  }
  const Stopwatch stopwatch;
  const Site site = subject.site_to_plan_on(control);
  const double site_s = stopwatch.elapsed_s();
  const Mission mission = with_present(subject.mission, query.present, site);
  Plan plan = subject.pipeline.vetted_plan(mission, query.method, control);
  // The pipeline found the site already loaded.
  plan.timing.illumination_s = std::max(plan.timing.illumination_s, site_s);
  PlanAnswer answer = plan_answer(std::move(plan), mission, site.terrain->grid);
  const std::optional<KeptRisk> kept = kept_risk(mission, subject, control);
  answer.json.set("present", present_json(mission, kept));
  if (kept) answer.sentences.push_back(kept_risk_sentence(*kept));
  return answer;
}

RiskAnswer answer_to(const RiskQuery& query, Subject& subject, const JobControl& control) {
  const Site site = subject.site_to_plan_on(control);
  const Mission mission = with_present(subject.mission, query.present, site);
  const RoverState state =
      mission.present && mission.present->halted_until
          ? first_free_state(mission, site, *subject.pipeline.world(mission, control))
          : start_state(mission, site);
  RiskAnswer answer;
  const RecoveryAdvice& advice = answer.advice =
      subject.pipeline.retreat_from(state, subject.mission, control);
  const MapPoint at = site.terrain->grid.centre(state.cell);
  const MapPoint to = site.terrain->grid.centre(advice.to);
  answer.title = "The risk of a retreat";
  answer.json = JsonValue::object({{"risk", advice.risk},
                                   {"action", name_of(advice.action)},
                                   {"to", to},
                                   {"wait_s", advice.wait_s},
                                   {"at", at},
                                   {"time", iso_time(state.time)},
                                   {"energy_wh", state.energy_wh},
                                   {"terrain_check", terrain_check_json(advice.terrain_check)}});
  answer.sentences = {
      fmt::format("A retreat has a risk of {} from {}, at {}, with {}.", risk_words(advice.risk),
                  point_words(at), readable_time(state.time), energy_words(state.energy_wh)),
      first_action_words(advice, to)};
  if (const auto& check = advice.terrain_check; check && check->is_passed()) {
    answer.sentences.push_back(passed_check_words(*check));
  } else if (check) {
    answer.sentences = {"No retreat from there can be relied on.", failed_check_sentence(*check)};
    answer.outcome = Answer::Outcome::infeasible;
  }
  return answer;
}

Option method_option() {
  return {"--method", "METHOD",
          "optimal (default), the recommended plan; route, the mission's own route; or the paper's "
          "risk-bounded or risk-agnostic plan"};
}

PlanMethod chosen_method(const Arguments& arguments) {
  if (arguments.has("--route") && !arguments.has("--method")) return PlanMethod::route;
  return PlanMethod(arguments.choice(
      "--method", {name_of(PlanMethod::optimal), name_of(PlanMethod::risk_bounded),
                   name_of(PlanMethod::risk_agnostic), name_of(PlanMethod::route)}));
}

int waypoints_behind(int next, const Mission& mission) {
  int count = 0;
  for (int index = 0; index < std::ssize(mission.waypoints); ++index)
    count += int(!mission.waypoints[index].via && (index < next || mission.waypoints[index].done));
  return count;
}

JsonValue step_json(const RoverState& state, ActionKind action, Phase phase, UnixTime first_time,
                    const Mission& mission, const GridGeometry& grid) {
  JsonValue json =
      JsonValue::object({{"action", name_of(action)},
                         {"phase", name_of(phase)},
                         {"time", iso_time(state.time)},
                         {"elapsed_s", state.time - first_time},
                         {"at", grid.centre(state.cell)},
                         {"energy_wh", state.energy_wh},
                         {"waypoints_done", waypoints_behind(state.waypoints_done, mission)}});
  if (action == ActionKind::science)
    json.set("waypoint_number", waypoint_number(mission, state.waypoints_done));
  return json;
}

Question plan_question() {
  return {"plan", "Plan the traverse, from the start or from a stated present",
          Options{method_option(),
                  {"--waypoints-done", "N", "How many waypoints are already done (default: 0)"},
                  {"--explain", "", "Say what limits the plan, and find changes that mend it"},
                  {"--rules", "", "Also print the flight rules"},
                  {"--lock-until", "TIME", "Lock the plan up to then, and plan the rest anew"},
                  {"--out", "FILE", "Save the mission of this plan, as .json"}} +
              keeping_options(),
          answer_plan_arguments};
}

Question risk_question() {
  return {"risk", "Give the risk of a retreat from one state, and its first action",
          state_options(), [](const Arguments& arguments, auto& subject, auto& control) -> Answer {
            return answer_to(RiskQuery{stated_present(arguments)}, subject, control);
          }};
}

}  // namespace sunward
