#include "planner/sky/horizons.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "planner/core/parallel.h"
#include "planner/core/stepwise.h"
#include "planner/sky/horizon_kernel.h"
#include "planner/sky/local_sky.h"
#include "planner/terrain/footprints.h"

// The far skyline changes slowly from cell to cell. So each level of the surroundings is searched
// from its own cells only, the coarsest first, and hands its skyline down to the next.
namespace sunward {
namespace {

// Cells each way that share the shape of their rays.
constexpr int kPatchCells = 64;
constexpr float kNothingHigher = 1e9F;
constexpr float kSteepest = Horizons::kZenith - 1;

void divide_into_stretches(Ray& ray, const std::vector<std::array<int, 2>>& cells) {
  constexpr int kMostSpread = TerrainLevel::kSummitSpan - Observers::kTile - 1;
  constexpr int kMostSteps = 8;
  ray.stretches.clear();
  std::array<int, 2> least{}, most{};
  for (int i = 0; i < std::ssize(cells); ++i) {
    for (const int axis : {0, 1}) {
      least[axis] = std::min(least[axis], cells[i][axis]);
      most[axis] = std::max(most[axis], cells[i][axis]);
    }
    if (i == 0 || i - ray.stretches.back().first == kMostSteps ||
        std::max(most[0] - least[0], most[1] - least[1]) > kMostSpread) {
      ray.stretches.push_back({i});
      least = most = cells[i];
    }
    ray.stretches.back() = {ray.stretches.back().first, i + 1, least[0], least[1]};
  }
}

// Rounds down, but not for a rounding error; and without the library call that `floor` is.
int whole_cells(double cells) {
  constexpr int kBeyondAnyRay = 2 * TerrainLevel::kMostSteps;
  return int(cells + (kBeyondAnyRay + 1e-6)) - kBeyondAnyRay;
}

// Follows the great circle, which on the map is an arc that bends towards the pole.
void trace_ray(const TerrainLevel& level, MapPoint from, double azimuth, int first_step,
               int last_step, Ray& ray) {
  const double cell_m = level.grid.cell_m;
  const std::array<double, 2> ahead{std::sin(azimuth), -std::cos(azimuth)};  // Columns and rows.
  const std::array<double, 2> aside{-ahead[1], ahead[0]};
  const double scale = map_scale(from);
  const double half_bend = -cell_m * (from.x_m * aside[0] - from.y_m * aside[1]) /
                           (4 * kMoonRadiusM * kMoonRadiusM * scale);
  const int major = std::abs(ahead[0]) >= std::abs(ahead[1]) ? 0 : 1;
  const int minor = 1 - major;
  const int sign = ahead[major] > 0 ? 1 : -1;
  const double per_line = 1 / ahead[major];

  ray.second_offset = minor == 0 ? 1 : level.grid.columns;
  ray.steps.clear();
  std::vector<std::array<int, 2>> cells;
  cells.reserve(level.steps);
  for (int line = std::max(1, int(first_step * std::abs(ahead[major])));; ++line) {
    const double straight = sign * line * per_line;
    const double length = straight - half_bend * straight * straight * aside[major] * per_line;
    std::array<double, 2> at{};
    at[major] = sign * line;
    at[minor] = length * ahead[minor] + half_bend * length * length * aside[minor];
    const double squared_cells = at[0] * at[0] + at[1] * at[1];
    if (squared_cells > double(last_step) * last_step) break;

    const double far_scale = map_scale({from.x_m + at[0] * cell_m, from.y_m - at[1] * cell_m});
    const double squared_half_sine =
        squared_cells * cell_m * cell_m / (4 * kMoonRadiusM * kMoonRadiusM * scale * far_scale);
    const double per_sine = 0.5 / std::sqrt(squared_half_sine * (1 - squared_half_sine));
    const std::array<int, 2> cell{whole_cells(at[0]), whole_cells(at[1])};
    const double share = at[minor] - cell[minor];
    cells.push_back(cell);
    ray.steps.push_back({cell[1] * level.grid.columns + cell[0], share < 1e-6 ? 0 : float(share),
                         float(per_sine / kMoonRadiusM), float(2 * squared_half_sine * per_sine)});
  }
  divide_into_stretches(ray, cells);
}

// One level's share of a patch. `cells` counts from the region's top left corner.
struct PatchLevel {
  PixelWindow cells;
  Observers observers;

