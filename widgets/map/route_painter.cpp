#include "widgets/map/route_painter.h"

#include <QPainter>
#include <algorithm>
#include <set>

#include "widgets/scene/route_marks.h"
#include "widgets/scene/strokes.h"
#include "widgets/scene/track.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr double kSideBySide = 4.5;
constexpr double kArrowSpacing = 70;
constexpr double kStopRadius = 7.5;
constexpr int kMostDisplacedWaits = 4;
constexpr double kHiddenOpacity = 0.3;

// Shifts a line sideways, so that routes which share their cells all stay in sight.
QPolygonF shifted_sideways(const QPolygonF& line, double offset) {
  QPolygonF shifted = line;
  const auto normal = [&](qsizetype from) {
    const QLineF unit = QLineF(line[from], line[from + 1]).unitVector();
    return QPointF(-unit.dy(), unit.dx());
  };
  for (qsizetype i = 0; offset != 0 && line.size() > 1 && i < line.size(); ++i) {
    const QPointF before = normal(std::max<qsizetype>(i - 1, 0));
    const QPointF after = normal(std::min(i, line.size() - 2));
    shifted[i] += (before + after) * offset / std::max(0.5, 1 + QPointF::dotProduct(before, after));
  }
  return shifted;
}

std::vector<MapPoint> places_of(std::span<const TrialStep> steps, const GridGeometry& grid) {
  std::vector<MapPoint> points;
  for (const TrialStep& step : steps) points.push_back(grid.centre(step.state.cell));
  return points;
}

// In pieces of a few pixels, which follow the ground's rise and fall.
std::vector<MapPoint> subdivided(const std::vector<MapPoint>& points, double piece_m) {
  std::vector<MapPoint> pieces(points.begin(), points.begin() + int(!points.empty()));
  for (std::size_t i = 1; i < points.size(); ++i) {
    const auto [from, to] = std::pair(points[i - 1], points[i]);
    const int count = int(std::hypot(to.x_m - from.x_m, to.y_m - from.y_m) / piece_m) + 1;
    for (int k = 1; k <= count; ++k) {
      pieces.push_back({std::lerp(from.x_m, to.x_m, double(k) / count),
                        std::lerp(from.y_m, to.y_m, double(k) / count)});
    }
  }
  return pieces;
}

bool retraces(std::span<const TrialStep> back, std::span<const TrialStep> out) {
  std::set<CellIndex> passed;
  for (const TrialStep& step : out) passed.insert(step.state.cell);
  const auto shared = std::ranges::count_if(back, [&](const TrialStep& step) {
    return step.state.cell != back.front().state.cell && passed.contains(step.state.cell);
  });
  return 4 * shared >= std::ssize(back);
}

// The likeliest.
std::vector<const Contingency*> shown_branches(const Picture& picture) {
  constexpr std::size_t kMostBranches = 8;
  const Expectation* expectation = shown_expectation(picture);
  std::vector<const Contingency*> branches;
  if (expectation == nullptr || !picture.shows(Detail::branches) || !picture.shows(Detail::plan) ||
      chosen_gate(picture) != nullptr)
    return branches;
  for (const Contingency& branch : expectation->contingencies) branches.push_back(&branch);
  std::ranges::stable_sort(branches, std::greater(), &Contingency::chance);
  branches.resize(std::min(branches.size(), kMostBranches));
  return branches;
}

// Each with its key: what lies behind, what is locked, and a route as the user drew it.
std::vector<std::pair<const RoutePoints*, KeyEntry>> stated_routes(const Scene& scene) {
  std::vector<std::pair<const RoutePoints*, KeyEntry>> routes;
  if (!scene.mission) return routes;
  const Mission& mission = *scene.mission;
  const bool is_judged = scene.results && scene.results->plan.method == PlanMethod::route;
  if (mission.present) routes.emplace_back(&mission.present->track, driven_key());
  if (!is_judged) routes.emplace_back(&mission.locked, locked_key());
  if (is_judged) routes.emplace_back(&mission.own_route, drawn_key());
  std::erase_if(routes, [](const auto& route) { return route.first->size() < 2; });
  return routes;
}

std::vector<TrialStep> marked_steps(const Picture& picture) {
  return picture.flight || picture.shows(Detail::plan) ? followed_steps(picture)
                                                       : std::vector<TrialStep>();
}

std::vector<RouteStop> shown_stops(const Picture& picture, std::span<const TrialStep> steps) {
  if (!picture.shows(Detail::stops)) return {};
  return picture.shows(Detail::short_stops) ? stops_of(steps) : long_stops_of(steps);
}

}  // namespace

