#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <QTemporaryDir>
#include <cstdlib>

#include "planner/core/threads.h"
#include "planner/core/user_folders.h"
#include "planner/mission/mission_file.h"
#include "planner/site/site_ground.h"
#include "planner/sky/horizons.h"
#include "planner/sky/surroundings.h"
#include "tests/support/folders.h"

namespace sunward::test {
namespace {

Mission sample(const std::string& name) {
  return load_mission(source_folder() / "sample_missions" / (name + ".json")).mission;
}

/// The extent of JPL's maps of the crater, 595 × 595 cells, for 30 days.
Mission all_of_cabeus() {
  Mission mission = sample("cabeus");
  mission.site.bounds_m = {-196'800, 44'400, -54'000, 187'200};
  mission.havens.clear();
  mission.end_time = mission.start.time + 30 * kSecondsPerDay;
  return mission;
}

/// From the elevation file to every map of light, with an empty cache to fill.
void first_light(benchmark::State& state, const Mission& mission) {
  for ([[maybe_unused]] auto _ : state) {
    std::filesystem::remove_all(user_cache_folder());
    const Site site = load_site(mission, {}, {});
    state.counters = {{"cells", site.light->cell_count}, {"maps", site.light->sample_count()}};
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  state.counters["peak_mb"] = double(usage.ru_maxrss) * 1024 / 1e6;
}

void cached_light(benchmark::State& state, const Mission& mission) {
  load_site(mission, {}, {});
  for ([[maybe_unused]] auto _ : state) benchmark::DoNotOptimize(load_site(mission, {}, {}));
}

/// With the reading of the terrain, as in scripts/bench-grass.
void horizons(benchmark::State& state, const char* name, HorizonKernel kernel,
              std::optional<int> threads) {
  const Mission mission = sample(name);
  set_thread_count(threads);
  for ([[maybe_unused]] auto _ : state) {
    const std::vector<ElevationRaster> rasters = open_elevations(elevation_sources(mission, {}));
    const GridGeometry grid =
        planning_grid(rasters[0].raster, mission.site.bounds_m, mission.site.cell_m);
    benchmark::DoNotOptimize(search_horizons(read_surroundings(rasters, {}, grid, {}), grid,
                                             mission.site.illumination.height_m, {}, kernel));
    state.counters["cell_azimuths"] = double(grid.cell_count()) * Horizons::kAzimuths;
  }
  set_thread_count(std::nullopt);
}

}  // namespace
}  // namespace sunward::test

int main(int argc, char** argv) {
  using namespace sunward;
  using namespace sunward::test;
  const QTemporaryDir cache;
  setenv("XDG_CACHE_HOME", qPrintable(cache.path()), 1);
  setenv("SUNWARD_DATA", (shared_folder() / "data").c_str(), 0);
  const auto add = [](const char* name, auto work, auto... arguments) {
    return benchmark::RegisterBenchmark(name, work, arguments...)
        ->UseRealTime()
        ->MeasureProcessCPUTime()
        ->Unit(benchmark::kMillisecond);
  };
  // Once only: the first run also pays for starting GDAL, as a user's does.
  add("light/cabeus", first_light, sample("cabeus"))->Iterations(1);
  add("light/lcross", first_light, sample("lcross"))->Iterations(1);
  add("light/cached", cached_light, sample("lcross"));
  add("horizons/tuned", horizons, "lcross", HorizonKernel::tuned, std::optional<int>());
  add("horizons/one_thread", horizons, "lcross", HorizonKernel::tuned, 1);
  add("horizons/scalar", horizons, "lcross", HorizonKernel::plain, 1);
  add("horizons/season", horizons, "season", HorizonKernel::tuned, std::optional<int>())
      ->Iterations(1);
  add("light/fine_map", first_light, sample("connecting_ridge"))->Iterations(1);
  add("light/whole_crater", first_light, all_of_cabeus())->Iterations(1);
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
