#include "widgets/results/route_profile.h"

#include <algorithm>

#include "planner/terrain/drive_profile.h"

namespace sunward {

std::vector<ProfilePoint> profile_of(const Results& results) {
  const Terrain& terrain = *results.site.terrain;
  std::vector<ProfilePoint> points;
  CellIndex cell = -1;
  for (const PlanStep& step : results.plan.steps) {
    if (const CellIndex next = step.state.cell; next != cell) {
      const double distance_m =
          points.empty() ? 0 : points.back().distance_m + drive_length_m(terrain, cell, next);
      points.push_back(
          {distance_m, terrain.elevation_m[next], terrain.slope_deg[next], step.state.time});
      cell = next;
    }
    if (step.action == ActionKind::science &&
        !results.mission.waypoints[step.state.waypoints_done].via)
      points.back().waypoint = step.state.waypoints_done;
  }
  return points;
}

ShadowSpell longest_shadow_of(const Results& results) {
  const Light& light = *results.site.light;
  ShadowSpell longest;
  ShadowSpell present;
  const auto stay = [&](CellIndex cell, UnixTime from, UnixTime to) {
    for (int sample = light.sample_at(from); from < to; ++sample) {
      const UnixTime until =
          sample + 1 < light.sample_count() ? std::min(to, light.times[sample + 1]) : to;
      if (present.length_s == 0) present.from = from;
      present.length_s = light.fraction(cell, sample) < kLitFraction ? until - present.from : 0;
      if (present.length_s > longest.length_s) longest = present;
      from = until;
    }
  };
  const std::vector<PlanStep>& steps = results.plan.steps;
  for (std::size_t i = 1; i < steps.size(); ++i) {
    const UnixTime middle = (steps[i - 1].state.time + steps[i].state.time) / 2;
    stay(steps[i - 1].state.cell, steps[i - 1].state.time, middle);
    stay(steps[i].state.cell, middle, steps[i].state.time);
  }
  return longest;
}

TextTable extremes_table(const Results& results) {
  TextTable table{{"On the way to the haven", "Value", "When", "Against"}, "lrll"};
  const std::vector<ProfilePoint> points = profile_of(results);
  if (points.empty()) return table;
  const Rover& rover = results.mission.rover;
  double up_m = 0;
  for (std::size_t i = 1; i < points.size(); ++i)
    up_m += std::max(0.0, points[i].height_m - points[i - 1].height_m);
  const double down_m = up_m - (points.back().height_m - points.front().height_m);
  const ProfilePoint steepest = std::ranges::max(points, {}, &ProfilePoint::slope_deg);
  const ShadowSpell shadow = longest_shadow_of(results);
  const RoverState& first = results.plan.steps.front().state;
  EnergySample least{first.time, first.energy_wh};
  for (const EnergySample& sample : results.plan.energy_curve) {
    if (sample.energy_wh < least.energy_wh) least = sample;
  }
  table.rows = {{"Distance", distance_text(results.plan.total_distance_m), "", ""},
                {"Climb, descent", fixed_text(up_m) + " m, " + fixed_text(down_m) + " m", "", ""},
                {"Steepest slope", fixed_text(steepest.slope_deg, 1) + "°", utc_text(steepest.time),
                 "a limit of " + short_text(rover.max_slope_deg) + "°"},
                {"Longest shadow", shadow.length_s > 0 ? duration_text(shadow.length_s) : "none",
                 shadow.length_s > 0 ? "from " + utc_text(shadow.from) : "", ""},
                {"Least charge", energy_text(least.energy_wh), utc_text(least.time),
                 "a reserve of " + energy_text(rover.reserve_wh)}};
  return table;
}

}  // namespace sunward
