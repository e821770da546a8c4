#include "widgets/layers/ground.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>

#include "planner/site/survey.h"

namespace sunward {
namespace {

constexpr int kMostNearSide = 1100;
constexpr int kLeastNearSide = 700;
constexpr int kAroundSide = 600;
constexpr int kFarSide = 280;
constexpr double kFarStep = 5;
// Few polar shadows are longer.
constexpr double kFarthestReachM = 200e3;

struct Field {
  int columns = 0;
  int rows = 0;
  Layer<float> values;
};

// Catmull-Rom along each row. The result is transposed, so that two calls enlarge both ways.
Field stretched_and_turned(const Field& field, int factor) {
  Field result{field.rows, field.columns * factor, Layer<float>(field.values.size() * factor)};
  for (int place = 0; place < result.rows; ++place) {
    const float position = (float(place) + 0.5F) / float(factor) - 0.5F;
    const int before = int(std::floor(position));
    const float t = position - float(before);
    const std::array<float, 4> weights = {((2 - t) * t - 1) * t / 2, ((3 * t - 5) * t * t + 2) / 2,
                                          ((4 - 3 * t) * t + 1) * t / 2, (t - 1) * t * t / 2};
    for (int row = 0; row < field.rows; ++row) {
      const float* line = &field.values[std::size_t(row) * field.columns];
      float sum = 0;
      for (int k = 0; k < 4; ++k) {
        sum += weights[k] * line[std::clamp(before - 1 + k, 0, field.columns - 1)];
      }
      result.values[std::size_t(place) * result.columns + row] =
          std::isnan(sum) ? line[place / factor] : sum;
    }
  }
  return result;
}

// Between the neighbours that have data.
float gradient(const GridGeometry& grid, const Layer<float>& heights, int column, int row,
               int column_step, int row_step) {
  float rise = 0;
  int cells = 0;
  for (const int side : {-1, 1}) {
    const int other_column = column + side * column_step;
    const int other_row = row + side * row_step;
    if (!grid.holds(other_column, other_row)) continue;
    const float change =
        heights[grid.index(other_column, other_row)] - heights[grid.index(column, row)];
    if (std::isnan(change)) continue;
    rise += float(side) * change;
    ++cells;
  }
  return cells == 0 ? 0 : rise / float(cells * grid.cell_m);
}

// The mean of the values within `reach` along each row. The result is transposed.
Field blurred_and_turned(const Field& field, int reach) {
  Field result{field.rows, field.columns, Layer<float>(field.values.size())};
  std::vector<double> sums(field.columns + 1);
  for (int row = 0; row < field.rows; ++row) {
    const float* line = &field.values[std::size_t(row) * field.columns];
    for (int i = 0; i < field.columns; ++i) sums[i + 1] = sums[i] + line[i];
    for (int i = 0; i < field.columns; ++i) {
      const int from = std::max(0, i - reach);
      const int to = std::min(field.columns, i + reach + 1);
      result.values[std::size_t(i) * field.rows + row] =
          float((sums[to] - sums[from]) / (to - from));
    }
  }
  return result;
}

// On a long slope every crater would otherwise have the same grey.
void stress_detail(Layer<float>& rises, const GridGeometry& grid, double detail_m) {
  const int reach = std::max(2, int(detail_m / grid.cell_m));
  const Field broad =
      blurred_and_turned(blurred_and_turned({grid.columns, grid.rows, rises}, reach), reach);
  for (std::size_t cell = 0; cell < rises.size(); ++cell)
    rises[cell] = 1.6F * rises[cell] - broad.values[cell];
}

GroundLevel level_of(const Terrain& terrain, int least_side, double detail_m) {
  const GridGeometry& grid = terrain.grid;
  Layer<float> rise_x(terrain.elevation_m.size());
  Layer<float> rise_y(terrain.elevation_m.size());
  for (int row = 0; row < grid.rows; ++row) {
    for (int column = 0; column < grid.columns; ++column) {
      rise_x[grid.index(column, row)] = gradient(grid, terrain.elevation_m, column, row, 1, 0);
      rise_y[grid.index(column, row)] = gradient(grid, terrain.elevation_m, column, row, 0, -1);
    }
  }
  stress_detail(rise_x, grid, detail_m);
  stress_detail(rise_y, grid, detail_m);
  const int factor = enlargement_to(grid, least_side);
  return {finer_grid(grid, factor), enlarged(grid, terrain.elevation_m, factor),
          enlarged(grid, rise_x, factor), enlarged(grid, rise_y, factor)};
}

double detail_of(const GridGeometry& region) {
  return std::max(region.columns, region.rows) * region.cell_m / 16;
}

MapPoint middle_of_grid(const GridGeometry& grid) {
  return {grid.x_min_m + grid.columns * grid.cell_m / 2,
          grid.y_max_m - grid.rows * grid.cell_m / 2};
}

Ground read_ground(const Mission& mission, const Terrain& terrain, const RunOptions& options,
                   const JobControl& control) {
  Ground ground{middle_of_grid(terrain.grid)};
  const auto add = [&](const MapBounds& bounds, int most_side, int least_side) {
    ground.levels.push_back(level_of(terrain_window(mission, bounds, most_side, options, control),
                                     least_side, detail_of(terrain.grid)));
  };
  add(surroundings_of(terrain.grid, 0.1), kMostNearSide, kLeastNearSide);
  const MapBounds around = surroundings_of(terrain.grid, 1.25);
  add(around, kAroundSide, kAroundSide);
  const auto [x_m, y_m] = ground.centre;
  double reach_m = std::max(around.x_max_m - x_m, around.y_max_m - y_m);
  while (reach_m < kFarthestReachM / 1.5) {
    reach_m = std::min(kFarStep * reach_m, kFarthestReachM);
    add({x_m - reach_m, y_m - reach_m, x_m + reach_m, y_m + reach_m}, kFarSide, 0);
  }
  return ground;
}

}  // namespace

float GroundLevel::sample(const Layer<float>& values, MapPoint point) const {
  const double x =
      std::clamp((point.x_m - grid.x_min_m) / grid.cell_m - 0.5, 0.0, grid.columns - 1.0);
  const double y = std::clamp((grid.y_max_m - point.y_m) / grid.cell_m - 0.5, 0.0, grid.rows - 1.0);
  const int left = int(x);
  const int right = std::min(left + 1, grid.columns - 1);
  const auto along = [&](int row) {
    const float from = values[grid.index(left, row)];
    return from + (values[grid.index(right, row)] - from) * float(x - left);
  };
  const float above = along(int(y));
  return above + (along(std::min(int(y) + 1, grid.rows - 1)) - above) * float(y - int(y));
}

double Ground::height_at(MapPoint point) const {
  const GroundLevel& level = near().grid.cell_at(point) ? near() : around();
  return level.sample(level.heights_m, point);
}

double Ground::drop_m(MapPoint point) const {
  const double x_m = point.x_m - centre.x_m;
  const double y_m = point.y_m - centre.y_m;
  return (x_m * x_m + y_m * y_m) / (2 * kMoonRadiusM);
}

Ground ground_of(const Terrain& terrain) {
  return {middle_of_grid(terrain.grid),
          {level_of(terrain, kLeastNearSide, detail_of(terrain.grid))}};
}

std::shared_ptr<const Ground> ground_of(const Mission& mission,
                                        const std::shared_ptr<const Terrain>& terrain,
                                        const RunOptions& options, const JobControl& control) {
  struct Kept {
    std::weak_ptr<const Terrain> terrain;
    std::vector<std::string> far_files;
    std::shared_ptr<const Ground> ground;
  };
  static std::mutex mutex;
  static std::vector<Kept> kept;
  const std::scoped_lock lock(mutex);
  std::erase_if(kept, [](const Kept& one) { return one.terrain.expired(); });
  for (const Kept& one : kept) {
    if (one.terrain.lock() == terrain && one.far_files == mission.site.horizon_elevation) {
      return one.ground;
    }
  }
  std::shared_ptr<const Ground> ground;
  try {
    ground = std::make_shared<Ground>(read_ground(mission, *terrain, options, control));
  } catch (const InputError&) {
    // Planning tells of the file; the ground that it last gave is still worth seeing.
    return std::make_shared<Ground>(ground_of(*terrain));
  }
  kept.push_back({terrain, mission.site.horizon_elevation, ground});
  return ground;
}

MapBounds surroundings_of(const GridGeometry& grid, double share) {
  const double margin_m = std::ceil(share * std::max(grid.columns, grid.rows)) * grid.cell_m;
  const MapBounds own = grid.bounds();
  return {own.x_min_m - margin_m, own.y_min_m - margin_m, own.x_max_m + margin_m,
          own.y_max_m + margin_m};
}

GridGeometry finer_grid(const GridGeometry& grid, int factor) {
  return {grid.x_min_m, grid.y_max_m, grid.cell_m / factor, grid.columns * factor,
          grid.rows * factor};
}

Layer<float> enlarged(const GridGeometry& grid, const Layer<float>& values, int factor) {
  if (factor == 1) return values;
  return stretched_and_turned(stretched_and_turned({grid.columns, grid.rows, values}, factor),
                              factor)
      .values;
}

int enlargement_to(const GridGeometry& grid, int side) {
  return std::clamp(int(std::lround(double(side) / std::max({grid.columns, grid.rows, 1}))), 1, 40);
}

}  // namespace sunward
