#include "widgets/map/layer_painter.h"

#include <QPaintEngine>
#include <QPainter>
#include <QPainterPath>
#include <algorithm>
#include <array>
#include <cmath>

#include "widgets/layers/layer_recipes.h"
#include "widgets/theme/theme.h"

namespace sunward {
namespace {

constexpr QRgb kBeyondTheData = 0xff101216;
constexpr int kMostLayerLabels = 60;
constexpr int kLabelAttempts = 12;

double strength_of(const MapLayer& layer, const Picture& picture) {
  const bool is_result = info_of(layer.kind).is_result();
  return opacity_of(layer, picture) *
         (is_result && picture.scene.is_outdated ? kOutdatedOpacity : 1);
}

std::array<QRectF, 4> parts_around(const QRectF& hole, const QRectF& whole) {
  const QRectF inner = hole & whole;
  if (inner.isEmpty()) return {whole};
  return {QRectF(whole.topLeft(), QPointF(whole.right(), inner.top())),
          QRectF(QPointF(whole.left(), inner.bottom()), whole.bottomRight()),
          QRectF(QPointF(whole.left(), inner.top()), inner.bottomLeft()),
          QRectF(inner.topRight(), QPointF(whole.right(), inner.bottom()))};
}

void paint_image(QPainter& painter, const QImage& image, const QRectF& whole,
                 const QRectF& within) {
  const QRectF seen = whole & within;
  if (seen.isEmpty()) return;
  const double scale = image.width() / whole.width();
  painter.drawImage(seen, image,
                    QRectF((seen.topLeft() - whole.topLeft()) * scale, seen.size() * scale));
}

// What the next image hides is left out, which halves the time of a frame.
void paint_nested(QPainter& painter, const std::vector<MapImage>& images,
                  const MapTransform& transform, const QRectF& within) {
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  for (std::size_t i = 0; i < images.size(); ++i) {
    const QRectF next =
        i + 1 < images.size() ? transform.to_pixels(images[i + 1].bounds) : QRectF();
    const QRectF hidden =
        next.width() > 4 && next.height() > 4 ? next.adjusted(1, 1, -1, -1) : QRectF();
    for (const QRectF& part : parts_around(hidden, within)) {
      paint_image(painter, images[i].image, transform.to_pixels(images[i].bounds), part);
    }
  }
}

void paint_images(QPainter& painter, const Picture& picture, const MapTransform& transform,
                  bool shows_cells) {
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing, false);
  painter.fillRect(transform.frame, QColor(kBeyondTheData));
  const auto& terrain = picture.scene.site.terrain;
  const QRectF region = terrain ? transform.to_pixels(terrain->grid.bounds()) : QRectF();
  const bool has_context = layer_of(picture, LayerKind::context) != nullptr;
  const MapLayer* light = layer_of(picture, LayerKind::light);
  const bool is_relief_hidden =
      light != nullptr && !shows_cells && strength_of(*light, picture) == 1;
  for (const auto& layer : picture.layers) {
    if (is_relief_hidden && layer->kind < LayerKind::light) continue;
    painter.setOpacity(strength_of(*layer, picture));
    if (!layer->smooth.empty() && (!shows_cells || layer->image.isNull())) {
      const bool is_cropped = !has_context && layer->kind <= LayerKind::light;
      paint_nested(painter, layer->smooth, transform,
                   is_cropped ? region & transform.frame : transform.frame);
    } else if (!layer->image.isNull()) {
      painter.setRenderHint(QPainter::SmoothPixmapTransform, layer->is_smooth);
      paint_image(painter, layer->image, transform.to_pixels(layer->grid.bounds()),
                  transform.frame);
    }
  }
  painter.setOpacity(1);
  for (const QRectF& part : parts_around(region, transform.frame)) {
    if (has_context) painter.fillRect(part, QColor(16, 18, 22, 60));
  }
  painter.restore();
}

void paint_cell_edges(QPainter& painter, const GridGeometry& grid, const MapTransform& transform) {
  const double side = grid.cell_m / transform.metres_per_pixel;
  const QRectF whole = transform.to_pixels(grid.bounds());
  const QRectF seen = whole & transform.frame;
  if (side < 5 || seen.isEmpty()) return;
  QList<QLineF> edges;
  for (int column = 1; column < grid.columns; ++column) {
    const double x = whole.left() + column * side;
    if (x > seen.left() && x < seen.right()) edges << QLineF(x, seen.top(), x, seen.bottom());
  }
  for (int row = 1; row < grid.rows; ++row) {
    const double y = whole.top() + row * side;
    if (y > seen.top() && y < seen.bottom()) edges << QLineF(seen.left(), y, seen.right(), y);
  }
  painter.setPen(QPen(Qt::white, painter.paintEngine()->type() == QPaintEngine::Raster ? 0 : 0.5));
  painter.drawLines(edges);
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
    paint_clipped(painter, thinned_line(line, transform), transform.frame);
  }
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
      if (advice >= 0) paint_symbol(painter, Symbol::arrow, centre, {}, {}, 1, advice);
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

void paint_ground(QPainter& painter, const Picture& picture, const MapTransform& transform,
                  bool shows_cells) {
  shows_cells |= picture.settings.shows(LayerKind::cells);
  if (painter.paintEngine()->type() == QPaintEngine::Raster) {
    paint_images(painter, picture, transform, shows_cells);
    return;
  }
  // Viewers blur a small image when they enlarge it, and the cells' edges would be lost.
  constexpr double kFineness = 2.5;
  QImage ground((transform.frame.size() * kFineness).toSize(), QImage::Format_RGB32);
  ground.fill(kBeyondTheData);
  QPainter inner(&ground);
  inner.scale(kFineness, kFineness);
  inner.translate(-transform.frame.topLeft());
  paint_images(inner, picture, transform, shows_cells);
  inner.end();
  painter.drawImage(transform.frame, ground);
}

void paint_layer_shapes(QPainter& painter, const Picture& picture, const MapTransform& transform,
                        bool shows_cells) {
  painter.save();
  if (shows_cells || picture.settings.shows(LayerKind::cells)) {
    painter.setOpacity(picture.settings.opacity(LayerKind::cells));
    paint_cell_edges(painter, picture.scene.site.terrain->grid, transform);
  }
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
      paint_symbol(painter, layer->mark_symbol, centre, layer->ink, {}, mark.size);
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
      if (const auto box = placer.place_nearest(centre, label_size(mark.label, true), 12)) {
        paint_leader(painter, centre, *box, 8);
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
