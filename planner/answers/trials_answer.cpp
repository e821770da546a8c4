#include "planner/answers/trials_answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "planner/answers/campaign_files.h"
#include "planner/answers/expectation_answer.h"
#include "planner/answers/flight_answer.h"
#include "planner/answers/formats.h"
#include "planner/answers/robustness.h"
#include "planner/trade/paired_trials.h"

namespace sunward {
namespace {

constexpr std::int64_t kMostTrials = 100'000'000;
// Every whole number up to here survives a JSON reader that knows only doubles.
constexpr std::int64_t kLargestSeed = (std::int64_t(1) << 53) - 1;
constexpr std::array kLossCauses{std::pair(LossCause::battery, "an empty battery"),
                                 std::pair(LossCause::time, "lateness"),
                                 std::pair(LossCause::fatal_fault, "a fatal fault"),
                                 std::pair(LossCause::blackout, "a blackout outside the havens")};

std::int64_t losses_to(LossCause cause, const TrialSummary& summary) {
  return std::ranges::count(summary.outcomes, cause, &TrialOutcome::loss);
}

std::int64_t trials_with_detours(const TrialSummary& summary) {
  return std::ranges::count_if(summary.outcomes,
                               [](const TrialOutcome& outcome) { return outcome.detours > 0; });
}

std::string height_error_sentence(const TrialSummary& summary) {
  const auto& exact = summary.without_height_error;
  if (!exact) return {};
  return fmt::format(
      "The {} policy's trials share {} with height error, and lose {}. Without the error they lose "
      "{}, and do {} waypoints. The intervals allow for terrains that were not drawn, so more "
      "trials narrow them only a little.",
      name_of(summary.forecast.kind), counted(summary.terrains, "terrain"),
      risk_words(summary.risk), risk_words(exact->risk, exact->risk_interval),
      fixed_words(exact->mean_waypoints, 2));
}

void add_success(TrialsAnswer& answer, const Mission& mission) {
  const std::vector<double> shares = success_shares(*answer.summary, mission);
  if (shares.empty()) return;
  answer.json.set("success_chances", shares);
  Table& table = answer.tables.emplace_back(Table{{"Success", "Trials"}, "lr"});
  for (std::size_t i = 0; i < shares.size(); ++i)
    table.rows.push_back({criterion_words(mission, i), risk_words(shares[i])});
}

JsonValue trials_json(const TrialSummary& summary) {
  const PolicyForecast& forecast = summary.forecast;
  JsonValue causes = JsonValue::object();
  for (const auto& [cause, words] : kLossCauses)
    causes.set(name_of(cause), losses_to(cause, summary));
  JsonValue json = JsonValue::object(
      {{"policy", name_of(forecast.kind)}, {"trials", summary.trials}, {"seed", summary.seed}});
  json.merge(trial_figures_json(summary))
      .set("mean_reward", summary.mean_reward)
      .set("mean_reward_interval", summary.mean_reward_interval)
      .set("successes_by_waypoints", summary.successes_by_waypoints)
      .set("losses_by_waypoints", summary.losses_by_waypoints)
      .set("waypoint_chances", summary.waypoint_chances)
      .set("losses_by_cause", causes);
  if (forecast.predicted_risk) json.set("predicted_risk", forecast.predicted_risk);
  if (forecast.expected_reward) json.set("expected_reward", forecast.expected_reward);
  if (forecast.optimality_gap) json.set("optimality_gap", forecast.optimality_gap);
  if (summary.terrains > 0) json.set("terrains", summary.terrains);
  if (forecast.terrain_check) json.set("terrain_check", terrain_check_json(forecast.terrain_check));
  if (summary.without_height_error) {
    json.set("without_height_error", trial_figures_json(*summary.without_height_error));
  }
  if (summary.terrains > 0) json.set("trials_with_detours", trials_with_detours(summary));
  if (!summary.contradiction.empty()) json.set("contradiction", summary.contradiction);
  return json.set("timing_s", JsonValue::object({{"policy", forecast.build_time_s},
                                                 {"trials", summary.trials_time_s}}));
}

std::vector<std::string> trials_sentences(const TrialSummary& summary) {
  const PolicyForecast& forecast = summary.forecast;
  std::vector<std::string> sentences{
      fmt::format("{} of the {} policy, seed {}. Intervals are 95 %.",
                  counted(summary.trials, "trial"), name_of(forecast.kind), summary.seed),
      "Waypoints: " + mean_words(summary.mean_waypoints, summary.mean_waypoints_interval) +
          " on average.",
      fmt::format("Lost: {}, or {}.", summary.lost,
                  risk_words(summary.risk, summary.risk_interval))};
  if (forecast.predicted_risk) {
    sentences.back() += " Predicted, at most: " + risk_words(*forecast.predicted_risk) + '.';
  }
  if (forecast.expected_reward && forecast.optimality_gap) {
    sentences.push_back(
        fmt::format("Expected reward {:.3f}. No policy on its grid expects {:.3f} more value.",
                    *forecast.expected_reward, *forecast.optimality_gap));
  }
  if (summary.without_height_error) sentences.push_back(height_error_sentence(summary));
  if (const std::string attempts = attempts_sentence(forecast.terrain_check); !attempts.empty()) {
    sentences.push_back(attempts);
  }
  if (const std::int64_t count = trials_with_detours(summary); count > 0) {
    sentences.push_back("In " + counted(count, "trial") +
                        " a cell proved too steep, and the rover had to find another way.");
  }
  return sentences;
}

std::vector<std::string> trial_warnings(const TrialSummary& summary) {
  std::vector<std::string> warnings;
  for (const Problem& problem : summary.warnings) warnings.push_back(problem.text());
  if (!summary.contradiction.empty()) warnings.push_back(summary.contradiction);
  const PolicyForecast& forecast = summary.forecast;
  // Shards do not keep the check, but only a policy that failed it is infeasible without a risk.
  if (!forecast.is_feasible && !forecast.predicted_risk &&
      (forecast.terrain_check || summary.terrains > 0)) {
    warnings.push_back(
        joined({"there is no safe plan, and the one that was flown must not be used.",
                forecast.terrain_check ? failed_check_sentence(*forecast.terrain_check)
                                       : "It failed its check on unseen terrains."}));
  } else if (!forecast.is_feasible) {
    warnings.emplace_back(
        "the mission is infeasible: even a retreat from the start is riskier than the bound.");
  }
  return warnings;
}

std::vector<std::string> policy_row(const TrialSummary& trials, double risk_bound) {
  const auto [low, high] = trials.risk_interval;
  std::vector<std::string> causes;
  for (const auto& [cause, words] : kLossCauses) {
    const std::int64_t count = losses_to(cause, trials);
    if (count > 0) causes.push_back(std::string(words) + " (" + fixed_words(double(count)) + ')');
  }
  const std::optional<double>& predicted = trials.forecast.predicted_risk;
  return {policy_title(trials.forecast.kind),
          mean_words(trials.mean_waypoints, trials.mean_waypoints_interval),
          risk_words(trials.risk, trials.risk_interval),
          (high <= risk_bound    ? "within "
           : low > risk_bound    ? "ABOVE "
           : trials.terrains > 0 ? "too few terrains to tell from "
                                 : "close to ") +
              percent_words(risk_bound),
          predicted ? risk_words(*predicted) : "none",
          fixed_words(double(trials.trials)),
          joined(causes, ", ")};
}

std::string science_gap_words(const TrialSummary& trials, const TrialSummary& rival) {
  const std::optional<ScienceGap> gap = science_gap(trials, rival);
  if (!gap) return {};
  const std::string who = fmt::format("The {} policy ", name_of(trials.forecast.kind));
  const std::string whom = fmt::format("the {} policy", name_of(rival.forecast.kind));
  const auto [low, high] = gap->interval;
  const std::string size =
      mean_words(std::abs(gap->waypoints), high < 0 ? Interval{-high, -low} : gap->interval) +
      " waypoints";
  if (low > 0) {
    return who + "gives up " + size + " against " + whom + ": " + risk_words(gap->share) +
           " of its science.";
  }
  if (high < 0) return who + "does " + size + " more than " + whom + '.';
  return who + "gives up no measurable science against " + whom + '.';
}

void add_rival(TrialsAnswer& answer, const TrialsAnswer& rival, double risk_bound) {
  answer.json.set("against", rival.json);
  if (const std::optional<ScienceGap> gap = science_gap(*answer.summary, *rival.summary)) {
    answer.json.set("waypoints_given_up", gap->waypoints)
        .set("waypoints_given_up_interval", gap->interval);
  }
  const Answer both = policies_answer(std::array{answer.summary, rival.summary}, risk_bound);
  answer.sentences.push_back(science_gap_words(*answer.summary, *rival.summary));
  answer.tables.push_back(both.tables.front());
  answer.warnings = both.warnings;
  answer.outcome = std::max(answer.outcome, rival.outcome);
}

void tell_of_true_ground(TrialsAnswer& answer, const TrialsQuery& query, const Policy& policy) {
  const std::string& file = query.options.stress.true_elevation;
  answer.json.set("true_elevation", file)
      .set("trials_with_detours", trials_with_detours(*answer.summary));
  answer.sentences.push_back("They flew on " + file + '.');
  const std::optional<double>& predicted = forecast_of(policy).predicted_risk;
  if (!predicted) return;
  answer.json.set("predicted_risk", predicted);
  answer.sentences.back() +=
      " For the mission's own ground, at most " + risk_words(*predicted) + " was predicted.";
}

Answer answer_trial_arguments(const Arguments& arguments, Subject& subject,
                              const JobControl& control) {
  TrialsQuery query = chosen_trials(arguments);
  const PolicyKind rival = chosen_policy(arguments, "--against");
  query.out = chosen_campaign_file(arguments, subject);
  if (query.out && arguments.has("--against")) {
    throw InputError("", "--against", "flies two policies, so it does not go with --out.");
  }
  query.options.stress.true_elevation = chosen_true_elevation(arguments);
  if (query.out && arguments.has("--true-elevation")) {
    throw InputError("", "--true-elevation",
                     "does not go with --out, whose rows are those of the mission's own ground.");
  }
  if (arguments.has("--faults")) {
    for (const std::string other : {"--trials", "--out", "--against"}) {
      if (!arguments.has(other) || (other == "--trials" && query.options.count == 1)) continue;
      throw InputError("", "--faults", "runs one trial, so it does not go with " + other + '.');
    }
    return what_if_question().answer(arguments, subject, control);
  }
  TrialsAnswer answer = answer_to(query, subject, control);
  if (arguments.has("--against")) {
    add_rival(answer, answer_to(TrialsQuery{rival, query.options}, subject, control),
              subject.mission.planner.risk_bound);
  }
  return answer;
}

}  // namespace

const char* policy_title(PolicyKind kind) {
  static constexpr std::array kTitles = {"Optimal",      "Online",      "Online, paper",
                                         "Retreat only", "Plan once",   "Fastest once",
                                         "Your route",   "Flight rules"};
  return kTitles.at(std::size_t(kind));
}

const char* policy_explanation(PolicyKind kind) {
  static constexpr std::array kTexts = {
      "The recommended policy: the most science to expect within the bound.",
      "Plans again after each fault, within what is left of the risk bound.",
      "Plans again after each fault, and grants each plan the whole bound.",
      "Makes for a haven at once, and does no science.",
      "Follows the risk-bounded plan, and retreats after the first fault.",
      "Follows the fastest plan, and retreats after the first fault.",
      "Follows your own route. After a fault it keeps to the line, or retreats.",
      "An operator who has only the recommended route and its printed rules."};
  return kTexts.at(std::size_t(kind));
}

TrialsAnswer trials_answer(TrialSummary summary) {
  TrialsAnswer answer{
      {"Trials under random faults", trials_json(summary), trials_sentences(summary)}};
  Table& table = answer.tables.emplace_back(Table{{"Waypoints done", "Safe", "Lost"}, "rrr"});
  for (std::size_t done = 0; done < summary.successes_by_waypoints.size(); ++done) {
    table.rows.push_back({std::to_string(done),
                          fixed_words(double(summary.successes_by_waypoints[done])),
                          fixed_words(double(summary.losses_by_waypoints[done]))});
  }
  answer.warnings = trial_warnings(summary);
  if (!summary.forecast.is_feasible) answer.outcome = Answer::Outcome::infeasible;
  answer.summary = std::make_shared<TrialSummary>(std::move(summary));
  return answer;
}

TrialsAnswer answer_to(const TrialsQuery& query, Subject& subject, const JobControl& control,
                       const OnPartial<TrialsAnswer>& on_partial) {
  const std::shared_ptr<const Policy> policy = subject.policy(query.policy, control);
  if (query.out) {
    TrialsAnswer answer =
        trials_answer(trials_to_file(*policy, query.options, *query.out, control));
    add_success(answer, subject.mission);
    tell_of_file(answer, counted(answer.summary->trials, "trial"), *query.out);
    return answer;
  }
  const OnPartial<TrialSummary> tell = [&](const TrialSummary& so_far) {
    TrialsAnswer answer = trials_answer(so_far);
    answer.is_partial = true;
    on_partial(answer);
  };
  TrialsAnswer answer = trials_answer(
      with_exact_map(run_trials(*policy, query.options, control, on_partial ? tell : nullptr),
                     *policy, query.options, control));
  add_success(answer, subject.mission);
  if (!query.options.stress.true_elevation.empty()) tell_of_true_ground(answer, query, *policy);
  return answer;
}

Option true_elevation_option() {
  return {"--true-elevation", "FILE",
          "Fly on these heights, unknown to the policy, in place of site.elevation"};
}

std::string chosen_true_elevation(const Arguments& arguments) {
  if (!arguments.has("--true-elevation")) return {};
  const std::string name = arguments.text("--true-elevation");
  if (name.empty()) throw InputError("", "--true-elevation", "must name a file.");
  // A name that is not in the working folder is looked for as the mission's own files are.
  std::error_code ignored;
  return std::filesystem::exists(name, ignored) ? std::filesystem::absolute(name).string() : name;
}

Options trial_options() {
  return {{"--policy", "POLICY",
           "optimal (default), which flies the recommended plan; or online, online-paper, "
           "recovery, plan, risk-agnostic, route or rules"},
          {"--trials", "N", "How many trials to run (default: 1000)"},
          {"--seed", "S", "The same seed gives the same faults (default: 1)"}};
}

PolicyKind chosen_policy(const Arguments& arguments, const std::string& option) {
  if (!arguments.has(option) && option == "--policy" && arguments.has("--route"))
    return PolicyKind::route;
  std::vector<std::string> names;
  for (const PolicyKind kind : kAllPolicies) names.emplace_back(name_of(kind));
  return kAllPolicies[arguments.choice(option, names)];
}

TrialsQuery chosen_trials(const Arguments& arguments) {
  TrialsQuery query{chosen_policy(arguments)};
  TrialOptions& options = query.options;
  options.count = arguments.whole_number("--trials", 1, kMostTrials).value_or(options.count);
  options.seed = arguments.whole_number("--seed", 0, kLargestSeed).value_or(options.seed);
  return query;
}

Answer policies_answer(TrialSummaries trials, double risk_bound) {
  Answer answer{.title = "Trials under random faults"};
  Table& table = answer.tables.emplace_back(
      Table{{"Policy", "Waypoints", "Lost", "Bound", "Predicted", "Trials", "Lost to"}, "lllllll"});
  std::map<PolicyKind, const TrialSummary*> flown;
  for (const auto& summary : trials) {
    flown[summary->forecast.kind] = summary.get();
    table.rows.push_back(policy_row(*summary, risk_bound));
    for (const std::string& warning : trial_warnings(*summary)) {
      answer.warnings.push_back(policy_title(summary->forecast.kind) + (": " + warning));
    }
  }
  const TrialSummary* online =
      flown[flown.contains(PolicyKind::online) ? PolicyKind::online : PolicyKind::online_paper];
  if (online != nullptr && flown.contains(PolicyKind::optimal)) {
    answer.sentences = {science_gap_words(*online, *flown[PolicyKind::optimal])};
  }
  for (const auto& summary : trials) {
    if (summary->without_height_error) answer.sentences.push_back(height_error_sentence(*summary));
  }
  return answer;
}

Question trials_question() {
  return {
      "simulate", "Fly the mission under random or chosen faults",
      trial_options() +
          Options{{"--against", "POLICY", "Fly this policy through the same faults, and compare"},
                  faults_option(),
                  true_elevation_option()} +
          campaign_options(),
      answer_trial_arguments};
}

}  // namespace sunward
