#pragma once

#include <cstdint>

#include "planner/terrain/grid_geometry.h"

namespace sunward {

/// Gaussian values with mean 0 and variance 1, which correlate by exp(−d² / `correlation_cells`²)
/// at a distance of d cells.
Layer<float> random_field(int columns, int rows, double correlation_cells, std::uint64_t seed);

}  // namespace sunward
