#include "planner/site/light_times.h"

#include <algorithm>
#include <cmath>

namespace sunward {
namespace {

// Values are counted as cells times samples. Up to so many cost next to nothing.
constexpr double kFreeValues = 4e6;
constexpr double kFinestStepS = 120;
// Each table takes about a second to go through so many, a price worth paying for such a step.
constexpr double kAffordableValues = 6e7;
constexpr double kGoodStepS = 300;
constexpr double kMostSamplesOfMission = 20'000;
// A hibernating rover draws little, so a night that seems some minutes longer costs it little.
constexpr double kMostSamplesOfHibernation = 1500;

int parts_of_step(double step_s, double span_s, double most_samples, const GridGeometry& grid) {
  const double cell_seconds = span_s * grid.cell_count();
  const double wanted_s =
      std::max({std::clamp(cell_seconds / kFreeValues, kFinestStepS, kGoodStepS),
                cell_seconds / kAffordableValues, span_s / most_samples});
  return std::max(1, int(step_s / wanted_s));
}

}  // namespace

SampleTimes light_times(const Mission& mission, const GridGeometry& grid) {
  const double step_s = mission.site.illumination.step_s;
  const UnixTime last = last_time(mission);
  SampleTimes steps = SampleTimes::covering(mission.start.time, last, step_s);
  if (mission.site.illumination.between == Between::held) return steps;

  const int parts_in_mission =
      parts_of_step(step_s, mission.end_time - mission.start.time, kMostSamplesOfMission, grid);
  const int parts_after =
      parts_of_step(step_s, last - mission.end_time, kMostSamplesOfHibernation, grid);
  SampleTimes times{.is_least = true};
  for (const UnixTime begin : steps.starts) {
    const int parts = begin + step_s <= mission.end_time ? parts_in_mission : parts_after;
    for (int part = 0; part < parts && (times.count() < 2 || times.until <= last); ++part) {
      times.starts.push_back(begin + step_s * part / parts);
      times.until = begin + step_s * (part + 1) / parts;
    }
  }
  return times;
}

}  // namespace sunward
