#include "widgets/map/map_furniture.h"

#include <QLinearGradient>
#include <QPainter>
#include <algorithm>
#include <cmath>

#include "widgets/layers/layer_images.h"
#include "widgets/layers/layer_recipes.h"
#include "widgets/scene/strokes.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr double kColourBarHeight = 46;

QPointF towards(double map_azimuth_deg, double length) {
  const double angle = map_azimuth_deg * kRadiansPerDegree;
  return QPointF(std::sin(angle), -std::cos(angle)) * length;
}

void add_flight_entries(std::vector<KeyEntry>& entries, const Flight& flight) {
  const auto& steps = flight.log.steps;
  const auto has = [&](auto test) { return std::any_of(steps.begin(), steps.end(), test); };
  entries.push_back(as_route(flight_key(dark_theme(), one_line(flight.title))));
  if (has([](const TrialStep& step) { return step.action == ActionKind::fault; })) {
    entries.push_back({"Fault", Symbol::fault});
  }
  if (has([](const TrialStep& step) { return step.is_new_plan; })) {
    entries.push_back({"Change of plan", Symbol::new_plan});
  }
  if (flight.log.outcome.loss != LossCause::none) entries.push_back({"Rover lost", Symbol::lost});
}

// Most needed first.
std::vector<KeyEntry> key_entries(const Picture& picture) {
  const Scene& scene = picture.scene;
  const Plan* plan = drawn_plan(scene.results.get());
  std::vector<KeyEntry> entries;
  if (plan != nullptr) entries.push_back(as_route(plan_key(*plan, dark_theme())));
  if (shown_fastest(picture) != nullptr) entries.push_back(as_route(fastest_key(dark_theme())));
  if (drawn_plan(scene.pinned.get()) != nullptr) {
    entries.push_back(as_route(pinned_key(dark_theme())));
  }
  if (picture.flight) add_flight_entries(entries, *picture.flight);
  for (const auto& layer : picture.layers) {
    entries.insert(entries.end(), layer->key.begin(), layer->key.end());
  }
  if (!scene.mission) return entries;
  const Mission& mission = *scene.mission;
  if (!mission.havens.empty()) entries.push_back({"Haven", Symbol::hatch, {QColor(kHavenInk)}});
  if (std::any_of(mission.keep_out.begin(), mission.keep_out.end(),
                  [](const KeepOut& keep_out) { return !keep_out.area.empty(); })) {
    entries.push_back({"Keep out", Symbol::cross_hatch, {QColor(kKeepOutInk)}});
  }
  if (waypoints_in_plan(scene) < int(mission.waypoints.size())) {
    entries.push_back({"Dropped waypoint", Symbol::waypoint, {QColor(kDroppedInk)}});
  }
  if (plan != nullptr || picture.flight) entries.push_back({"Rover", Symbol::rover});
  if (!mission.waypoints.empty()) entries.push_back({"Waypoint", Symbol::waypoint, {Qt::white}});
  entries.push_back({"Start", Symbol::start, {Qt::white}});
  return entries;
}

// In the colours that the layer has on level ground, so that the bar matches the map.
QBrush bar_brush(const QRectF& bar, ColourMap map, double opacity) {
  QLinearGradient gradient(bar.topLeft(), bar.topRight());
  for (int level = 0; level <= 255; level += 15) {
    const QColor colour = QColor::fromRgba(colours_of(map)[level]);
    gradient.setColorAt(level / 255.0, mixed(QColor(kLevelGrey, kLevelGrey, kLevelGrey), colour,
                                             opacity * colour.alphaF()));
  }
  return gradient;
}

void paint_colour_bar(QPainter& painter, const MapLayer& layer, const ColourScale& scale,
                      double opacity, const QRectF& box, const Theme& theme) {
  painter.setPen(theme.text);
  painter.setFont(picture_font());
  const QString unit = layer.unit.isEmpty() ? "" : " (" + layer.unit + ")";
  const double room = box.width() - text_width(painter.font(), unit);
  paint_text(painter, QRectF(box.topLeft(), QSizeF(box.width(), 15)),
             QFontMetricsF(painter.font()).elidedText(layer.title, Qt::ElideRight, room) + unit);
  const QRectF bar(box.left(), box.top() + 16, box.width(), 9);
  painter.fillRect(bar, bar_brush(bar, scale.map, opacity));
  painter.setPen(QPen(theme.faint_text, 0.8));
  painter.setFont(picture_font(10));
  const std::vector<double> ticks = scale.ticks();
  double widest = 0;
  for (const double tick : ticks) {
    widest = std::max(widest, text_width(painter.font(), short_text(tick)));
  }
  const auto x_of = [&](double value) { return bar.left() + bar.width() * scale.share_of(value); };
  const bool names_all = ticks.size() < 2 || x_of(ticks[1]) - x_of(ticks[0]) > 1.25 * widest;
  double free_from = bar.left() - 4;
  for (std::size_t i = 0; i < ticks.size(); ++i) {
    const double x = x_of(ticks[i]);
    painter.drawLine(QPointF(x, bar.bottom()), QPointF(x, bar.bottom() + 3));
    const QString text = short_text(ticks[i]);
    const double width = text_width(painter.font(), text);
    const double left = std::max(bar.left() - 4, std::min(x - width / 2, bar.right() + 4 - width));
    if (left < free_from || (!names_all && i % 2 == 1)) continue;
    paint_text(painter, QRectF(left, bar.bottom() + 4, width, 12), text);
    free_from = left + width + 4;
  }
}

