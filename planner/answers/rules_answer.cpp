#include "planner/answers/rules_answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "planner/answers/expectation_answer.h"
#include "planner/answers/formats.h"
#include "planner/answers/verdict.h"
#include "planner/core/time_text.h"

namespace sunward {
namespace {

std::string gate_words(const Gate& gate, const FlightRules& rules, const Mission& mission,
                       const GridGeometry& grid) {
  const std::string place = point_words(grid.centre(rules.route[gate.position]));
  if (gate.before == Gate::Before::science)
    return fmt::format("Before {}, at {}",
                       waypoint_words(mission, rules.stops[gate.stops_passed].waypoint), place);
  return (gate.before == Gate::Before::shadow ? "Before the shadow, at "
                                              : "Before driving on, at ") +
         place;
}

std::string otherwise_words(const GoRule& rule, const Gate& gate, const Mission& mission,
                            const GridGeometry& grid) {
  if (rule.otherwise == GoRule::Otherwise::hold)
    return rule.until == HUGE_VAL && rule.least_wh == HUGE_VAL ? "hold, and ask for a new plan"
                                                               : "hold";
  if (rule.otherwise == GoRule::Otherwise::skip) return "skip it";
  const WayOut& way = gate.ways[rule.way];
  const std::string words =
      (way.cells.size() == 1 ? "stay in " : "leave for ") + haven_words(mission, way.haven);
  return way.charges_to_wh == 0
             ? words
             : fmt::format("{}, charging to {} at {}", words, energy_words(way.charges_to_wh),
                           point_words(grid.centre(way.cells[way.charges_at])));
}

// "Until 2029-08-30 14:00 hold. Until 16:00 go with 3,200 Wh, or else hold. Later leave for Ridge."
std::string decision_words(const Gate& gate, const Mission& mission, const GridGeometry& grid) {
  std::vector<std::string> sentences;
  std::string last_day;
  for (const GoRule& rule : gate.rules) {
    std::string when = gate.rules.size() == 1                                         ? "Always"
                       : gate.rules.size() == 2 && gate.rules[0].least_wh == HUGE_VAL ? "Then"
                                                                                      : "Later";
    if (rule.until < HUGE_VAL) {
      const std::string time = iso_time(rule.until);
      const std::string day = time.substr(0, 10);
      when = "Until " + (std::exchange(last_day, day) == day ? "" : day + ' ') + time.substr(11, 5);
    }
    const std::string otherwise = otherwise_words(rule, gate, mission, grid);
    sentences.push_back(
        when + ' ' +
        (rule.least_wh == HUGE_VAL ? otherwise
         : rule.least_wh == 0
             ? "go"
             : fmt::format("go with {}, or else {}", energy_words(rule.least_wh), otherwise)) +
        '.');
  }
  return joined(sentences);
}

JsonValue cells_json(const std::vector<CellIndex>& cells, const GridGeometry& grid) {
  JsonValue list = JsonValue::list();
  for (const CellIndex cell : cells) list.add(grid.centre(cell));
  return list;
}

JsonValue gate_json(const Gate& gate, const FlightRules& rules, const GridGeometry& grid) {
  constexpr std::array kBefore{"science", "shadow", "drive"};
  constexpr std::array kOtherwise{"hold", "skip", "leave"};
  JsonValue spans = JsonValue::list();
  for (const GoRule& rule : gate.rules) {
    JsonValue span = JsonValue::object(
        {{"until", rule.until < HUGE_VAL ? JsonValue(iso_time(rule.until)) : JsonValue()},
         {"least_energy_wh", rule.least_wh},
         {"otherwise", kOtherwise.at(std::size_t(rule.otherwise))}});
    if (rule.otherwise == GoRule::Otherwise::leave) span.set("way_out", rule.way);
    spans.add(span);
  }
  JsonValue ways = JsonValue::list();
  for (const WayOut& way : gate.ways)
    ways.add(JsonValue::object({{"haven", way.haven},
                                {"route", cells_json(way.cells, grid)},
                                {"charges_at", way.charges_at},
                                {"charges_to_wh", way.charges_to_wh}}));
  const bool is_science = gate.before == Gate::Before::science;
  return JsonValue::object(
      {{"at", grid.centre(rules.route[gate.position])},
       {"position", gate.position},
       {"before", kBefore.at(std::size_t(gate.before))},
       {"waypoint", is_science ? JsonValue(rules.stops[gate.stops_passed].waypoint) : JsonValue()},
       {"planned_time", iso_time(gate.planned_time)},
       {"spans", spans},
       {"ways_out", ways}});
}

}  // namespace

const char* const kHowToReadRules =
    "The rules hold after any number of faults, and times are UTC. Go once the battery has at "
    "least the stated charge, and the link "
    "and the light allow it. To hold is to stay: awake while a charge would let the rover go, and "
    "otherwise asleep if that "
    "saves charge. Between gates, and on a way out, drive on whatever happens. With no science "
    "left, stop as soon as the rover is safe.";

std::string rules_sentence(const Plan& plan, const Mission& mission) {
  if (!plan.flight_rules || plan.flight_rules->gates.empty()) return {};
  const FlightRules& rules = *plan.flight_rules;
  const double full_value = plan.expectation->expected_value;
  const std::string share =
      full_value > 0
          ? fmt::format(" ({} % of the plan's)",
                        fixed_words(std::floor(100 * rules.expected_value / full_value + 0.05)))
          : "";
  return fmt::format(
      "With only the route and the flight rules, expect {}{}{}, at a risk of about {}{}.",
      has_values(mission) ? "a value of " + fixed_words(rules.expected_value, 1)
                          : fixed_words(rules.expected_value, 1),
      has_values(mission) ? "" : " waypoints", share, risk_words(rules.risk),
      rules.risk > mission.planner.risk_bound
          ? ", which is above the bound: plan again after each fault"
          : "");
}

Table flight_rules_table(const Plan& plan, const Mission& mission, const GridGeometry& grid,
                         UnixTime from, UnixTime to) {
  Table table{{"Gate", "Where", "Go or no-go"}, "rll"};
  for (int i = 0; plan.flight_rules && i < std::ssize(plan.flight_rules->gates); ++i) {
    const Gate& gate = plan.flight_rules->gates[i];
    if (gate.planned_time >= from && gate.planned_time < to)
      table.rows.push_back({std::to_string(i + 1),
                            gate_words(gate, *plan.flight_rules, mission, grid),
                            decision_words(gate, mission, grid)});
  }
  return table;
}

JsonValue flight_rules_json(const Plan& plan, const Mission& mission, const GridGeometry& grid) {
  if (!plan.flight_rules) return {};
  const FlightRules& rules = *plan.flight_rules;
  const RuleWords words = rule_words(plan, mission, grid);
  JsonValue gates = JsonValue::list();
  for (std::size_t i = 0; i < rules.gates.size(); ++i)
    gates.add(gate_json(rules.gates[i], rules, grid).set("rule", words.gates[i]));
  return JsonValue::object({{"risk", rules.risk},
                            {"expected_value", rules.expected_value},
                            {"route", cells_json(rules.route, grid)},
                            {"gates", gates}});
}

RuleWords rule_words(const Plan& plan, const Mission& mission, const GridGeometry& grid) {
  RuleWords words{contingency_words(plan, mission)};
  for (const auto& row : flight_rules_table(plan, mission, grid).rows)
    words.gates.push_back(row[1] + ": " + row[2]);
  return words;
}

}  // namespace sunward
