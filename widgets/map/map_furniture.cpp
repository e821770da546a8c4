#include "widgets/map/map_furniture.h"

#include <QLinearGradient>
#include <QPainter>
#include <algorithm>
#include <cmath>

#include "planner/radio/relays.h"
#include "widgets/layers/layer_recipes.h"
#include "widgets/layers/lit_ground.h"
#include "widgets/map/route_painter.h"
#include "widgets/scene/strokes.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr double kTitleLine = 15;
constexpr double kColourBarHeight = 29;
constexpr double kKeyRow = 16;
constexpr double kKeyPadding = 7;
constexpr double kCompassRadius = 23;

// Most needed first.
std::vector<KeyEntry> key_entries(const Picture& picture) {
  const Scene& scene = picture.scene;
  std::vector<KeyEntry> entries = route_keys(picture);
  for (const auto& layer : picture.layers) {
    entries.insert(entries.end(), layer->key.begin(), layer->key.end());
  }
  if (!scene.mission) return entries;
  const Mission& mission = *scene.mission;
  if (!mission.havens.empty()) entries.push_back({"Haven", Symbol::hatch, {QColor(kHavenInk)}});
  const auto has_area = [](const auto& one) { return !one.area.empty(); };
  if (std::ranges::any_of(mission.keep_out,
                          [](const KeepOut& one) { return !one.area.empty() && !one.soft; })) {
    entries.push_back({"Keep out", Symbol::cross_hatch, {QColor(kKeepOutInk)}});
  }
  if (std::ranges::any_of(mission.keep_out, &KeepOut::soft))
    entries.push_back({"Avoid", Symbol::hatch, {QColor(kAvoidedInk)}});
  if (std::ranges::any_of(mission.waypoints, has_area)) {
    entries.push_back({"Science area", Symbol::hatch, {QColor(kScienceAreaInk)}});
  }
  if (shown_expectation(picture) != nullptr && picture.shows(Detail::chances) &&
      !mission.waypoints.empty()) {
    entries.push_back({"Chance to be done", Symbol::percent});
  }
  if (scene.results && !scene.is_outdated &&
      scene.results->plan.waypoints_visited < science_count(mission)) {
    entries.push_back({"Dropped waypoint", Symbol::waypoint, {QColor(kDroppedInk)}});
  }
  if ((drawn_plan(scene.results.get()) != nullptr || picture.flight) &&
      picture.shows(Detail::rover)) {
    entries.push_back({"Rover", Symbol::rover});
  }
  if (std::ranges::any_of(mission.waypoints, &Waypoint::done))
    entries.push_back({"Done", Symbol::waypoint, {QColor(kDoneInk)}});
  if (std::ranges::any_of(mission.waypoints, &Waypoint::via))
    entries.push_back({"Via point", Symbol::via, {Qt::white}});
  if (scene.results && !scene.is_outdated) {
    const std::vector<Breach>& breaches = scene.results->plan.breaches;
    if (std::ranges::any_of(breaches, &Breach::stops_rover))
      entries.push_back({"Breaks a limit", Symbol::lost});
    if (!std::ranges::all_of(breaches, &Breach::stops_rover))
      entries.push_back({"Held up", Symbol::fault});
  }
  if (!mission.waypoints.empty()) entries.push_back({"Waypoint", Symbol::waypoint, {Qt::white}});
  entries.push_back({"Start", Symbol::start, {Qt::white}});
  if (const auto& relays = scene.site.relays; relays && !relays->landers.empty())
    entries.push_back({"Lander", Symbol::lander, {Qt::white}});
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

// With its unit, on one line or two.
QStringList title_lines(const MapLayer& layer) {
  const QFont font = picture_font();
  const double room = kMapKeyWidth - 2 * kKeyPadding;
  const QString unit = layer.unit.isEmpty() ? "" : " (" + layer.unit + ")";
  QString rest = layer.title;
  QStringList lines;
  if (text_width(font, rest + unit) > room) {
    qsizetype gap = rest.lastIndexOf(' ');
    while (gap > 0 && text_width(font, rest.left(gap)) > room) gap = rest.lastIndexOf(' ', gap - 1);
    if (gap > 0) lines << rest.left(gap);
    rest.remove(0, gap + 1);
  }
  return lines << QFontMetricsF(font).elidedText(rest, Qt::ElideRight,
                                                 room - text_width(font, unit)) +
                      unit;
}

void paint_colour_bar(QPainter& painter, const MapLayer& layer, const ColourScale& scale,
                      double opacity, const QRectF& box, const Theme& theme) {
  set_lettering(painter, theme.text);
  const QStringList title = title_lines(layer);
  paint_text_rows(painter, QRectF(box.left(), box.top(), box.width(), kTitleLine), title);
  const QRectF bar(box.left(), box.top() + kTitleLine * double(title.size()) + 1, box.width(), 9);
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
  QStringList lines = {sky_height_text("Sun", site.light->sun[sample])};
  if (site.earth) lines << sky_height_text("Earth", site.earth->earth[sample]);
  lines << "the horizontal";
  const double top = box.center().y() - 7.5 * double(lines.size());
  painter.setFont(picture_font());
  paint_text_rows(painter, QRectF(box.left(), top, box.width(), 15), lines);
}

}  // namespace

