#include "widgets/layers/layer_images.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "planner/gis/contours.h"
#include "widgets/layers/ground.h"
#include "widgets/theme/theme.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr QRgb kInfinityGrey = 0xff3a3f47;
constexpr int kSmoothSide = 500;
constexpr float kInfinity = std::numeric_limits<float>::infinity();

template <typename ColourOf>
QImage image_of(const GridGeometry& grid, const Layer<float>& values, ColourOf colour_of) {
  QImage image(grid.columns, grid.rows, QImage::Format_ARGB32_Premultiplied);
  if (image.isNull()) throw std::bad_alloc();
  std::transform(values.begin(), values.end(), reinterpret_cast<QRgb*>(image.bits()),
                 [&](float value) { return std::isnan(value) ? 0 : colour_of(value); });
  return image;
}

QImage clear_image(const GridGeometry& grid) {
  return image_of(grid, Layer<float>(grid.cell_count()), [](float) { return QRgb(0); });
}

QImage scaled_colours(const GridGeometry& grid, const Layer<float>& values,
                      const ColourScale& scale) {
  std::vector<QRgb> colours = colours_of(scale.map);
  for (QRgb& colour : colours) colour = qPremultiply(colour);
  return image_of(grid, values, [&](float value) {
    return value == kInfinity ? kInfinityGrey : colours[qRound(255 * scale.share_of(value))];
  });
}

Layer<float> smooth_mask(const MapLayer& layer, float marked, int factor) {
  Layer<float> mask(layer.values.size());
  std::ranges::transform(layer.values, mask.begin(),
                         [&](float value) { return float(value == marked); });
  return enlarged(layer.grid, mask, factor);
}

}  // namespace

ColourScale scale_over(const Layer<float>& values, ColourMap map) {
  float low = kInfinity;
  float high = -kInfinity;
  for (const float value : values) {
    if (!std::isfinite(value)) continue;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  if (low > high) return {map, 0, 1};
  return {map, low, high > low ? high : low + 1.0};
}

MapLayer coloured_layer(const GridGeometry& grid, Layer<float> values, const ColourScale& scale,
                        const QString& unit) {
  const int decimals = std::clamp(2 - int(std::floor(std::log10(scale.high - scale.low))), 0, 9);
  MapLayer layer{.unit = unit, .grid = grid, .values = std::move(values), .scale = scale};
  layer.image = scaled_colours(grid, layer.values, scale);
  layer.describe = [decimals, unit](float value) {
    return (fixed_text(value, decimals) + ' ' + unit).trimmed();
  };
  return layer;
}

void mark_cells(MapLayer& layer, float marked, const QColor& colour, const QString& label) {
  if (std::find(layer.values.begin(), layer.values.end(), marked) == layer.values.end()) return;
  if (layer.image.isNull()) layer.image = clear_image(layer.grid);
  auto* pixels = reinterpret_cast<QRgb*>(layer.image.bits());
  const QRgb pixel = qPremultiply(colour.rgba());
  for (std::size_t cell = 0; cell < layer.values.size(); ++cell) {
    if (layer.values[cell] == marked) pixels[cell] = pixel;
  }
  layer.key.push_back({label, Symbol::box, {colour}});
}

void name_infinity(MapLayer& layer, const QString& name) {
  mark_cells(layer, kInfinity, QColor(kInfinityGrey), name);
  layer.describe = [finite = layer.describe, name](float value) {
    return value == kInfinity ? name.toLower() : finite(value);
  };
}

void smooth(MapLayer& layer) {
  if (!layer.scale) return;
  const int factor = enlargement_to(layer.grid, kSmoothSide);
  const GridGeometry fine = finer_grid(layer.grid, factor);
  layer.smooth = {{fine.bounds(),
                   scaled_colours(fine, enlarged(layer.grid, layer.values, factor), *layer.scale)}};
}

void smooth_classes(MapLayer& layer, const std::vector<LayerClass>& classes) {
  if (layer.image.isNull()) return;
  const int factor = enlargement_to(layer.grid, kSmoothSide);
  const GridGeometry fine = finer_grid(layer.grid, factor);
  QImage image = clear_image(fine);
  auto* pixels = reinterpret_cast<QRgb*>(image.bits());
  for (const LayerClass& each : classes) {
    if (each.key.empty() || std::ranges::count(layer.values, each.value) == 0) continue;
    const Layer<float> mask = smooth_mask(layer, each.value, factor);
    for (std::size_t cell = 0; cell < mask.size(); ++cell) {
      const float cover = std::min(1.0F, (mask[cell] - 0.5F) * float(factor) + 0.5F);
      if (cover > 0) pixels[cell] = qPremultiply(each.rgb | QRgb(255 * cover) << 24);
    }
  }
  layer.smooth = {{fine.bounds(), image}};
}

void outline_cells(MapLayer& layer, float marked, const QColor& colour, const QString& label,
                   double tint) {
  layer.image = {};
  if (std::ranges::count(layer.values, marked) == 0) return;
  const int factor = enlargement_to(layer.grid, kSmoothSide / 2);
  Terrain mask{.grid = finer_grid(layer.grid, factor),
               .elevation_m = smooth_mask(layer, marked, factor)};
  const QRgb inside = qPremultiply(with_alpha(colour, tint).rgba());
  const auto tinted = [&](float value) { return value > 0.5F ? inside : 0; };
  layer.smooth = {{mask.grid.bounds(), image_of(mask.grid, mask.elevation_m, tinted)}};
  for (float& value : mask.elevation_m) value -= 0.5F;
  for (Contour& contour : contours_of(mask, 10, {})) {
    layer.lines.push_back({std::move(contour.points)});
  }
  layer.ink = colour;
  layer.key = {{label, Symbol::outline, {colour}}};
}

void recolour(MapLayer& layer, const ColourChoice& choice) {
  if (!layer.scale) return;
  ColourScale& scale = *layer.scale;
  const double span = scale.high - scale.low;
  scale.map = choice.map.value_or(scale.map);
  scale.low = choice.low.value_or(scale.low);
  scale.high = choice.high.value_or(scale.high);
  if (scale.low >= scale.high && choice.high) scale.low = scale.high - span;
  if (scale.low >= scale.high) scale.high = scale.low + span;
  scale.is_logarithmic &= scale.low > 0;
  layer.image = scaled_colours(layer.grid, layer.values, scale);
  if (!layer.smooth.empty()) smooth(layer);
}

}  // namespace sunward
