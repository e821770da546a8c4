#include "planner/answers/flight_answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "planner/answers/formats.h"
#include "planner/answers/plan_answer.h"
#include "planner/answers/trials_answer.h"
#include "planner/core/number_text.h"
#include "planner/core/stopwatch.h"
#include "planner/core/time_text.h"

namespace sunward {
namespace {

FaultProfile parse_faults(const std::string& text) {
  FaultProfile faults;
  std::istringstream entries(text);
  for (std::string entry; std::getline(entries, entry, ',');) {
    const std::size_t colon = entry.find(':');
    const double kind = colon == std::string::npos ? 0 : parse_number(entry.substr(colon + 1));
    if (std::abs(kind) > 1e6 || kind != int(kind)) {
      throw InputError("", "", fmt::format("the mission has no faults[{}].", kind));
    }
    faults.push_back({parse_number(entry.substr(0, colon)), int(kind)});
  }
  return faults;
}

void require_possible(const FaultProfile& faults, const Mission& mission) {
  for (const auto& [distance_m, kind, time] : faults) {
    if (!(distance_m >= 0)) {
      throw InputError("", "--faults", fmt::format("{} is a negative distance.", distance_m));
    }
    if (kind < 0 || kind >= std::ssize(mission.faults)) {
      throw InputError("", "--faults", fmt::format("the mission has no faults[{}].", kind));
    }
  }
}

std::string aftermath_words(const TrialLog& log) {
  if (log.outcome.faults == 0) return {};
  const std::size_t fault = last_fault_in(log.steps);
  if (fault + 1 >= log.steps.size() || log.steps[fault + 1].action == ActionKind::lost) {
    return "The rover does not outlast the last fault.";
  }
  const auto more = std::ranges::count(std::span(log.steps).subspan(fault), ActionKind::science,
                                       &TrialStep::action);
  return more > 0 ? "After the last fault it goes on to " + counted(more, "more waypoint") + '.'
                  : "After the last fault it makes for a haven.";
}

FlightAnswer flight_answer(const TrialLog& log, const Policy& policy, Subject& subject,
                           const Stopwatch& stopwatch, const JobControl& control) {
  const Mission& mission = subject.mission;
  TrialSummary summary =
      summarise({log.outcome}, forecast_of(policy), 1, int(mission.waypoints.size()));
  summary.trials_time_s = stopwatch.elapsed_s();
  summary.contradiction.clear();  // One chosen flight says nothing about a probability.
  FlightAnswer answer{trials_answer(std::move(summary)), log};
  answer.sentences = {ending_words(log.outcome, mission), aftermath_words(log)};
  answer.tables = {{{"Time", "Place", "Charge", "Action"}, "llrl"}};
  const GridGeometry grid = subject.site(control).terrain->grid;
  JsonValue steps = JsonValue::list();
  for (const TrialStep& step : log.steps) {
    JsonValue json =
        step_json(step.state, step.action, step.phase, log.steps[0].state.time, mission, grid);
    json.set("new_plan", step.is_new_plan);
    if (step.action == ActionKind::fault) json.set("fault_kind", step.fault_kind);
    steps.add(json);
    answer.tables[0].rows.push_back(
        {readable_time(step.state.time), point_words(grid.centre(step.state.cell)),
         energy_words(step.state.energy_wh),
         joined({name_of(step.action), step.is_new_plan ? "(new plan)" : ""})});
  }
  answer.json.set("steps", steps);
  return answer;
}

int commonest_waypoint_count(const std::vector<TrialOutcome>& outcomes) {
  std::map<int, std::int64_t> counts;
  for (const TrialOutcome& outcome : outcomes) ++counts[outcome.last.waypoints_done];
  return std::max_element(counts.rbegin(), counts.rend(),
                          [](const auto& a, const auto& b) { return a.second < b.second; })
      ->first;
}

}  // namespace

FlightAnswer answer_to(const WhatIfQuery& query, Subject& subject, const JobControl& control) {
  require_possible(query.faults, subject.mission);
  const std::shared_ptr<const Policy> policy = subject.policy(query.policy, control);
  const Stopwatch stopwatch;
  FaultProfile faults = query.faults;
  const Stress ground{.true_elevation = query.true_elevation};
  TrialLog log = fly_with_faults(*policy, faults, control, ground);
  if (query.strike_time) {
    require_possible({{0, query.strike_kind}}, subject.mission);
    const auto more =
        with_fault_at(log.steps, faults, *query.strike_time, query.strike_kind,
                      subject.mission.faults[query.strike_kind].mean_time_s.has_value());
    if (!more) throw InputError("", "", "No drive is left after that time, so nothing can fault.");
    require_possible(faults = *more, subject.mission);
    log = fly_with_faults(*policy, faults, control, ground);
  }
  FlightAnswer answer = flight_answer(log, *policy, subject, stopwatch, control);
  answer.title = "What if";
  answer.faults = faults;
  for (const Problem& problem : log.warnings) answer.warnings.push_back(problem.text());
  return answer;
}

FlightAnswer answer_to(const ReplayQuery& query, Subject& subject, const JobControl& control) {
  const std::shared_ptr<const Policy> policy = subject.policy(query.policy, control);
  const Stopwatch stopwatch;
  FlightAnswer answer = flight_answer(replay_trial(*policy, query.seed, query.number, control),
                                      *policy, subject, stopwatch, control);
  answer.title = fmt::format("Trial {}, {}", query.number, name_of(query.policy));
  answer.json.set("seed", query.seed);
  return answer;
}

std::optional<std::int64_t> pick_trial(const TrialSummary& trials, TrialPick pick,
                                       std::optional<int> waypoints_done) {
  std::vector<TrialOutcome> fitting = trials.outcomes;
  std::erase_if(fitting, [&](const TrialOutcome& outcome) {
    return (outcome.loss != LossCause::none) != (pick == TrialPick::lost) ||
           (waypoints_done && outcome.last.waypoints_done != *waypoints_done);
  });
  if (fitting.empty()) return std::nullopt;
  if (pick == TrialPick::typical) {
    std::erase_if(fitting,
                  [count = commonest_waypoint_count(fitting)](const TrialOutcome& outcome) {
                    return outcome.last.waypoints_done != count;
                  });
  }
  const auto rank_of = [pick](const TrialOutcome& outcome) {
    return std::tuple(pick == TrialPick::best ? -outcome.last.waypoints_done : 0,
                      pick == TrialPick::typical ? outcome.faults : 0, outcome.last.time,
                      outcome.number);
  };
  const auto chosen = fitting.begin() + (pick == TrialPick::best ? 0 : std::ssize(fitting) / 2);
  std::nth_element(fitting.begin(), chosen, fitting.end(),
                   [&](const auto& a, const auto& b) { return rank_of(a) < rank_of(b); });
  return chosen->number;
}

std::optional<FaultProfile> with_fault_at(std::span<const TrialStep> steps, FaultProfile earlier,
                                          UnixTime time, int kind, bool goes_by_time) {
  std::size_t struck = 0;
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
    const TrialStep& step = steps[i];
    const UnixTime end = steps[i + 1].state.time;
    if (step.action == ActionKind::fault) ++struck;
    const bool stands = step.action != ActionKind::drive;
    if (end <= time || step.action == ActionKind::fault || (stands && !goes_by_time)) continue;
    const double share = inside_drive((time - step.state.time) / (end - step.state.time));
    earlier.resize(std::min(struck, earlier.size()));
    earlier.push_back({step.distance_since_fault_m + share * step.drive_m, kind});
    if (stands) earlier.back().time = std::max(time, step.state.time);
    return earlier;
  }
  return std::nullopt;
}

