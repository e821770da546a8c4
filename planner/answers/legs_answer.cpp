#include "planner/answers/legs_answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "planner/answers/comparison.h"
#include "planner/answers/formats.h"
#include "planner/answers/verdict.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"
#include "planner/kept/plan_fields.h"
#include "planner/mission/limits.h"
#include "planner/plan/reasons.h"

namespace sunward {
namespace {

constexpr std::size_t kLongestStationName = 40;

JsonValue index_json(int waypoint) {
  return waypoint < 0 ? JsonValue() : JsonValue(waypoint);
}

std::string link_name(const Mission& mission) {
  const bool is_earth_alone =
      !mission.link || std::ranges::all_of(mission.link->via, &LinkPath::earth);
  return is_earth_alone ? "Earth" : "the link";
}

std::string detour_words(const Reason& reason, const Mission& mission) {
  using enum Reason::Kind;
  switch (reason.kind) {
    case ground:
      return "Goes round steep, slow or forbidden ground";
    case steered:
      return "Passes a via point";
    case link:
      return "Keeps in sight of " + link_name(mission);
    case light:
      return "Goes by the light: the direct way would leave less charge";
    case blackout:
      return "Is in a haven for a blackout";
    case halts:
      return "Goes by the light: more halts on the direct way would lose the rover";
    default:
      return "Without a fault, the direct way would do as well";
  }
}

std::string shadow_words(const PlanShadow& shadow, const Plan& plan, const Mission& mission) {
  const auto leg = std::ranges::lower_bound(plan.legs, shadow.from, {}, &PlanLeg::to);
  const std::string place =
      shadow.waypoint >= 0
          ? capitalised(station_words(mission, shadow.waypoint))
          : "Before " + station_words(mission, leg == plan.legs.end() ? -1 : leg->waypoint);
  const double elapsed_s = shadow.from - mission.start.time;
  return place + (plan.legs.back().to - mission.start.time < 7 * kSecondsPerDay
                      ? ", hour " + fixed_words(elapsed_s / kSecondsPerHour, 1)
                      : ", day " + fixed_words(elapsed_s / kSecondsPerDay, 1));
}

// The plan's cells, with `way` in place of those of one leg. It has no times.
RoutePoints route_with(const Plan& plan, const PlanLeg& leg, const std::vector<CellIndex>& way,
                       const GridGeometry& grid) {
  RoutePoints route;
  const auto add = [&](CellIndex cell) {
    if (route.empty() || route.back().at != Position(grid.centre(cell)))
      route.push_back({grid.centre(cell)});
  };
  for (const PlanStep& step : plan.steps) {
    if (step.state.time < leg.from) add(step.state.cell);
  }
  std::ranges::for_each(way, add);
  for (const PlanStep& step : plan.steps) {
    if (step.state.time >= leg.to) add(step.state.cell);
  }
  return route;
}

std::string difference_sentence(const Plan& planned, const Plan& direct, const Mission& mission) {
  if (direct.steps.empty())
    return "By the direct way no schedule was found that gets the rover through.";
  if (planned.steps.empty()) return "The plan's own way could not be judged again.";
  const double gain = planned.expectation->expected_value - direct.expectation->expected_value;
  const double bound = std::max(mission.planner.risk_bound, planned.mission_risk());
  if (direct.mission_risk() > bound) {
    return fmt::format("By the direct way the risk would be {}, and not {}.",
                       risk_words(direct.mission_risk()), risk_words(planned.mission_risk()));
  }
  constexpr double kTellingShare = 0.005;
  if (std::abs(gain) <= kTellingShare * planned.expectation->expected_value) {
    return fmt::format("The direct way would earn about as much, at a risk of {} against {}.",
                       risk_words(direct.mission_risk()), risk_words(planned.mission_risk()));
  }
  return fmt::format(
      "By the direct way the value to expect would be {} {}, at a risk of {} against {}.",
      fixed_words(std::abs(gain), 2), gain > 0 ? "lower" : "higher",
      risk_words(direct.mission_risk()), risk_words(planned.mission_risk()));
}

void add_direct_way(Answer& answer, const PlanAnswer& shown, const PlanLeg& leg, Subject& subject,
                    const JobControl& control) {
  const Plan& plan = shown.plan;
  std::vector<CellIndex> way;
  for (const PlanStep& step : plan.steps) {
    const bool is_in_leg = step.state.time >= leg.from && step.state.time <= leg.to;
    if (is_in_leg && (way.empty() || way.back() != step.state.cell)) way.push_back(step.state.cell);
  }
  Pipeline own = subject.pipeline;
  own.adopt(nullptr);
  const std::vector<CellIndex> direct =
      direct_way(*own.world(subject.mission, control), way.front(), way.back());
  JsonValue places = JsonValue::list();
  for (const CellIndex cell : direct) places.add(shown.grid.centre(cell));
  answer.json.set("direct_route", places).set("planned", {}).set("direct", {});
  if (direct == way) return void(answer.sentences.emplace_back("This leg is the direct way."));

  const auto judged = [&](const std::vector<CellIndex>& cells) {
    Mission mission = subject.mission;
    mission.own_route = route_with(plan, leg, cells, shown.grid);
    std::erase_if(mission.waypoints, [](const Waypoint& waypoint) { return waypoint.via; });
    return own.plan(mission, PlanMethod::route, control);
  };
  const Plan as_planned = judged(way);
  const Plan by_direct = judged(direct);
  answer.sentences = {difference_sentence(as_planned, by_direct, subject.mission),
                      "Each is the whole route with its best schedule, for a rover that keeps to "
                      "it or retreats; so both may earn less than the plan."};
  if (!by_direct.steps.empty())
    answer.tables.push_back(comparison_table({{"This way", &as_planned}, {"Direct", &by_direct}}));
  answer.json.set("planned", headline_json(as_planned)).set("direct", headline_json(by_direct));
}

}  // namespace

std::string station_words(const Mission& mission, int waypoint) {
  if (waypoint < 0) return "a haven";
  const std::string& name = mission.waypoints.at(waypoint).name;
  return name.empty() ? waypoint_words(mission, waypoint) : printable(name, kLongestStationName);
}

std::string leg_words(const Plan& plan, const Mission& mission, std::size_t leg) {
  return (leg > 0           ? capitalised(station_words(mission, plan.legs[leg - 1].waypoint))
          : mission.present ? "The present"
                            : "Start") +
         " to " + station_words(mission, plan.legs[leg].waypoint);
}

std::string reason_words(const Reason& reason, const Mission& mission) {
  using enum Reason::Kind;
  if (reason.action == ActionKind::drive) return detour_words(reason, mission);
  const std::string rests = reason.action == ActionKind::sleep ? "Sleeps" : "Waits";
  const std::string next = station_words(mission, reason.waypoint);
  switch (reason.kind) {
    case link:
      return rests + " for " + link_name(mission);
    case window:
      return rests + " until " + next + " may begin";
    case sun:
      return rests + " for the Sun at " + next;
    case charge:
      return "Charges for " + next;
    case light:
      return rests + " for light on the way to " + next;
    case blackout:
      return rests + " in a haven for a blackout";
    case haven:
      return rests + " until it is safe to hibernate";
    case halts:
      return rests + " until fewer halts on the way to " + next + " would lose the rover";
    default:
      return "Has time to spare: going sooner would only move the wait";
  }
}

std::vector<NamedRisk> risks_by_shadow(const Plan& plan, const Mission& mission) {
  constexpr std::size_t kMostNamed = 8;
  constexpr double kLeastNamedShare = 0.005;
  if (plan.legs.empty() || plan.mission_risk() <= 0) return {};
  std::vector<PlanShadow> shadows = plan.shadows;
  std::ranges::stable_sort(shadows, std::greater(), &PlanShadow::risk_share);
  std::size_t named = 0;
  while (named < std::min(kMostNamed, shadows.size()) &&
         shadows[named].risk_share >= kLeastNamedShare * plan.mission_risk())
    ++named;
  std::ranges::sort(std::span(shadows).first(named), {}, &PlanShadow::from);
  std::vector<NamedRisk> risks;
  double elsewhere = plan.mission_risk();
  for (const PlanShadow& shadow : shadows) {
    if (risks.size() < named) {
      risks.push_back({shadow_words(shadow, plan, mission), shadow.risk_share});
    } else {
      if (&shadow == &shadows[named])
        risks.push_back({counted(std::ssize(shadows) - int(named), "other shadow")});
      risks.back().risk_share += shadow.risk_share;
    }
    elsewhere -= shadow.risk_share;
  }
  risks.push_back(
      {"Elsewhere, or too late", elsewhere > 1e-9 * plan.mission_risk() ? elsewhere : 0});
  return risks;
}

Table legs_table(const Plan& plan, const Mission& mission) {
  Table table{{"Leg", "Risk", "Lasts", "Drives"}, "lrrr"};
  for (std::size_t i = 0; i < plan.legs.size(); ++i) {
    const PlanLeg& leg = plan.legs[i];
    table.rows.push_back({fmt::format("{} {}", i + 1, leg_words(plan, mission, i)),
                          risk_words(leg.risk_share), duration_words(leg.to - leg.from),
                          distance_words(leg.distance_m)});
  }
  return table;
}

Table reasons_table(const Plan& plan, const Mission& mission) {
  Table table{{"From", "Lasts", "Why"}, "lrl"};
  for (const Reason& reason : plan.reasons) {
    table.rows.push_back({readable_time(reason.from), duration_words(reason.to - reason.from),
                          (reason.action == ActionKind::drive
                               ? "Detour to " + station_words(mission, reason.waypoint) + ". "
                               : "") +
                              reason_words(reason, mission)});
  }
  return table;
}

JsonValue legs_json(const Plan& plan, const Mission& mission, const GridGeometry& grid) {
  const auto span_json = [](const auto& part) {
    return JsonValue::object({{"waypoint", index_json(part.waypoint)},
                              {"from", iso_time(part.from)},
                              {"to", iso_time(part.to)}});
  };
  JsonValue legs = JsonValue::list();
  for (const PlanLeg& leg : plan.legs) {
    legs.add(span_json(leg)
                 .set("name", leg_words(plan, mission, &leg - plan.legs.data()))
                 .set("distance_m", leg.distance_m)
                 .set("risk_share", leg.risk_share));
  }
  JsonValue shadows = JsonValue::list();
  for (const PlanShadow& shadow : plan.shadows)
    shadows.add(
        span_json(shadow).set("at", grid.centre(shadow.cell)).set("risk_share", shadow.risk_share));
  JsonValue reasons = JsonValue::list();
  for (const Reason& reason : plan.reasons) {
    reasons.add(span_json(reason)
                    .set("action", name_of(reason.action))
                    .set("kind", names_of(reason.kind).at(std::size_t(reason.kind)))
                    .set("text", reason_words(reason, mission)));
  }
  return JsonValue::object({{"legs", legs}, {"shadows", shadows}, {"reasons", reasons}});
}

Answer answer_to(const WhyQuery& query, Subject& subject, const JobControl& control) {
  const Mission& mission = subject.mission;
  const PlanAnswer shown = answer_to(PlanQuery{query.method}, subject, control);
  Plan plan = shown.plan;
  Answer answer{.title = "Why this way?", .json = legs_json(plan, mission, shown.grid)};
  if (plan.legs.empty()) {
    answer.sentences = {"There is no plan to explain.", plan_reason(plan, mission)};
    answer.outcome = Answer::Outcome::infeasible;
    return answer;
  }
  if (!query.leg) {
    answer.sentences = {
        "Each reason is what goes wrong when the plan is flown without that rest or detour."};
    answer.tables = {legs_table(plan, mission), reasons_table(plan, mission)};
    return answer;
  }
  require_between("--leg", *query.leg + 1, 1, double(plan.legs.size()));
  const PlanLeg leg = plan.legs[*query.leg];
  answer.title += ' ' + leg_words(plan, mission, *query.leg);
  add_direct_way(answer, shown, leg, subject, control);
  std::erase_if(plan.reasons, [&](const Reason& reason) {
    return reason.from < leg.from || reason.from >= leg.to;
  });
  answer.tables.push_back(reasons_table(plan, mission));
  return answer;
}

Question why_question() {
  return {
      "why",
      "Give each leg's risk, and the reason for each long rest and detour",
      {method_option(), {"--leg", "N", "Compare this leg, counted from 1, with the direct way"}},
      [](const Arguments& arguments, auto& subject, auto& control) {
        WhyQuery query{chosen_method(arguments)};
        if (const auto leg = arguments.whole_number("--leg", 1, kMaxWaypoints + 1))
          query.leg = int(*leg) - 1;
        return answer_to(query, subject, control);
      }};
}

}  // namespace sunward
