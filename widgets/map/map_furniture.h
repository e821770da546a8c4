#pragma once

#include <functional>

#include "widgets/map/map_transform.h"
#include "widgets/scene/picture.h"
#include "widgets/theme/theme.h"

class QPainter;

// What explains a map: its key, colour bars, compass and scale bar.
namespace sunward {

inline constexpr double kMapKeyWidth = 164;

/// The compass, the scale bar, the colour bars and every symbol in use, in columns.
class MapKey {
 public:
  using Paint = std::function<void(QPainter&, const QRectF&, const Theme&)>;

  /// It refers to `picture`.
  MapKey(const Picture& picture, const MapTransform& view, bool has_compass = true);

  /// Goes after all the rest.
  void add_block(double height, Paint paint) { blocks_.push_back({height, std::move(paint)}); }

  /// With as few columns as keep within `most_height`.
  QSizeF size_within(double most_height) const;
  /// The least height at which it has no more than so many columns.
  double height_in(int columns) const;
  /// Fills one column of `box` after another.
  void paint(QPainter& painter, const QRectF& box, const Theme& theme) const;

 private:
  struct Block {
    double height;
    Paint paint;
  };
  std::vector<QRectF> boxes_within(double most_height) const;

  std::vector<Block> blocks_;
};

inline constexpr double kScaleBarHeight = 20;
/// A round length on the ground at the view's centre, at the left of `box`.
void paint_scale_bar(QPainter& painter, const MapTransform& view, const QRectF& box,
                     const QColor& ink);

/// "Sun 1.9° below": the compass goes on with "the horizontal".
QString sky_height_text(const QString& body, const SkyDirection& direction);

/// North in the middle of the view, and the ways to the Sun and Earth.
void paint_compass(QPainter& painter, const Picture& picture, const MapTransform& view,
                   QPointF centre, double radius);

}  // namespace sunward
