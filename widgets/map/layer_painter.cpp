#include "widgets/map/layer_painter.h"

#include <QPaintEngine>
#include <QPainter>
#include <QPainterPath>
#include <algorithm>
#include <cmath>

#include "widgets/layers/layer_recipes.h"
#include "widgets/theme/theme.h"

namespace sunward {
namespace {

constexpr QRgb kBeyondTheData = 0xff20242b;
constexpr int kMostLayerLabels = 60;
constexpr int kLabelAttempts = 12;

double strength_of(const MapLayer& layer, const Picture& picture) {
  const bool is_result = info_of(layer.kind).is_result();
  return opacity_of(layer, picture) *
         (is_result && picture.scene.is_outdated ? kOutdatedOpacity : 1);
}

void paint_image(QPainter& painter, const MapLayer& layer, const MapTransform& transform) {
  const QRectF whole = transform.to_pixels(layer.grid.bounds());
  const QRectF seen = whole & transform.frame;
  if (seen.isEmpty()) return;
  const double scale = layer.image.width() / whole.width();
  const QRectF source((seen.topLeft() - whole.topLeft()) * scale, seen.size() * scale);
  painter.setRenderHint(QPainter::SmoothPixmapTransform, layer.is_smooth);
  painter.drawImage(seen, layer.image, source);
}

void paint_images(QPainter& painter, const Picture& picture, const MapTransform& transform) {
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing, false);
  painter.fillRect(transform.frame, QColor(kBeyondTheData));
  for (const auto& layer : picture.layers) {
    if (layer->image.isNull()) continue;
    painter.setOpacity(strength_of(*layer, picture));
    paint_image(painter, *layer, transform);
  }
  painter.restore();
}

// Without the points that would fall within two pixels of the last.
QPolygonF thinned_line(const MapLine& line, const MapTransform& transform) {
  QPolygonF points;
  for (const MapPoint& point : line.points) {
    const QPointF pixel = transform.to_pixel(point);
    if (points.isEmpty() || &point == &line.points.back() ||
        (pixel - points.back()).manhattanLength() > 2) {
      points.append(pixel);
    }
  }
  return points;
}

void paint_lines(QPainter& painter, const MapLayer& layer, const MapTransform& transform) {
  const bool is_raster = painter.paintEngine()->type() == QPaintEngine::Raster;
  const double pixels_per_unit = painter.deviceTransform().m11();
  for (const MapLine& line : layer.lines) {
    QPen pen(layer.ink, line.width, Qt::SolidLine, Qt::FlatCap, Qt::BevelJoin);
    if (is_raster && line.width <= 1 && pixels_per_unit <= 2) {
      // A line of one device pixel is drawn many times faster than a wider one.
      pen = QPen(with_alpha(layer.ink, std::min(1.0, line.width * pixels_per_unit)), 0);
    }
    painter.setPen(pen);
    for (const QPolygonF& part : clipped_line(thinned_line(line, transform), transform.frame)) {
      painter.drawPolyline(part);
    }
  }
}

void paint_scaled_symbol(QPainter& painter, Symbol symbol, QPointF centre, const QColor& colour,
                         double size, double turn_deg = 0) {
  painter.save();
  painter.translate(centre);
  painter.scale(size, size);
  painter.rotate(turn_deg);
  paint_symbol(painter, symbol, {}, colour);
  painter.restore();
}

void paint_advice(QPainter& painter, const MapLayer& layer, const MapTransform& transform) {
  const GridGeometry& grid = layer.grid;
  const int stride = int(std::ceil(20 * transform.metres_per_pixel / grid.cell_m));
  const QRectF inner = transform.frame.adjusted(7, 7, -7, -7);
  for (int row = stride / 2; row < grid.rows; row += stride) {
    for (int column = stride / 2; column < grid.columns; column += stride) {
      const float advice = layer.values[grid.index(column, row)];
      const QPointF centre = transform.to_pixel(grid.centre(grid.index(column, row)));
      if (!inner.contains(centre)) continue;
      if (advice >= 0) paint_scaled_symbol(painter, Symbol::arrow, centre, {}, 1, advice);
      if (advice == kAdviceWait) paint_symbol(painter, Symbol::dot, centre);
      if (advice == kAdviceSleep) paint_symbol(painter, Symbol::dot, centre, sleep_colour());
      if (advice == kAdviceSafe) paint_symbol(painter, Symbol::dot, centre, dark_theme().good);
    }
  }
}

// Ten pixels apart, from the end that lies on the frame: meridians may all meet within it.
QPolygonF places_from_edge(QPolygonF part, const QRectF& frame) {
  if (frame.adjusted(1, 1, -1, -1).contains(part.front())) std::ranges::reverse(part);
  QPainterPath path;
  path.addPolygon(part);
  QPolygonF places;
  for (int i = 1; i <= kLabelAttempts && 10 * i < path.length(); ++i) {
    places << path.pointAtPercent(path.percentAtLength(10 * i));
  }
  return places;
}

QPolygonF places_from_middle(const QPolygonF& part) {
  QPolygonF places;
  for (int i = 0; i < kLabelAttempts; ++i) {
    places << part[part.size() * (6 + 5 * i) / kLabelAttempts % part.size()];
  }
  return places;
}

bool label_line(QPainter& painter, const MapLine& line, bool is_named_at_edge,
                const MapTransform& transform, LabelPlacer& placer) {
  const QSizeF size = label_size(line.label, true);
  for (const QPolygonF& part : clipped_line(thinned_line(line, transform), transform.frame)) {
    const QRectF extent = part.boundingRect();
    if (extent.width() + extent.height() < 2 * size.width()) continue;
    for (const QPointF place :
         is_named_at_edge ? places_from_edge(part, transform.frame) : places_from_middle(part)) {
      if (const auto box = placer.place_on(place, size)) {
        paint_label(painter, *box, line.label, true);
        return true;
      }
    }
  }
  return false;
}

}  // namespace

