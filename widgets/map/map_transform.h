#pragma once

#include <QPointF>
#include <QRectF>
#include <algorithm>

#include "planner/core/coordinates.h"

namespace sunward {

/// A view of the ground from the side, on which routes and markers are laid.
class Drape {
 public:
  virtual ~Drape() = default;
  virtual QPointF to_pixel(MapPoint point) const = 0;
  /// Where the view looks, clockwise from the top of the flat map.
  virtual double azimuth_deg() const = 0;
  /// Whether no nearer ground hides it.
  virtual bool is_seen(MapPoint point) const = 0;
};

/// Places map metres in a rectangle of the screen or the page.
struct MapTransform {
  QRectF frame;
  MapPoint centre;
  double metres_per_pixel = 1;
  /// If set, it takes the place of the flat map in `to_pixel`.
  const Drape* drape = nullptr;

  static MapTransform fitting(const MapBounds& bounds, const QRectF& frame, double margin_px) {
    const double width = std::max(1.0, frame.width() - 2 * margin_px);
    const double height = std::max(1.0, frame.height() - 2 * margin_px);
    return {frame,
            {(bounds.x_min_m + bounds.x_max_m) / 2, (bounds.y_min_m + bounds.y_max_m) / 2},
            std::max({(bounds.x_max_m - bounds.x_min_m) / width,
                      (bounds.y_max_m - bounds.y_min_m) / height, 1e-3})};
  }

  QPointF to_pixel(MapPoint point) const {
    if (drape != nullptr) return drape->to_pixel(point);
    return frame.center() +
           QPointF(point.x_m - centre.x_m, centre.y_m - point.y_m) / metres_per_pixel;
  }
  QRectF to_pixels(const MapBounds& bounds) const {
    return {to_pixel({bounds.x_min_m, bounds.y_max_m}), to_pixel({bounds.x_max_m, bounds.y_min_m})};
  }
  MapPoint to_map(QPointF pixel) const {
    const QPointF offset = (pixel - frame.center()) * metres_per_pixel;
    return {centre.x_m + offset.x(), centre.y_m - offset.y()};
  }
  MapBounds in_view() const {
    const MapPoint low = to_map(frame.bottomLeft());
    const MapPoint high = to_map(frame.topRight());
    return {low.x_m, low.y_m, high.x_m, high.y_m};
  }
};

}  // namespace sunward
