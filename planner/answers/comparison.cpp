#include "planner/answers/comparison.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "planner/answers/formats.h"

namespace sunward {
namespace {

struct Measure {
  enum class Kind { number, risk, duration, expected };
  const char* name;
  int decimals;
  std::function<double(const Plan&)> of;
  Kind kind = Kind::number;
  bool is_shown_if_zero = true;
};

double lowest_charge_wh(const Plan& plan) {
  double lowest = plan.steps.front().state.energy_wh;
  for (const EnergySample& sample : plan.energy_curve) lowest = std::min(lowest, sample.energy_wh);
  return lowest;
}

const std::vector<Measure>& plan_measures() {
  using enum Measure::Kind;
  static const std::vector<Measure> kMeasures = {
      {"Waypoints to expect", 2,
       [](const Plan& plan) { return plan.expectation->expected_waypoints; }, expected},
      {"Expected value", 2, [](const Plan& plan) { return plan.expectation->expected_value; },
       expected},
      {"Risk at the start", 2, [](const Plan& plan) { return 100 * plan.mission_risk(); }, risk},
      {"Peak risk", 2,
       [](const Plan& plan) {
         return 100 * std::ranges::max(plan.steps, {}, &PlanStep::mission_risk).mission_risk;
       },
       risk},
      {"Waypoints", 0, [](const Plan& plan) { return plan.waypoints_visited; }},
      {"Science ends", 1, [](const Plan& plan) { return plan.duration_s; }, duration},
      {"Distance (km)", 2, [](const Plan& plan) { return plan.total_distance_m / 1000; }},
      {"Lowest charge (Wh)", 0, lowest_charge_wh},
      {"Waiting", 1, [](const Plan& plan) { return time_spent_s(plan, ActionKind::wait); },
       duration},
      {"Asleep", 1, [](const Plan& plan) { return time_spent_s(plan, ActionKind::sleep); },
       duration, false},
      {"Safe after", 1, &Plan::total_duration_s, duration},
  };
  return kMeasures;
}

}  // namespace

double time_spent_s(const Plan& plan, ActionKind action) {
  double spent_s = 0;
  for (std::size_t i = 0; i + 1 < plan.steps.size(); ++i) {
    if (plan.steps[i].action == action)
      spent_s += plan.steps[i + 1].state.time - plan.steps[i].state.time;
  }
  return spent_s;
}

Table comparison_table(const std::vector<NamedPlan>& plans) {
  constexpr double kManyDaysS = 10 * kSecondsPerDay;
  Table table{{""}, "l"};
  bool is_in_days = false;
  for (const auto& [name, plan] : plans) {
    table.headers.push_back(name);
    is_in_days |= plan->total_duration_s() >= kManyDaysS;
  }
  if (plans.size() == 2) table.headers.emplace_back("Change");
  table.alignments.resize(table.headers.size(), 'r');
  for (const Measure& measure : plan_measures()) {
    const bool is_risk = measure.kind == Measure::Kind::risk;
    const bool is_duration = measure.kind == Measure::Kind::duration;
    const double unit = !is_duration ? 1 : is_in_days ? kSecondsPerDay : kSecondsPerHour;
    std::vector<std::string> row{measure.name + std::string(!is_duration ? ""
                                                            : is_in_days ? " (days)"
                                                                         : " (h)")};
    std::vector<double> values;
    for (const auto& [name, plan] : plans) {
      if (plan->steps.empty() || (measure.kind == Measure::Kind::expected && !plan->expectation)) {
        row.emplace_back(plan->steps.empty() ? "no plan" : "");
        continue;
      }
      const double value = values.emplace_back(measure.of(*plan) / unit);
      row.push_back(is_risk ? risk_words(value / 100) : fixed_words(value, measure.decimals));
    }
    if (measure.kind == Measure::Kind::expected &&
        values.size() < std::min<std::size_t>(2, plans.size()))
      continue;
    if (!measure.is_shown_if_zero && std::ranges::count(values, 0) == std::ssize(values)) continue;
    if (plans.size() == 2) {
      const double step = values.size() == 2 ? values[1] - values[0] : 0;
      row.push_back(values.size() < 2 ? ""
                    : is_risk         ? signed_words(step, std::abs(step) < 1 ? 2 : 1) + " points"
                                      : signed_words(step, measure.decimals));
    }
    table.rows.push_back(std::move(row));
  }
  return table;
}

JsonValue headline_json(const Plan& plan) {
  const std::optional<Expectation>& expected = plan.expectation;
  return JsonValue::object(
      {{"method", name_of(plan.method)},
       {"status", name_of(plan.status)},
       {"expected_waypoints", expected ? JsonValue(expected->expected_waypoints) : JsonValue()},
       {"expected_value", expected ? JsonValue(expected->expected_value) : JsonValue()},
       {"mission_risk", plan.mission_risk()},
       {"waypoints_visited", plan.waypoints_visited},
       {"total_duration_s", plan.total_duration_s()},
       {"total_distance_m", plan.total_distance_m}});
}

}  // namespace sunward
