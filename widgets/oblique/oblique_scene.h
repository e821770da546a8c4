#pragma once

#include <QImage>

#include "widgets/layers/ground.h"
#include "widgets/map/map_painter.h"

namespace sunward {

struct ObliqueCamera {
  /// Where it looks, clockwise from the top of the map. Absent: across the start's sunlight.
  std::optional<double> azimuth_deg;
  double elevation_deg = 30;  ///< How steeply it looks down.
  double exaggeration = 1;    ///< A factor on heights.
  double zoom = 1;
  bool operator==(const ObliqueCamera&) const = default;
};

/// The ground in perspective, drawn by the processor. It holds the distance to the ground behind
/// each pixel, so painting it for another time or other layers is quick.
class ObliqueScene : public Drape {
 public:
  /// Fits `extent` into `room`, a part of `frame`. It has `fineness` pixels to each of the frame's.
  ObliqueScene(std::shared_ptr<const Ground> ground, const MapBounds& extent,
               const ObliqueCamera& camera, const QRectF& frame, const QRectF& room,
               double fineness);

  MapTransform transform() const;
  /// Nothing where the sky is.
  std::optional<MapPoint> ground_at(QPointF pixel) const;
  void paint(QPainter& painter, const Picture& picture, const MapStyle& style = {}) const;

  QPointF to_pixel(MapPoint point) const override;
  double azimuth_deg() const override { return azimuth_deg_; }
  bool is_seen(MapPoint point) const override;

 private:
  struct Seen {
    float x = 0;  ///< To the right and down, at unit distance until the view is fitted.
    float y = 0;
    float nearness = 0;  ///< 1 / distance along the line of sight. Not above 0: out of sight.
  };

  Seen project(MapPoint point) const;
  void fit(const QRectF& room, double zoom);
  void find_distances();
  void fill_triangle(Seen a, Seen b, Seen c);
  MapPoint unproject(double x, double y, double nearness) const;
  QImage shaded(const Picture& picture) const;

  std::shared_ptr<const Ground> ground_;
  MapBounds extent_;
  QRectF frame_;
  double fineness_;
  double azimuth_deg_;
  double exaggeration_;
  MapPoint middle_;
  double base_m_ = 0;
  double distance_m_;
  QPointF ahead_;  ///< Level, on the map.
  QPointF tilt_;   ///< The cosine and sine of the look down.
  double focal_ = 1;
  QPointF origin_;
  QSize size_;
  std::vector<float> nearness_;
};

/// With its azimuth settled.
ObliqueCamera aimed(ObliqueCamera camera, const Picture& picture);

/// The picture's own, or else one made from its terrain.
std::shared_ptr<const Ground> ground_in(const Picture& picture);

}  // namespace sunward