RoutePainter::RoutePainter(QPainter& painter, const Picture& picture, const MapTransform& transform,
                           LabelPlacer& placer)
    : painter_(painter),
      picture_(picture),
      transform_(transform),
      placer_(placer),
      steps_(marked_steps(picture)) {}

std::vector<QPolygonF> RoutePainter::paint_track(std::vector<MapPoint> points, const KeyEntry& key,
                                                 double offset) {
  const Drape* drape = transform_.drape;
  if (drape != nullptr) points = subdivided(points, 5 * transform_.metres_per_pixel);
  // Without the points that would fall within two pixels of the last.
  QPolygonF line;
  std::vector<bool> is_seen;
  for (const MapPoint& point : points) {
    const QPointF pixel = transform_.to_pixel(point);
    const double least = &point == &points.back() ? 0.01 : 2;
    if (!line.isEmpty() && (pixel - line.back()).manhattanLength() <= least) continue;
    line.append(pixel);
    is_seen.push_back(drape == nullptr || drape->is_seen(point));
  }
  // Where cells are only a few pixels wide, a shifted line would curl at every turn.
  const double cell_px = picture_.scene.site.terrain->grid.cell_m / transform_.metres_per_pixel;
  line = cell_px >= 8 && drape == nullptr ? shifted_sideways(line, offset)
                                          : line.translated(offset * 0.6, offset * 0.6);
  std::vector<QPolygonF> drawn;
  const double opacity = painter_.opacity();
  for (qsizetype from = 0, to = 1; to < line.size(); from = to++) {
    while (to + 1 < line.size() && is_seen[to] == is_seen[from]) ++to;
    painter_.setOpacity(opacity * (is_seen[from] ? 1 : kHiddenOpacity));
    for (const QPolygonF& part : clipped_line(line.mid(from, to + 1 - from), transform_.frame)) {
      (key.symbol == Symbol::hollow_route ? paint_hollow_route : paint_route)(painter_, part,
                                                                              key.stroke);
      placer_.avoid(part);
      if (is_seen[from]) drawn.push_back(part);
    }
  }
  painter_.setOpacity(opacity);
  return drawn;
}

void RoutePainter::paint_cells(const std::vector<CellIndex>& cells, const KeyEntry& key) {
  std::vector<MapPoint> points;
  points.reserve(cells.size());
  for (const CellIndex cell : cells)
    points.push_back(picture_.scene.results->site.terrain->grid.centre(cell));
  paint_track(points, key, 0);
}

void RoutePainter::paint_stated_routes() {
  for (const auto& [route, key] : stated_routes(picture_.scene)) {
    std::vector<MapPoint> points;
    for (const RoutePoint& point : *route)
      points.push_back(picture_.scene.site.terrain->projection.to_map(point.at));
    paint_track(points, key, 0);
  }
}

void RoutePainter::paint_plan(const Results& results) {
  const std::vector<TrialStep> steps = steps_of(results.plan);
  if (steps.empty() || !picture_.shows(Detail::plan)) return;
  const GridGeometry& grid = results.site.terrain->grid;
  const double offset = picture_.flight ? kSideBySide : 0;
  const auto out = std::span(steps).first(first_return_step(steps) + 1);
  const auto back = std::span(steps).subspan(out.size() - 1);
  const KeyEntry key = as_route(plan_key(results.plan, dark_theme()));
  followed_ = paint_track(places_of(back, grid), return_key(results.plan),
                          retraces(back, out) ? offset + 1.5 * kSideBySide : offset);
  std::ranges::copy(paint_track(places_of(out, grid), key, offset), std::back_inserter(followed_));
  ink_ = key.stroke.colour;
}

void RoutePainter::paint_flight(const Results& results, bool has_future) {
  const GridGeometry& grid = results.site.terrain->grid;
  const KeyEntry key = as_route(flight_key(dark_theme(), {}));
  const double opacity = painter_.opacity();
  std::vector<MapPoint> points = places_of(steps_, grid);
  painter_.setOpacity(0.8 * opacity);
  if (has_future) followed_ = paint_track(points, key, 0);
  painter_.setOpacity(opacity);
  points.resize(step_at(steps_, picture_.time) + 1);
  points.push_back(position_at(steps_, grid, picture_.time));
  const std::vector<QPolygonF> past = paint_track(points, key, 0);
  if (!has_future) {
    followed_ = past;
    steps_.resize(points.size() - 1);
  }
  ink_ = key.stroke.colour;
}

