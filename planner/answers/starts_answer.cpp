#include "planner/answers/starts_answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "planner/answers/formats.h"
#include "planner/answers/robustness.h"
#include "planner/answers/verdict.h"
#include "planner/core/time_text.h"
#include "planner/trade/sweep_axis.h"

namespace sunward {
namespace {

constexpr int kMostConfirmed = 50;

std::vector<UnixTime> dates_in(const std::string& text, const Mission& mission) {
  if (text.empty()) return {mission.start.time};
  std::vector<UnixTime> dates;
  try {
    for (const std::string& value : parse_axis(kDepartureKey, text).values) {
      dates.push_back(parse_time(value));
    }
  } catch (const InputError& error) {
    throw InputError("", "--dates", error.problems().front().message);
  }
  return dates;
}

MapBounds parse_rectangle(const std::string& text) {
  std::vector<double> numbers;
  std::istringstream list(text);
  for (std::string item; std::getline(list, item, ',');) {
    numbers.push_back(plain_number(item).value_or(NAN));
  }
  if (numbers.size() != 4 || !(numbers[0] < numbers[2] && numbers[1] < numbers[3])) {
    throw InputError("", "", "must be four numbers: least x, least y, greatest x, greatest y.");
  }
  return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

JsonValue starts_json(const std::vector<RankedStart>& starts) {
  JsonValue list = JsonValue::list();
  for (const RankedStart& start : starts) {
    JsonValue json = JsonValue::object(
        {{"at", start.at}, {"time", iso_time(start.time)}, {"estimated_value", start.estimate}});
    if (start.expectation) {
      json.set("expected_value", start.expectation->expected_value)
          .set("expected_waypoints", start.expectation->expected_waypoints)
          .set("mission_risk", start.expectation->mission_risk);
    }
    if (start.terrain_check) json.set("terrain_check", terrain_check_json(start.terrain_check));
    list.add(json);
  }
  return list;
}

std::vector<Table> starts_tables(const StartRanking& ranking) {
  Table best{{"Date", "Place", "Estimate", "Planned", "Risk"}, "llrrr"};
  for (const RankedStart& start : ranking.best) {
    const std::optional<Expectation>& expectation = start.expectation;
    best.rows.push_back({readable_time(start.time), point_words(start.at),
                         fixed_words(start.estimate, 2),
                         expectation           ? fixed_words(expectation->expected_value, 2)
                         : start.terrain_check ? "failed its check"
                                               : "no plan",
                         expectation ? risk_words(expectation->mission_risk) : ""});
  }
  if (ranking.by_date.size() < 2) return {best};
  Table dates{{"Date", "Its best place", "Estimate"}, "llr"};
  for (const RankedStart& start : ranking.by_date) {
    dates.rows.push_back(
        {readable_time(start.time), point_words(start.at), fixed_words(start.estimate, 2)});
  }
  return {best, dates};
}

Answer answer_start_arguments(const Arguments& arguments, Subject& subject,
                              const JobControl& control) {
  const std::filesystem::path file = arguments.output_file({".json"});
  StartsQuery query{arguments.text("--dates"), arguments.parsed("--within", parse_rectangle),
                    arguments.number("--clearance").value_or(0)};
  query.confirmed =
      int(arguments.whole_number("--confirm", 1, kMostConfirmed).value_or(query.confirmed));
  Answer answer = answer_to(query, subject, control);
  answer.save_suggested(file, "the mission with this start");
  return answer;
}

}  // namespace

StartsAnswer answer_to(const StartsQuery& query, Subject& subject, const JobControl& control) {
  const Mission& mission = subject.mission;
  const StartChoices choices{dates_in(query.dates, mission), query.within,
                             require_between("--clearance", query.clearance_m, 0, HUGE_VAL),
                             int(require_between("--confirm", query.confirmed, 1, kMostConfirmed))};
  subject.site_to_plan_on(control);
  StartsAnswer answer{{.title = "Where and when to start"}};
  const StartRanking& ranking = answer.ranking =
      rank_starts(subject.pipeline, mission, choices, control);
  answer.json = JsonValue::object(
      {{"starts", starts_json(ranking.best)}, {"dates", starts_json(ranking.by_date)}});
  answer.tables = starts_tables(ranking);
  if (ranking.best.empty() || !ranking.best.front().expectation) {
    answer.sentences = {
        std::ranges::any_of(
            ranking.best, [](const RankedStart& start) { return start.terrain_check.has_value(); })
            ? "None of the most promising starts has a plan that passes its check on unseen "
              "terrains."
            : "No start among these places and dates can reach a haven within the bound."};
    answer.outcome = Answer::Outcome::infeasible;
    return answer;
  }
  const RankedStart& best = ranking.best.front();
  answer.sentences = {
      fmt::format("The best start is {} at {}.", point_words(best.at), readable_time(best.time)),
      expectation_sentence(*best.expectation, mission),
      "Every cell has an estimate of the science to expect; the most promising were then planned."};
  answer.suggested = starting_at(mission, best);
  if (best.terrain_check) answer.sentences.push_back(passed_check_words(*best.terrain_check));
  return answer;
}

Question starts_question() {
  return {
      "starts",
      "Rank places and dates to start from by the science to expect",
      {{"--dates", "FROM..TO:STEP", "The dates to try, or a list of them (default: the start's)"},
       {"--within", "X1,Y1,X2,Y2", "Only places in this rectangle (default: the region)"},
       {"--clearance", "M", "Only places this far from every waypoint (default: 0)"},
       {"--confirm", "N", "How many of the best to plan in full (default: 5)"},
       {"--out", "FILE", "Save the mission with the best start, as .json"}},
      answer_start_arguments};
}

}  // namespace sunward
