#pragma once

#include <QColor>
#include <vector>

#include "planner/answers/layers.h"

namespace sunward {

struct ColourScale {
  ColourMap map = ColourMap::viridis;
  double low = 0;
  double high = 1;
  bool is_logarithmic = false;

  /// From 0 to 1; values beyond the ends take the ends' colours.
  double share_of(double value) const;
  /// Round values within the scale, for its colour bar.
  std::vector<double> ticks() const;
};

/// 256 colours, not premultiplied.
const std::vector<QRgb>& colours_of(ColourMap map);

/// The least of 1, 2 or 5 times a power of ten that is at least `at_least`.
double round_step(double at_least);

}  // namespace sunward
