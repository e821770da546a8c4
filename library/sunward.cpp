#include "sunward/sunward.h"

#include <algorithm>
#include <mutex>
#include <nlohmann/json.hpp>

#include "planner/answers/havens_answer.h"
#include "planner/answers/layer_answer.h"
#include "planner/answers/plan_answer.h"
#include "planner/answers/verdict.h"
#include "planner/core/text_file.h"
#include "planner/core/version.h"
#include "planner/mission/mission_file.h"

namespace sunward::api {
namespace {

// The engine's own exception types are no part of the promise, so none may escape.
auto translating_errors(const auto& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw Error(Error::Kind::bad_input, error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    throw Error(Error::Kind::bad_input, error.what());
  } catch (const LimitError& error) {
    throw Error(Error::Kind::limit, error.what());
  } catch (const Cancelled& error) {
    throw Error(Error::Kind::cancelled, error.what());
  }
}

RunOptions run_options_of(const Options& options) {
  RunOptions run{.use_cache = options.use_cache, .allow_network = options.allow_network};
  if (options.memory_gb) {
    if (!(*options.memory_gb > 0)) throw InputError("", "memory_gb", "must be above 0.");
    run.memory_budget_bytes = std::size_t(std::min(*options.memory_gb, 1e6) * 1e9);
  }
  return run;
}

sunward::Arguments checked(const Arguments& given, const Question& question) {
  sunward::Arguments::Values values;
  for (const auto& [name, value] : given) {
    const auto option = std::ranges::find(question.options, name, &Option::name);
    if (option == question.options.end()) {
      throw InputError("", "", in_quotes(name) + " is not an option of " + question.name + '.');
    }
    if (values.contains(name) && !option->is_repeatable)
      throw InputError("", name, "is given twice.");
    values[name].push_back(value);
  }
  return sunward::Arguments(values);
}

StatedPresent stated(const State& state) {
  return {MapPoint{state.x_m, state.y_m}, state.unix_time_s, state.energy_wh, state.waypoints_done};
}

State public_state(const RoverState& state, const GridGeometry& grid) {
  const MapPoint at = grid.centre(state.cell);
  return {at.x_m, at.y_m, state.time, state.energy_wh, state.waypoints_done};
}

Plan public_plan(const sunward::Plan& plan, const sunward::Mission& mission,
                 const GridGeometry& grid) {
  Plan result{name_of(plan.status),   plan_reason(plan, mission),
              plan.waypoints_visited, plan.duration_s,
              plan.distance_m,        plan.risk,
              plan.peak_risk,         plan.recovery_risk};
  for (const PlanStep& step : plan.steps) {
    State state = public_state(step.state, grid);
    state.waypoints_done = waypoints_behind(step.state.waypoints_done, mission);
    result.steps.push_back({state, name_of(step.action), name_of(step.phase), step.min_energy_wh,
                            step.risk, step.nominal_energy_wh, step.mission_risk});
  }
  if (plan.slack) {
    result.spare_energy_wh = plan.slack->energy_wh;
    result.spare_delay_s = plan.slack->delay_s;
  }
  if (plan.terrain_check) result.passed_terrain_check = plan.terrain_check->is_passed();
  if (plan.expectation) {
    result.expected_waypoints = plan.expectation->expected_waypoints;
    result.expected_value = plan.expectation->expected_value;
    result.waypoint_chances = plan.expectation->waypoint_chances;
    result.mission_risk = plan.expectation->mission_risk;
    result.value_upper_bound = plan.expectation->value_upper_bound;
  }
  return result;
}

}  // namespace

struct Mission::Engine {
  Engine(const LoadedMission& loaded, const Options& options)
      : warnings(loaded.warnings),
        subject(std::make_unique<Subject>(loaded.mission, Pipeline(run_options_of(options)))),
        on_progress(options.on_progress) {}

  /// Runs `work(subject, control)` as one job that `on_progress` can cancel.
  auto run(const auto& work) {
    std::mutex mutex;
    JobControl control;
    control = JobControl([&](std::string_view stage, double fraction) {
      const std::scoped_lock lock(mutex);
      if (on_progress && !on_progress(stage, fraction)) control.cancel();
    });
    // A fresh subject remembers no policy, so each call sees the data files as they are now.
    subject = std::make_unique<Subject>(subject->mission, subject->pipeline);
    subject->refuses_misplaced = false;
    subject->gather_warnings(warnings);
    return translating_errors([&] { return work(*subject, control); });
  }

  void change(const auto& changed) {
    subject = std::make_unique<Subject>(
        translating_errors([&] { return changed(subject->mission); }), subject->pipeline);
  }

  Plan plan(std::string_view method, const StatedPresent& present) {
    return run([&](Subject& open, const JobControl& control) {
      const sunward::Arguments named(checked({{"--method", std::string(method)}}, plan_question()));
      const PlanAnswer found = answer_to(PlanQuery{chosen_method(named), present}, open, control);
      Plan plan = public_plan(found.plan, with_present(open.mission, present, open.site(control)),
                              found.grid);
      plan.warnings = open.warnings_with(found.warnings);
      return plan;
    });
  }

