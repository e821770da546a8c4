#pragma once

#include "widgets/map/map_transform.h"
#include "widgets/scene/picture.h"

class QPainter;

// What tells a reader where a printed map lies.
namespace sunward {

/// The room that `paint_coordinates` needs on each side of the frame.
inline constexpr double kCoordinatesRoom = 17;

/// Kilometres on the left and below; latitudes and longitudes on the right and above.
void paint_coordinates(QPainter& painter, const MapProjection& projection,
                       const MapTransform& view);

/// The wider terrain with its parallels and named features, and `shown` outlined on it.
void paint_locator(QPainter& painter, const Picture& picture, const MapBounds& shown,
                   const QRectF& box);

/// The nearest named feature, the projection, and whose terrain it is: `credit`, if that is given.
QString credit_line(const Picture& picture, const QString& credit);

}  // namespace sunward
