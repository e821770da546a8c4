#include "planner/answers/sweep_answer.h"

#include <fmt/core.h>

#include <algorithm>

#include "planner/answers/campaign_files.h"
#include "planner/answers/formats.h"
#include "planner/answers/plan_answer.h"
#include "planner/answers/robustness.h"
#include "planner/answers/trials_answer.h"
#include "planner/answers/verdict.h"

namespace sunward {
namespace {

AxisWords words_of_axis(const SweepSpec& spec, std::size_t axis,
                        const std::vector<AxisWords>& axes) {
  if (axis < axes.size()) return axes[axis];
  return {spec.axes[axis].key, "", [](const std::string& value) { return value; }};
}

JsonValue sweep_point_json(const SweepSpec& spec, const SweepPoint& point) {
  JsonValue values = JsonValue::object();
  for (std::size_t axis = 0; axis < spec.axes.size(); ++axis) {
    const std::string& value = spec.value(point.number, axis);
    const std::optional<double> number = plain_number(value);
    values.set(spec.axes[axis].key, number ? JsonValue(*number) : JsonValue(value));
  }
  JsonValue json = JsonValue::object(
      {{"point", point.number}, {"values", values}, {"status", point.status_name()}});
  if (const auto& plan = point.plan) {
    json.set("waypoints_visited", plan->waypoints_visited)
        .set("duration_s", plan->duration_s)
        .set("distance_m", plan->distance_m)
        .set("risk", plan->risk)
        .set("peak_risk", plan->peak_risk)
        .set("recovery_risk", plan->recovery_risk)
        .set("mission_risk", plan->mission_risk)
        .set("expected_value", plan->expected_value)
        .set("expected_waypoints", plan->expected_waypoints);
    if (plan->terrain_check) json.set("terrain_check", terrain_check_json(plan->terrain_check));
  }
  if (const auto& trials = point.trials) {
    json.set("trials", trial_figures_json(*trials).set("predicted_risk", trials->predicted_risk));
  }
  return json.set("note", point.note);
}

JsonValue sweep_json(const SweepResult& result) {
  const SweepSpec& spec = result.spec;
  JsonValue keys = JsonValue::list();
  for (const SweepAxis& axis : spec.axes) keys.add(axis.key);
  JsonValue json = JsonValue::object(
      {{"vary", keys}, {"method", name_of(spec.method)}, {"trials", spec.trials}});
  if (spec.trials > 0) json.set("policy", name_of(spec.policy)).set("seed", spec.seed);
  JsonValue points = JsonValue::list();
  for (const SweepPoint& point : result.points) points.add(sweep_point_json(spec, point));
  return json.set("points", points);
}

std::vector<std::string> plan_cells(const SweepPoint& point) {
  if (!point.plan) return {point.gave_up ? "gave up" : "invalid", "", "", "", ""};
  const PlanFigures& plan = *point.plan;
  if (plan.status == PlanStatus::infeasible) return {"no plan", "", "", "", ""};
  return {plan.expected_value ? fixed_words(*plan.expected_value, 2) : "",
          std::to_string(plan.waypoints_visited), risk_words(plan.mission_risk),
          hours_words(plan.duration_s), distance_words(plan.distance_m)};
}

Table sweep_table(const SweepResult& result, const std::vector<AxisWords>& axes) {
  const SweepSpec& spec = result.spec;
  Table table{.rows = std::vector<std::vector<std::string>>(result.points.size())};
  for (std::size_t axis = 0; axis < spec.axes.size(); ++axis) {
    const AxisWords words = words_of_axis(spec, axis, axes);
    table.headers.push_back(words.label + (words.unit.empty() ? "" : " (" + words.unit + ')'));
    for (std::size_t i = 0; i < result.points.size(); ++i) {
      table.rows[i].push_back(words.value(spec.value(result.points[i].number, axis)));
    }
  }
  table.headers.insert(table.headers.end(),
                       {"Expected value", "Waypoints", "Risk", "Duration", "Distance"});
  if (spec.trials > 0) {
    table.headers.insert(table.headers.end(), {"Mean waypoints", "Lost (95 % interval)"});
  }
  for (std::size_t i = 0; i < result.points.size(); ++i) {
    std::vector<std::string>& row = table.rows[i];
    std::ranges::copy(plan_cells(result.points[i]), std::back_inserter(row));
    if (const auto& trials = result.points[i].trials) {
      row.push_back(mean_words(trials->mean_waypoints, trials->mean_waypoints_interval));
      row.push_back(risk_words(trials->risk, trials->risk_interval));
    }
    row.resize(table.headers.size());
    row.push_back(result.points[i].note);
  }
  table.alignments = std::string(table.headers.size(), 'r') + 'l';
  table.headers.emplace_back("Note");
  return table;
}

SweepQuery chosen_sweep(const Arguments& arguments, Subject& subject) {
  if (!arguments.has("--vary") && !arguments.has("--preset")) {
    throw InputError("", "--vary", "or --preset is needed. See sunward sweep --help.");
  }
  for (const char* option : {"--policy", "--seed"}) {
    if (arguments.has(option) && !arguments.has("--trials")) {
      throw InputError("", option, "is for trials, so it needs --trials.");
    }
  }
  std::vector<std::string> axes;
  if (arguments.has("--preset")) {
    using enum SweepPreset;
    const std::size_t preset = arguments.choice(
        "--preset", {name_of(risk_bound), name_of(departure), name_of(battery_panel)});
    axes = preset_axes(SweepPreset(preset), subject.mission);
  }
  std::ranges::copy(arguments.texts("--vary"), std::back_inserter(axes));
  const TrialsQuery trials = chosen_trials(arguments);
  SweepQuery query{{{},
                    arguments.has("--trials") ? trials.options.count : 0,
                    trials.policy,
                    trials.options.seed,
                    chosen_method(arguments)}};
  query.out = chosen_campaign_file(arguments, subject);
  try {
    for (const std::string& axis : axes) query.spec.axes.push_back(parse_axis(axis));
    check_sweep(subject.mission, query.spec);
  } catch (const InputError& error) {
    throw InputError("", "--vary", error.what());
  }
  return query;
}

}  // namespace

std::string point_values_words(const SweepSpec& spec, int point,
                               const std::vector<AxisWords>& axes) {
  std::vector<std::string> parts;
  for (std::size_t axis = 0; axis < spec.axes.size(); ++axis) {
    const AxisWords words = words_of_axis(spec, axis, axes);
    parts.push_back(joined({words.label, words.value(spec.value(point, axis)), words.unit}));
  }
  return joined(parts, "; ");
}

Answer sweep_answer(const SweepResult& result, const std::vector<AxisWords>& axes) {
  const std::vector<SweepPoint>& points = result.points;
  Answer answer{"Sweep", sweep_json(result)};
  for (std::size_t axis = 0; axis < result.spec.axes.size(); ++axis) {
    answer.title += (axis == 0 ? " over " : " and ") + words_of_axis(result.spec, axis, axes).label;
  }
  const auto complete = std::ranges::count_if(points, [](const SweepPoint& point) {
    return point.plan && point.plan->status == PlanStatus::complete;
  });
  answer.sentences = {fmt::format("The plan is complete at {} of {}.", complete,
                                  counted(std::ssize(points), "point"))};
  answer.tables = {sweep_table(result, axes)};
  answer.detail = result;
  const auto warn_of = [&](const char* what, const auto& applies) {
    const auto first = std::ranges::find_if(points, applies);
    if (first == points.end()) return false;
    answer.warnings.push_back(
        fmt::format("{} {}. At {}: {}", counted(std::ranges::count_if(points, applies), "point"),
                    what, point_values_words(result.spec, first->number, axes), first->note));
    return true;
  };
  warn_of("lost more trials than predicted",
          [](const SweepPoint& point) { return point.trials && point.trials->is_contradiction; });
  warn_of("broke a rule", [](const SweepPoint& point) { return !point.plan && !point.gave_up; });
  if (warn_of("gave up", &SweepPoint::gave_up)) answer.outcome = Answer::Outcome::gave_up;
  return answer;
}

Answer answer_to(const SweepQuery& query, Subject& subject, const JobControl& control,
                 const OnPartial<SweepPoint>& on_point) {
  subject.site(control);
  SweepSpec spec = query.spec;
  spec.note_on = [](const Plan& plan, const Mission& mission) {
    return joined({plan_reason(plan, mission), attempts_sentence(plan.terrain_check)});
  };
  const SweepResult result =
      query.out
          ? sweep_to_file(subject.pipeline, subject.mission, spec, *query.out, control)
          : run_sweep(subject.pipeline, subject.mission, spec, points_of(spec), control, on_point);
  Answer answer = sweep_answer(result);
  if (query.out) tell_of_file(answer, counted(std::ssize(result.points), "point"), *query.out);
  return answer;
}

Question sweep_question() {
  Options trials = trial_options();
  trials[1].help = "Also run this many trials at each point";
  return {
      "sweep", "Plan the mission over a range of one or two of its values",
      Options{{.name = "--vary",
               .value_name = "KEY=VALUES",
               .help = "Once or twice: a list, A,B,C, or a range, FROM..TO:STEP. The key "
                       "departure shifts all times, as in departure=2029-08-01..2029-08-31:12h",
               .is_repeatable = true},
              {"--preset", "NAME", "A ready-made sweep: risk-bound, departure or battery-panel"},
              method_option()} +
          trials + campaign_options(),
      [](const Arguments& arguments, auto& subject, auto& control) {
        return answer_to(chosen_sweep(arguments, subject), subject, control);
      }};
}

}  // namespace sunward
