#pragma once

#include <QImage>
#include <functional>
#include <optional>
#include <vector>

#include "planner/terrain/map_projection.h"
#include "widgets/scene/layer_settings.h"
#include "widgets/theme/colour_scale.h"
#include "widgets/theme/symbols.h"

namespace sunward {

struct MapLine {
  std::vector<MapPoint> points;
  QString label;
  double width = 1;
};

struct MapMark {
  MapPoint at;
  QString label;
  double size = 1;  ///< A factor on the symbol's own.
};

struct Ground;

struct MapImage {
  MapBounds bounds;
  QImage image;
};

/// A layer, ready to be drawn: any of an image, lines and marks, with what explains them.
struct MapLayer {
  LayerKind kind = LayerKind::relief;
  std::string user_file;
  QString title;
  QString unit;

  /// The image covers the grid's bounds, with any number of pixels to a cell.
  GridGeometry grid;
  QImage image;
  bool is_smooth = false;  ///< Otherwise cells keep their edges.
  /// Drawn in place of `image`, unless the map shows its cells. Each lies within the one before.
  std::vector<MapImage> smooth;
  std::shared_ptr<const Ground> ground;  ///< Of the relief.

  /// One for each cell of the grid, or none.
  Layer<float> values;
  /// A value in words, for the read-out; may give nothing. Not called with NaN.
  std::function<QString(float)> describe;

  std::vector<MapLine> lines;
  std::vector<MapMark> marks;
  Symbol mark_symbol = Symbol::dot;
  QColor ink = Qt::white;

  std::optional<ColourScale> scale;
  std::vector<KeyEntry> key;
};

}  // namespace sunward