  std::vector<Problem> warnings;
  std::unique_ptr<Subject> subject;
  std::function<bool(std::string_view, double)> on_progress;
};

double Answer::number(const std::string& pointer) const {
  try {
    return Json::parse(json).at(Json::json_pointer(pointer)).get<double>();
  } catch (const Json::exception&) {
    throw Error(Error::Kind::bad_input, "the answer has no number at " + in_quotes(pointer) + '.');
  }
}

std::string version() {
  return std::string(program_version());
}

Error::Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

Error::Kind Error::kind() const {
  return kind_;
}

Mission::Mission(const std::filesystem::path& file, const Options& options)
    : engine_(translating_errors(
          [&] { return std::make_unique<Engine>(load_mission(file), options); })) {}
Mission::Mission(Mission&& other) noexcept = default;
Mission& Mission::operator=(Mission&& other) noexcept = default;
Mission::~Mission() = default;

void Mission::set(std::string_view key, std::string_view value) {
  engine_->change([&](const auto& mission) { return with_setting(mission, key, value); });
}

void Mission::save(const std::filesystem::path& file) {
  save(file, false);
}

void Mission::save(const std::filesystem::path& file, bool overwrite) {
  const Overwrite consent{overwrite, {}, "Choose another name, or set overwrite to true."};
  engine_->change([&](const auto& mission) {
    return save_guarded(mission, file, consent, engine_->subject->pipeline.options());
  });
}

void Mission::adopt(const Answer& answer) {
  engine_->change([&](const auto& mission) {
    if (answer.suggested_mission.empty())
      throw InputError("", "", "the answer suggests no mission.");
    return parse_mission(answer.suggested_mission, mission.file).mission;
  });
}

std::vector<std::string> Mission::check() {
  return engine_->run([&](Subject& open, const JobControl& control) {
    open.refuses_misplaced = true;
    open.site(control);
    open.warn(haven_warnings(open, control));
    return open.warnings();
  });
}

State Mission::start() {
  return engine_->run([&](Subject& open, const JobControl& control) {
    const Site site = open.site(control);
    return public_state(start_state(open.mission, site), site.terrain->grid);
  });
}

Plan Mission::plan(std::string_view method) {
  return engine_->plan(method, {});
}

Plan Mission::plan_from(const State& present, std::string_view method) {
  return engine_->plan(method, stated(present));
}

Recovery Mission::risk(const State& state) {
  return engine_->run([&](Subject& open, const JobControl& control) {
    RiskQuery query{stated(state)};
    query.present.waypoints_done = 0;  // A retreat does not depend on it.
    const RiskAnswer found = answer_to(query, open, control);
    const RecoveryAdvice& advice = found.advice;
    const MapPoint to = open.site(control).terrain->grid.centre(advice.to);
    return Recovery{advice.risk, name_of(advice.action), to.x_m,
                    to.y_m,      advice.wait_s,          open.warnings_with(found.warnings)};
  });
}

Answer Mission::ask(const std::string& question, const Arguments& arguments) {
  return engine_->run([&](Subject& open, const JobControl& control) {
    const Question& asked = question_named(question);
    const sunward::Answer found = put_question(asked, checked(arguments, asked), open, control);
    return Answer{found.json.text(), found.text(), found.warnings, int(found.outcome),
                  found.suggested ? mission_text(*found.suggested) : ""};
  });
}

Layer Mission::layer(const std::string& name, const Arguments& arguments) {
  return engine_->run([&](Subject& open, const JobControl& control) {
    Arguments all = arguments;
    all.emplace_back("--layer", name);
    const LayerAnswer found = layer_answer(checked(all, layer_question()), open, control);
    const GridGeometry& grid = found.grid;
    return Layer{found.unit,   grid.x_min_m, grid.y_max_m, grid.cell_m,
                 grid.columns, grid.rows,    found.values, open.warnings()};
  });
}

Trials Mission::simulate(std::string_view policy, std::int64_t trials, std::uint64_t seed) {
  const TrialsAnswer found = engine_->run([&](Subject& open, const JobControl& control) {
    TrialsQuery query = chosen_trials(
        checked({{"--policy", std::string(policy)}, {"--trials", std::to_string(trials)}},
                trials_question()));
    query.options.seed = seed;
    TrialsAnswer flown = answer_to(query, open, control);
    flown.warnings = open.warnings_with(flown.warnings);
    return flown;
  });
  const TrialSummary& summary = *found.summary;
  return {.trials = summary.trials,
          .lost = summary.lost,
          .risk = summary.risk,
          .risk_low = summary.risk_interval.low,
          .risk_high = summary.risk_interval.high,
          .predicted_risk = summary.forecast.predicted_risk,
          .mean_waypoints = summary.mean_waypoints,
          .mean_reward = summary.mean_reward,
          .successes_by_waypoints = summary.successes_by_waypoints,
          .contradiction = summary.contradiction,
          .is_feasible = summary.forecast.is_feasible,
          .warnings = found.warnings};
}

}  // namespace sunward::api
