#include "widgets/layers/lit_ground.h"

#include <algorithm>
#include <cmath>

namespace sunward {
namespace {

constexpr double kSunRadiusDeg = 0.2666;
constexpr float kBottomlessM = -1e5F;

/// The heights below which the Sun's upper limb is hidden, and below which its lower limb is.
struct ShadowTops {
  Layer<float> whole;
  Layer<float> partial;
};

/// Walks the level line by line away from the Sun. Each line's shadows are those of the line
/// before, or its ground where that is higher, lowered by the slope of the rays.
ShadowTops shadow_tops(const Ground& ground, std::size_t index, const SkyDirection& sun,
                       const ShadowTops& wider) {
  const GroundLevel& level = ground.levels[index];
  const GridGeometry& grid = level.grid;
  const double right = std::sin(sun.map_azimuth_deg * kRadiansPerDegree);
  const double down = -std::cos(sun.map_azimuth_deg * kRadiansPerDegree);
  const bool by_rows = std::abs(down) >= std::abs(right);
  const double ahead = by_rows ? down : right;
  const auto aside = float((by_rows ? right : down) / std::abs(ahead));
  const int lines = by_rows ? grid.rows : grid.columns;
  const int length = by_rows ? grid.columns : grid.rows;
  const int stride = by_rows ? 1 : grid.columns;
  const auto place = [&](int line, int along) {
    return MapPoint{grid.x_min_m + ((by_rows ? along : line) + 0.5) * grid.cell_m,
                    grid.y_max_m - ((by_rows ? line : along) + 0.5) * grid.cell_m};
  };
  // The Moon's curve is a sum of one part along the lines and one across them.
  std::vector<float> drops(length);
  for (int i = 0; i < length; ++i) {
    drops[i] = float(ground.drop_m(place(0, i)) - ground.drop_m(place(0, 0)));
  }
  const auto sweep = [&](double elevation_deg, const Layer<float>& beyond) {
    const auto entering = [&](int line, int along) {
      return beyond.empty() ? kBottomlessM
                            : ground.levels[index + 1].sample(beyond, place(line, along));
    };
    const auto fall = float(std::tan(std::min(89.0, elevation_deg) * kRadiansPerDegree) *
                            grid.cell_m / std::abs(ahead));
    const int step = ahead > 0 ? -1 : 1;
    const int first = ahead > 0 ? lines - 1 : 0;
    const int side = aside < 0 ? -1 : 1;
    const float share = std::abs(aside);
    Layer<float> tops(level.heights_m.size());
    std::vector<float> before(length + 2);
    std::vector<float> now(length + 2);
    for (int i = 0; i < length; ++i) before[i + 1] = entering(first - step, i);
    for (int line = first; line >= 0 && line < lines; line += step, now.swap(before)) {
      before.front() = entering(line - step, -1);
      before.back() = entering(line - step, length);
      const auto drop = float(ground.drop_m(place(line, 0)));
      CellIndex cell = by_rows ? grid.index(0, line) : line;
      for (int i = 1; i <= length; ++i, cell += stride) {
        const float top = before[i] + share * (before[i + side] - before[i]) - fall;
        tops[cell] = top;
        // A hole's NaN compares false, and so casts no shadow.
        now[i] = std::max(top, level.heights_m[cell] - drop - drops[i - 1]);
      }
    }
    return tops;
  };
  return {sweep(sun.elevation_deg + kSunRadiusDeg, wider.whole),
          sweep(sun.elevation_deg - kSunRadiusDeg, wider.partial)};
}

Layer<float> shares_under(const Ground& ground, const GroundLevel& level, const ShadowTops& tops,
                          double height_m) {
  const GridGeometry& grid = level.grid;
  // Even a sharp shadow fades over about a pixel.
  const auto soft_m = float(0.02 * grid.cell_m);
  std::vector<float> drops(grid.columns);
  for (int column = 0; column < grid.columns; ++column) {
    drops[column] = float(ground.drop_m({grid.centre(column).x_m, ground.centre.y_m}));
  }
  Layer<float> shares(level.heights_m.size());
  for (int row = 0, cell = 0; row < grid.rows; ++row) {
    const auto lift = float(height_m - ground.drop_m({ground.centre.x_m, grid.centre(cell).y_m}));
    for (int column = 0; column < grid.columns; ++column, ++cell) {
      const float above = level.heights_m[cell] + lift - drops[column] - tops.whole[cell];
      const float fading = tops.partial[cell] - tops.whole[cell] + 2 * soft_m;
      shares[cell] = std::min(1.0F, std::max(0.0F, (above + soft_m) / fading));
    }
  }
  return shares;
}

void match_cells(Layer<float>& shares, const GroundLevel& level, const GridGeometry& cells,
                 const Light& light, int sample) {
  // With a rim of zeros, over which the correction fades.
  const int width = cells.columns + 2;
  Layer<float> errors(std::size_t(width) * (cells.rows + 2));
  for (int row = 0; row < cells.rows; ++row) {
    for (int column = 0; column < cells.columns; ++column) {
      const CellIndex cell = cells.index(column, row);
      errors[(row + 1) * width + column + 1] =
          float(light.fraction(cell, sample)) - level.sample(shares, cells.centre(cell));
    }
  }
  const auto between = [&](double from_edge_m, int count) {
    const double place = std::clamp(from_edge_m / cells.cell_m + 0.5, 0.0, count + 0.9999);
    const auto share = float(place - int(place));
    return std::pair(int(place), share * share * (3 - 2 * share));
  };
  const GridGeometry& grid = level.grid;
  std::vector<std::pair<int, float>> across(grid.columns);
  for (int column = 0; column < grid.columns; ++column) {
    across[column] = between(grid.centre(column).x_m - cells.x_min_m, cells.columns);
  }
  std::vector<float> line(width);
  for (int row = 0, cell = 0; row < grid.rows; ++row) {
    const auto [above, down] = between(cells.y_max_m - grid.centre(cell).y_m, cells.rows);
    const float* upper = &errors[std::size_t(above) * width];
    for (int i = 0; i < width; ++i) line[i] = upper[i] + down * (upper[i + width] - upper[i]);
    for (const auto& [left, share] : across) {
      const float matched = shares[cell] + line[left] + share * (line[left + 1] - line[left]);
      shares[cell++] = std::min(1.0F, std::max(0.0F, matched));
    }
  }
}

// Toward its edge the near level takes on the light of its surroundings, so that no seam shows.
void fade_into(Layer<float>& shares, const GroundLevel& near, const Layer<float>& wider,
               const GroundLevel& around) {
  const GridGeometry& grid = near.grid;
  const int rim = std::max(grid.columns, grid.rows) / 16;
  for (int row = 0; row < grid.rows; ++row) {
    for (int column = 0; column < grid.columns; ++column) {
      const int depth = std::min({row, column, grid.rows - 1 - row, grid.columns - 1 - column});
      if (depth >= rim) {
        column = grid.columns - 1 - rim;
        continue;
      }
      float& share = shares[grid.index(column, row)];
      const float outer = around.sample(wider, grid.centre(grid.index(column, row)));
      share = outer + (share - outer) * float(depth) / float(rim);
    }
  }
}

MapImage ground_image(const GroundLevel& level, const auto& colour_of) {
  const bool has_holes =
      std::ranges::any_of(level.heights_m, [](float z) { return std::isnan(z); });
  QImage image(level.grid.columns, level.grid.rows,
               has_holes ? QImage::Format_ARGB32_Premultiplied : QImage::Format_RGB32);
  if (image.isNull()) throw std::bad_alloc();
  auto* pixels = reinterpret_cast<QRgb*>(image.bits());
  for (std::size_t cell = 0; cell < level.heights_m.size(); ++cell) {
    pixels[cell] = std::isnan(level.heights_m[cell]) ? 0 : colour_of(cell);
  }
  return {level.grid.bounds(), image};
}

// From −1 to 1. The curve keeps detail on steep walls.
float facing_of(float fall_to_light) {
  return fall_to_light / (0.24F + std::abs(fall_to_light));
}

MapImage sun_lit(const GroundLevel& level, const Layer<float>& shares, const SkyDirection& sun) {
  const auto right = float(std::sin(sun.map_azimuth_deg * kRadiansPerDegree));
  const auto up = float(std::cos(sun.map_azimuth_deg * kRadiansPerDegree));
  return ground_image(level, [&](std::size_t cell) {
    const float facing = facing_of(-level.rise_x[cell] * right - level.rise_y[cell] * up);
    // No lit ground is as dark as any shadow, and shadows keep a faint relief.
    const float dark = kShadowGrey + 42 * facing;
    const float bright = kLevelGrey + (facing > 0 ? 96.0F : 66.0F) * facing;
    const int grey = int(dark + shares[cell] * (bright - dark));
    return qRgb(grey, grey, grey + int(7 * (1 - shares[cell])));
  });
}

}  // namespace

float lamp_grey(float rise_x, float rise_y) {
  const float facing = facing_of(0.7F * (rise_x - rise_y));
  return kLevelGrey + facing * (facing > 0 ? 96.0F : 150.0F);
}

MapImage lamp_lit(const GroundLevel& level) {
  return ground_image(level, [&](std::size_t cell) {
    const int grey = int(lamp_grey(level.rise_x[cell], level.rise_y[cell]));
    return qRgb(grey, grey, grey);
  });
}

std::vector<Layer<float>> sun_shares(const Ground& ground, const SkyDirection& sun,
                                     double height_m) {
  std::vector<Layer<float>> shares(std::min<std::size_t>(2, ground.levels.size()));
  ShadowTops tops;
  for (std::size_t index = ground.levels.size(); index-- > 0;) {
    tops = shadow_tops(ground, index, sun, tops);
    if (index < shares.size())
      shares[index] = shares_under(ground, ground.levels[index], tops, height_m);
  }
  return shares;
}

std::vector<MapImage> sunlit_ground(const Ground& ground, const GridGeometry& cells,
                                    const Light& light, int sample, double height_m) {
  // Light that comes without the Sun's track is shaded as if from overhead.
  const SkyDirection sun = light.sun.empty() ? SkyDirection{315, 80} : light.sun[sample];
  std::vector<Layer<float>> shares = sun_shares(ground, sun, height_m);
  if (const auto hidden = float(light.eclipsed.empty() ? 0 : light.eclipsed[sample]); hidden > 0) {
    for (Layer<float>& level : shares) {
      for (float& share : level) share = std::max(0.0F, share - hidden);
    }
  }
  if (shares.size() > 1) fade_into(shares[0], ground.near(), shares[1], ground.around());
  match_cells(shares.front(), ground.near(), cells, light, sample);
  std::vector<MapImage> images;
  for (std::size_t index = shares.size(); index-- > 0;) {
    images.push_back(sun_lit(ground.levels[index], shares[index], sun));
  }
  return images;
}

}  // namespace sunward
