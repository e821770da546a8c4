#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <QStringList>

#include <cstdlib>
#include <sstream>

#include "planner/answers/present.h"
#include "planner/core/stopwatch.h"
#include "planner/core/text_file.h"
#include "planner/mission/mission_file.h"
#include "planner/pipeline.h"
#include "planner/plan/line.h"
#include "planner/trials/retreat_policy.h"
#include "tests/support/folders.h"
#include "tests/support/terrain_mission.h"

namespace sunward::test {
namespace {

Mission sample(const std::string& name, const std::vector<std::string>& settings = {}) {
  const auto folder = name.find('/') != std::string::npos
                          ? source_folder() / "tests/planner/missions"
                          : source_folder() / "sample_missions";
  return load_mission(folder / (name + ".json"), settings).mission;
}

/// A pipeline that has the mission's light, and nothing after it.
Pipeline lit_pipeline(const Mission& mission) {
  Pipeline pipeline;
  pipeline.site(mission, {});
  return pipeline;
}

void recovery_table(benchmark::State& state, const char* name, Kernel kernel) {
  const auto table = Pipeline().recovery(sample(name), {});
  const SweepProblem problem =
      recovery_problem(table->table_world(), table->graph(), table->axes());
  for ([[maybe_unused]] auto _ : state) benchmark::DoNotOptimize(sweep(problem, {}, kernel));
}

// No sweep that wrote every state as a float could be faster than this.
void fill_float_table(benchmark::State& state, const char* name) {
  const auto table = Pipeline().recovery(sample(name), {});
  const TableAxes& axes = table->axes();
  const std::size_t states =
      std::size_t(table->graph().node_count()) * axes.slot_count * axes.level_count();
  std::vector<float> values(states);
  for ([[maybe_unused]] auto _ : state) {
    std::fill(values.begin(), values.end(), 1.0F);
    benchmark::ClobberMemory();
  }
}

void table_and_search(benchmark::State& state, const char* name) {
  const Mission mission = sample(name);
  const Pipeline lit = lit_pipeline(mission);
  for ([[maybe_unused]] auto _ : state) {
    benchmark::DoNotOptimize(Pipeline(lit).plan(mission, PlanMethod::risk_bounded, {}));
  }
}

/// A fault by time, halts of uncertain length, and NASA's five reference relays.
std::vector<std::string> hazards_and_relays() {
  std::string paths = R"({"earth": true})";
  std::istringstream rows(read_text_file(test::shared_folder() / "truth/lcrns_reference_3_1.csv"));
  std::string line;
  for (std::getline(rows, line); std::getline(rows, line);) {
    const QStringList cells = QString::fromStdString(line).split(',');
    paths += fmt::format(
        R"(, {{"orbiter": {{"time": "{}", "position_km": [{}], "velocity_km_s": [{}]}}}})",
        cells[1].toStdString(), cells.mid(8, 3).join(',').toStdString(),
        cells.mid(11, 3).join(',').toStdString());
  }
  return {
      R"(link={"via": [)" + paths + "]}",
      R"(faults=[{"mean_distance_m": 4000, "recovery_s": 21600, "recovery_p90_s": 43200, "power_w": 100},
                     {"mean_time_s": 21168000, "recovery_s": 154800, "recovery_p90_s": 439200, "power_w": 40}])"};
}

void whole_plan(benchmark::State& state, const char* name,
                const std::vector<std::string>& settings) {
  const Mission mission = sample(name, settings);
  for ([[maybe_unused]] auto _ : state) {
    const Plan plan = Pipeline({.use_cache = false}).vetted_plan(mission, PlanMethod::optimal, {});
    state.counters = {{"light_s", plan.timing.illumination_s},
                      {"expected", plan.expectation.value().expected_value},
                      {"risk", plan.mission_risk()}};
  }
}

/// The slowest of three drags of a waypoint, each until the first plan that follows it.
void drag(benchmark::State& state, const char* name) {
  const Mission mission = sample(name);
  Pipeline pipeline;
  const double cell_m = pipeline.site(mission, {}).terrain->grid.cell_m;
  pipeline.plan(mission, PlanMethod::optimal, {});
  for ([[maybe_unused]] auto _ : state) {
    double slowest_s = 0;
    for (const std::size_t waypoint :
         {std::size_t(0), mission.waypoints.size() / 2, mission.waypoints.size() - 1}) {
      Mission dragged = mission;
      if (!dragged.waypoints[waypoint].at) continue;
      std::get<MapPoint>(*dragged.waypoints[waypoint].at).x_m -= cell_m;
      const Stopwatch watch;
      const JobControl control;
      try {
        pipeline.vetted_plan(dragged, PlanMethod::optimal, control,
                             [&](const Plan& /*first*/) { control.cancel(); });
      } catch (const Cancelled&) {
        // The first plan is there.
      }
      slowest_s = std::max(slowest_s, watch.elapsed_s());
    }
    state.SetIterationTime(slowest_s);
  }
}

/// The slowest of three edits of a route that began as the plan's, each until it is judged.
void judge(benchmark::State& state, const char* name) {
  Mission mission = sample(name);
  Pipeline pipeline;
  const Plan plan = pipeline.plan(mission, PlanMethod::optimal, {});
  mission.own_route = untimed(timed_route(plan.steps, pipeline.site(mission, {}).terrain->grid));
  pipeline.plan(mission, PlanMethod::route, {});
  for ([[maybe_unused]] auto _ : state) {
    double slowest_s = 0;
    for (const int quarter : {1, 2, 3}) {
      // A step back and forth can always be driven.
      const auto place = mission.own_route.begin() + quarter * std::ssize(mission.own_route) / 4;
      mission.own_route.insert(place + 1, {place[-1], place[0]});
      const Stopwatch watch;
      state.counters["risk"] = pipeline.plan(mission, PlanMethod::route, {}).mission_risk();
      slowest_s = std::max(slowest_s, watch.elapsed_s());
    }
    state.SetIterationTime(slowest_s);
  }
}

/// From day 12 of the plan, with a tenth less charge.
void replan(benchmark::State& state, const char* name) {
  const Mission planned = sample(name);
  Pipeline pipeline;
  Mission mission =
      advanced(planned, pipeline.plan(planned, PlanMethod::optimal, {}), planned,
               pipeline.site(planned, {}).terrain->grid, planned.start.time + 12 * kSecondsPerDay);
  mission.present->energy_wh *= 0.9;
  for ([[maybe_unused]] auto _ : state) {
    const Stopwatch watch;
    pipeline.plan(mission, PlanMethod::optimal, {});
    state.SetIterationTime(watch.elapsed_s());
    pipeline.vetted_plan(mission, PlanMethod::optimal, {});
    state.counters["with_rules_s"] = watch.elapsed_s();
  }
}

/// On seeded tight missions on real terrain: the default against thorough effort, against a rover
/// with 2 % more panel and battery, and against a bound that is a tenth looser.
void quality(benchmark::State& state) {
  constexpr int kMissions = 30;
  std::vector<double> of_best;
  std::vector<double> of_before;
  for ([[maybe_unused]] auto _ : state) {
    for (int seed = 0; seed < kMissions; ++seed) {
      const Mission mission = tight_mission(100 + seed, seed % 5 == 4 ? 6e6 : 2e5);
      Pipeline pipeline;
      const auto value_with = [&](const auto& change) {
        Mission changed = mission;
        change(changed);
        const Plan plan = pipeline.plan(changed, PlanMethod::optimal, {});
        return 1e-9 + (plan.expectation ? plan.expectation->expected_value : 0);
      };
      const double usual = value_with([](Mission&) {});
      of_best.push_back(usual /
                        value_with([](Mission& one) { one.planner.effort = Effort::thorough; }));
      of_before.push_back(value_with([](Mission& one) { one.planner.risk_bound *= 1.1; }) / usual);
      of_before.push_back(value_with([](Mission& one) {
                            one.rover.panel_area_m2 *= 1.02;
                            one.rover.battery_wh *= 1.02;
                          }) /
                          usual);
    }
  }
  const auto is_short = [](double share) { return share < 0.99; };
  state.counters = {{"missions", kMissions},
                    {"least_of_best", std::ranges::min(of_best)},
                    {"short_of_best", double(std::ranges::count_if(of_best, is_short))},
                    {"least_of_before", std::ranges::min(of_before)},
                    {"short_of_before", double(std::ranges::count_if(of_before, is_short))}};
}

void optimal_plan(benchmark::State& state, const std::string& name) {
  const Mission mission = sample(name);
  const Pipeline lit = lit_pipeline(mission);
  for ([[maybe_unused]] auto _ : state) {
    const Expectation expectation =
        Pipeline(lit).plan(mission, PlanMethod::optimal, {}).expectation.value();
    state.counters = {{"expected", expectation.expected_value}, {"risk", expectation.mission_risk}};
  }
}

void trials(benchmark::State& state, const char* name, PolicyKind kind, int count) {
  const auto policy = Pipeline().policy(sample(name), kind, {});
  for ([[maybe_unused]] auto _ : state)
    benchmark::DoNotOptimize(run_trials(*policy, {.count = count}, {}));
}

/// The recommended plan of lcross.json, with one thing ten times as large.
void growth(benchmark::State& state, double cells, double duration, int waypoints) {
  Mission mission = sample("lcross");
  MapBounds& bounds = mission.site.bounds_m;
  const double margin_cells = cells > 1 ? 45 : 0;  // 146 × 122 cells against 56 × 32.
  bounds = {bounds.x_min_m - 240 * margin_cells, bounds.y_min_m - 240 * margin_cells,
            bounds.x_max_m + 240 * margin_cells, bounds.y_max_m + 240 * margin_cells};
  const double added_s = (duration - 1) * (mission.end_time - mission.start.time);
  mission.end_time += added_s;
  *mission.havens[0].by += std::ceil(added_s / (29.53 * kSecondsPerDay)) * 29.53 * kSecondsPerDay;
  Pipeline lit = lit_pipeline(mission);

  // Further waypoints lie along the plan's own route, so that the mission stays feasible.
  if (waypoints > 1) {
    const Plan plan = Pipeline(lit).plan(mission, PlanMethod::optimal, {});
    const GridGeometry grid = lit.site(mission, {}).terrain->grid;
    for (int step = 2 * waypoints - 2; step > 0; --step) {
      mission.waypoints.insert(
          mission.waypoints.begin(),
          {.at = grid.centre(plan.steps[step].state.cell), .duration_s = 300, .energy_wh = 10});
    }
  }
  for ([[maybe_unused]] auto _ : state) {
    const Plan plan = Pipeline(lit).plan(mission, PlanMethod::optimal, {});
    if (plan.status != PlanStatus::complete) state.SkipWithError(name_of(plan.status));
  }
}

/// How pessimistic V is on the fine map: the worst of V / (1.5 × simulated + 0.2 points), from
/// states along both plans. At most 1 is useful.
void fine_map_tightness(benchmark::State& state) {
  constexpr int kTrials = 5000;
  constexpr int kStepsApart = 10;
  const Mission mission = sample("connecting_ridge");
  Pipeline pipeline;
  double loosest = 0;
  double contradictions = 0;
  double states = 0;
  const auto compare = [&](const Policy& policy) {
    const TrialSummary summary = run_trials(policy, {.count = kTrials}, {});
    loosest = std::max(loosest, *summary.forecast.predicted_risk / (1.5 * summary.risk + 0.002));
    contradictions += !summary.contradiction.empty();
    ++states;
  };
  for ([[maybe_unused]] auto _ : state) {
    for (const PolicyKind kind : {PolicyKind::plan, PolicyKind::risk_agnostic}) {
      const auto policy = pipeline.policy(mission, kind, {});
      compare(*policy);
      PolicyInputs inputs = policy->inputs();
      const TrialLog nominal = fly_with_faults(*policy, {}, {});
      for (std::size_t step = 0; step < nominal.steps.size(); step += kStepsApart) {
        inputs.start = nominal.steps[step].state;
        compare(*retreat_policy(inputs, {}));
      }
    }
  }
  state.counters = {{"loosest", loosest}, {"contradictions", contradictions}, {"states", states}};
}

}  // namespace
}  // namespace sunward::test

