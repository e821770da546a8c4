#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdlib>

#include "planner/advice/best_order.h"
#include "planner/advice/best_start.h"
#include "planner/core/time_text.h"
#include "planner/mission/mission_file.h"
#include "planner/pipeline.h"
#include "planner/trade/trade_sweep.h"
#include "tests/support/folders.h"

// Each case starts from the mission file alone, without the cache of horizons.
namespace sunward::test {
namespace {

Mission cabeus() {
  return load_mission(source_folder() / "sample_missions" / "cabeus.json").mission;
}

/// 100 departures, `step_h` apart and centred on the mission's own.
void departures(benchmark::State& state, double step_h) {
  const Mission mission = cabeus();
  SweepSpec spec{{{std::string(kDepartureKey), {}}}};
  for (int i = -50; i < 50; ++i) {
    spec.axes[0].values.push_back(iso_time(mission.start.time + i * step_h * kSecondsPerHour));
  }
  SweepResult result;
  for ([[maybe_unused]] auto _ : state) {
    result = run_sweep(Pipeline({.use_cache = false}), mission, spec, points_of(spec), {});
  }
  if (!std::ranges::all_of(result.points, [](const auto& point) { return bool(point.plan); })) {
    state.SkipWithError("a departure was not planned");
  }
  state.counters["with_science"] =
      double(std::ranges::count_if(result.points, [](const auto& point) {
        return point.plan && point.plan->waypoints_visited;
      }));
}

void bounds(benchmark::State& state) {
  const SweepSpec spec{{parse_axis("planner.risk_bound=0.005..0.1:0.005")}};
  for ([[maybe_unused]] auto _ : state) {
    benchmark::DoNotOptimize(
        run_sweep(Pipeline({.use_cache = false}), cabeus(), spec, points_of(spec), {}));
  }
}

void starts(benchmark::State& state) {
  const Mission mission =
      load_mission(source_folder() / "tests/planner/missions/team/direct_to_earth.json").mission;
  for ([[maybe_unused]] auto _ : state) {
    const StartRanking ranking = rank_starts(Pipeline({.use_cache = false}), mission,
                                             {.dates = {mission.start.time}, .confirmed = 10}, {});
    if (ranking.best.size() != 10) state.SkipWithError("fewer than ten starts");
  }
}

void order(benchmark::State& state) {
  const Mission mission = cabeus();
  for ([[maybe_unused]] auto _ : state) {
    const OrderAdvice advice = best_order(Pipeline({.use_cache = false}), mission, {});
    state.counters["orders_planned"] = advice.orders_planned;
  }
}

}  // namespace
}  // namespace sunward::test

int main(int argc, char** argv) {
  using namespace sunward::test;
  setenv("SUNWARD_DATA", (shared_folder() / "data").c_str(), 0);
  for (auto* each : {benchmark::RegisterBenchmark("departures", departures, 7),
                     benchmark::RegisterBenchmark("bounds", bounds),
                     benchmark::RegisterBenchmark("starts", starts),
                     benchmark::RegisterBenchmark("order/cabeus", order)}) {
    each->UseRealTime()->MeasureProcessCPUTime()->Unit(benchmark::kMillisecond);
  }
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
