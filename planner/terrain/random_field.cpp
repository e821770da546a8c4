#include "planner/terrain/random_field.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "planner/core/chance.h"
#include "planner/core/parallel.h"

// White noise on a lattice, blurred by a Gaussian. The lattice is as coarse as the blur allows, so
// the cost does not grow with the correlation length.
namespace sunward {
namespace {

constexpr int kQuantileBits = 16;

// A look-up is ten times as quick as a logarithm and a cosine.
const std::vector<float>& normal_quantiles() {
  static const std::vector<float> kQuantiles = [] {
    constexpr int kCount = 1 << kQuantileBits;
    std::vector<float> quantiles(kCount);
    double x = 0;
    for (int i = kCount / 2; i < kCount; ++i) {
      for (int step = 0; step < 6; ++step) {
        const double density = std::exp(-x * x / 2) / std::sqrt(2 * std::numbers::pi);
        x -= (std::erfc(-x / std::numbers::sqrt2) / 2 - (i + 0.5) / kCount) / density;
      }
      quantiles[i] = float(x);
      quantiles[kCount - 1 - i] = -float(x);
    }
    return quantiles;
  }();
  return kQuantiles;
}

// The blur that gives this correlation length. A narrow one must be widened, since the lattice
// samples it too coarsely for the usual rule.
double blur_sigma(double correlation_cells) {
  if (correlation_cells >= 2) return correlation_cells / 2;
  const double wanted = std::exp(-1 / std::max(1e-4, correlation_cells * correlation_cells));
  double narrow = 0.01;
  double wide = 1;
  for (int halving = 0; halving < 30; ++halving) {
    const double sigma = (narrow + wide) / 2;
    const auto weight = [&](int tap) { return std::exp(-tap * tap / (2 * sigma * sigma)); };
    double variance = 0;
    double covariance = 0;
    for (int tap = -4; tap <= 4; ++tap) {
      variance += weight(tap) * weight(tap);
      covariance += weight(tap) * weight(tap + 1);
    }
    (covariance < wanted * variance ? narrow : wide) = sigma;
  }
  return narrow;
}

/// Along one axis: cell i takes `taps` lattice points, from number i / `spacing` on.
struct Blur {
  explicit Blur(double correlation_cells) {
    const double sigma = blur_sigma(correlation_cells);
    spacing = std::max(1, int(sigma));
    const int reach = int(std::ceil(3 * sigma / spacing));
    taps = 2 * reach + 1 + int(spacing > 1);
    for (int phase = 0; phase < spacing; ++phase) {
      std::vector<float>& row = weights.emplace_back();
      double squares = 0;
      for (int tap = 0; tap < taps; ++tap) {
        const double sigmas = ((tap - reach) * spacing - phase) / sigma;
        row.push_back(float(std::exp(-sigmas * sigmas / 2)));
        squares += double(row.back()) * row.back();
      }
      for (float& weight : row) weight /= float(std::sqrt(squares));
    }
  }

  int lattice_points(int cells) const { return (cells - 1) / spacing + taps; }

  int spacing;
  int taps;
  std::vector<std::vector<float>> weights;  ///< By i % `spacing`.
};

void blur_along(const Blur& blur, const std::vector<float>& white, float* row, int columns) {
  for (int phase = 0; phase < std::min(blur.spacing, columns); ++phase) {
    std::vector<float> sums((columns - phase - 1) / blur.spacing + 1);
    for (int tap = 0; tap < blur.taps; ++tap) {
      const float weight = blur.weights[phase][tap];
      for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += weight * white[i + tap];
    }
    for (std::size_t i = 0; i < sums.size(); ++i) row[i * blur.spacing + phase] = sums[i];
  }
}

}  // namespace

Layer<float> random_field(int columns, int rows, double correlation_cells, std::uint64_t seed) {
  const Blur blur(std::min(correlation_cells, 100.0 * std::max(columns, rows)));
  const std::vector<float>& quantiles = normal_quantiles();
  const std::size_t width = columns;
  std::vector<float> across(blur.lattice_points(rows) * width);
  parallel_for(0, blur.lattice_points(rows), [&](int row) {
    Chance chance(seed, row);
    std::vector<float> white(blur.lattice_points(columns));
    for (float& value : white) value = quantiles[chance.bits() >> (64 - kQuantileBits)];
    blur_along(blur, white, &across[row * width], columns);
  });
  Layer<float> field(rows * width);
  parallel_for(0, rows, [&](int row) {
    float* sums = &field[row * width];
    for (int tap = 0; tap < blur.taps; ++tap) {
      const float weight = blur.weights[row % blur.spacing][tap];
      const float* from = &across[(row / blur.spacing + tap) * width];
      for (std::size_t column = 0; column < width; ++column) sums[column] += weight * from[column];
    }
  });
  return field;
}

}  // namespace sunward