  PatchLevel(const TerrainLevel& level, const PixelWindow& window) : cells(window) {
    const auto in_tiles = [](int count) {
      return (count + Observers::kTile - 1) / Observers::kTile * Observers::kTile;
    };
    observers = {level.margin + cells.column, level.margin + cells.row, in_tiles(cells.columns),
                 in_tiles(cells.rows)};
    observers.eye.assign(observers.columns * observers.rows, Observers::kAbsent);
    observers.radius_ratio.assign(observers.eye.size(), 1);
  }

  void set_eye(int at, double eye) {
    observers.eye[at] = float(eye);
    observers.radius_ratio[at] = float(kMoonRadiusM / (kMoonRadiusM - eye));
  }

  /// Calls `visit(column, row, at)` for each observer that is needed.
  void for_each(const auto& visit) const {
    for (int row = 0; row < cells.rows; ++row) {
      for (int column = 0; column < cells.columns; ++column) {
        const int at = row * observers.columns + column;
        if (observers.eye[at] != Observers::kAbsent) visit(column, row, at);
      }
    }
  }

  /// Calls `visit(at, weight)` for the four observers around a cell of the next finer level.
  void for_each_around(int fine_column, int fine_row, const auto& visit) const {
    const int at = (((fine_row - 1) >> 1) - cells.row) * observers.columns +
                   (((fine_column - 1) >> 1) - cells.column);
    const float across = fine_column % 2 == 0 ? 0.75F : 0.25F;
    const float down = fine_row % 2 == 0 ? 0.75F : 0.25F;
    visit(at, (1 - across) * (1 - down));
    visit(at + 1, across * (1 - down));
    visit(at + observers.columns, (1 - across) * down);
    visit(at + observers.columns + 1, across * down);
  }
};

PatchLevel observers_on_ground(const TerrainLevel& level, const PixelWindow& cells,
                               double height_m) {
  PatchLevel patch(level, cells);
  for (int row = 0; row < cells.rows; ++row) {
    for (int column = 0; column < cells.columns; ++column) {
      const double ground = level.heights[level.grid.index(patch.observers.column + column,
                                                           patch.observers.row + row)];
      if (ground == TerrainLevel::kNoGround) continue;
      const double ground_m = kMoonRadiusM * ground / (kMoonRadiusM - ground);
      patch.set_eye(row * patch.observers.columns + column, reduced_height(ground_m + height_m));
    }
  }
  return patch;
}

// Each stands at the mean height of the finer observers that will use its skyline.
PatchLevel observers_above(const TerrainLevel& level, const PatchLevel& finer) {
  const PixelWindow& fine = finer.cells;
  const int column = (fine.column - 1) >> 1;
  const int row = (fine.row - 1) >> 1;
  PatchLevel patch(level, {column, row, ((fine.column + fine.columns - 2) >> 1) + 2 - column,
                           ((fine.row + fine.rows - 2) >> 1) + 2 - row});
  std::vector<double> sums(patch.observers.eye.size());
  std::vector<double> weights(sums.size());
  finer.for_each([&](int x, int y, int fine_at) {
    patch.for_each_around(fine.column + x, fine.row + y, [&](int at, float weight) {
      sums[at] += weight * finer.observers.eye[fine_at];
      weights[at] += weight;
    });
  });
  for (int at = 0; at < std::ssize(sums); ++at) {
    if (weights[at] > 0) patch.set_eye(at, sums[at] / weights[at]);
  }
  return patch;
}

Skyline unraisable_skyline(const PatchLevel& patch) {
  const std::size_t count = patch.observers.eye.size();
  return {std::vector<float>(count, kNothingHigher), std::vector<float>(count)};
}

// Where the data end, the Moon goes on: at least as a smooth ball through their lowest point.
Skyline smooth_moon_skyline(const PatchLevel& patch, float lowest) {
  Skyline skyline = unraisable_skyline(patch);
  patch.for_each([&](int /*column*/, int /*row*/, int at) {
    const double ratio = (kMoonRadiusM - lowest) / (kMoonRadiusM - patch.observers.eye[at]);
    skyline.tangent[at] = -float(std::sqrt(std::max(0.0, ratio * ratio - 1)));
  });
  return skyline;
}

Skyline handed_down(const PatchLevel& coarse, const Skyline& far, const PatchLevel& fine) {
  Skyline skyline = unraisable_skyline(fine);
  fine.for_each([&](int column, int row, int fine_at) {
    const float eye = fine.observers.eye[fine_at];
    float tangent = 0;
    float per_height = 0;
    coarse.for_each_around(
        fine.cells.column + column, fine.cells.row + row, [&](int at, float weight) {
          tangent +=
              weight * (far.tangent[at] - (eye - coarse.observers.eye[at]) * far.per_height[at]);
          per_height += weight * far.per_height[at];
        });
    skyline.tangent[fine_at] = tangent;
    skyline.per_height[fine_at] = per_height;
  });
  return skyline;
}

/// An observer whose skyline counts for a cell.
struct Standpoint {
  int at;
  CellIndex cell;
  /// The angles, at the Moon's centre, by which it lies from the cell's centre along x and y.
  float along_x = 0;
  float along_y = 0;
};

// The grid's cells that reach into these bounds, which may lie beyond it.
PixelWindow cells_under(const MapBounds& bounds, const GridGeometry& grid) {
  const auto line = [&](double metres, int count) {
    return int(std::clamp(metres / grid.cell_m, 0.0, count - 1.0));
  };
  const int column = line(bounds.x_min_m - grid.x_min_m + kSamePlaceM, grid.columns);
  const int row = line(grid.y_max_m - bounds.y_max_m + kSamePlaceM, grid.rows);
  return {column, row, line(bounds.x_max_m - grid.x_min_m - kSamePlaceM, grid.columns) + 1 - column,
          line(grid.y_max_m - bounds.y_min_m - kSamePlaceM, grid.rows) + 1 - row};
}

std::vector<Standpoint> standpoints_of(const PatchLevel& patch, const GridGeometry& region,
                                       const GridGeometry& grid) {
  const PixelWindow& own = patch.cells;
  const GridGeometry patch_grid{region.x_min_m + own.column * region.cell_m,
                                region.y_max_m - own.row * region.cell_m, region.cell_m,
                                own.columns, own.rows};
  const PixelWindow cells = cells_under(patch_grid.bounds(), grid);
  std::vector<Standpoint> standpoints;
  for (int row = cells.row; row < cells.row + cells.rows; ++row) {
    for (int column = cells.column; column < cells.column + cells.columns; ++column) {
      const CellIndex cell = grid.index(column, row);
      const MapPoint centre = grid.centre(cell);
      const double radius_m = kMoonRadiusM * map_scale(centre);
      for (const CellIndex pixel : footprint_of(cell, grid, patch_grid)) {
        const int at =
            patch_grid.row_of(pixel) * patch.observers.columns + patch_grid.column_of(pixel);
        if (patch.observers.eye[at] == Observers::kAbsent) continue;
        const MapPoint place = patch_grid.centre(pixel);
        standpoints.push_back({at, cell, float((place.x_m - centre.x_m) / radius_m),
                               float((place.y_m - centre.y_m) / radius_m)});
      }
    }
  }
  return standpoints;
}

class PatchSearch {
 public:
  /// `highest` is that of the near grounds, or null if each is searched to its end.
  PatchSearch(const Surroundings& around, const NearGrounds& near_grounds,
              const TerrainLevel* highest, const PixelWindow& cells, const GridGeometry& grid,
              double height_m, HorizonKernel kernel)
      : around_(around), near_grounds_(near_grounds), highest_(highest), kernel_(kernel) {
    const GridGeometry& region = around.region;
    middle_ = {region.x_min_m + (cells.column + cells.columns / 2.0) * region.cell_m,
               region.y_max_m - (cells.row + cells.rows / 2.0) * region.cell_m};
    levels_.push_back(observers_on_ground(around.levels.front(), cells, height_m));
    standpoints_ = standpoints_of(levels_.front(), region, grid);
    while (levels_.size() < around.levels.size()) {
      levels_.push_back(observers_above(around.levels[levels_.size()], levels_.back()));
    }
    outermost_ = smooth_moon_skyline(levels_.back(), around.lowest);
    for (const TerrainLevel& ground : near_grounds.each) {
      near_observers_.push_back(observers_on_ground(ground, cells, height_m).observers);
    }
    lowest_ = near_observers_.front();
    for (const Observers& observers : near_observers_) {
      for (std::size_t at = 0; at < lowest_.eye.size(); ++at) {
        if (observers.eye[at] >= lowest_.eye[at]) continue;
        lowest_.eye[at] = observers.eye[at];
        lowest_.radius_ratio[at] = observers.radius_ratio[at];
      }
    }
  }

