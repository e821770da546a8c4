#include "planner/advice/landing.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "planner/core/parallel.h"
#include "planner/policy/start_worths.h"

namespace sunward {
namespace {

using Place = LandingStudy::Planned::Place;

/// From the unit disk.
MapPoint in_ellipse(MapPoint centre, const LandingEllipse& ellipse, double along, double across) {
  const double azimuth = ellipse.azimuth_deg * kRadiansPerDegree;
  const double along_m = along * ellipse.length_m / 2;
  const double across_m = across * ellipse.width_m / 2;
  return {centre.x_m + along_m * std::sin(azimuth) + across_m * std::cos(azimuth),
          centre.y_m + along_m * std::cos(azimuth) - across_m * std::sin(azimuth)};
}

/// The share of the ellipse in each cell, from an even mesh of points that misses none.
Layer<float> shares_of(const GridGeometry& grid, MapPoint centre, const LandingEllipse& ellipse) {
  const int half =
      int(std::clamp(2 * std::max(ellipse.length_m, ellipse.width_m) / grid.cell_m, 200.0, 2000.0));
  Layer<int> counts(grid.cell_count());
  double all = 0;
  for (int i = -half; i < half; ++i) {
    for (int j = -half; j < half; ++j) {
      const double along = (i + 0.5) / half;
      const double across = (j + 0.5) / half;
      if (along * along + across * across > 1) continue;
      ++all;
      if (const auto cell = grid.cell_at(in_ellipse(centre, ellipse, along, across)))
        ++counts[*cell];
    }
  }
  Layer<float> shares;
  for (const int count : counts) shares.push_back(float(count / all));
  return shares;
}

// The estimates come from a coarse table. They rank places well, but can all be far too low.
void scale_to_plans(LandingStudy& study) {
  std::map<float, float> planned_by_estimate;
  for (const LandingStudy::Planned& one : study.planned) {
    const float estimate = study.values[study.grid.cell_at(one.at).value()];
    if (std::isfinite(estimate) && one.plan.expectation)
      planned_by_estimate.emplace(estimate, one.plan.expectation->expected_value);
  }
  if (planned_by_estimate.empty()) return;
  for (float& value : study.values) {
    if (!std::isfinite(value)) continue;
    auto above = planned_by_estimate.lower_bound(value);
    const auto below = above == planned_by_estimate.begin() ? above : std::prev(above);
    if (above == planned_by_estimate.end()) above = below;
    value = above == below ? above->second
                           : std::lerp(below->second, above->second,
                                       (value - below->first) / (above->first - below->first));
  }
}

}  // namespace

std::vector<MapPoint> ellipse_outline(MapPoint centre, const LandingEllipse& ellipse) {
  constexpr int kCorners = 72;
  std::vector<MapPoint> corners;
  for (int corner = 0; corner < kCorners; ++corner) {
    const double turn = 2 * std::numbers::pi * corner / kCorners;
    corners.push_back(in_ellipse(centre, ellipse, std::cos(turn), std::sin(turn)));
  }
  return corners;
}

LandingStudy study_landing(const Pipeline& pipeline, Mission mission, const JobControl& control) {
  constexpr const char* kStage = "Studying the landing ellipse";
  Pipeline own(pipeline);
  own.adopt(nullptr);
  mission.present.reset();
  mission.locked.clear();
  for (Waypoint& waypoint : mission.waypoints) waypoint.done = false;
  const auto world = own.world(mission, control);
  const GridGeometry& grid = world->site().terrain->grid;
  const MapPoint centre = world->site().terrain->projection.to_map(mission.start.at);
  const Layer<float> shares = shares_of(grid, centre, mission.start.ellipse.value());
  LandingStudy study{grid, Layer<float>(shares.size(), NAN), Layer<float>(shares.size(), NAN)};
  study.planned.push_back({Place::centre, centre, own.plan(mission, PlanMethod::optimal, control)});

  control.report(kStage, 0.25);
  const auto retreats = own.recovery(mission, control.quiet(), study.planned[0].plan.terrain_check);
  const StartWorths worths(world, mission, own.options(), control.quiet());
  parallel_for(0, grid.cell_count(), [&](CellIndex cell) {
    if (shares[cell] == 0) return;
    control.throw_if_cancelled();
    const RoverState start{cell, mission.start.time, mission.start.energy_wh};
    const double risk = world->drives().is_open(cell) ? retreats->risk(start) : 1;
    study.risks[cell] = float(risk);
    study.values[cell] =
        float(risk > mission.planner.risk_bound || risk == 1 ? kInfinity : worths.estimate(start));
  });

  std::vector<CellIndex> in_bound;
  study.share_beyond_region = 1;
  for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
    study.share_beyond_region -= shares[cell];
    if (!world->drives().is_open(cell)) study.share_blocked += shares[cell];
    if (!std::isfinite(study.values[cell])) continue;
    study.share_in_bound += shares[cell];
    in_bound.push_back(cell);
  }
  // The shares are floats, and a whole ellipse must read as 100 %.
  for (double* share : {&study.share_in_bound, &study.share_blocked, &study.share_beyond_region})
    *share = std::abs(std::round(*share * 1e6) / 1e6);
  if (in_bound.empty()) return study;
  const auto [least, most] = std::ranges::minmax(in_bound, {}, [&](CellIndex cell) {
    return std::pair(study.values[cell], -study.risks[cell]);
  });
  const CellIndex middle = grid.cell_at(centre).value();
  for (const auto& [place, cell] :
       {std::pair(Place::poorest, least), std::pair(Place::richest, most)}) {
    constexpr double kAlike = 0.005;
    if (std::abs(study.values[cell] - study.values[middle]) <= kAlike * study.values[most])
      continue;
    control.report(kStage, 0.25 * double(study.planned.size() + 1));
    mission.start.at = grid.centre(cell);
    const Plan plan = own.plan(mission, PlanMethod::optimal, control.quiet());
    study.planned.push_back({place, grid.centre(cell), plan});
  }
  scale_to_plans(study);
  return study;
}

}  // namespace sunward
