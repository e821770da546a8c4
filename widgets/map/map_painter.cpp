#include "widgets/map/map_painter.h"

#include <QPainter>
#include <algorithm>

#include "planner/advice/landing.h"
#include "planner/gis/named_places.h"
#include "planner/terrain/data_names.h"
#include "widgets/map/layer_painter.h"
#include "widgets/map/map_furniture.h"
#include "widgets/map/map_items.h"
#include "widgets/map/route_painter.h"
#include "widgets/scene/strokes.h"
#include "widgets/scene/track.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr QRgb kSelectionInk = 0xff00e5ff;
constexpr double kFutureOpacity = 0.8;
// So few areas are named even if their names are not asked for.
constexpr std::size_t kMostAreasAlwaysNamed = 2;

QRectF square_around(QPointF centre, double radius) {
  return {centre - QPointF(radius, radius), centre + QPointF(radius, radius)};
}

std::vector<MapPlace> features_of(const Scene& scene, const MapTransform& transform) {
  if (!scene.mission || is_synthetic_name(scene.mission->site.elevation)) return scene.places;
  const MapProjection& projection = scene.site.terrain->projection;
  std::vector<MapPlace> places;
  for (const NamedPlace& place : places_within(projection, transform.in_view())) {
    places.push_back({std::string(place.name), projection.to_map(place.centre)});
  }
  return places;
}

class MapPainting {
 public:
  MapPainting(QPainter& painter, const Picture& picture, const MapTransform& transform,
              const MapStyle& style)
      : painter_(painter),
        picture_(picture),
        scene_(picture.scene),
        transform_(transform),
        style_(style),
        placer_(transform.frame),
        routes_(painter, picture, transform, placer_),
        markers_(marker_shapes(scene_, transform)),
        areas_(area_shapes(scene_, transform)) {}

  void paint_flat_parts() {
    const QRectF region = transform_.to_pixels(scene_.site.terrain->grid.bounds());
    paint_outline(region, QPen(QColor(255, 255, 255, 120), 1));
    paint_layer_shapes(painter_, picture_, transform_, style_.shows_cells);
    for (const AreaShape& area : areas_) paint_area(area);
    paint_landing_ellipse();
  }

  void paint_raised_parts() {
    placer_.reserve(style_.kept_free);
    paint_notices();
    routes_.paint_lines(style_.has_future);
    QPolygonF centres;
    for (const MarkerShape& marker : markers_) {
      centres << marker.centre;
      placer_.reserve(square_around(marker.centre, kMarkerRadius + 1));
    }
    routes_.paint_marks(centres);
    paint_events();
    paint_rover_at_cursor();
    for (const MarkerShape& marker : markers_) paint_marker(marker);
    paint_layer_marks(painter_, picture_, transform_);
    paint_loss();
    paint_breaches();
    paint_gate();
    for (const AreaShape& area : areas_) paint_corners(area);
    if (style_.has_compass) {
      paint_compass(painter_, picture_, transform_, transform_.frame.topRight() + QPointF(-25, 25),
                    21);
    }
    if (!style_.has_labels) return;
    paint_waypoint_labels();
    if (picture_.shows(Detail::names)) paint_area_names();
    if (picture_.shows(Detail::features)) paint_features();
    routes_.paint_labels();
    paint_layer_labels(painter_, picture_, transform_, placer_);
  }

 private:
  void paint_outline(QPolygonF outline, const QPen& pen) {
    outline.append(outline.front());
    painter_.setPen(pen);
    paint_clipped(painter_, outline, transform_.frame);
  }

