#include "widgets/results/plan_tables.h"

#include <algorithm>
#include <functional>

#include "planner/model/placement.h"
#include "widgets/results/assumptions.h"
#include "widgets/scene/strokes.h"
#include "widgets/scene/track.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

struct Measure {
  enum class Kind { number, risk, duration };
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

double peak_risk_percent(const Plan& plan) {
  return plan.steps.empty()
             ? 100
             : 100 * std::ranges::max(plan.steps, {}, &PlanStep::mission_risk).mission_risk;
}

double time_until_safe_s(const Plan& plan) {
  return plan.steps.empty() ? 0 : plan.steps.back().state.time - plan.steps.front().state.time;
}

const std::vector<Measure>& plan_measures() {
  using enum Measure::Kind;
  static const std::vector<Measure> kMeasures = {
      {"Waypoints", 0, [](const Plan& plan) { return plan.waypoints_visited; }},
      {"Science ends", 1, [](const Plan& plan) { return plan.duration_s; }, duration},
      {"Distance (km)", 2, [](const Plan& plan) { return plan.distance_m / 1000; }},
      {"Risk at the start", 2, [](const Plan& plan) { return 100 * plan.mission_risk(); }, risk},
      {"Peak risk", 2, peak_risk_percent, risk},
      {"Lowest charge (Wh)", 0, lowest_charge_wh},
      {"Waiting", 1, [](const Plan& plan) { return time_spent_s(plan, ActionKind::wait); },
       duration},
      {"Asleep", 1, [](const Plan& plan) { return time_spent_s(plan, ActionKind::sleep); },
       duration, false},
      {"Safe after", 1, time_until_safe_s, duration},
  };
  return kMeasures;
}

TextTable two_plans_table(const QStringList& headers, const Plan& first, const Plan& second) {
  TextTable table{headers, "lrrr"};
  const bool is_in_days =
      std::max(time_until_safe_s(first), time_until_safe_s(second)) >= kManyDaysS;
  if (first.expectation && second.expectation) {
    const double before = first.expectation->expected_value;
    const double after = second.expectation->expected_value;
    table.rows.push_back({"Expected value", fixed_text(before, 2), fixed_text(after, 2),
                          signed_text(after - before, 2)});
  }
  for (const Measure& measure : plan_measures()) {
    if (!measure.is_shown_if_zero && measure.of(first) == 0 && measure.of(second) == 0) continue;
    const bool is_risk = measure.kind == Measure::Kind::risk;
    QString name = measure.name;
    double unit = 1;
    if (measure.kind == Measure::Kind::duration) {
      name += is_in_days ? " (days)" : " (h)";
      unit = is_in_days ? kSecondsPerDay : kSecondsPerHour;
    }
    const auto text_for = [&](const Plan& plan) -> QString {
      if (plan.steps.empty()) return "no plan";
      return is_risk ? risk_text(measure.of(plan) / 100)
                     : fixed_text(measure.of(plan) / unit, measure.decimals);
    };
    QString change;
    if (!first.steps.empty() && !second.steps.empty()) {
      const double step = (measure.of(second) - measure.of(first)) / unit;
      change = is_risk ? signed_text(step, std::abs(step) < 1 ? 2 : 1) + " points"
                       : signed_text(step, measure.decimals);
    }
    table.rows.push_back({name, text_for(first), text_for(second), change});
  }
  return table;
}

}  // namespace

TextTable waypoints_table(const Results& results, const std::vector<double>& chances) {
  TextTable table{{"", "Waypoint", "Place", "Science begins", "Charge", "Risk"}, "rlllrr"};
  const MapProjection& projection = results.site.terrain->projection;
  for (const Waypoint& waypoint : results.mission.waypoints) {
    const std::optional<MapPoint> at = waypoint_marker(waypoint, results.site);
    table.rows.push_back({QString::number(table.rows.size() + 1), one_line(waypoint.name),
                          at ? place_text(projection.to_lat_lon(*at)) : "", "dropped", "", ""});
  }
  for (const PlanStep& step : results.plan.steps) {
    if (step.action != ActionKind::science) continue;
    QStringList& row = table.rows.at(step.state.waypoints_done);
    row = row.mid(0, 3) << utc_text(step.state.time) << energy_text(step.state.energy_wh)
                        << risk_text(step.mission_risk);
  }
  if (chances.empty()) return table;
  table.headers.insert(2, "Chance");
  table.alignments.insert(2, 'r');
  for (std::size_t i = 0; i < chances.size(); ++i) table.rows[i].insert(2, chance_text(chances[i]));
  return table;
}

TextTable both_plans_table(const Results& results) {
  return two_plans_table(
      {"", plan_key(results.plan, light_theme()).label, "Fastest plan", "Difference"}, results.plan,
      results.fastest.value_or(Plan()));
}

TextTable differences_table(const Results& pinned, const Results& current) {
  TextTable table = two_plans_table({"", "Pinned", "Now", "Change"}, pinned.plan, current.plan);
  if (const auto& before = pinned.plan.expectation, &after = current.plan.expectation;
      before && after) {
    table.rows.insert(
        table.rows.begin(),
        {{"Waypoints to expect", fixed_text(before->expected_waypoints, 2),
          fixed_text(after->expected_waypoints, 2),
          signed_text(after->expected_waypoints - before->expected_waypoints, 2)},
         {"Mission's risk", risk_text(before->mission_risk), risk_text(after->mission_risk), ""}});
  }
  if (pinned.plan.method != current.plan.method) {
    table.rows.push_back({"Plan", plan_key(pinned.plan, light_theme()).label,
                          plan_key(current.plan, light_theme()).label, ""});
  }
  for (const QStringList& row :
       changed_assumptions(pinned.mission, current.mission, current.site.terrain->projection)) {
    table.rows.push_back(row);
  }
  return table;
}

}  // namespace sunward
