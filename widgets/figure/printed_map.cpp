#include "widgets/figure/printed_map.h"

#include <QPaintEngine>
#include <algorithm>

#include "widgets/figure/figure_parts.h"
#include "widgets/figure/map_frame.h"
#include "widgets/map/map_furniture.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr int kLeastWidthBesideKey = 520;
constexpr double kLocatorSide = 140;
constexpr double kLeastFrameSide = 90;
constexpr double kObliqueAspect = 1.6;

bool is_oblique(const FigureOptions& options) {
  return options.part == FigurePart::oblique;
}

bool has_key_beside(const FigureOptions& options, double width) {
  return width >= kLeastWidthBesideKey && !options.has_key_below;
}

MapBounds extent_of(const Picture& picture, const FigureOptions& options) {
  return options.extent.value_or(picture.scene.site.terrain->grid.bounds());
}

MapKey printed_key(const Picture& picture, const MapTransform& view, const MapBounds& shown) {
  MapKey key(picture, view);
  if (!picture.shows(Detail::locator)) return key;
  key.add_block(kLocatorSide + 6, [&picture, shown](QPainter& painter, const QRectF& box, auto&) {
    paint_locator(painter, picture, shown,
                  QRectF(box.left(), box.top() + 6, kLocatorSide, kLocatorSide));
  });
  return key;
}

QString small_print(const Picture& picture, const FigureOptions& options) {
  QStringList lines;
  if (is_oblique(options)) {
    const double factor = options.camera.exaggeration;
    lines << "In perspective, looking " + fixed_text(options.camera.elevation_deg) +
                 "° down; heights " + (factor == 1 ? "to scale." : "× " + short_text(factor) + '.');
  }
  if (picture.shows(Detail::credit)) lines << credit_line(picture, options.credit);
  return lines.join(' ');
}

/// How the box of a printed map is shared out.
struct MapLayout {
  QRectF frame;
  QRectF key;
  QRectF small_print;

  MapLayout(const Picture& picture, const FigureOptions& options, const QRectF& box) : frame(box) {
    const QString text = sunward::small_print(picture, options);
    const auto lines =
        text.isEmpty() ? 0 : wrapped_lines(picture_font(9), text, box.width()).size();
    frame.setBottom(box.bottom() - double(lines) * line_height_of(picture_font(9)) - 3);
    small_print = {frame.bottomLeft() + QPointF(0, 3), box.bottomRight()};
    const MapKey measured = printed_key(picture, {}, {});
    if (!picture.shows(Detail::key)) {
      // The scale bar stays.
      key = {frame.left(), frame.bottom() - kScaleBarHeight, frame.width(), kScaleBarHeight};
      if (!is_oblique(options)) frame.setBottom(key.top());
    } else if (has_key_beside(options, box.width())) {
      const double width = measured.size_within(frame.height()).width();
      key = {frame.right() - width, frame.top(), width, frame.height()};
      frame.setRight(key.left() - 2);
    } else {
      const double height = measured.height_in(int((box.width() + 8) / kMapKeyWidth));
      key = {frame.left(), frame.bottom() - height, frame.width(), height};
      frame.setBottom(key.top() - 2);
    }
    if (is_oblique(options) || !picture.shows(Detail::coordinates)) return;
    frame.adjust(kCoordinatesRoom, kCoordinatesRoom, -kCoordinatesRoom, -kCoordinatesRoom);
  }
};

void draw_key(QPainter& painter, const Picture& picture, const MapTransform& view,
              const MapBounds& shown, const QRectF& box) {
  if (picture.shows(Detail::key))
    return printed_key(picture, view, shown).paint(painter, box, light_theme());
  if (view.drape == nullptr) paint_scale_bar(painter, view, box, light_theme().text);
}

}  // namespace

double map_aspect(const Picture& picture, const FigureOptions& options) {
  if (is_oblique(options)) return kObliqueAspect;
  const auto [left, bottom, right, top] = extent_of(picture, options);
  return std::clamp((right - left) / (top - bottom), 0.8, 2.2);
}

int printed_map_width(const Picture& picture, const FigureOptions& options) {
  const double aspect = map_aspect(picture, options);
  return int(std::clamp(720 / aspect, 440.0, 540.0) * aspect + 2 * kCoordinatesRoom +
             (picture.shows(Detail::key) ? kMapKeyWidth : 0));
}

int printed_map_height(const Picture& picture, const FigureOptions& options, int width) {
  constexpr double kTall = 1e4;
  const MapLayout layout(picture, options, QRectF(0, 0, width, kTall));
  const double height =
      kTall - layout.frame.height() + layout.frame.width() / map_aspect(picture, options);
  const bool is_beside = picture.shows(Detail::key) && has_key_beside(options, width);
  const double key_height =
      is_beside ? printed_key(picture, {}, {}).height_in(1) + layout.small_print.height() + 4 : 0;
  return int(std::ceil(std::max(height, key_height)));
}

void draw_map(Canvas& canvas, const Picture& picture, const FigureOptions& options,
              const QRect& box) {
  const MapLayout layout(picture, options, box);
  if (std::min(layout.frame.width(), layout.frame.height()) < kLeastFrameSide) {
    throw InputError({}, {},
                     "at this size the key leaves no room for the map. Choose a larger figure or "
                     "smaller type, or leave out the key");
  }
  QPainter& painter = canvas.painter();
  const MapBounds extent = extent_of(picture, options);
  if (is_oblique(options)) {
    const bool is_raster = painter.paintEngine()->type() == QPaintEngine::Raster;
    const double fineness = is_raster ? std::clamp(painter.deviceTransform().m11(), 1.5, 5.0) : 2.5;
    const ObliqueScene scene(ground_in(picture), extent, aimed(options.camera, picture),
                             layout.frame, layout.frame, fineness);
    scene.paint(painter, picture);
    draw_key(painter, picture, scene.transform(), extent, layout.key);
  } else {
    const MapTransform view = options.extent ? MapTransform::fitting(extent, layout.frame, 0)
                                             : whole_region(picture, layout.frame);
    paint_map(painter, picture, view);
    if (picture.shows(Detail::coordinates))
      paint_coordinates(painter, picture.scene.site.terrain->projection, view);
    draw_key(painter, picture, view, view.in_view(), layout.key);
  }
  set_lettering(painter, light_theme().faint_text, picture_font(9));
  draw_wrapped(painter, layout.small_print, small_print(picture, options));
}

}  // namespace sunward
