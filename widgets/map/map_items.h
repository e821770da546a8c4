#pragma once

#include <QPolygonF>
#include <QString>
#include <vector>

#include "widgets/map/map_tool.h"
#include "widgets/scene/scene.h"

// Where the mission's things lie on the screen, for painting and for hit-testing alike.
namespace sunward {

struct MarkerShape {
  MapItem item;
  QString name;
  QPointF place;
  QPointF centre;  ///< Differs from `place` if it would hide another marker.
};

struct AreaShape {
  MapItem item;
  QString name;
  QPolygonF outline;
  bool has_corners = true;  ///< False for a haven of one cell.
};

/// The start, the waypoints, then the landers.
std::vector<MarkerShape> marker_shapes(const Scene& scene, const MapTransform& transform);

/// Havens, keep-out areas, then the waypoints that have an area.
std::vector<AreaShape> area_shapes(const Scene& scene, const MapTransform& transform);

/// The user's own route as it was drawn, while it is the one that is judged.
QPolygonF own_route_shape(const Scene& scene, const MapTransform& transform);

/// Of two areas under the pointer, `selection` wins. Nothing of a kept plan can be hit.
MapHit hit_test(const Scene& scene, const MapTransform& transform, QPointF pixel,
                MapItem selection);

/// An area's sides, less the seams by which its holes hang on its border.
std::vector<QLineF> sides_without_seams(const QPolygonF& outline);

double distance_to(const QLineF& segment, QPointF point);

}  // namespace sunward
