#include "planner/terrain/footprints.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "planner/core/parallel.h"
#include "planner/mission/limits.h"
#include "planner/terrain/elevation.h"

namespace sunward {
namespace {

// A line along the border of two pixels counts as on both.
void add_pixels_toward(MapPoint centre, int direction, double reach_m, const GridGeometry& pixels,
                       std::vector<CellIndex>& found) {
  const MapPoint end{centre.x_m + reach_m * kColumnStep[direction],
                     centre.y_m - reach_m * kRowStep[direction]};
  pixels.add_cells_along(centre, end, kSamePlaceM, found);
}

float steepest_of(const std::vector<CellIndex>& found, const Terrain& pixels) {
  float steepest_deg = 0;
  for (const CellIndex pixel : found) {
    if (std::isnan(pixels.slope_deg[pixel])) return HUGE_VALF;
    steepest_deg = std::max(steepest_deg, pixels.slope_deg[pixel]);
  }
  return steepest_deg;
}

// From the middle of their range, so that the doubt is small.
Gradient gradient_over(const std::vector<CellIndex>& found, const Terrain& pixels) {
  const auto middle = [&](float Gradient::*axis) {
    const auto along = [&](CellIndex pixel) { return pixels.gradient[pixel].*axis; };
    const auto [least, most] = std::ranges::minmax(found, {}, along);
    return (along(least) + along(most)) / 2;
  };
  if (found.empty()) return {};
  Gradient gradient{middle(&Gradient::x), middle(&Gradient::y)};
  for (const CellIndex pixel : found) gradient.cover(pixels.gradient[pixel]);
  return gradient;
}

// Each pixel counts by the area that it shares with the cell.
float mean_height_m(MapPoint centre, double cell_m, const Terrain& pixels) {
  const GridGeometry& grid = pixels.grid;
  std::vector<CellIndex> under;
  grid.add_cells_along(centre, centre, cell_m / 2 - kSamePlaceM, under);
  const auto shared_m = [&](double apart_m) {
    return std::min(grid.cell_m, (cell_m + grid.cell_m) / 2 - std::abs(apart_m));
  };
  double sum = 0;
  double area = 0;
  for (const CellIndex pixel : under) {
    const MapPoint at = grid.centre(pixel);
    const double shared = shared_m(at.x_m - centre.x_m) * shared_m(at.y_m - centre.y_m);
    sum += shared * pixels.elevation_m[pixel];
    area += shared;
  }
  return float(sum / area);
}

}  // namespace

std::optional<GridGeometry> finer_pixels(const Raster& elevation, const MapProjection& projection,
                                         const GridGeometry& cells) {
  // Warped pixels have no place on the map, so whole fractions of a cell stand for them.
  constexpr double kAlikeWhenWarped = 0.05;
  const bool is_warped = !elevation.lattice_corner(projection);
  const double ratio = cells.cell_m / elevation.pixel_m();
  const double each_way = is_warped ? std::ceil(ratio - kAlikeWhenWarped) : ratio;
  if (each_way < 1 + 1e-9) return std::nullopt;
  if (const double count = each_way * each_way * cells.cell_count(); count > kMaxRegionCells) {
    throw InputError(
        elevation.source().location, "site.bounds_m",
        fmt::format("the region holds {:.3g} of the raster's pixels of {:g} m, and the limit is "
                    "{:.0f}. Slopes and light come from the pixels, whatever site.cell_m is: "
                    "choose a smaller region or a coarser raster.",
                    count, elevation.pixel_m(), kMaxRegionCells));
  }
  if (!is_warped) return planning_grid(elevation, cells.bounds(), std::nullopt);
  return GridGeometry{cells.x_min_m, cells.y_max_m, cells.cell_m / each_way,
                      cells.columns * int(each_way), cells.rows * int(each_way)};
}

std::vector<CellIndex> footprint_of(CellIndex cell, const GridGeometry& cells,
                                    const GridGeometry& pixels) {
  // The pixels beyond the cell's edge are its neighbour's.
  const double reach_m = cells.cell_m / 2 - 3 * kSamePlaceM;
  std::vector<CellIndex> found;
  for (int direction = 0; direction < kDirections; ++direction) {
    add_pixels_toward(cells.centre(cell), direction, reach_m, pixels, found);
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

Terrain terrain_over(Terrain of_pixels, const GridGeometry& cells, const JobControl& control) {
  const Layer<float> blank(cells.cell_count());
  Terrain terrain{of_pixels.projection, cells, blank, blank};
  terrain.pixels = std::make_shared<const Terrain>(std::move(of_pixels));
  const Terrain& pixels = *terrain.pixels;
  if (!pixels.least_slope_deg.empty()) terrain.least_slope_deg = blank;
  terrain.way_out_deg.fill(blank);
  terrain.side_m.resize(blank.size());
  terrain.gradient.resize(blank.size());
  parallel_for(0, cells.rows, [&](int row) {
    control.throw_if_cancelled();
    std::vector<CellIndex> found;
    std::vector<CellIndex> crossed;
    for (CellIndex cell = cells.index(0, row); cell < cells.index(0, row + 1); ++cell) {
      const MapPoint centre = cells.centre(cell);
      const auto steepest_toward = [&](int direction, double reach_m) {
        found.clear();
        add_pixels_toward(centre, direction, reach_m, pixels.grid, found);
        return steepest_of(found, pixels);
      };
      terrain.side_m[cell] = cells.cell_m / map_scale(centre);
      terrain.elevation_m[cell] = mean_height_m(centre, cells.cell_m, pixels);
      terrain.slope_deg[cell] = std::isnan(terrain.elevation_m[cell]) ? NAN : steepest_toward(0, 0);
      crossed.clear();
      for (int direction = 0; direction < kDirections; ++direction) {
        terrain.way_out_deg[direction][cell] = steepest_toward(direction, cells.cell_m / 2);
        add_pixels_toward(centre, direction, cells.cell_m / 2 - 3 * kSamePlaceM, pixels.grid,
                          crossed);
      }
      terrain.gradient[cell] = gradient_over(crossed, pixels);
      if (pixels.least_slope_deg.empty()) continue;
      float& least_deg = terrain.least_slope_deg[cell] = 90;
      for (const CellIndex pixel : crossed) {
        least_deg = std::min(least_deg, pixels.least_slope_deg[pixel]);
      }
    }
  });
  return terrain;
}

Layer<float> greatest_means_along(const Layer<float>& values, const GridGeometry& pixels,
                                  const GridGeometry& cells) {
  const int places = int(std::ceil(cells.cell_m / pixels.cell_m));
  Layer<float> greatest(cells.cell_count());
  parallel_ranges(0, cells.cell_count(), [&](std::int64_t first, std::int64_t end) {
    std::vector<CellIndex> found;
    const auto greatest_at = [&](MapPoint place) {
      found.clear();
      pixels.add_cells_along(place, place, kSamePlaceM, found);
      float most = 0;
      for (const CellIndex pixel : found) most = std::max(values[pixel], most);
      return most;
    };
    for (auto cell = CellIndex(first); cell < end; ++cell) {
      const MapPoint centre = cells.centre(cell);
      for (int direction = 0; direction < kDirections; ++direction) {
        double sum = 0;
        for (int place = 0; place < places; ++place) {
          const double reach_m = cells.cell_m / 2 * (place + 0.5) / places;
          sum += greatest_at({centre.x_m + reach_m * kColumnStep[direction],
                              centre.y_m - reach_m * kRowStep[direction]});
        }
        greatest[cell] = std::max(greatest[cell], float(sum / places));
      }
    }
  });
  return greatest;
}

void steepen_to(const Terrain& pixels, Terrain& terrain) {
  std::vector<CellIndex> under;
  for (CellIndex cell = 0; cell < terrain.grid.cell_count(); ++cell) {
    const MapPoint centre = terrain.grid.centre(cell);
    under.clear();
    pixels.grid.add_cells_along(centre, centre, terrain.grid.cell_m / 2 - kSamePlaceM, under);
    for (const CellIndex pixel : under) {
      terrain.slope_deg[cell] = std::max(terrain.slope_deg[cell], pixels.slope_deg[pixel]);
      terrain.gradient[cell].cover(pixels.gradient[pixel]);
    }
  }
}

}  // namespace sunward