std::string ending_words(const TrialOutcome& outcome, const Mission& mission) {
  const std::string after = " after " + duration_words(outcome.last.time - mission.start.time);
  const std::array<std::string, 4> endings = {
      "safe" + after + " with " + energy_words(outcome.last.energy_wh),
      "lost" + after + ", when the battery reached its reserve",
      "lost" + after + ", not yet safe when time ran out", "lost" + after + ", to a fatal fault"};
  return fmt::format("{}; {} of {}; {}.",
                     outcome.faults == 0 ? "No fault" : counted(outcome.faults, "fault"),
                     outcome.last.waypoints_done, counted(science_count(mission), "waypoint"),
                     endings.at(std::size_t(outcome.loss)));
}

double inside_drive(double share) {
  return std::clamp(share, 0.02, 0.98);
}

std::size_t last_fault_in(std::span<const TrialStep> steps) {
  std::size_t last = 0;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (steps[i].action == ActionKind::fault) last = i;
  }
  return last;
}

Option faults_option() {
  return {"--faults", "M1,M2,...",
          "Run one trial, with each fault this many metres after the one before; M:K chooses "
          "faults[K]"};
}

Question what_if_question() {
  return {"what-if",
          "Fly the mission with these faults and no others",
          {faults_option(), trial_options().front(), true_elevation_option()},
          [](const Arguments& arguments, auto& subject, auto& control) {
            const TrialsQuery trials = chosen_trials(arguments);
            WhatIfQuery query{trials.policy};
            query.faults = arguments.parsed("--faults", parse_faults).value_or(FaultProfile());
            query.true_elevation = chosen_true_elevation(arguments);
            Answer answer = answer_to(query, subject, control);
            answer.json.set("seed", trials.options.seed);
            return answer;
          },
          false};
}

}  // namespace sunward