  /// `sines` is the grid's map, with `kZenith` for a cell that no patch has served yet.
  void search(int azimuth, std::int16_t* sines) const {
    const double angle = 360.0 * azimuth / Horizons::kAzimuths * kRadiansPerDegree;
    Ray ray;
    ray.steps.reserve(TerrainLevel::kMostSteps);
    Skyline skyline = outermost_;
    for (int i = int(levels_.size()) - 1; i > 0; --i) {
      trace_ray(around_.levels[i], middle_, angle, TerrainLevel::kMostSteps / 2 - 1,
                around_.levels[i].steps, ray);
      march(around_.levels[i], ray, levels_[i].observers, true, skyline);
      skyline = handed_down(levels_[i], skyline, levels_[i - 1]);
    }
    lower_eyes_to_least(skyline);
    const TerrainLevel& finest = around_.levels.front();
    if (highest_) {
      trace_ray(finest, middle_, angle, near_grounds_.own_steps - 1, finest.steps, ray);
      march(*highest_, ray, lowest_, false, skyline);
    }
    // The skyline so far hides most of each further ground, which makes those quick to search.
    trace_ray(finest, middle_, angle, 1, highest_ ? near_grounds_.own_steps : finest.steps, ray);
    for (std::size_t i = 0; i < near_observers_.size(); ++i) {
      march(near_grounds_.each[i], ray, near_observers_[i], false, skyline);
    }
    // The sky stands higher over a pixel that lies toward it than over the cell's centre.
    const auto toward_x = float(std::sin(angle));
    const auto toward_y = float(std::cos(angle));
    for (const auto& [at, cell, along_x, along_y] : standpoints_) {
      const float tangent = skyline.tangent[at];
      const float sine = Horizons::kZenith * tangent / std::sqrt(1 + tangent * tangent) -
                         Horizons::kZenith * (along_x * toward_x + along_y * toward_y);
      const auto rounded =
          std::int16_t(std::clamp<float>(sine + std::copysign(0.5F, sine), -kSteepest, kSteepest));
      sines[cell] = sines[cell] == Horizons::kZenith ? rounded : std::max(sines[cell], rounded);
    }
  }

