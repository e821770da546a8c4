#pragma once

#include "widgets/map/map_tool.h"
#include "widgets/scene/picture.h"
#include "widgets/theme/theme.h"

namespace sunward {

struct MapStyle {
  MapItem selection;
  bool has_labels = true;
  bool has_future = true;    ///< What a flight has yet to meet at the cursor's time.
  bool has_compass = false;  ///< In a corner, for a map without a key of its own.
  bool shows_cells = false;  ///< Even if the picture's layers do not ask for them.
  QRectF kept_free;          ///< Of labels, for what will lie over the map.
};

/// Paints the map within `transform.frame`: on the screen and in every export.
void paint_map(QPainter& painter, const Picture& picture, const MapTransform& transform,
               const MapStyle& style = {});

/// Its two halves: what lies flat on the ground; then routes, markers and labels.
void paint_flat_map(QPainter& painter, const Picture& picture, const MapTransform& transform,
                    const MapStyle& style = {});
void paint_over_map(QPainter& painter, const Picture& picture, const MapTransform& transform,
                    const MapStyle& style = {});

/// The whole region, with a rim for markers at its edge.
MapTransform whole_region(const Picture& picture, const QRectF& frame);

}  // namespace sunward