  void paint_area(const AreaShape& area) {
    if (!area.outline.boundingRect().intersects(transform_.frame)) return;
    const bool is_keep_out = area.item.kind == MapItem::Kind::keep_out;
    const bool is_selected = area.item == style_.selection;
    const bool is_avoided = is_keep_out && scene_.mission->keep_out[area.item.index].soft;
    const QColor ink(is_avoided                               ? kAvoidedInk
                     : is_keep_out                            ? kKeepOutInk
                     : area.item.kind == MapItem::Kind::haven ? kHavenInk
                                                              : kScienceAreaInk);
    const bool is_whole = transform_.frame.contains(area.outline.boundingRect());
    paint_hatching(painter_, is_whole ? area.outline : area.outline.intersected(transform_.frame),
                   with_alpha(ink, 0.75), is_keep_out && !is_avoided);
    QList<QLineF> sides;
    for (const QLineF& side : sides_without_seams(area.outline)) {
      for (const QPolygonF& part :
           clipped_line(QPolygonF({side.p1(), side.p2()}), transform_.frame))
        sides.append({part.front(), part.back()});
    }
    for (const Stroke& stroke :
         {Stroke{with_alpha(casing_colour(), 0.6), 3.2},
          is_selected ? Stroke{QColor(kSelectionInk), 2.2} : Stroke{ink, 1.4}}) {
      painter_.setPen(stroke.pen());
      painter_.drawLines(sides);
    }
  }

  void paint_landing_ellipse() {
    if (!scene_.mission || !scene_.mission->start.ellipse) return;
    const Start& start = scene_.mission->start;
    QPolygonF outline;
    for (const MapPoint corner :
         ellipse_outline(scene_.site.terrain->projection.to_map(start.at), *start.ellipse))
      outline << transform_.to_pixel(corner);
    paint_outline(outline, Stroke{with_alpha(casing_colour(), 0.6), 3.4}.pen());
    paint_outline(outline, ellipse_key().stroke.pen());
  }

  void paint_corners(const AreaShape& area) {
    if (area.item != style_.selection || !area.has_corners) return;
    painter_.setPen(QPen(casing_colour(), 1));
    painter_.setBrush(QColor(kSelectionInk));
    for (const QPointF corner : area.outline) {
      if (transform_.frame.contains(corner)) painter_.drawRect(square_around(corner, 3.5));
    }
  }

  void paint_mark(Symbol symbol, QPointF centre, double radius, const QColor& colour = {},
                  const QString& text = {}) {
    if (!transform_.frame.contains(centre)) return;
    paint_symbol(painter_, symbol, centre, colour, text);
    // Labels would jump about if they made way for the moving rover.
    if (symbol != Symbol::rover) placer_.reserve(square_around(centre, radius));
  }

  void paint_rover_at_cursor() {
    const std::vector<TrialStep> steps = followed_steps(picture_);
    if (steps.empty() || !scene_.results || !picture_.shows(Detail::rover)) return;
    const MapPoint place = position_at(steps, scene_.results->site.terrain->grid, picture_.time);
    painter_.setOpacity(scene_.is_outdated ? kOutdatedOpacity : 1);
    paint_mark(Symbol::rover, transform_.to_pixel(place), 13);
    painter_.setOpacity(1);
  }

  double opacity_of_event(const TrialStep& step) const {
    if (scene_.is_outdated) return kOutdatedOpacity;
    return step.state.time <= picture_.time ? 1 : style_.has_future ? kFutureOpacity : 0;
  }

  QPointF place_of(const TrialStep& step) const {
    return transform_.to_pixel(scene_.results->site.terrain->grid.centre(step.state.cell));
  }

  // On a stem, which keeps it clear of a waypoint or the rover in the same cell.
  void paint_event(Symbol symbol, const TrialStep& step, QPointF stem) {
    const QPointF place = place_of(step);
    if (opacity_of_event(step) == 0 || !transform_.frame.contains(place)) return;
    if (place.y() + stem.y() < transform_.frame.top() + 8) stem.ry() *= -1;
    painter_.setOpacity(opacity_of_event(step));
    for (const QPolygonF& part : clipped_line(QPolygonF({place, place + stem}), transform_.frame)) {
      paint_route(painter_, part, {Qt::white, 0.8});
    }
    paint_mark(symbol, place + stem, 8);
    painter_.setOpacity(1);
  }

  void paint_events() {
    if (!picture_.flight || !scene_.results) return;
    for (const TrialStep& step : picture_.flight->log.steps) {
      if (step.is_new_plan) paint_event(Symbol::new_plan, step, {11, -18});
      if (step.action == ActionKind::fault) paint_event(Symbol::fault, step, {-9, -20});
    }
  }