int main(int argc, char** argv) {
  using namespace sunward;
  using namespace sunward::test;
  setenv("SUNWARD_DATA", (shared_folder() / "data").c_str(), 0);
  const auto add = [](const char* name, auto work, auto... arguments) {
    return benchmark::RegisterBenchmark(name, work, arguments...)
        ->UseRealTime()
        ->Unit(benchmark::kMillisecond);
  };
  add("table/tuned", recovery_table, "lcross", Kernel::tuned);
  add("table/scalar", recovery_table, "lcross", Kernel::scalar);
  add("table/fill", fill_float_table, "lcross");
  add("coarse_table/tuned", recovery_table, "connecting_ridge", Kernel::tuned);
  add("coarse_table/scalar", recovery_table, "connecting_ridge", Kernel::scalar);
  add("coarse_table/fill", fill_float_table, "connecting_ridge");
  add("plan/cabeus", table_and_search, "cabeus");
  add("plan/lcross", table_and_search, "lcross");
  const auto add_whole = [&](const std::string& title, const char* name,
                             const std::vector<std::string>& settings = {}) {
    add(title.c_str(), whole_plan, name, settings)->Iterations(1);
  };
  for (const char* name :
       {"connecting_ridge", "long_traverse", "mouton_100_days", "sortie", "season"}) {
    add_whole(std::string("whole/") + name, name);
  }
  add_whole("growth/hazards", "season", hazards_and_relays());
  add_whole("growth/half_cells", "connecting_ridge", {"site.cell_m=10"});
  add_whole("growth/quarter_cells", "connecting_ridge", {"site.cell_m=5"});
  add_whole("growth/speed", "connecting_ridge", {"rover.speed_m_s=0.5"});
  add_whole("growth/margins", "connecting_ridge", {"margins=null"});
  // With the error, the second waypoint may be just over 20° steep.
  add_whole("growth/height_error", "connecting_ridge",
            {R"(site.height_error={"rms_m":0.4})", "rover.max_slope_deg=22"});
  for (const char* name : {"cabeus", "team/two_lunar_days", "season"}) {
    benchmark::RegisterBenchmark((std::string("drag/") + name).c_str(), drag, name)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond)
        ->Iterations(1);
  }
  for (const char* name : {"team/direct_to_earth", "team/two_lunar_days"}) {
    for (const auto& [kind, run] : {std::pair("judge/", &judge), std::pair("replan/", &replan)})
      benchmark::RegisterBenchmark((std::string(kind) + name).c_str(), run, name)
          ->UseManualTime()
          ->Unit(benchmark::kMillisecond)
          ->Iterations(1);
  }
  add("quality", quality)->Iterations(1);
  for (const std::string name :
       {"cabeus", "practice", "lcross", "viper", "hard/small_and_fast", "hard/tiny_waits",
        "hard/three_faults", "hard/split_160", "hard/many_optional", "hard/thousand_waypoints",
        "team/two_lunar_days"}) {
    add(("optimal/" + name).c_str(), optimal_plan, name);
  }
  // Once only: a second run would reuse the first one's plans.
  add("trials/cabeus_optimal", trials, "cabeus", PolicyKind::optimal, 10000)->Iterations(1);
  add("trials/cabeus_online", trials, "cabeus", PolicyKind::online, 10000)->Iterations(1);
  add("trials/lcross_online", trials, "lcross", PolicyKind::online, 1000)->Iterations(1);
  add("trials/frequent_halts", trials, "hard/frequent_halts", PolicyKind::online, 1000)
      ->Iterations(1);
  add("growth/cells", growth, 10, 1, 1);
  add("growth/duration", growth, 1, 10, 1);
  add("growth/waypoints", growth, 1, 1, 10);
  add("tightness", fine_map_tightness)->Iterations(1);
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
