#include "planner/gis/plan_table.h"

#include <algorithm>
#include <cmath>

#include "planner/core/time_text.h"
#include "planner/plan/activities.h"
#include "planner/terrain/drive_profile.h"

namespace sunward {
namespace {

// Layers hold floats, whose last digits would be noise in a double's.
double in_hundredths(float value) {
  return std::round(100.0 * value) / 100;
}

std::string time_or_nothing(const std::optional<UnixTime>& time) {
  return time ? iso_time(*time) : "";
}

FeatureTable route_table(const Mission& mission, const Terrain& terrain, const Plan& plan) {
  FeatureTable table{"route",
                     FeatureTable::Shape::line,
                     {"name", "method", "status", "waypoints_visited", "duration_s", "distance_m",
                      "risk", "peak_risk", "risk_bound"}};
  std::vector<MapPoint> line;
  for (const PlanStep& step : plan.steps) line.push_back(terrain.grid.centre(step.state.cell));
  line.erase(std::unique(line.begin(), line.end()), line.end());
  if (line.size() < 2) return table;
  table.rows.push_back(
      {line,
       {mission.name, name_of(plan.method), name_of(plan.status), plan.waypoints_visited,
        plan.duration_s, plan.distance_m, plan.risk, plan.peak_risk, mission.planner.risk_bound}});
  if (const std::optional<Expectation>& expectation = plan.expectation) {
    table.columns.insert(table.columns.end(),
                         {"expected_waypoints", "expected_value", "mission_risk"});
    std::vector<FieldValue>& values = table.rows.back().values;
    values.insert(values.end(), {expectation->expected_waypoints, expectation->expected_value,
                                 expectation->mission_risk});
  }
  return table;
}

FeatureTable contingency_table(const Terrain& terrain, const Plan& plan,
                               const std::vector<std::string>& flight_rules) {
  FeatureTable table{
      "contingencies", FeatureTable::Shape::line, {"rule", "chance", "from_time", "to_time"}};
  for (std::size_t i = 0; i < flight_rules.size(); ++i) {
    const Contingency& rule = plan.expectation->contingencies.at(i);
    std::vector<MapPoint> line;
    for (const CellIndex cell : rule.route) line.push_back(terrain.grid.centre(cell));
    // A rover that stays where it is halted still needs its rule, and a line needs two points.
    if (line.size() == 1) line.push_back(line.front());
    table.rows.push_back(
        {line, {flight_rules[i], rule.chance, iso_time(rule.from), iso_time(rule.to)}});
  }
  return table;
}

FeatureTable gate_table(const GridGeometry& grid, const Plan& plan,
                        const std::vector<std::string>& words) {
  FeatureTable table{"flight_rules", FeatureTable::Shape::point, {"gate", "rule", "planned_time"}};
  for (std::size_t i = 0; i < words.size(); ++i) {
    const Gate& gate = plan.flight_rules->gates.at(i);
    table.rows.push_back({{grid.centre(plan.flight_rules->route[gate.position])},
                          {int(i) + 1, words[i], iso_time(gate.planned_time)}});
  }
  return table;
}

FeatureTable ways_out_table(const GridGeometry& grid, const Plan& plan) {
  FeatureTable table{"ways_out", FeatureTable::Shape::line, {"gate", "haven"}};
  for (int gate = 0; plan.flight_rules && gate < std::ssize(plan.flight_rules->gates); ++gate) {
    for (const WayOut& way : plan.flight_rules->gates[gate].ways) {
      if (way.cells.size() < 2) continue;
      FeatureRow& row = table.rows.emplace_back(FeatureRow{{}, {gate + 1, way.haven + 1}});
      for (const CellIndex cell : way.cells) row.shape.push_back(grid.centre(cell));
    }
  }
  return table;
}

FeatureTable track_table(const Mission& mission, const Terrain& terrain) {
  FeatureTable table{"track", FeatureTable::Shape::line, {"until"}};
  if (!mission.present || mission.present->track.empty()) return table;
  FeatureRow& row = table.rows.emplace_back(FeatureRow{{}, {iso_time(mission.present->time)}});
  for (const RoutePoint& point : mission.present->track)
    row.shape.push_back(terrain.projection.to_map(point.at));
  row.shape.push_back(terrain.projection.to_map(mission.present->at));
  return table;
}

// Where its science is done, if it has a choice. Nothing for a raster that the plan leaves out.
std::optional<MapPoint> place_of(int index, const Waypoint& waypoint, const Terrain& terrain,
                                 const Plan& plan) {
  if (waypoint.at) return terrain.projection.to_map(*waypoint.at);
  if (const std::optional<CellIndex> cell = plan.science_cell(index))
    return terrain.grid.centre(*cell);
  return waypoint.area.empty() ? std::nullopt
                               : std::optional(terrain.projection.to_map(waypoint.area.front()));
}

FeatureTable waypoint_table(const Mission& mission, const Terrain& terrain, const Plan& plan) {
  FeatureTable table{"waypoints",
                     FeatureTable::Shape::point,
                     {"number", "name", "visited", "duration_s", "energy_wh", "earliest", "latest",
                      "needs_sun", "needs_earth", "value", "pinned", "optional"}};
  if (plan.expectation) table.columns.emplace_back("chance");
  for (int index = 0; index < std::ssize(mission.waypoints); ++index) {
    const Waypoint& waypoint = mission.waypoints[index];
    const std::optional<MapPoint> place = place_of(index, waypoint, terrain, plan);
    if (!place || waypoint.via) continue;
    table.rows.push_back(
        {{*place},
         {waypoint_number(mission, index), waypoint.name, int(plan.does(index)),
          waypoint.duration_s, waypoint.energy_wh, time_or_nothing(waypoint.earliest),
          time_or_nothing(waypoint.latest), int(waypoint.needs_sun), int(waypoint.needs_earth),
          waypoint.value, int(waypoint.pinned), int(waypoint.optional)}});
    if (plan.expectation)
      table.rows.back().values.emplace_back(plan.expectation->waypoint_chances[index]);
  }
  return table;
}

FeatureTable sleep_table(const Terrain& terrain, const Plan& plan) {
  FeatureTable table{"sleeps",
                     FeatureTable::Shape::point,
                     {"number", "time", "until", "duration_s", "energy_wh", "final_energy_wh"}};
  for (std::size_t i = 0; i + 1 < plan.steps.size(); ++i) {
    if (plan.steps[i].action != ActionKind::sleep) continue;
    const RoverState& from = plan.steps[i].state;
    const RoverState& to = plan.steps[i + 1].state;
    table.rows.push_back({{terrain.grid.centre(from.cell)},
                          {int(table.rows.size()) + 1, iso_time(from.time), iso_time(to.time),
                           to.time - from.time, from.energy_wh, to.energy_wh}});
  }
  return table;
}

std::vector<MapPoint> outline_of(const Area& area, const MapProjection& projection) {
  std::vector<MapPoint> corners;
  for (const Position& corner : area) corners.push_back(projection.to_map(corner));
  return corners;
}

std::vector<MapPoint> outline_of_cell(const GridGeometry& grid, MapPoint point) {
  const double left =
      grid.x_min_m + std::floor((point.x_m - grid.x_min_m) / grid.cell_m) * grid.cell_m;
  const double top =
      grid.y_max_m - std::floor((grid.y_max_m - point.y_m) / grid.cell_m) * grid.cell_m;
  return {{left, top},
          {left, top - grid.cell_m},
          {left + grid.cell_m, top - grid.cell_m},
          {left + grid.cell_m, top}};
}

FeatureTable haven_table(const Mission& mission, const Terrain& terrain) {
  FeatureTable table{"havens", FeatureTable::Shape::polygon, {"name", "energy_wh", "by"}};
  for (const Haven& haven : mission.havens) {
    if (!haven.file.empty()) continue;
    table.rows.push_back({haven.at
                              ? outline_of_cell(terrain.grid, terrain.projection.to_map(*haven.at))
                              : outline_of(haven.area, terrain.projection),
                          {haven.name, haven.energy_wh, iso_time(haven_date(haven, mission))}});
  }
  return table;
}

FeatureTable keep_out_table(const Mission& mission, const Terrain& terrain) {
  FeatureTable table{"keep_out", FeatureTable::Shape::polygon, {"name", "soft"}};
  for (const KeepOut& keep_out : mission.keep_out) {
    if (keep_out.area.empty()) continue;
    table.rows.push_back(
        {outline_of(keep_out.area, terrain.projection), {keep_out.name, int(keep_out.soft)}});
  }
  return table;
}

}  // namespace

FeatureTable step_table(const Mission& mission, const Terrain& terrain, const Plan& plan) {
  FeatureTable table{"steps",
                     FeatureTable::Shape::point,
                     {"step", "action", "phase", "waypoint", "time", "elapsed_s", "duration_s",
                      "x_m", "y_m", "lat_deg", "lon_deg", "elevation_m", "slope_deg", "driven_m",
                      "energy_wh", "min_energy_wh", "risk", "nominal_energy_wh", "mission_risk"}};
  double driven_m = 0;
  for (std::size_t i = 0; i < plan.steps.size(); ++i) {
    const PlanStep& step = plan.steps[i];
    const RoverState& state = step.state;
    const RoverState& next = plan.steps[std::min(i + 1, plan.steps.size() - 1)].state;
    const MapPoint at = terrain.grid.centre(state.cell);
    const LatLon place = terrain.projection.to_lat_lon(at);
    const bool is_science = step.action == ActionKind::science;
    table.rows.push_back(
        {{at},
         {int(i) + 1, name_of(step.action), name_of(step.phase),
          is_science ? mission.waypoints.at(state.waypoints_done).name : "", iso_time(state.time),
          state.time - mission.start.time, next.time - state.time, at.x_m, at.y_m, place.lat_deg,
          place.lon_deg, in_hundredths(terrain.elevation_m[state.cell]),
          in_hundredths(terrain.slope_deg[state.cell]), driven_m, state.energy_wh,
          step.min_energy_wh, step.risk, step.nominal_energy_wh, step.mission_risk}});
    driven_m += drive_length_m(terrain, state.cell, next.cell);
  }
  return table;
}

std::vector<FeatureTable> plan_tables(const Mission& mission, const Terrain& terrain,
                                      const Plan& plan, const RuleWords& rules) {
  std::vector<FeatureTable> tables{route_table(mission, terrain, plan),
                                   step_table(mission, terrain, plan),
                                   waypoint_table(mission, terrain, plan),
                                   sleep_table(terrain, plan),
                                   haven_table(mission, terrain),
                                   keep_out_table(mission, terrain),
                                   contingency_table(terrain, plan, rules.contingencies),
                                   gate_table(terrain.grid, plan, rules.gates),
                                   ways_out_table(terrain.grid, plan),
                                   track_table(mission, terrain)};
  std::erase_if(tables, [](const FeatureTable& table) { return table.rows.empty(); });
  return tables;
}

std::string activity_name(const Mission& mission, const Plan& plan, const PlanStep& first) {
  if (first.action != ActionKind::drive && first.action != ActionKind::science)
    return first.action == ActionKind::sleep  ? "Sleep"
           : first.action == ActionKind::wake ? "Wake"
                                              : "Wait";
  const auto science = std::ranges::find(&first, plan.steps.data() + plan.steps.size(),
                                         ActionKind::science, &PlanStep::action);
  if (science == plan.steps.data() + plan.steps.size()) return "Drive to a haven";
  const int index = science->state.waypoints_done;
  const std::string& name = mission.waypoints.at(index).name;
  return (science == &first ? "Science at " : "Drive to ") +
         (name.empty() ? "waypoint " + std::to_string(waypoint_number(mission, index)) : name);
}

FeatureTable timed_lines(const Mission& mission, const GridGeometry& grid, const Plan& plan) {
  FeatureTable table{
      "drives", FeatureTable::Shape::line, {"name", "start_time", "end_time", "activity_type"}};
  for (const Activity activity : activities_of(plan)) {
    if (activity.front().action != ActionKind::drive) continue;
    FeatureRow& row = table.rows.emplace_back(
        FeatureRow{{},
                   {activity_name(mission, plan, activity.front()), activity.front().state.time,
                    activity.back().state.time, "Driving"}});
    for (const PlanStep& step : activity) row.shape.push_back(grid.centre(step.state.cell));
  }
  return table;
}

}  // namespace sunward