void paint_ground(QPainter& painter, const Picture& picture, const MapTransform& transform) {
  if (painter.paintEngine()->type() == QPaintEngine::Raster) {
    paint_images(painter, picture, transform);
    return;
  }
  // Viewers blur a small image when they enlarge it, and the cells' edges would be lost.
  constexpr double kFineness = 2.5;
  QImage ground((transform.frame.size() * kFineness).toSize(), QImage::Format_RGB32);
  ground.fill(kBeyondTheData);
  QPainter inner(&ground);
  inner.scale(kFineness, kFineness);
  inner.translate(-transform.frame.topLeft());
  paint_images(inner, picture, transform);
  inner.end();
  painter.drawImage(transform.frame, ground);
}

void paint_layer_shapes(QPainter& painter, const Picture& picture, const MapTransform& transform) {
  painter.save();
  for (const auto& layer : picture.layers) {
    painter.setOpacity(strength_of(*layer, picture));
    paint_lines(painter, *layer, transform);
    if (layer->kind == LayerKind::recovery_direction) paint_advice(painter, *layer, transform);
  }
  painter.restore();
}

void paint_layer_marks(QPainter& painter, const Picture& picture, const MapTransform& transform) {
  painter.save();
  for (const auto& layer : picture.layers) {
    painter.setOpacity(strength_of(*layer, picture));
    for (const MapMark& mark : layer->marks) {
      const QPointF centre = transform.to_pixel(mark.at);
      if (!transform.frame.contains(centre)) continue;
      paint_scaled_symbol(painter, layer->mark_symbol, centre, layer->ink, mark.size);
    }
  }
  painter.restore();
}

void paint_layer_labels(QPainter& painter, const Picture& picture, const MapTransform& transform,
                        LabelPlacer& placer) {
  for (auto layer = picture.layers.rbegin(); layer != picture.layers.rend(); ++layer) {
    int tries = 0;
    for (const MapMark& mark : (*layer)->marks) {
      if ((*layer)->mark_symbol != Symbol::lost) break;
      placer.reserve(QRectF(transform.to_pixel(mark.at) - QPointF(6, 6), QSizeF(12, 12)));
    }
    for (const MapMark& mark : (*layer)->marks) {
      const QPointF centre = transform.to_pixel(mark.at);
      if (mark.label.isEmpty() || !transform.frame.contains(centre)) continue;
      if (++tries > kMostLayerLabels) break;
      if (const auto box = placer.place_beside(centre, label_size(mark.label, true), 12)) {
        paint_label(painter, *box, mark.label, true);
      }
    }
    for (const MapLine& line : (*layer)->lines) {
      if (line.label.isEmpty() || tries > kMostLayerLabels) continue;
      tries +=
          int(label_line(painter, line, (*layer)->kind == LayerKind::graticule, transform, placer));
    }
  }
}

}  // namespace sunward
