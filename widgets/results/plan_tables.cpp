#include "widgets/results/plan_tables.h"

#include <algorithm>
#include <functional>

#include "planner/answers/comparison.h"
#include "widgets/results/assumptions.h"
#include "widgets/scene/strokes.h"
#include "widgets/scene/track.h"
#include "widgets/theme/wording.h"

namespace sunward {
TextTable waypoints_table(const Results& results, const std::vector<double>& chances) {
  TextTable table{{"", "Waypoint", "Place", "Science begins", "Charge", "Risk left"}, "rlllrr"};
  const MapProjection& projection = results.site.terrain->projection;
  const Mission& mission = results.mission;
  for (const Waypoint& waypoint : mission.waypoints) {
    if (waypoint.via) continue;
    const std::optional<MapPoint> at =
        station_place(mission, int(&waypoint - mission.waypoints.data()), results.site, &results);
    table.rows.push_back({QString::number(table.rows.size() + 1), one_line(waypoint.name),
                          at ? place_text(projection.to_lat_lon(*at)) : "",
                          waypoint.done ? "done" : "dropped", "", ""});
  }
  for (const PlanStep& step : results.plan.steps) {
    if (step.action != ActionKind::science || mission.waypoints[step.state.waypoints_done].via)
      continue;
    QStringList& row = table.rows.at(waypoint_number(mission, step.state.waypoints_done) - 1);
    row = row.mid(0, 3) << utc_text(step.state.time) << energy_text(step.state.energy_wh)
                        << risk_text(step.mission_risk);
  }
  if (chances.empty()) return table;
  table.headers.insert(2, "Chance");
  table.alignments.insert(2, 'r');
  for (int i = 0; i < std::ssize(chances); ++i) {
    if (!mission.waypoints[i].via)
      table.rows[waypoint_number(mission, i) - 1].insert(2, chance_text(chances[i]));
  }
  return table;
}

TextTable beside_table(const Results& results, const std::string& other_name, const Plan& other) {
  return text_table(
      comparison_table({{plan_key(results.plan, light_theme()).label.toStdString(), &results.plan},
                        {other_name, &other}}));
}

TextTable differences_table(const Results& pinned, const Results& current) {
  const auto name_of = [](const Results& results, const char* otherwise) {
    return results.kept ? results.kept->name : otherwise;
  };
  TextTable table = text_table(comparison_table(
      {{name_of(pinned, "Pinned"), &pinned.plan}, {name_of(current, "Now"), &current.plan}}));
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
