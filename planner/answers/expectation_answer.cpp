#include "planner/answers/expectation_answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "planner/answers/formats.h"
#include "planner/answers/verdict.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/mission/success.h"

namespace sunward {
namespace {

constexpr std::size_t kLongestName = 60;

// "waypoint 2", "waypoints 2 and 4", "waypoints 2 to 5 and 7".
std::string waypoint_list_words(const std::vector<int>& waypoints) {
  std::vector<std::string> runs;
  for (std::size_t first = 0, last = 0; first < waypoints.size(); first = ++last) {
    while (last + 1 < waypoints.size() && waypoints[last + 1] == waypoints[last] + 1) ++last;
    if (last - first < 2) last = first;
    runs.push_back(std::to_string(waypoints[first]) +
                   (last > first ? " to " + std::to_string(waypoints[last]) : ""));
  }
  const std::string final_run = runs.back();
  runs.pop_back();
  return (waypoints.size() == 1 ? "waypoint " : "waypoints ") +
         joined({joined(runs, ", "), final_run}, " and ");
}

std::string span_words(UnixTime from, UnixTime to) {
  const std::string first = readable_time(from);
  const std::string last = readable_time(to);
  if (first == last) return "at " + first;
  // Times begin with the date and end with the zone, which need saying only once.
  const std::size_t date = first.find(' ') + 1;
  const bool is_same_day = first.substr(0, date) == last.substr(0, date);
  return fmt::format("from {} to {}", first.substr(0, first.rfind(' ')),
                     last.substr(is_same_day ? date : 0));
}

std::string condition_words(const Contingency& rule, const Mission& mission) {
  const std::string& name = mission.faults[rule.fault_kind].name;
  const std::string kind =
      name.empty() ? fmt::format("fault {}", rule.fault_kind + 1) : in_quotes(name);
  return joined({"If halted once", mission.faults.size() > 1 ? "by " + kind : "",
                 rule.next_waypoint < 0 ? ""
                                        : fmt::format("before waypoint {},",
                                                      waypoint_number(mission, rule.next_waypoint)),
                 span_words(rule.from, rule.to)});
}

std::string course_words(const Contingency& rule, const Plan& plan, const Mission& mission) {
  std::vector<int> given_up;
  std::vector<int> added;
  for (int index = 0; index < std::ssize(mission.waypoints); ++index) {
    const bool is_done = std::ranges::count(rule.waypoints, index) > 0;
    const Waypoint& waypoint = mission.waypoints[index];
    if (is_done != plan.does(index) && !waypoint.done && !waypoint.via)
      (is_done ? added : given_up).push_back(waypoint_number(mission, index));
  }
  std::string science = joined({given_up.empty() ? "" : "skip " + waypoint_list_words(given_up),
                                added.empty() ? "" : "add " + waypoint_list_words(added)},
                               ", ");
  if (science.empty()) science = "do the science as planned";
  const std::string end =
      rule.haven >= 0 ? "end at " + haven_words(mission, rule.haven) : "no way to safety is left";
  return joined({science, end}, rule.haven >= 0 ? ", and " : "; ");
}

// "If halted before waypoint 2, from … to …: skip waypoints 2 and 3, and end at Ridge."
std::string contingency_sentence(const Contingency& rule, const Plan& plan,
                                 const Mission& mission) {
  return condition_words(rule, mission) + ": " + course_words(rule, plan, mission) + '.';
}

JsonValue weakest_hour_json(const Expectation& expectation, const GridGeometry& grid) {
  if (!expectation.weakest_hour) return {};
  const WeakestHour& hour = *expectation.weakest_hour;
  return JsonValue::object({{"time", iso_time(hour.time)},
                            {"at", grid.centre(hour.cell)},
                            {"risk_after_fault", hour.risk_after_fault},
                            {"share_of_risk", hour.share_of_risk}});
}

}  // namespace

std::vector<std::string> contingency_words(const Plan& plan, const Mission& mission) {
  std::vector<std::string> rules;
  if (!plan.expectation) return rules;
  for (const Contingency& rule : plan.expectation->contingencies) {
    rules.push_back(contingency_sentence(rule, plan, mission));
  }
  return rules;
}

Table chances_table(const Plan& plan, const Mission& mission) {
  Table table{{"Waypoint", "Chance", "If nothing breaks"}, "lrl"};
  for (int index = 0; index < std::ssize(mission.waypoints); ++index) {
    const Waypoint& waypoint = mission.waypoints[index];
    if (waypoint.via) continue;
    table.rows.push_back({joined({std::to_string(waypoint_number(mission, index)),
                                  printable(waypoint.name, kLongestName)}),
                          risk_words(plan.expectation->waypoint_chances[index]),
                          waypoint.done      ? "already done"
                          : plan.does(index) ? "done"
                                             : "left out"});
    if (has_values(mission)) table.rows.back().push_back(short_words(waypoint.value));
  }
  if (has_values(mission)) {
    table.headers.emplace_back("Value");
    table.alignments += 'r';
  }
  return table;
}

std::string criterion_words(const Mission& mission, std::size_t index) {
  const std::string& name = mission.success[index].name;
  return name.empty() ? fmt::format("Criterion {}", index + 1) : printable(name, kLongestName);
}

Table success_table(const Plan& plan, const Mission& mission) {
  Table table{{"Success", "Chance", "Needs"}, "lrl"};
  const std::vector<double>& chances = plan.expectation->success_chances;
  for (std::size_t i = 0; i < chances.size() && chances.size() == mission.success.size(); ++i) {
    const Criterion& criterion = mission.success[i];
    std::vector<int> numbers;
    for (const std::string& name : criterion.of)
      numbers.push_back(waypoint_number(mission, waypoints_named(mission, name).at(0)));
    std::ranges::sort(numbers);
    const bool needs_all = criterion.any.value_or(HUGE_VAL) >= double(numbers.size());
    table.rows.push_back({criterion_words(mission, i), risk_words(chances[i]),
                          (needs_all ? "" : "any " + short_words(*criterion.any) + " of ") +
                              waypoint_list_words(numbers)});
  }
  return table;
}

JsonValue expectation_json(const Plan& plan, const Mission& mission, const GridGeometry& grid) {
  const Expectation& expectation = *plan.expectation;
  JsonValue rules = JsonValue::list();
  for (const Contingency& rule : expectation.contingencies) {
    JsonValue route = JsonValue::list();
    for (const CellIndex cell : rule.route) route.add(grid.centre(cell));
    rules.add(JsonValue::object({{"rule", contingency_sentence(rule, plan, mission)},
                                 {"chance", rule.chance},
                                 {"fault", rule.fault_kind},
                                 {"from", iso_time(rule.from)},
                                 {"to", iso_time(rule.to)},
                                 {"waypoints", rule.waypoints},
                                 {"haven", rule.haven},
                                 {"route", route}}));
  }
  JsonValue impossible = JsonValue::list();
  for (const ImpossibleWaypoint& one : plan.impossible) {
    impossible.add(JsonValue::object({{"waypoint", one.waypoint},
                                      {"reason", impossible_sentence(one, mission)},
                                      {"holds_back", held_back_by(one, plan, mission)}}));
  }
  return JsonValue::object({{"expected_waypoints", expectation.expected_waypoints},
                            {"expected_value", expectation.expected_value},
                            {"waypoint_chances", expectation.waypoint_chances},
                            {"success_chances", expectation.success_chances},
                            {"mission_risk", expectation.mission_risk},
                            {"value_upper_bound", expectation.value_upper_bound},
                            {"contingencies", rules},
                            {"weakest_hour", weakest_hour_json(expectation, grid)},
                            {"impossible", impossible}});
}

}  // namespace sunward