 private:
  void march(const TerrainLevel& level, const Ray& ray, const Observers& observers,
             bool keeps_per_height, Skyline& skyline) const {
    if (kernel_ == HorizonKernel::plain) return march_ray_plainly(level, ray, observers, skyline);
    march_ray(level, ray, observers, keeps_per_height, skyline);
  }

  void lower_eyes_to_least(Skyline& far) const {
    const std::vector<float>& eyes = levels_.front().observers.eye;
    for (std::size_t at = 0; at < eyes.size(); ++at) {
      far.tangent[at] += (eyes[at] - lowest_.eye[at]) * far.per_height[at];
    }
  }

  const Surroundings& around_;
  NearGrounds near_grounds_;
  const TerrainLevel* highest_;
  std::vector<Observers> near_observers_;
  Observers lowest_;  ///< Each as low as on any of the near grounds.
  HorizonKernel kernel_;
  MapPoint middle_;
  std::vector<PatchLevel> levels_;
  std::vector<Standpoint> standpoints_;
  Skyline outermost_;
};

// Writes one map for each of the azimuths, into sines that begin as `kZenith`.
void search_patches(const Surroundings& surroundings, const NearGrounds& near_grounds,
                    const std::vector<int>& azimuths, double height_m, HorizonKernel kernel,
                    const JobControl& control, Horizons& horizons) {
  const GridGeometry& region = surroundings.region;
  const GridGeometry& grid = horizons.grid;
  std::optional<TerrainLevel> highest;
  if (near_grounds.own_steps < surroundings.levels.front().steps) {
    highest = highest_of(near_grounds.each, control);
  }
  const PixelWindow all = cells_under(grid.bounds(), region);
  const std::size_t cell_count = grid.cell_count();
  double done = 0;
  for (int row = 0; row < all.rows; row += kPatchCells) {
    for (int column = 0; column < all.columns; column += kPatchCells) {
      control.report("Searching horizons", done / all.columns / all.rows);
      const PixelWindow cells{all.column + column, all.row + row,
                              std::min(kPatchCells, all.columns - column),
                              std::min(kPatchCells, all.rows - row)};
      const PatchSearch patch(surroundings, near_grounds, highest ? &*highest : nullptr, cells,
                              grid, height_m, kernel);
      parallel_for(std::size_t(0), azimuths.size(), [&](std::size_t map) {
        control.throw_if_cancelled();
        patch.search(azimuths[map], &horizons.sines[map * cell_count]);
      });
      done += cells.columns * cells.rows;
    }
  }
}

std::vector<std::int16_t> walled_in(const GridGeometry& grid, std::size_t maps,
                                    const JobControl& control) {
  return filled_stepwise(maps * grid.cell_count(), Horizons::kZenith, control);
}

}  // namespace

double Horizons::elevation_deg(CellIndex cell, int azimuth) const {
  return std::asin(sines_at(azimuth)[cell] / double(kZenith)) / kRadiansPerDegree;
}

Horizons search_horizons(const Surroundings& surroundings, const GridGeometry& grid,
                         double height_m, const JobControl& control, HorizonKernel kernel) {
  Horizons horizons{surroundings.projection, grid, walled_in(grid, Horizons::kAzimuths, control)};
  std::vector<int> all(Horizons::kAzimuths);
  std::iota(all.begin(), all.end(), 0);
  search_patches(surroundings, {std::span(surroundings.levels).first(1)}, all, height_m, kernel,
                 control, horizons);
  return horizons;
}

Horizons highest_horizons(const Surroundings& surroundings, const GridGeometry& grid,
                          const NearGrounds& near_grounds, const std::vector<int>& azimuths,
                          double height_m, const JobControl& control) {
  Horizons horizons{surroundings.projection, grid, walled_in(grid, azimuths.size() + 1, control)};
  horizons.map_of_azimuth.assign(Horizons::kAzimuths, int(azimuths.size()));
  for (int map = 0; map < std::ssize(azimuths); ++map) horizons.map_of_azimuth[azimuths[map]] = map;
  search_patches(surroundings, near_grounds, azimuths, height_m, HorizonKernel::tuned, control,
                 horizons);
  return horizons;
}

}  // namespace sunward
