#include "planner/answers/stress_answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "planner/answers/formats.h"
#include "planner/answers/robustness.h"
#include "planner/answers/trials_answer.h"

namespace sunward {
namespace {

/// One part of a `Stress`, in the order of `Assumption`.
struct StressPart {
  double Stress::*size;
  const char* key;  ///< In the JSON.
  Option option;
};

const std::array<StressPart, 6>& stress_parts() {
  static const std::array<StressPart, 6> kParts{
      {{&Stress::start_delay_s,
        "start_delay_s",
        {"--start-delay-s", "S", "The start is this late (default: 7200)"}},
       {&Stress::missing_charge_wh,
        "missing_charge_wh",
        {"--missing-charge-wh", "WH",
         "The start lacks this charge (default: a tenth of that above the reserve)"}},
       {&Stress::power_factor,
        "power_factor",
        {"--power-factor", "F", "Every load draws F times its power (default: 1.1)"}},
       {&Stress::speed_factor,
        "speed_factor",
        {"--speed-factor", "F", "The rover drives at F times its speed (default: 0.9)"}},
       {&Stress::fault_rate_factor,
        "fault_rate_factor",
        {"--fault-rate-factor", "F", "Faults come F times as often (default: 1.5)"}},
       {&Stress::height_error_m,
        "height_error_m",
        {"--height-error-m", "M",
         "The heights are wrong by this further RMS (default: 0.4, or the mission's if more)"}}}};
  return kParts;
}

void require_sensible(const Stress& stress, const Mission& mission) {
  // The usual delay may outlast a very short mission, and is not the user's mistake.
  const double span_s =
      std::max(mission.end_time - mission.start.time, usual_stress(mission).start_delay_s);
  const Stress least{0, 0, 1, 0.1, 1};
  const Stress most{span_s, mission.start.energy_wh - mission.rover.reserve_wh, 10, 1, 100, 100};
  for (const auto& [size, key, option] : stress_parts()) {
    require_between(option.name, stress.*size, least.*size, most.*size);
  }
}

std::string wrong_words(Assumption assumption, const Stress& sizes) {
  const auto by = [](double factor, const char* more, const char* less) {
    return percent_words(std::abs(factor - 1)) + ' ' + (factor > 1 ? more : less);
  };
  return std::array<std::string, 7>{
      fmt::format("a start {:.3g} h late", sizes.start_delay_s / kSecondsPerHour),
      fmt::format("{:g} Wh less at the start", sizes.missing_charge_wh),
      by(sizes.power_factor, "more power draw", "less power draw"),
      by(sizes.speed_factor, "faster driving", "slower driving"),
      by(sizes.fault_rate_factor, "more faults", "fewer faults"),
      sizes.true_elevation.empty()
          ? fmt::format("{:g} m more height error", sizes.height_error_m)
          : "the ground of " + std::filesystem::path(sizes.true_elevation).filename().string(),
      "all together"}
      .at(std::size_t(assumption));
}

JsonValue stress_json(const StressResult& result) {
  const auto case_json = [&](const StressCase& stressed) {
    return trial_figures_json(stressed.summary)
        .set("assumption", name_of(stressed.assumption))
        .set("change", wrong_words(stressed.assumption, result.sizes))
        .set("added_risk", stressed.added_risk)
        .set("added_risk_interval", stressed.added_risk_interval);
  };
  JsonValue sizes = JsonValue::object();
  for (const StressPart& part : stress_parts()) sizes.set(part.key, result.sizes.*part.size);
  JsonValue ranking = JsonValue::list();
  for (const StressCase& stressed : result.ranking) ranking.add(case_json(stressed));
  const TrialSummary& baseline = result.baseline;
  JsonValue json = JsonValue::object(
      {{"policy", name_of(baseline.forecast.kind)},
       {"trials", baseline.trials},
       {"seed", baseline.seed},
       {"stress", sizes},
       {"baseline", trial_figures_json(baseline)},
       {"ranking", ranking},
       {"together", result.together ? case_json(*result.together) : JsonValue()}});
  if (const auto& check = baseline.forecast.terrain_check)
    json.set("terrain_check", terrain_check_json(check));
  if (!baseline.contradiction.empty()) json.set("contradiction", baseline.contradiction);
  return json;
}

std::string stress_conclusion(const StressResult& result, double risk_bound) {
  const std::vector<StressCase>& ranking = result.ranking;
  const auto worst = std::ranges::find_if(
      ranking, [](const StressCase& each) { return each.added_risk_interval.low > 0; });
  if (worst == ranking.end()) {
    return "No one change raises the risk beyond the chance of " +
           counted(result.baseline.trials, "trial") +
           (result.baseline.terrains > 0 ? " on " + counted(result.baseline.terrains, "terrain")
                                         : "") +
           '.';
  }
  std::string text =
      fmt::format("The risk is most sensitive to {}: {} of the trials are lost instead of {}{}.",
                  wrong_words(worst->assumption, result.sizes), risk_words(worst->summary.risk),
                  risk_words(result.baseline.risk),
                  worst->summary.risk_interval.low > risk_bound
                      ? ", above the bound of " + percent_words(risk_bound)
                      : "");
  const auto next = worst + 1;
  if (next != ranking.end() && next->added_risk_interval.high >= worst->added_risk_interval.low) {
    text += " The trials do not clearly set it apart from " +
            wrong_words(next->assumption, result.sizes) + '.';
  }
  return text;
}

Table stress_table(const StressResult& result) {
  const TrialSummary& baseline = result.baseline;
  Table table{
      {"Truth", "Lost", "Added points (95 %)", "Waypoints"},
      "lrrr",
      {{"As assumed", risk_words(baseline.risk), "", fixed_words(baseline.mean_waypoints, 2)}}};
  for (const StressCase& stressed : result.cases()) {
    const auto [low, high] = stressed.added_risk_interval;
    table.rows.push_back({capitalised(wrong_words(stressed.assumption, result.sizes)),
                          risk_words(stressed.summary.risk),
                          fmt::format("{} ({} to {})", signed_words(100 * stressed.added_risk, 1),
                                      fixed_words(100 * low, 1), fixed_words(100 * high, 1)),
                          fixed_words(stressed.summary.mean_waypoints, 2)});
  }
  return table;
}

}  // namespace

StressAnswer stress_answer(const StressResult& result, double risk_bound) {
  const TrialSummary& baseline = result.baseline;
  StressAnswer answer{trials_answer(baseline), result};
  answer.title = "Stress test";
  answer.json = stress_json(result);
  answer.detail = result;
  answer.sentences = {
      stress_conclusion(result, risk_bound),
      fmt::format("Each case has {} of the {} policy, seed {}.", counted(baseline.trials, "trial"),
                  name_of(baseline.forecast.kind), baseline.seed)};
  answer.tables = {stress_table(result)};
  for (const StressCase& stressed : result.ranking) {
    for (const Problem& problem : stressed.summary.warnings)
      answer.warnings.push_back(problem.text());
  }
  return answer;
}

StressAnswer answer_to(const StressQuery& query, Subject& subject, const JobControl& control,
                       const OnPartial<StressAnswer>& on_partial) {
  require_sensible(query.options.stress, subject.mission);
  const double bound = subject.mission.planner.risk_bound;
  const auto tell = [&](const StressResult& so_far) {
    StressAnswer answer = stress_answer(so_far, bound);
    answer.is_partial = true;
    if (on_partial) on_partial(answer);
  };
  return stress_answer(
      run_stress_test(*subject.policy(query.policy, control), query.options, control, tell), bound);
}

Question stress_question() {
  Options options;
  for (const StressPart& part : stress_parts()) options.push_back(part.option);
  options.push_back(true_elevation_option());
  return {"stress", "Rank which wrong assumption would raise the risk the most",
          options + trial_options(),
          [](const Arguments& arguments, Subject& subject, auto& control) -> Answer {
            const TrialsQuery trials = chosen_trials(arguments);
            StressQuery query{trials.policy, trials.options};
            Stress& stress = query.options.stress = usual_stress(subject.mission);
            for (const auto& [size, key, option] : stress_parts()) {
              stress.*size = arguments.number(option.name).value_or(stress.*size);
            }
            stress.true_elevation = chosen_true_elevation(arguments);
            if (!stress.true_elevation.empty()) {
              if (arguments.has("--height-error-m"))
                throw InputError("", "--true-elevation", "does not go with --height-error-m.");
              stress.height_error_m = 0;
            }
            return answer_to(query, subject, control);
          }};
}

}  // namespace sunward