void paint_sky_heights(QPainter& painter, const Picture& picture, const QRectF& box) {
  const Site& site = picture.scene.site;
  if (!site.light || site.light->sun.empty()) return;
  const int sample = site.light->sample_at(picture.time);
  const auto height_text = [](const SkyDirection& direction) {
    return signed_text(direction.elevation_deg, 1) + "°";
  };
  QStringList lines = {"Sun " + height_text(site.light->sun[sample])};
  if (site.earth) lines << "Earth " + height_text(site.earth->earth[sample]);
  lines << "above level";
  double top = box.center().y() - 7.5 * double(lines.size());
  painter.setFont(picture_font());
  for (const QString& line : lines) {
    paint_text(painter, QRectF(box.left(), top, box.width(), 15), line);
    top += 15;
  }
}

}  // namespace

void paint_compass(QPainter& painter, const Picture& picture, MapPoint place, QPointF centre,
                   double radius) {
  const Site& site = picture.scene.site;
  painter.save();
  painter.translate(centre);
  painter.scale(radius / 32, radius / 32);
  painter.setPen(QPen(QColor(0x59616d), 1));
  painter.setBrush(QColor(0x20242b));
  painter.drawEllipse(QPointF(), 32, 32);
  // North is away from the south pole, and towards the north pole.
  const bool is_south = site.terrain->projection.pole == MapProjection::Pole::south;
  const double north_deg =
      std::atan2(place.x_m, place.y_m) / kRadiansPerDegree + (is_south ? 0 : 180);
  painter.setPen(Qt::NoPen);
  painter.setBrush(Qt::white);
  painter.drawPolygon(QPolygonF({towards(north_deg, 17), towards(north_deg + 38, 9),
                                 towards(north_deg, 9), towards(north_deg - 38, 9)}));
  painter.setPen(Qt::white);
  painter.setFont(picture_font(11, true));
  paint_text(painter, QRectF(-10, -8, 20, 16), "N", Qt::AlignHCenter);
  if (site.light && !site.light->sun.empty()) {
    const int sample = site.light->sample_at(picture.time);
    if (site.earth) {
      paint_symbol(painter, Symbol::earth, towards(site.earth->earth[sample].map_azimuth_deg, 24));
    }
    paint_symbol(painter, Symbol::sun, towards(site.light->sun[sample].map_azimuth_deg, 23.5));
  }
  painter.restore();
}

void paint_map_key(QPainter& painter, const Picture& picture,
                   const std::optional<MapPoint>& compass_at, const QRectF& column,
                   const Theme& theme) {
  if (!picture.scene.site.terrain) return;
  const std::vector<KeyEntry> entries = key_entries(picture);
  const auto bar_count = std::count_if(picture.layers.begin(), picture.layers.end(),
                                       [](const auto& layer) { return layer->scale.has_value(); });
  QRectF room = column.adjusted(12, 6, -8, -2);
  const double spare = room.height() - double(bar_count) * kColourBarHeight -
                       double(entries.size()) * kKeyRowHeight - 8;
  const double radius = std::clamp(spare / 2, 24.0, 32.0);
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  if (compass_at) {
    paint_compass(painter, picture, *compass_at, room.topLeft() + QPointF(radius, radius), radius);
    painter.setPen(theme.text);
    paint_sky_heights(
        painter, picture,
        QRectF(room.left() + 2 * radius + 8, room.top(), room.width() - 2 * radius, 2 * radius));
    room.setTop(room.top() + 2 * radius + 8);
  }
  for (const auto& layer : picture.layers) {
    const std::optional<ColourScale>& scale = layer->scale;
    if (!scale || room.height() < kColourBarHeight) continue;
    paint_colour_bar(painter, *layer, *scale, opacity_of(*layer, picture), room, theme);
    room.setTop(room.top() + kColourBarHeight);
  }
  const double row_height = std::clamp(
      room.height() / double(std::max<std::size_t>(entries.size(), 1)), 14.5, kKeyRowHeight + 1);
  for (const KeyEntry& entry : entries) {
    if (room.height() < row_height - 0.5) break;
    paint_key_entry(painter, entry, QRectF(room.topLeft(), QSizeF(room.width() + 6, row_height)),
                    theme.text);
    room.setTop(room.top() + row_height);
  }
  painter.restore();
}

QRectF paint_scale_bar(QPainter& painter, const MapTransform& transform,
                       const QPolygonF& keep_clear) {
  const QRectF& frame = transform.frame;
  const double length_m =
      round_step(std::min(45.0, frame.width() / 9) * transform.metres_per_pixel);
  const double length = length_m / transform.metres_per_pixel;
  const QString text =
      length_m < 1000 ? short_text(length_m) + " m" : short_text(length_m / 1000) + " km";
  const QRectF left(frame.left() + 5, frame.bottom() - 21,
                    length + text_width(picture_font(), text) + 18, 16);
  const QRectF right = left.translated(frame.right() - 5 - left.right(), 0);
  const auto hidden_by = [&](const QRectF& box) {
    const QRectF padded = box.adjusted(-12, -12, 12, 12);
    return std::count_if(keep_clear.begin(), keep_clear.end(),
                         [&](QPointF point) { return padded.contains(point); });
  };
  const QRectF box = hidden_by(right) < hidden_by(left) ? right : left;
  paint_label(painter, box, {});
  paint_text(painter, box.adjusted(length + 12, 0, 0, 0), text);
  const QPointF from(box.left() + 6, box.top() + 11);
  const QPointF to = from + QPointF(length, 0);
  painter.setPen(QPen(Qt::white, 1.4, Qt::SolidLine, Qt::FlatCap, Qt::MiterJoin));
  painter.drawPolyline(QPolygonF({from - QPointF(0, 6), from, to, to - QPointF(0, 6)}));
  return box;
}

}  // namespace sunward
