#pragma once

#include <array>

#include "planner/plan/plan.h"

// The stored form of a plan. These words are in users' files: add to them, and change none. A cell
// is its number on the kept plan's grid, row by row from the top left.
namespace sunward {

constexpr auto names_of(PlanMethod /*any*/) {
  return std::array{"optimal", "risk-bounded", "risk-agnostic", "route"};
}

constexpr auto names_of(PlanStatus /*any*/) {
  return std::array{"complete", "partial", "recovery_only", "infeasible"};
}

constexpr auto names_of(ActionKind /*any*/) {
  return std::array{"drive", "wait", "science", "fault", "end", "lost", "sleep", "wake"};
}

constexpr auto names_of(Phase /*any*/) {
  return std::array{"science", "return"};
}

constexpr auto names_of(Obstacle /*any*/) {
  return std::array{"none",
                    "blocked",
                    "no_route",
                    "window",
                    "deadline",
                    "retreat",
                    "stranded",
                    "exhausted",
                    "outweighed",
                    "no_haven",
                    "lost_at_start",
                    "haven_out_of_reach",
                    "too_little_charge",
                    "risky_start",
                    "failed_check",
                    "too_costly",
                    "off_route",
                    "broken_route",
                    "broken_lock",
                    "risky_lock"};
}

constexpr auto names_of(Breach::Kind /*any*/) {
  return std::array{"slope",   "keep_out", "no_data",  "link", "late",    "window",
                    "battery", "deadline", "no_haven", "tilt", "blackout"};
}

constexpr auto names_of(Reason::Kind /*any*/) {
  return std::array{"none",     "link",  "window", "sun",    "charge", "light",
                    "blackout", "haven", "halts",  "ground", "steered"};
}

constexpr auto names_of(GoRule::Otherwise /*any*/) {
  return std::array{"hold", "skip", "leave"};
}

constexpr auto names_of(Gate::Before /*any*/) {
  return std::array{"science", "shadow", "drive"};
}

void fields(GridGeometry& it, auto field) {
  field("x_min_m", it.x_min_m);
  field("y_max_m", it.y_max_m);
  field("cell_m", it.cell_m);
  field("columns", it.columns);
  field("rows", it.rows);
}

void fields(RoverState& it, auto field) {
  field("cell", it.cell);
  field("time", it.time);
  field("energy_wh", it.energy_wh);
  field("next_waypoint", it.waypoints_done);
}

void fields(PlanStep& it, auto field) {
  field("state", it.state);
  field("action", it.action);
  field("phase", it.phase);
  field("min_energy_wh", it.min_energy_wh);
  field("risk", it.risk);
  field("mission_risk", it.mission_risk);
  field("nominal_energy_wh", it.nominal_energy_wh);
}

void fields(EnergySample& it, auto field) {
  field("t", it.time);
  field("wh", it.energy_wh);
}

void fields(Resolution& it, auto field) {
  field("time_step_s", it.time_step_s);
  field("energy_step_wh", it.energy_step_wh);
  field("time_class_s", it.time_class_s);
  field("energy_class_wh", it.energy_class_wh);
  field("wait_s", it.wait_s);
  field("node_spacing_m", it.node_spacing_m);
  field("fault_tolerance", it.fault_tolerance);
  field("light_step_s", it.light_step_s);
}

void fields(Contingency& it, auto field) {
  field("chance", it.chance);
  field("fault", it.fault_kind);
  field("from", it.from);
  field("to", it.to);
  field("next_waypoint", it.next_waypoint);
  field("waypoints", it.waypoints);
  field("haven", it.haven);
  field("route", it.route);
}

void fields(WeakestHour& it, auto field) {
  field("time", it.time);
  field("cell", it.cell);
  field("risk_after_fault", it.risk_after_fault);
  field("share_of_risk", it.share_of_risk);
}

void fields(Expectation& it, auto field) {
  field("expected_waypoints", it.expected_waypoints);
  field("expected_value", it.expected_value);
  field("waypoint_chances", it.waypoint_chances);
  field("mission_risk", it.mission_risk);
  field("value_upper_bound", it.value_upper_bound);
  field("contingencies", it.contingencies);
  field("weakest_hour", it.weakest_hour);
  field("success_chances", it.success_chances);
}

void fields(PlanLeg& it, auto field) {
  field("waypoint", it.waypoint);
  field("from", it.from);
  field("to", it.to);
  field("distance_m", it.distance_m);
  field("risk_share", it.risk_share);
}

void fields(PlanShadow& it, auto field) {
  field("from", it.from);
  field("to", it.to);
  field("cell", it.cell);
  field("waypoint", it.waypoint);
  field("risk_share", it.risk_share);
}

void fields(Reason& it, auto field) {
  field("kind", it.kind);
  field("action", it.action);
  field("from", it.from);
  field("to", it.to);
  field("waypoint", it.waypoint);
}

void fields(Slack& it, auto field) {
  field("energy_wh", it.energy_wh);
  field("tightest_time", it.tightest_time);
  field("delay_s", it.delay_s);
  field("is_thin", it.is_thin);
}

void fields(TerrainCheck& it, auto field) {
  field("attempts", it.attempts);
  field("safety_factor", it.safety_factor);
  field("earlier_terrains", it.earlier_terrains);
  field("stated_risk", it.stated_risk);
  field("terrains", it.terrains);
  field("trials", it.trials);
  field("risk", it.risk);
  field("mean_waypoints", it.mean_waypoints);
  field("risk_without_error", it.risk_without_error);
  field("mean_waypoints_without_error", it.mean_waypoints_without_error);
  field("worst_terrain_risk", it.worst_terrain_risk);
  field("terrains_above_bound", it.terrains_above_bound);
  field("contradicts_risk", it.contradicts_risk);
  field("unnoticed_terrain_share", it.unnoticed_terrain_share);
  field("noticed_terrain_risk", it.noticed_terrain_risk);
  field("factor_without_plan", it.factor_without_plan);
  field("lacks_clones", it.lacks_clones);
}

void fields(Breach& it, auto field) {
  field("kind", it.kind);
  field("cell", it.cell);
  field("time", it.time);
  field("amount", it.amount);
  field("waypoint", it.waypoint);
}

void fields(ImpossibleWaypoint& it, auto field) {
  field("waypoint", it.waypoint);
  field("obstacle", it.obstacle);
}

void fields(GoRule& it, auto field) {
  field("until", it.until);
  field("least_wh", it.least_wh);
  field("otherwise", it.otherwise);
  field("way", it.way);
}

void fields(WayOut& it, auto field) {
  field("haven", it.haven);
  field("cells", it.cells);
  field("charges_at", it.charges_at);
  field("charges_to_wh", it.charges_to_wh);
}

void fields(Gate& it, auto field) {
  field("position", it.position);
  field("stops_passed", it.stops_passed);
  field("before", it.before);
  field("planned_time", it.planned_time);
  field("rules", it.rules);
  field("ways", it.ways);
}

void fields(FlightRules::Stop& it, auto field) {
  field("position", it.position);
  field("waypoint", it.waypoint);
}

void fields(FlightRules& it, auto field) {
  field("route", it.route);
  field("stops", it.stops);
  field("gates", it.gates);
  field("risk", it.risk);
  field("expected_value", it.expected_value);
}

void fields(Plan& it, auto field) {
  field("method", it.method);
  field("status", it.status);
  field("obstacle", it.obstacle);
  field("retreat_breaks_bound", it.retreat_breaks_bound);
  field("waypoints_visited", it.waypoints_visited);
  field("done", it.done);
  field("skipped", it.skipped);
  field("duration_s", it.duration_s);
  field("distance_m", it.distance_m);
  field("total_distance_m", it.total_distance_m);
  field("risk", it.risk);
  field("peak_risk", it.peak_risk);
  field("recovery_risk", it.recovery_risk);
  field("steps", it.steps);
  field("energy_curve", it.energy_curve);
  field("nominal_energy_curve", it.nominal_energy_curve);
  field("settings", it.settings);
  field("expectation", it.expectation);
  field("slack", it.slack);
  field("terrain_check", it.terrain_check);
  field("terrain_detail_m", it.terrain_detail_m);
  field("breaches", it.breaches);
  field("flight_rules", it.flight_rules);
  field("impossible", it.impossible);
  field("legs", it.legs);
  field("shadows", it.shadows);
  field("reasons", it.reasons);
}

}  // namespace sunward
