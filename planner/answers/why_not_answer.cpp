#include "planner/answers/why_not_answer.h"

#include <fmt/format.h>

#include <algorithm>

#include "planner/answers/formats.h"
#include "planner/answers/robustness.h"
#include "planner/answers/verdict.h"
#include "planner/core/text_file.h"
#include "planner/core/time_text.h"

namespace sunward {
namespace {

// Completes "Fits …".
std::string change_words(const Change& change, const Mission& mission) {
  using enum Change::Kind;
  const std::string amount = fmt::format("{:g}", change.amount);
  const std::string waypoint = fmt::format("waypoint {}", change.index + 1);
  switch (change.kind) {
    case skip:
      return "without " + waypoint;
    case risk_bound:
      return "with a risk bound of " + percent_words(change.amount);
    case start_charge:
      return "with " + amount + " Wh more at the start";
    case battery:
      return "with a battery of " + amount + " Wh" +
             (change.settings.size() > 1 ? ", full at the start" : "");
    case panel:
      return "with a panel of " + amount + " m²";
    case speed:
      return "with a speed of " + amount + " m/s";
    case slope_limit:
      return "with a slope limit of " + amount + "°";
    case deadline:
      return "with the end time " + amount + " h later" +
             (change.settings.size() > 1 ? ", and the havens' dates too" : "");
    case haven_charge:
      return "if a haven needs only " + amount + " Wh";
    case science_energy:
      return "if " + waypoint + " draws " + amount + " Wh";
    case science_time:
      return "if " + waypoint + " takes " + amount + " min";
    case window_closes:
      return "if the window of " + waypoint + " closes " + amount + " h later";
    case window_opens:
      return "if the window of " + waypoint + " opens " + amount + " h earlier";
    case without_sun:
      return "if " + waypoint + " does not need the Sun";
    case without_earth:
      return "if " + (change.index < 0 ? "driving" : waypoint) + " does not need Earth";
    case without_keep_out: {
      const std::string& name = mission.keep_out.at(change.index).name;
      return "without keep-out area " +
             (name.empty() ? std::to_string(change.index + 1) : in_quotes(name));
    }
    case place:
      return fmt::format("if {} moves {:.0f} m", waypoint, change.amount);
    case sleep:
      return fmt::format("if the rover can sleep, and wakes in {} on {}",
                         duration_words(Sleep().wake_s), energy_words(Sleep().wake_wh));
    case idle_power:
      return "if waiting draws " + amount + " W";
  }
  return {};
}

// Those of the last waypoint up to `dropped` that has any.
std::string window_rules(const Mission& mission, int dropped) {
  std::vector<std::string> rules;
  for (int index = dropped; index >= 0 && rules.empty(); --index) {
    const Waypoint& waypoint = mission.waypoints[index];
    const std::string who = index == dropped ? "it" : fmt::format("waypoint {}", index + 1);
    if (const auto& time = waypoint.earliest) {
      rules.push_back(who + " may not begin before " + readable_time(*time));
    }
    if (waypoint.latest) rules.push_back(who + " must end by " + readable_time(*waypoint.latest));
    if (waypoint.needs_sun) rules.push_back(who + " needs the Sun");
    if (waypoint.needs_earth) rules.push_back(who + " needs the link to Earth");
  }
  if (mission.rover.drive_needs_earth) rules.emplace_back("driving needs the link to Earth");
  return joined(rules, "; ");
}

std::string window_words(const Advice& advice, const Mission& mission, const std::string& goal) {
  const std::string rules = window_rules(mission, advice.waypoint.value_or(-1));
  if (advice.is_earth_hidden) {
    return fmt::format("Earth stays below the horizon at {} until the end time, and {}.", goal,
                       rules);
  }
  switch (advice.rule) {
    case WindowRule::dates:
      return fmt::format("A time window is the limit for {}: {}.", goal, rules);
    case WindowRule::sun:
      return fmt::format("Shadow is the limit for {}: {}.", goal, rules);
    case WindowRule::earth:
      return fmt::format(
          "Earth is below the horizon{} when {} needs it: {}.",
          mission.link && !mission.link->outages.empty() ? ", or not listening," : "",
          advice.waypoint ? "the way to " + goal : "the way to a haven", rules);
    case WindowRule::several:
      break;
  }
  return fmt::format("Several rules together are the limit for {}: {}.", goal, rules);
}

std::string no_route_words(const Advice& advice, const Mission& mission, const std::string& goal) {
  const double limit_deg = mission.rover.max_slope_deg;
  if (advice.blockage == Blockage::open) {
    return fmt::format("There is no route to {} within the slope limit of {:g}°{}.", goal,
                       limit_deg,
                       mission.keep_out.empty() ? "" : " and outside the keep-out areas");
  }
  return fmt::format("There is no route: {} lies {}.", goal,
                     advice.blockage == Blockage::no_data ? "where the terrain has no data"
                     : advice.blockage == Blockage::keep_out
                         ? "on forbidden ground"
                         : fmt::format("on a slope of {:.1f}°, above the limit of {:g}°",
                                       advice.slope_deg, limit_deg));
}

UnixTime last_deadline(const Mission& mission) {
  UnixTime last = mission.start.time;
  for (const Haven& haven : mission.havens) {
    last = std::max(last, std::min(haven.by.value_or(mission.end_time), mission.end_time));
  }
  return last;
}

std::string cause_words(const Advice& advice, const Mission& mission) {
  const std::string goal = advice.waypoint ? waypoint_words(mission, *advice.waypoint) : "a haven";
  switch (advice.cause) {
    case Cause::none:
      break;
    case Cause::no_haven:
      return "The mission needs a haven: a place to end in safely.";
    case Cause::height_error:
      return "The height error is the limit: no plan passed its check on unseen terrains.";
    case Cause::no_route:
      return no_route_words(advice, mission, goal);
    case Cause::time_window:
      return window_words(advice, mission, goal);
    case Cause::energy:
      return "Energy is the limit: there is a route and there is time, but even without faults "
             "the charge does not last " +
             (advice.waypoint ? "through " + goal + " and on to a haven."
                              : "to a haven and through the hibernation there.");
    case Cause::idle_power:
      return fmt::format(
          "Idle power is the limit: the rover cannot last until it may do {}, because it waits "
          "awake at {:g} W. Asleep it would draw {:g} W.",
          goal, mission.rover.wait_w, mission.rover.hibernate_w);
    case Cause::deadline:
      return fmt::format(
          "The deadline is the limit: even with energy to spare, the rover cannot {}reach a haven "
          "by {}.",
          advice.waypoint ? "do " + goal + " and " : "", readable_time(last_deadline(mission)));
    case Cause::risk:
      return fmt::format(
          "Risk is the limit: without faults {} is within reach, but no plan for it was found "
          "within the bound of {}.",
          goal, percent_words(mission.planner.risk_bound));
  }
  return {};
}

WhyNotAnswer why_not_answer(const Advice& advice, const Mission& mission, bool is_partial) {
  const std::string cause = cause_words(advice, mission);
  WhyNotAnswer answer{{.title = "Why the plan is not complete", .is_partial = is_partial}, advice};
  JsonValue remedies = JsonValue::list();
  for (const Remedy& remedy : advice.remedies) {
    remedies.add(answer.remedies.emplace_back(worded(remedy, mission)).json);
  }
  answer.json = JsonValue::object({{"cause", name_of(advice.cause)},
                                   {"waypoint_index", advice.waypoint},
                                   {"explanation", cause},
                                   {"remedies", remedies}});
  answer.sentences = {cause.empty() ? "The plan is complete." : cause};
  if (!is_partial && advice.remedies.empty() && !cause.empty() && advice.cause != Cause::no_haven) {
    answer.sentences.emplace_back("None of the single changes that were tried mends it.");
  }
  answer.tables = {remedies_table(answer.remedies)};
  return answer;
}

}  // namespace

WordedRemedy worded(const Remedy& remedy, const Mission& mission) {
  const bool is_skip = remedy.change.kind == Change::Kind::skip;
  const std::string change = is_skip ? "Skip " + waypoint_words(mission, remedy.change.index)
                                     : "Fits " + change_words(remedy.change, mission);
  const PlanFigures& plan = remedy.plan;
  return {change, outcome_words(plan, science_count(mission) - int(is_skip)),
          remedy.change.settings,
          JsonValue::object({{"change", change},
                             {"set", remedy.change.settings},
                             {"status", name_of(plan.status)},
                             {"waypoints_visited", plan.waypoints_visited},
                             {"duration_s", plan.duration_s},
                             {"peak_risk", plan.peak_risk},
                             {"mission_risk", plan.mission_risk},
                             {"expected_value", plan.expected_value},
                             {"terrain_check", terrain_check_json(plan.terrain_check)}})};
}

Table remedies_table(const std::vector<WordedRemedy>& remedies) {
  Table table{{"Change", "Plan", "Options"}, "lll"};
  for (const WordedRemedy& remedy : remedies) {
    std::vector<std::string> options;
    for (const std::string& setting : remedy.settings) {
      // A shell would take brackets for a pattern.
      const char* quote = setting.find('[') == std::string::npos ? "" : "'";
      options.push_back(fmt::format("--set {0}{1}{0}", quote, setting));
    }
    table.rows.push_back({remedy.change, remedy.outcome, joined(options)});
  }
  return table;
}

WhyNotAnswer answer_to(const WhyNotQuery& query, Subject& subject, const JobControl& control,
                       const OnPartial<WhyNotAnswer>& on_partial) {
  subject.site_to_plan_on(control);
  const auto tell = [&](const Advice& so_far) {
    if (on_partial) on_partial(why_not_answer(so_far, subject.mission, true));
  };
  return why_not_answer(explain(subject.pipeline, subject.mission, control, tell, query.extent),
                        subject.mission, false);
}

Question why_not_question() {
  return {.name = "why-not",
          .summary = "Say what limits the plan, and find changes that mend it",
          .answer = [](const Arguments& /*none*/, auto& subject, auto& control) -> Answer {
            return answer_to(WhyNotQuery(), subject, control);
          },
          .is_command = false};
}

}  // namespace sunward
