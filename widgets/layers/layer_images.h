#pragma once

#include "widgets/layers/map_layer.h"

// From values in cells to images.
namespace sunward {

/// From the least to the greatest finite value, and never empty.
ColourScale scale_over(const Layer<float>& values, ColourMap map);

/// One pixel a cell, with a colour bar. NaN is clear, and infinity grey.
MapLayer coloured_layer(const GridGeometry& grid, Layer<float> values, const ColourScale& scale,
                        const QString& unit);

/// Paints the cells whose value is `marked`, and adds that colour to the key.
void mark_cells(MapLayer& layer, float marked, const QColor& colour, const QString& label);

/// Adds infinity's grey to the key if some cell has it, and has the read-out call it `name`.
void name_infinity(MapLayer& layer, const QString& name);

/// Adds a finer image that is interpolated between the cells' centres.
void smooth(MapLayer& layer);

/// The same for a layer of classes: their patches get rounded edges.
void smooth_classes(MapLayer& layer, const std::vector<LayerClass>& classes);

/// Draws a line around the cells whose value is `marked`, in place of the layer's image. `tint` is
/// the opacity within it.
void outline_cells(MapLayer& layer, float marked, const QColor& colour, const QString& label,
                   double tint);
/// Just enough to tell the inside from the outside.
inline constexpr double kFaintTint = 0.14;

/// An end that would cross the other moves that one.
void recolour(MapLayer& layer, const ColourChoice& choice);

}  // namespace sunward