  void paint_loss() {
    if (!picture_.flight || !scene_.results || picture_.flight->log.steps.empty()) return;
    const TrialStep& last = picture_.flight->log.steps.back();
    if (last.action != ActionKind::lost || opacity_of_event(last) == 0) return;
    painter_.setOpacity(opacity_of_event(last));
    paint_mark(Symbol::lost, place_of(last), 8);
    painter_.setOpacity(1);
  }

  void paint_breaches() {
    if (!scene_.results || scene_.is_outdated) return;
    for (const Breach& breach : scene_.results->plan.breaches)
      paint_mark(breach.stops_rover() ? Symbol::lost : Symbol::fault,
                 transform_.to_pixel(scene_.results->site.terrain->grid.centre(breach.cell)), 8);
  }

  void paint_gate() {
    const Gate* gate = chosen_gate(picture_);
    if (gate == nullptr) return;
    const QPointF place = transform_.to_pixel(scene_.results->site.terrain->grid.centre(
        scene_.results->plan.flight_rules->route[gate->position]));
    painter_.setBrush(Qt::NoBrush);
    painter_.setPen(way_out_key().stroke.pen());
    painter_.drawEllipse(place, kMarkerRadius + 7, kMarkerRadius + 7);
    paint_name(QString("Gate %1").arg(*picture_.gate + 1), place, kMarkerRadius + 11);
  }

  void paint_marker(const MarkerShape& marker) {
    if (!transform_.frame.contains(marker.centre)) return;
    if (marker.centre != marker.place) {
      QLineF leader(marker.centre, marker.place);
      leader.setLength(std::max(1.0, leader.length() - kMarkerRadius));
      paint_route(painter_, QPolygonF({leader.p1(), leader.p2()}), {Qt::white, 1});
    }
    if (marker.item == style_.selection) {
      painter_.setPen(QPen(casing_colour(), 1));
      painter_.setBrush(QColor(kSelectionInk));
      painter_.drawEllipse(marker.centre, kMarkerRadius + 4, kMarkerRadius + 4);
    }
    if (marker.item.kind == MapItem::Kind::start)
      return paint_mark(Symbol::start, marker.centre, kMarkerRadius + 1, Qt::white);
    if (marker.item.kind == MapItem::Kind::lander)
      return paint_mark(Symbol::lander, marker.centre, kMarkerRadius + 1, Qt::white);
    const Waypoint& waypoint = scene_.mission->waypoints[marker.item.index];
    const QColor ink = waypoint.done                           ? QColor(kDoneInk)
                       : is_dropped(scene_, marker.item.index) ? QColor(kDroppedInk)
                                                               : Qt::white;
    paint_mark(waypoint.via ? Symbol::via : Symbol::waypoint, marker.centre, kMarkerRadius + 1, ink,
               QString::number(waypoint_number(*scene_.mission, marker.item.index)));
  }

  void paint_notices() {
    QStringList notices;
    if (scene_.mission && is_synthetic_name(scene_.mission->site.elevation)) {
      notices << "Synthetic terrain";
    }
    if (scene_.results && scene_.is_outdated) notices << "Outdated plan";
    if (scene_.results && scene_.results->kept)
      notices << "Kept plan: " + one_line(scene_.results->kept->name);
    QPointF corner = transform_.frame.topLeft() + QPointF(5, 5);
    for (const QString& notice : notices) {
      const QRectF box(corner, label_size(notice));
      paint_label(painter_, box, notice);
      placer_.reserve(box);
      corner.rx() += box.width() + 4;
    }
  }

  bool paint_name(const QString& name, QPointF anchor, double clearance, bool must_show = true) {
    if (name.isEmpty() || !transform_.frame.contains(anchor) || style_.kept_free.contains(anchor))
      return false;
    const auto box = must_show ? placer_.place_nearest(anchor, label_size(name), clearance)
                               : placer_.place_beside(anchor, label_size(name), clearance);
    if (!box) return false;
    paint_leader(painter_, anchor, *box, clearance - 4);
    paint_label(painter_, *box, name);
    return true;
  }

