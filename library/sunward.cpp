#include "sunward/sunward.h"

#include <algorithm>
#include <mutex>

#include "planner/answers/plan_reason.h"
#include "planner/core/text_file.h"
#include "planner/core/version.h"
#include "planner/mission/mission_file.h"
#include "planner/model/placement.h"
#include "planner/pipeline.h"

namespace sunward::api {
namespace {

constexpr std::int64_t kMostTrials = 100'000'000;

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

void require(bool holds, const std::string& key, const std::string& rule) {
  if (!holds) throw InputError("", key, rule);
}

RunOptions run_options_of(const Options& options) {
  RunOptions run{.use_cache = options.use_cache, .allow_network = options.allow_network};
  if (options.memory_gb) {
    require(*options.memory_gb > 0, "memory_gb", "must be above 0.");
    run.memory_budget_bytes = std::size_t(std::min(*options.memory_gb, 1e6) * 1e9);
  }
  return run;
}

PlanMethod method_named(std::string_view name) {
  for (const PlanMethod method : {PlanMethod::risk_bounded, PlanMethod::risk_agnostic}) {
    if (name == name_of(method)) return method;
  }
  throw InputError("", "method", in_quotes(name) + " must be risk-bounded or risk-agnostic.");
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
    result.steps.push_back({public_state(step.state, grid), name_of(step.action),
                            name_of(step.phase), step.min_energy_wh, step.risk});
  }
  return result;
}

}  // namespace

struct Mission::Engine {
  Engine(const std::filesystem::path& file, const Options& options)
      : loaded(load_mission(file)),
        pipeline(run_options_of(options)),
        on_progress(options.on_progress) {}

  /// Runs `work(site, control)` as one job that `on_progress` can cancel.
  auto run(const auto& work) {
    std::mutex mutex;
    JobControl control;
    control = JobControl([&](std::string_view stage, double fraction) {
      const std::scoped_lock lock(mutex);
      if (on_progress && !on_progress(stage, fraction)) control.cancel();
    });
    return translating_errors(
        [&] { return work(pipeline.site(loaded.mission, control), control); });
  }

  RoverState rover_state(const State& state, const Site& site) const {
    const sunward::Mission& mission = loaded.mission;
    const CellIndex cell = site.terrain->grid.cell_at({state.x_m, state.y_m}).value_or(-1);
    require(cell >= 0, "state", "lies outside site.bounds_m.");
    require(blocked_cells(mission, site)[cell] == Blockage::open, "state", "is in a blocked cell.");
    require(state.unix_time_s >= mission.start.time, "state", "is before start.time.");
    require(state.energy_wh >= 0 && state.energy_wh <= mission.rover.battery_wh, "state",
            "must have an energy between 0 and rover.battery_wh.");
    return {cell, state.unix_time_s, state.energy_wh, state.waypoints_done};
  }

  Plan plan(std::string_view method, const State* present) {
    return run([&](const Site& site, const JobControl& control) {
      const auto from = present ? std::optional(rover_state(*present, site)) : std::nullopt;
      return public_plan(pipeline.plan(loaded.mission, method_named(method), control, from),
                         loaded.mission, site.terrain->grid);
    });
  }

  LoadedMission loaded;
  Pipeline pipeline;
  std::function<bool(std::string_view, double)> on_progress;
};

std::string version() {
  return std::string(program_version());
}

Error::Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

Error::Kind Error::kind() const {
  return kind_;
}

Mission::Mission(const std::filesystem::path& file, const Options& options)
    : engine_(translating_errors([&] { return std::make_unique<Engine>(file, options); })) {}
Mission::Mission(Mission&& other) noexcept = default;
Mission& Mission::operator=(Mission&& other) noexcept = default;
Mission::~Mission() = default;

void Mission::set(std::string_view key, std::string_view value) {
  sunward::Mission& mission = engine_->loaded.mission;
  mission = translating_errors([&] { return with_setting(mission, key, value); });
}

void Mission::save(const std::filesystem::path& file) {
  sunward::Mission& mission = engine_->loaded.mission;
  mission = translating_errors([&] { return save_mission(mission, file); });
}

std::vector<std::string> Mission::check() {
  return engine_->run([&](const Site& site, const JobControl& /*control*/) {
    const std::vector<Problem> placement = placement_problems(engine_->loaded.mission, site);
    if (has_error(placement)) throw InputError(placement);
    std::vector<std::string> warnings;
    for (const std::vector<Problem>& list : {engine_->loaded.warnings, site.warnings, placement}) {
      for (const Problem& problem : list) warnings.push_back(problem.text());
    }
    return warnings;
  });
}

State Mission::start() {
  return engine_->run([&](const Site& site, const JobControl& /*control*/) {
    return public_state(start_state(engine_->loaded.mission, site), site.terrain->grid);
  });
}

Plan Mission::plan(std::string_view method) {
  return engine_->plan(method, nullptr);
}

Plan Mission::plan_from(const State& present, std::string_view method) {
  return engine_->plan(method, &present);
}

Recovery Mission::risk(const State& state) {
  return engine_->run([&](const Site& site, const JobControl& control) {
    const RoverState from = engine_->rover_state(state, site);
    const RecoveryAdvice advice =
        recovery_advice(*engine_->pipeline.recovery(engine_->loaded.mission, control), from);
    const MapPoint to = site.terrain->grid.centre(advice.to);
    return Recovery{advice.risk, name_of(advice.action), to.x_m, to.y_m, advice.wait_s};
  });
}

Trials Mission::simulate(std::string_view policy, std::int64_t trials, std::uint64_t seed) {
  const TrialSummary summary = engine_->run([&](const Site& /*site*/, const JobControl& control) {
    const std::optional<PolicyKind> kind = policy_named(policy);
    if (!kind) throw InputError("", "policy", in_quotes(policy) + " is not the name of a policy.");
    require(trials >= 1 && trials <= kMostTrials, "trials", "must be between 1 and 100000000.");
    return run_trials(*engine_->pipeline.policy(engine_->loaded.mission, *kind, control),
                      {.count = trials, .seed = seed}, control);
  });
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
          .is_feasible = summary.forecast.is_feasible};
}

}  // namespace sunward::api