void RoutePainter::paint_lines(bool has_future) {
  const Scene& scene = picture_.scene;
  const Theme& inks = dark_theme();
  if (const Plan* pinned = drawn_plan(scene.pinned.get())) {
    paint_track(places_of(steps_of(*pinned), scene.pinned->site.terrain->grid),
                as_route(pinned_key(*scene.pinned, inks)), -kSideBySide);
  }
  paint_stated_routes();
  if (!scene.results) return;
  const Results& results = *scene.results;
  const double strength = scene.is_outdated ? kOutdatedOpacity : 1;
  painter_.setOpacity(strength);
  if (const Plan* fastest = shown_fastest(picture_)) {
    paint_track(places_of(steps_of(*fastest), results.site.terrain->grid),
                as_route(fastest_key(inks)), kSideBySide);
  }
  for (const Contingency* branch : shown_branches(picture_))
    paint_cells(branch->route, branch_key());
  painter_.setOpacity(strength * (picture_.flight ? 0.55 : 1));
  paint_plan(results);
  painter_.setOpacity(strength);
  if (picture_.flight && !steps_.empty()) paint_flight(results, has_future);
  if (const Gate* gate = chosen_gate(picture_)) {
    for (const WayOut& way : gate->ways) paint_cells(way.cells, way_out_key());
  }
  painter_.setOpacity(1);
}

bool RoutePainter::is_clear(QPointF point, double distance) const {
  return std::ranges::none_of(
      marks_, [&](QPointF mark) { return QLineF(mark, point).length() < distance; });
}

// Returns where it stands.
QPointF RoutePainter::paint_on_or_beside(Symbol symbol, QPointF place, double radius) {
  QRectF box(place - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius));
  if (!is_clear(place, kMarkerRadius + radius)) {
    box = placer_.place_nearest(place, box.size(), kMarkerRadius + 4).value_or(box);
    paint_leader(painter_, place, QRectF(box.center(), QSizeF()), kMarkerRadius);
  }
  paint_symbol(painter_, symbol, box.center());
  placer_.reserve(box);
  marks_ << box.center();
  return box.center();
}

void RoutePainter::paint_stops(const GridGeometry& grid) {
  struct Group {
    QPointF at;
    RouteStop stop;
    int count = 1;
  };
  // Those that would touch become one mark.
  std::vector<Group> groups;
  for (const RouteStop& stop : shown_stops(picture_, steps_)) {
    const QPointF at = transform_.to_pixel(grid.centre(stop.cell));
    const auto same = std::ranges::find_if(groups, [&](const Group& group) {
      return group.stop.is_sleep == stop.is_sleep && QLineF(group.at, at).length() < 18;
    });
    if (same != groups.end()) {
      same->stop.length_s += stop.length_s;
      ++same->count;
    } else if (transform_.frame.contains(at)) {
      groups.push_back({at, stop});
    }
  }
  std::ranges::stable_sort(groups, std::greater(),
                           [](const Group& group) { return group.stop.length_s; });
  int displaced_waits = 0;
  for (const auto& [at, stop, count] : groups) {
    // Short waits around a knot of markers would bury the route; zooming in brings them back.
    if (!stop.is_sleep && !is_clear(at, kMarkerRadius + kStopRadius) &&
        ++displaced_waits > kMostDisplacedWaits)
      continue;
    const QString length = duration_text(stop.length_s) + (count > 1 ? " in all" : "");
    notes_.push_back(
        {paint_on_or_beside(stop.is_sleep ? Symbol::sleep : Symbol::wait, at, kStopRadius),
         (stop.is_sleep ? "sleeps " : "waits ") + length, 10});
  }
}

void RoutePainter::paint_ticks(const GridGeometry& grid) {
  const double interval_s = tick_interval_s(steps_);
  const UnixTime zero = zero_hour(picture_);
  QPolygonF ticks;
  for (int i = int((steps_.front().state.time - zero) / interval_s) + 1;
       zero + i * interval_s < steps_.back().state.time; ++i) {
    const QPointF at = transform_.to_pixel(position_at(steps_, grid, zero + i * interval_s));
    const auto is_near = [&](QPointF other) { return QLineF(other, at).length() < 20; };
    if (!transform_.frame.contains(at) || std::ranges::any_of(ticks, is_near)) continue;
    ticks << at;
    // At a stop or a waypoint, that mark stands for the tick.
    const bool has_own_mark = is_clear(at, kMarkerRadius + 3);
    notes_.push_back({at, tick_label(i * interval_s, interval_s), has_own_mark ? 7.0 : 13.0});
    if (!has_own_mark) continue;
    paint_symbol(painter_, Symbol::tick, at);
    marks_ << at;
  }
}