  void paint_waypoint_labels() {
    const Expectation* expectation =
        picture_.shows(Detail::chances) ? shown_expectation(picture_) : nullptr;
    for (const MarkerShape& marker : markers_) {
      if (marker.item.kind != MapItem::Kind::waypoint) continue;
      QStringList words;
      // Shortened by itself, so that the chance after it stays.
      if (picture_.shows(Detail::names) && !marker.name.isEmpty()) {
        words << QFontMetricsF(picture_font()).elidedText(marker.name, Qt::ElideRight, 185);
      }
      const Waypoint& waypoint = scene_.mission->waypoints[marker.item.index];
      if (expectation != nullptr && !waypoint.via && !waypoint.done &&
          marker.item.index < std::ssize(expectation->waypoint_chances)) {
        words << chance_text(expectation->waypoint_chances[marker.item.index]);
      }
      paint_name(words.join(" · "), marker.centre, 14);
    }
  }

  void paint_area_names() {
    const auto named =
        std::ranges::count_if(areas_, [](const AreaShape& area) { return !area.name.isEmpty(); });
    if (!picture_.shows(Detail::area_names) && std::size_t(named) > kMostAreasAlwaysNamed) return;
    for (const AreaShape& area : areas_) {
      const QRectF extent = area.outline.boundingRect() & transform_.frame;
      if (area.name.isEmpty() || extent.isEmpty()) continue;
      const QPointF middle = extent.center();
      const bool is_inside = area.outline.containsPoint(middle, Qt::OddEvenFill);
      const QSizeF size = label_size(area.name);
      if (const auto box = is_inside && extent.width() > size.width()
                               ? placer_.place_on(middle, size)
                               : std::nullopt) {
        paint_label(painter_, *box, area.name);
        continue;
      }
      const QPointF edge = std::ranges::min(
          area.outline, {}, [&](QPointF corner) { return QLineF(corner, middle).length(); });
      paint_name(area.name, is_inside ? middle : edge, 7,
                 std::size_t(named) <= kMostAreasAlwaysNamed);
    }
  }

  void paint_features() {
    const std::vector<MapPlace> places = features_of(scene_, transform_);
    for (const MapPlace& place : places)
      placer_.reserve(square_around(transform_.to_pixel(place.at), 4));
    for (const MapPlace& place : places) {
      const QPointF centre = transform_.to_pixel(place.at);
      // Beside a plan, a dot without its name would only puzzle.
      if (paint_name(QString::fromStdString(place.name), centre, 8, false) || !scene_.mission)
        paint_mark(Symbol::dot, centre, 4);
    }
  }

  QPainter& painter_;
  const Picture& picture_;
  const Scene& scene_;
  const MapTransform& transform_;
  const MapStyle& style_;
  LabelPlacer placer_;
  RoutePainter routes_;
  std::vector<MarkerShape> markers_;
  std::vector<AreaShape> areas_;
};

}  // namespace

void paint_flat_map(QPainter& painter, const Picture& picture, const MapTransform& transform,
                    const MapStyle& style) {
  painter.save();
  painter.setClipRect(transform.frame, Qt::IntersectClip);
  paint_ground(painter, picture, transform, style.shows_cells);
  painter.setRenderHint(QPainter::Antialiasing);
  if (picture.scene.site.terrain)
    MapPainting(painter, picture, transform, style).paint_flat_parts();
  painter.restore();
}

void paint_over_map(QPainter& painter, const Picture& picture, const MapTransform& transform,
                    const MapStyle& style) {
  if (!picture.scene.site.terrain) return;
  painter.save();
  painter.setClipRect(transform.frame, Qt::IntersectClip);
  painter.setRenderHint(QPainter::Antialiasing);
  MapPainting(painter, picture, transform, style).paint_raised_parts();
  painter.restore();
}

void paint_map(QPainter& painter, const Picture& picture, const MapTransform& transform,
               const MapStyle& style) {
  paint_flat_map(painter, picture, transform, style);
  paint_over_map(painter, picture, transform, style);
}

MapTransform whole_region(const Picture& picture, const QRectF& frame) {
  const auto& terrain = picture.scene.site.terrain;
  const double rim = std::min(22.0, std::min(frame.width(), frame.height()) / 20);
  return terrain ? MapTransform::fitting(terrain->grid.bounds(), frame, rim) : MapTransform{frame};
}

}  // namespace sunward
