#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdlib>

#include "planner/advice/best_order.h"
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

void order(benchmark::State& state) {
  const Mission mission = cabeus();
  for ([[maybe_unused]] auto _ : state) {
    const OrderAdvice advice = best_order(Pipeline({.use_cache = false}), mission, {});
    if (!advice.is_exact) state.SkipWithError("the order is not exact");
    state.counters["orders_planned"] = advice.orders_planned;
  }
}

}  // namespace
}  // namespace sunward::test

int main(int argc, char** argv) {
  using namespace sunward::test;
  setenv("SUNWARD_DATA", (shared_folder() / "data").c_str(), 0);
  // Most dates of a month are dark and quickly refused; hourly ones nearly all need a full search.
  for (auto* each : {benchmark::RegisterBenchmark("departures/month", departures, 7),
                     benchmark::RegisterBenchmark("departures/hourly", departures, 1),
                     benchmark::RegisterBenchmark("order/cabeus", order)}) {
    each->UseRealTime()->MeasureProcessCPUTime()->Unit(benchmark::kMillisecond);
  }
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
