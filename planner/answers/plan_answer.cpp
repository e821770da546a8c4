#include "planner/answers/plan_answer.h"

#include <fmt/core.h>

#include <algorithm>

#include "planner/answers/expectation_answer.h"
#include "planner/answers/formats.h"
#include "planner/answers/robustness.h"
#include "planner/answers/verdict.h"
#include "planner/answers/why_not_answer.h"
#include "planner/core/number_text.h"
#include "planner/core/stopwatch.h"
#include "planner/core/time_text.h"
#include "planner/model/placement.h"

namespace sunward {
namespace {

Options state_options() {
  return {{"--at", "X,Y", "The rover's place, in map metres or as '84.7 S, 41 W' (default: start)"},
          {"--time", "TIME", "The time (default: start)"},
          {"--energy", "WH", "The battery's charge (default: start)"}};
}

CellIndex checked_cell(const Position& at, const Mission& mission, const Site& site) {
  const MapPoint point = site.terrain->projection.to_map(at);
  const std::optional<CellIndex> cell = site.terrain->grid.cell_at(point);
  if (!cell) {
    const auto [x_min, y_min, x_max, y_max] = site.terrain->grid.bounds();
    throw InputError("", "--at",
                     fmt::format("[{:.0f}, {:.0f}] lies outside site.bounds_m, [{}, {}, {}, {}].",
                                 point.x_m, point.y_m, x_min, y_min, x_max, y_max));
  }
  if (blocked_cells(mission, site)[*cell] == Blockage::open) return *cell;
  throw InputError("", "--at", "the cell is blocked: too steep, without data, or kept out of.");
}

RoverState checked_state(const StatedPresent& present, const Mission& mission, const Site& site) {
  const UnixTime time = present.time.value_or(mission.start.time);
  if (!(time >= mission.start.time)) {
    throw InputError("", "--time",
                     "must not be before start.time, " + iso_time(mission.start.time) + '.');
  }
  return {present.at ? checked_cell(*present.at, mission, site) : start_state(mission, site).cell,
          time,
          require_between("--energy", present.energy_wh.value_or(mission.start.energy_wh), 0,
                          mission.rover.battery_wh),
          int(require_between("--waypoints-done", present.waypoints_done, 0,
                              double(mission.waypoints.size())))};
}

JsonValue plan_json(const Plan& plan, const Mission& mission, const GridGeometry& grid) {
  JsonValue steps = JsonValue::list();
  for (const PlanStep& step : plan.steps) {
    steps.add(step_json(step.state, step.action, step.phase, plan.steps.front().state.time, grid)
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

Answer answer_plan_arguments(const Arguments& arguments, Subject& subject,
                             const JobControl& control) {
  const PlanQuery query{chosen_method(arguments), stated_present(arguments)};
  if (!arguments.has("--explain")) return answer_to(query, subject, control);
  for (const char* other : {"--at", "--time", "--energy", "--waypoints-done", "--method"}) {
    if (!arguments.has(other) || arguments.text(other) == name_of(PlanMethod::optimal)) {
      continue;
    }
    throw InputError(
        "", "--explain",
        fmt::format("is for the recommended plan from the start, so it does not go with {}.",
                    other));
  }
  Answer answer = answer_to(query, subject, control);
  const WhyNotAnswer why_not = answer_to(WhyNotQuery(), subject, control);
  answer.json.set("advice", why_not.json);
  if (why_not.advice.cause != Cause::none) answer.closing = why_not.text();
  return answer;
}

}  // namespace

StatedPresent stated_present(const Arguments& arguments) {
  return {arguments.parsed("--at", parse_position), arguments.parsed("--time", parse_time),
          arguments.number("--energy"),
          int(arguments.whole_number("--waypoints-done", 0, 1'000'000).value_or(0))};
}

PlanAnswer answer_to(const PlanQuery& query, Subject& subject, const JobControl& control) {
  const Mission& mission = subject.mission;
  const Stopwatch stopwatch;
  const Site site = subject.site_to_plan_on(control);
  const double site_s = stopwatch.elapsed_s();
  std::optional<RoverState> present;
  if (query.present != StatedPresent()) present = checked_state(query.present, mission, site);

  PlanAnswer answer;
  Plan& plan = answer.plan = subject.pipeline.vetted_plan(mission, query.method, control, present);
  // The pipeline found the site already loaded.
  plan.timing.illumination_s = std::max(plan.timing.illumination_s, site_s);
  answer.title = present ? "The plan from a stated present" : "The plan";
  answer.json = plan_json(plan, mission, site.terrain->grid);
  answer.sentences = verdict_sentences(plan, mission);
  answer.json.merge(robustness_json(plan));
  answer.tables = {events_table(plan, mission)};
  if (plan.expectation) {
    answer.json.merge(expectation_json(plan, mission, site.terrain->grid));
    answer.tables.push_back(chances_table(plan, mission));
    answer.tables.push_back(flight_rules_table(plan, mission));
  }
  if (plan.status == PlanStatus::infeasible) answer.outcome = Answer::Outcome::infeasible;
  return answer;
}

RiskAnswer answer_to(const RiskQuery& query, Subject& subject, const JobControl& control) {
  const Site site = subject.site_to_plan_on(control);
  const RoverState state = checked_state(query.present, subject.mission, site);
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
  return {
      "--method", "METHOD",
      "optimal (default), the recommended plan; or the paper's risk-bounded or risk-agnostic plan"};
}

PlanMethod chosen_method(const Arguments& arguments) {
  return PlanMethod(
      arguments.choice("--method", {name_of(PlanMethod::optimal), name_of(PlanMethod::risk_bounded),
                                    name_of(PlanMethod::risk_agnostic)}));
}

JsonValue step_json(const RoverState& state, ActionKind action, Phase phase, UnixTime first_time,
                    const GridGeometry& grid) {
  return JsonValue::object({{"action", name_of(action)},
                            {"phase", name_of(phase)},
                            {"time", iso_time(state.time)},
                            {"elapsed_s", state.time - first_time},
                            {"at", grid.centre(state.cell)},
                            {"energy_wh", state.energy_wh},
                            {"waypoints_done", state.waypoints_done}});
}

Question plan_question() {
  return {"plan", "Plan the traverse, from the start or from a stated present",
          Options{method_option()} + state_options() +
              Options{{"--waypoints-done", "N", "How many waypoints are already done (default: 0)"},
                      {"--explain", "", "Say what limits the plan, and find changes that mend it"}},
          answer_plan_arguments};
}

Question risk_question() {
  return {"risk", "Give the risk of a retreat from one state, and its first action",
          state_options(), [](const Arguments& arguments, auto& subject, auto& control) -> Answer {
            return answer_to(RiskQuery{stated_present(arguments)}, subject, control);
          }};
}

}  // namespace sunward
