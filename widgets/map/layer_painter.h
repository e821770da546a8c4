#pragma once

#include "widgets/map/label_placer.h"
#include "widgets/map/map_transform.h"
#include "widgets/scene/picture.h"

namespace sunward {

/// The layers' images. A vector file gets them as one fine image.
void paint_ground(QPainter& painter, const Picture& picture, const MapTransform& transform,
                  bool shows_cells);

/// The layers' lines and arrows, which lie under the routes.
void paint_layer_shapes(QPainter& painter, const Picture& picture, const MapTransform& transform,
                        bool shows_cells);

/// The layers' points, which a route would hide.
void paint_layer_marks(QPainter& painter, const Picture& picture, const MapTransform& transform);

void paint_layer_labels(QPainter& painter, const Picture& picture, const MapTransform& transform,
                        LabelPlacer& placer);

}  // namespace sunward
