#include "widgets/results/plan_tables.h"

#include <algorithm>
#include <functional>

#include "widgets/results/assumptions.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

QString place_of(const Terrain& terrain, CellIndex cell) {
  return place_text(terrain.projection.to_lat_lon(terrain.grid.centre(cell)));
}

struct Measure {
  const char* name;
  int decimals;
  std::function<double(const Plan&)> of;
  bool is_risk = false;
};

double hours_waiting(const Plan& plan) {
  double seconds = 0;
  for (std::size_t i = 0; i + 1 < plan.steps.size(); ++i) {
    if (plan.steps[i].action != ActionKind::wait) continue;
    seconds += plan.steps[i + 1].state.time - plan.steps[i].state.time;
  }
  return seconds / kSecondsPerHour;
}

double lowest_charge_wh(const Plan& plan) {
  double lowest = plan.steps.front().state.energy_wh;
  for (const EnergySample& sample : plan.energy_curve) lowest = std::min(lowest, sample.energy_wh);
  return lowest;
}

double hours_until_safe(const Plan& plan) {
  return (plan.steps.back().state.time - plan.steps.front().state.time) / kSecondsPerHour;
}

const std::vector<Measure>& plan_measures() {
  static const std::vector<Measure> kMeasures = {
      {"Waypoints", 0, [](const Plan& plan) { return plan.waypoints_visited; }},
      {"Science ends (h)", 1, [](const Plan& plan) { return plan.duration_s / kSecondsPerHour; }},
      {"Distance (km)", 2, [](const Plan& plan) { return plan.distance_m / 1000; }},
      {"Risk at the start", 2, [](const Plan& plan) { return 100 * plan.risk; }, true},
      {"Peak risk", 2, [](const Plan& plan) { return 100 * plan.peak_risk; }, true},
      {"Lowest charge (Wh)", 0, lowest_charge_wh},
      {"Waiting (h)", 1, hours_waiting},
      {"Safe after (h)", 1, hours_until_safe},
  };
  return kMeasures;
}

TextTable two_plans_table(const QStringList& headers, const Plan& first, const Plan& second) {
  TextTable table{headers, "lrrr"};
  for (const Measure& measure : plan_measures()) {
    const auto text_for = [&](const Plan& plan) -> QString {
      if (plan.steps.empty()) return "no plan";
      return measure.is_risk ? risk_text(measure.of(plan) / 100)
                             : fixed_text(measure.of(plan), measure.decimals);
    };
    QString change;
    if (!first.steps.empty() && !second.steps.empty()) {
      const double step = measure.of(second) - measure.of(first);
      change = measure.is_risk ? signed_text(step, std::abs(step) < 1 ? 2 : 1) + " points"
                               : signed_text(step, measure.decimals);
    }
    table.rows.push_back({measure.name, text_for(first), text_for(second), change});
  }
  return table;
}

}  // namespace

QString action_text(const TrialStep& step) {
  switch (step.action) {
    case ActionKind::drive:
      return step.phase == Phase::science ? "Drive" : "To haven";
    case ActionKind::sleep:
      return "Sleep";
    case ActionKind::wake:
      return "Wake";
    case ActionKind::wait:
      return "Wait";
    case ActionKind::science:
      return "Science " + QString::number(step.state.waypoints_done + 1);
    case ActionKind::fault:
      return "Fault";
    case ActionKind::end:
      return "Safe";
    case ActionKind::lost:
      break;
  }
  return "Lost";
}

TextTable steps_table(const Picture& picture) {
  const Plan* plan = drawn_plan(picture.scene.results.get());
  if (picture.flight) plan = picture.flight->plan ? &*picture.flight->plan : nullptr;
  TextTable table = {{"Hour", "Action", "Charge", "Needed", "Risk", "Time", "Place"}, "rlrrrll"};
  if (picture.flight && plan == nullptr) {
    table = {{"Hour", "Action", "Charge", "Note", "Time", "Place"}, "rlrlll"};
  }
  if (!picture.scene.results) return table;
  const Results& results = *picture.scene.results;
  std::size_t index = 0;
  for (const TrialStep& step : followed_steps(picture)) {
    QStringList row = {fixed_text((step.state.time - zero_hour(picture)) / kSecondsPerHour, 1),
                       action_text(step), energy_text(step.state.energy_wh)};
    if (plan != nullptr) {
      row << energy_text(plan->steps[index].min_energy_wh) << risk_text(plan->steps[index].risk);
    } else if (step.action == ActionKind::fault) {
      row << one_line(results.mission.faults.at(step.fault_kind).name);
    } else {
      row << (step.is_new_plan ? "Change of plan" : "");
    }
    table.rows.push_back(row << utc_text(step.state.time)
                             << place_of(*results.site.terrain, step.state.cell));
    ++index;
  }
  return table;
}

TextTable waypoints_table(const Results& results) {
  TextTable table{{"", "Waypoint", "Place", "Science begins", "Charge", "Risk"}, "rlllrr"};
  const MapProjection& projection = results.site.terrain->projection;
  for (const Waypoint& waypoint : results.mission.waypoints) {
    table.rows.push_back({QString::number(table.rows.size() + 1), one_line(waypoint.name),
                          place_text(projection.to_lat_lon(projection.to_map(waypoint.at))),
                          "dropped", "", ""});
  }
  for (const PlanStep& step : results.plan.steps) {
    if (step.action != ActionKind::science) continue;
    QStringList& row = table.rows.at(step.state.waypoints_done);
    row = row.mid(0, 3) << utc_text(step.state.time) << energy_text(step.state.energy_wh)
                        << risk_text(step.risk);
  }
  return table;
}

TextTable both_plans_table(const Results& results) {
  return two_plans_table({"", "Risk-bounded plan", "Fastest plan", "Difference"}, results.plan,
                         results.fastest.value_or(Plan()));
}

TextTable differences_table(const Results& pinned, const Results& current) {
  TextTable table = two_plans_table({"", "Pinned", "Now", "Change"}, pinned.plan, current.plan);
  for (const QStringList& row : changed_assumptions(pinned.mission, current.mission)) {
    table.rows.push_back(row);
  }
  return table;
}

}  // namespace sunward
