#include "planner/advice/best_start.h"

#include <cmath>

#include "planner/core/time_text.h"
#include "planner/mission/mission_file.h"
#include "planner/policy/start_worths.h"
#include "planner/trade/sweep_axis.h"

namespace sunward {
namespace {

// Places count as different if they are this share of the searched ground's width apart.
constexpr double kShareOfWidthApart = 0.1;

Mission departing(const Mission& mission, UnixTime time) {
  return with_settings(mission,
                       settings_for(mission, std::string(kDepartureKey), exact_iso_time(time)));
}

// Those with an equal estimate come in the order of their distance from the mission's own start.
std::vector<RankedStart> best_places(Pipeline& pipeline, const Mission& mission,
                                     const StartChoices& choices, const JobControl& control) {
  const auto world = pipeline.world(mission, control);
  const Site& site = world->site();
  const Layer<float> worths = StartWorths(world, mission, pipeline.options(), control)
                                  .layer(mission.start.time, mission.start.energy_wh, control);
  std::vector<MapPoint> markers;
  for (const Waypoint& waypoint : mission.waypoints) {
    if (const auto marker = waypoint_marker(waypoint, site)) markers.push_back(*marker);
  }
  const MapBounds ground = choices.within.value_or(site.terrain->grid.bounds());
  std::vector<RankedStart> places;
  for (CellIndex cell = 0; cell < std::ssize(worths); ++cell) {
    const MapPoint at = site.terrain->grid.centre(cell);
    const auto is_near = [&](MapPoint marker) {
      return ground_distance_m(marker, at) < choices.clearance_m;
    };
    if (std::isnan(worths[cell]) || at.x_m < ground.x_min_m || at.x_m > ground.x_max_m ||
        at.y_m < ground.y_min_m || at.y_m > ground.y_max_m ||
        std::ranges::any_of(markers, is_near)) {
      continue;
    }
    places.push_back({at, mission.start.time, worths[cell]});
  }
  const MapPoint own = site.terrain->projection.to_map(mission.start.at);
  std::ranges::stable_sort(places, {}, [&](const RankedStart& place) {
    return std::pair(-place.estimate, ground_distance_m(place.at, own));
  });

  const double least_apart_m = kShareOfWidthApart * ground.longer_side_m();
  std::vector<RankedStart> best;
  for (const RankedStart& place : places) {
    if (std::ssize(best) == choices.confirmed) break;
    const auto is_alike = [&](const RankedStart& one) {
      return ground_distance_m(one.at, place.at) < least_apart_m;
    };
    if (std::ranges::none_of(best, is_alike)) best.push_back(place);
  }
  return best;
}

}  // namespace

Mission starting_at(const Mission& mission, const RankedStart& start) {
  Mission moved = departing(mission, start.time);
  moved.start.at = start.at;
  return moved;
}

StartRanking rank_starts(const Pipeline& pipeline, const Mission& mission,
                         const StartChoices& choices, const JobControl& control) {
  Pipeline own(pipeline);
  StartRanking ranking;
  std::vector<RankedStart>& best = ranking.best;
  const auto steps = double(choices.dates.size()) + choices.confirmed;
  double done = 0;
  for (const UnixTime date : choices.dates) {
    control.report("Ranking starts", done++ / steps);
    const std::vector<RankedStart> places =
        best_places(own, departing(mission, date), choices, control.quiet());
    if (!places.empty()) ranking.by_date.push_back(places.front());
    best.insert(best.end(), places.begin(), places.end());
  }
  std::ranges::stable_sort(best, std::greater(), &RankedStart::estimate);
  best.resize(std::min(best.size(), std::size_t(choices.confirmed)));
  for (RankedStart& start : best) {
    control.report("Ranking starts", done++ / steps);
    const Plan plan = own.plan(starting_at(mission, start), PlanMethod::optimal, control.quiet());
    start.expectation = plan.expectation;
    start.terrain_check = plan.terrain_check;
  }
  std::ranges::stable_sort(best, std::greater(), [](const RankedStart& start) {
    return start.expectation ? start.expectation->expected_value : -1;
  });
  return ranking;
}

}  // namespace sunward
