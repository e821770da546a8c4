#include "widgets/scene/picture.h"

#include <QPolygonF>
#include <algorithm>

#include "planner/advice/landing.h"
#include "planner/model/placement.h"
#include "widgets/scene/track.h"

namespace sunward {
namespace {

// Absent if nothing moves.
std::optional<TimeSpan> span_of_motion(const Picture& picture) {
  std::optional<TimeSpan> span;
  const auto include = [&](const auto& steps) {
    if (steps.empty()) return;
    const TimeSpan own = {steps.front().state.time, steps.back().state.time};
    span = span ? TimeSpan{std::min(span->from, own.from), std::max(span->to, own.to)} : own;
  };
  if (const auto& results = picture.scene.results) include(results->plan.steps);
  if (const Plan* fastest = shown_fastest(picture)) include(fastest->steps);
  if (picture.flight) include(picture.flight->log.steps);
  if (!span) return span;
  if (picture.shown_trials && !picture.shown_trials->energy_bands.empty()) {
    span->to = std::max(span->to, picture.shown_trials->energy_bands.back().time);
  }
  // A pinned plan is drawn by hours from its own start, so that other dates compare too.
  if (const Plan* pinned = drawn_plan(picture.scene.pinned.get())) {
    const double length_s = pinned->steps.back().state.time - pinned->steps.front().state.time;
    span->to = std::max(span->to, zero_hour(picture) + length_s);
  }
  return span;
}

}  // namespace

TimeSpan time_span(const Picture& picture) {
  const Scene& scene = picture.scene;
  const Mission* mission = scene.results ? &scene.results->mission : scene.mission.get();
  if (mission == nullptr) return {0, kSecondsPerHour};
  TimeSpan span = {mission->start.time, std::max(mission->end_time, mission->start.time + 60)};
  if (const auto motion = span_of_motion(picture)) span.to = std::max(span.to, motion->to);
  return span;
}

TimeSpan busy_span(const Picture& picture) {
  const TimeSpan whole = time_span(picture);
  const auto motion = span_of_motion(picture);
  return motion && motion->to > whole.from + 60 ? TimeSpan{whole.from, motion->to} : whole;
}

UnixTime zero_hour(const Picture& picture) {
  if (picture.scene.results) return picture.scene.results->mission.start.time;
  return picture.scene.mission ? picture.scene.mission->start.time : 0;
}

std::vector<TrialStep> followed_steps(const Picture& picture) {
  if (picture.flight) return picture.flight->log.steps;
  const Plan* plan = drawn_plan(picture.scene.results.get());
  return plan != nullptr ? steps_of(*plan) : std::vector<TrialStep>();
}

MapBounds route_extent(const Picture& picture) {
  const Terrain& terrain = *picture.scene.site.terrain;
  QPolygonF points;
  const auto add = [&](MapPoint point) { points << QPointF(point.x_m, point.y_m); };
  add(terrain.projection.to_map(picture.scene.mission->start.at));
  if (const Start& start = picture.scene.mission->start; start.ellipse)
    std::ranges::for_each(ellipse_outline(terrain.projection.to_map(start.at), *start.ellipse),
                          add);
  for (const Waypoint& waypoint : picture.scene.mission->waypoints) {
    if (const auto at = waypoint_marker(waypoint, picture.scene.site)) add(*at);
  }
  if (const auto& present = picture.scene.mission->present) {
    for (const RoutePoint& point : present->track) add(terrain.projection.to_map(point.at));
  }
  for (const TrialStep& step : followed_steps(picture)) add(terrain.grid.centre(step.state.cell));
  const QRectF box = points.boundingRect();
  const double rim_m = std::max(terrain.grid.cell_m, 0.15 * std::max(box.width(), box.height()));
  return {box.left() - rim_m, box.top() - rim_m, box.right() + rim_m, box.bottom() + rim_m};
}

const Plan* drawn_plan(const Results* results) {
  return results != nullptr && !results->plan.steps.empty() ? &results->plan : nullptr;
}

const Plan* shown_fastest(const Picture& picture) {
  const auto& results = picture.scene.results;
  if (!results || picture.flight || !picture.shows(Detail::fastest_plan)) return nullptr;
  const std::optional<Plan>& fastest = results->fastest;
  return fastest && !fastest->steps.empty() ? &*fastest : nullptr;
}

const Gate* chosen_gate(const Picture& picture) {
  const Plan* plan = picture.scene.is_outdated ? nullptr : drawn_plan(picture.scene.results.get());
  if (plan == nullptr || !plan->flight_rules || !picture.gate ||
      *picture.gate >= std::ssize(plan->flight_rules->gates))
    return nullptr;
  return &plan->flight_rules->gates[*picture.gate];
}

bool is_dropped(const Scene& scene, int waypoint) {
  return scene.results && !scene.is_outdated && !scene.results->plan.does(waypoint);
}

const Expectation* shown_expectation(const Picture& picture) {
  const Scene& scene = picture.scene;
  if (!scene.results || scene.is_outdated || picture.flight) return nullptr;
  const std::optional<Expectation>& expectation = scene.results->plan.expectation;
  return expectation ? &*expectation : nullptr;
}

std::optional<double> charge_at_cursor(const Picture& picture) {
  if (picture.flight) return energy_at(picture.flight->log.energy_curve, picture.time);
  const Plan* plan = drawn_plan(picture.scene.results.get());
  return plan != nullptr ? energy_at(plan->energy_curve, picture.time) : std::nullopt;
}

}  // namespace sunward