QString sky_height_text(const QString& body, const SkyDirection& direction) {
  const QString angle = fixed_text(std::abs(direction.elevation_deg), 1);
  return body + ' ' + angle + (direction.elevation_deg < 0 ? "° below" : "° above");
}

void paint_compass(QPainter& painter, const Picture& picture, const MapTransform& view,
                   QPointF centre, double radius) {
  const Site& site = picture.scene.site;
  const MapPoint place = view.centre;
  const auto towards = [up_deg = view.drape ? view.drape->azimuth_deg() : 0](double map_azimuth_deg,
                                                                             double length) {
    const double angle = (map_azimuth_deg - up_deg) * kRadiansPerDegree;
    return QPointF(std::sin(angle), -std::cos(angle)) * length;
  };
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
  set_lettering(painter, Qt::white, picture_font(11, true));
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

MapKey::MapKey(const Picture& picture, const MapTransform& view, bool has_compass) {
  if (!picture.scene.site.terrain) return;
  if (view.drape == nullptr) {
    add_block(kScaleBarHeight, [view](QPainter& painter, auto& box, auto& theme) {
      paint_scale_bar(painter, view, box, theme.text);
    });
  }
  if (has_compass) {
    add_block(2 * kCompassRadius + 5, [&picture, view](QPainter& painter, auto& box, auto& theme) {
      paint_compass(painter, picture, view, box.topLeft() + QPointF(kCompassRadius, kCompassRadius),
                    kCompassRadius);
      painter.setPen(theme.text);
      paint_sky_heights(painter, picture, box.adjusted(2 * kCompassRadius + 5, 0, kKeyPadding, -5));
    });
  }
  for (const auto& layer : picture.layers) {
    const std::optional<ColourScale> scale = layer->scale;
    if (!scale) continue;
    const double height = kColourBarHeight + kTitleLine * double(title_lines(*layer).size());
    add_block(height, [layer, scale = *scale, opacity = opacity_of(*layer, picture)](
                          QPainter& painter, auto& box, auto& theme) {
      paint_colour_bar(painter, *layer, scale, opacity, box, theme);
    });
  }
  for (const KeyEntry& entry : key_entries(picture)) {
    add_block(kKeyRow, [entry](QPainter& painter, auto& box, auto& theme) {
      paint_key_entry(painter, entry, box.adjusted(0, 0, kKeyPadding, 0), theme.text);
    });
  }
}

std::vector<QRectF> MapKey::boxes_within(double most_height) const {
  std::vector<QRectF> boxes;
  QPointF corner(kKeyPadding, 3);
  for (const Block& block : blocks_) {
    if (!boxes.empty() && corner.y() + block.height + 3 > most_height + 0.01) {
      corner = {corner.x() + kMapKeyWidth, 3};
    }
    boxes.emplace_back(corner, QSizeF(kMapKeyWidth - 2 * kKeyPadding, block.height));
    corner.ry() += block.height;
  }
  return boxes;
}

QSizeF MapKey::size_within(double most_height) const {
  QSizeF size(0, 0);
  for (const QRectF& box : boxes_within(most_height)) {
    size = size.expandedTo({box.right() + kKeyPadding, box.bottom() + 3});
  }
  return size;
}

double MapKey::height_in(int columns) const {
  double height = kKeyRow;
  while (size_within(height).width() > std::max(1, columns) * kMapKeyWidth + 1) height += 4;
  return size_within(height).height();
}

void MapKey::paint(QPainter& painter, const QRectF& box, const Theme& theme) const {
  const std::vector<QRectF> boxes = boxes_within(box.height());
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    blocks_[i].paint(painter, boxes[i].translated(box.topLeft()), theme);
    painter.restore();
  }
}

void paint_scale_bar(QPainter& painter, const MapTransform& view, const QRectF& box,
                     const QColor& ink) {
  const double metres_per_pixel = view.metres_per_pixel / map_scale(view.centre);
  const double length_m = round_step(40 * metres_per_pixel);
  const double length = length_m / metres_per_pixel;
  painter.setPen(QPen(ink, 1.3, Qt::SolidLine, Qt::FlatCap, Qt::MiterJoin));
  painter.setFont(picture_font());
  paint_text(painter, box.adjusted(length + 7, 0, 0, -2),
             length_m < 1000 ? short_text(length_m) + " m" : short_text(length_m / 1000) + " km");
  const QPointF from(box.left() + 1, box.center().y() + 2);
  const QPointF to = from + QPointF(length, 0);
  painter.drawPolyline(QPolygonF({from - QPointF(0, 6), from, to, to - QPointF(0, 6)}));
}

}  // namespace sunward