void RoutePainter::paint_arrows(const QPolygonF& line) {
  // Evenly spaced points, so that an arrow follows the route's trend and not one cell's step.
  constexpr double kPace = 3;
  QPolygonF paces;
  double ahead = 0;
  for (qsizetype i = 1; i < line.size(); ++i) {
    const QLineF piece(line[i - 1], line[i]);
    while (ahead < piece.length()) {
      paces << piece.pointAt(ahead / piece.length());
      ahead += kPace;
    }
    ahead -= piece.length();
  }
  painter_.setPen(QPen(casing_colour(), 1.1, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
  painter_.setBrush(ink_);
  for (qsizetype i = 6; i + 2 < paces.size(); ++i) {
    const QLineF trend(paces[i - 2], paces[i + 2]);
    if (trend.length() < 3.5 * kPace || !is_clear(paces[i], 19)) continue;
    const QPointF along = (trend.p2() - trend.p1()) / trend.length();
    const QPointF across(-along.y(), along.x());
    const QPolygonF head({paces[i] + 7 * along, paces[i] - 5 * along + 5.5 * across,
                          paces[i] - 2.5 * along, paces[i] - 5 * along - 5.5 * across});
    painter_.drawPolygon(head);
    placer_.reserve(head.boundingRect());
    marks_ << paces[i];
    i += qsizetype(kArrowSpacing / kPace);
  }
}

void RoutePainter::paint_marks(const QPolygonF& markers) {
  if (steps_.empty() || !picture_.scene.results) return;
  const GridGeometry& grid = picture_.scene.results->site.terrain->grid;
  marks_ = markers;
  painter_.setOpacity(picture_.scene.is_outdated ? kOutdatedOpacity : 1);
  const QPointF end = transform_.to_pixel(grid.centre(steps_.back().state.cell));
  if (steps_.back().action == ActionKind::end && transform_.frame.contains(end)) {
    paint_on_or_beside(Symbol::end, end, kMarkerRadius);
  }
  paint_stops(grid);
  if (picture_.shows(Detail::time_ticks)) paint_ticks(grid);
  for (const QPolygonF& line : followed_) paint_arrows(line);
  painter_.setOpacity(1);
}

void RoutePainter::paint_labels() {
  if (picture_.scene.is_outdated) return;
  for (const Note& note : notes_) {
    const QSizeF size = label_size(note.text, true);
    auto box = placer_.place_beside(note.at, size, note.clearance);
    if (!box) box = placer_.place_beside(note.at, size, note.clearance + 9);
    if (!box) continue;
    paint_leader(painter_, note.at, *box, note.clearance - 3);
    paint_label(painter_, *box, note.text, true);
  }
}

std::vector<KeyEntry> route_keys(const Picture& picture) {
  const Scene& scene = picture.scene;
  std::vector<KeyEntry> entries;
  if (const Plan* plan = drawn_plan(scene.results.get()); plan && picture.shows(Detail::plan)) {
    entries.push_back(as_route(plan_key(*plan, dark_theme())));
    if (first_return_step(steps_of(*plan)) + 1 < plan->steps.size())
      entries.push_back(return_key(*plan));
  }
  for (const auto& [route, key] : stated_routes(scene)) entries.push_back(key);
  if (scene.mission && scene.mission->start.ellipse) entries.push_back(ellipse_key());
  if (const Gate* gate = chosen_gate(picture); gate && !gate->ways.empty())
    entries.push_back(way_out_key());
  if (!shown_branches(picture).empty()) entries.push_back(branch_key());
  if (shown_fastest(picture) != nullptr) entries.push_back(as_route(fastest_key(dark_theme())));
  if (drawn_plan(scene.pinned.get()) != nullptr)
    entries.push_back(as_route(pinned_key(*scene.pinned, dark_theme())));
  const std::vector<TrialStep> steps = marked_steps(picture);
  if (steps.empty()) return entries;
  if (picture.flight) {
    entries.push_back(as_route(flight_key(dark_theme(), one_line(picture.flight->title))));
    if (std::ranges::count(steps, ActionKind::fault, &TrialStep::action) > 0) {
      entries.push_back({"Fault", Symbol::fault});
    }
    if (std::ranges::any_of(steps, &TrialStep::is_new_plan)) {
      entries.push_back({"Change of plan", Symbol::new_plan});
    }
    if (steps.back().action == ActionKind::lost) entries.push_back({"Rover lost", Symbol::lost});
  }
  if (picture.shows(Detail::time_ticks) && steps.size() > 1) {
    entries.push_back({"Time since the start", Symbol::tick});
  }
  const std::vector<RouteStop> stops = shown_stops(picture, steps);
  const auto sleeps = std::ranges::count_if(stops, &RouteStop::is_sleep);
  if (sleeps < std::ssize(stops)) entries.push_back({"Wait", Symbol::wait});
  if (sleeps > 0) entries.push_back({"Sleep", Symbol::sleep});
  if (steps.back().action == ActionKind::end) entries.push_back({"End, safe", Symbol::end});
  return entries;
}

}  // namespace sunward
