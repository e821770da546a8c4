#include "planner/terrain/terrain_comparison.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "planner/core/text_file.h"
#include "planner/terrain/resample.h"

namespace sunward {
namespace {

constexpr int kComparedSide = 40;
constexpr int kMostShiftCells = 10;
constexpr int kFewestComparedCells = 36;
constexpr double kMostOffsetM = 40;

/// The least-squares line that gives the elevation's heights from the wider raster's.
struct HeightFit {
  int count = 0;
  double factor = 1;
  double mean_difference_m = 0;
  double relief_m = 0;  ///< The standard deviation of the elevation.
  double wider_relief_m = 0;
  double scatter_m = HUGE_VAL;  ///< About the line.
  int east = 0;  ///< How many cells from the wider raster's ground the elevation's lies.
  int north = 0;
};

HeightFit fit_heights(const Layer<float>& own, const GridGeometry& grid, const Layer<float>& wider,
                      int east, int north) {
  const GridGeometry wider_grid = with_margin(grid, kMostShiftCells);
  double n = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
  for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
    const double a = wider[wider_grid.index(grid.column_of(cell) + kMostShiftCells - east,
                                            grid.row_of(cell) + kMostShiftCells + north)];
    const double b = own[cell];
    if (std::isnan(a + b)) continue;
    n += 1;
    x += a;
    y += b;
    xx += a * a;
    xy += a * b;
    yy += b * b;
  }
  if (n < kFewestComparedCells) return {};
  const double x_variance = std::max(1e-6, xx / n - x * x / (n * n));
  const double y_variance = std::max(0.0, yy / n - y * y / (n * n));
  const double covariance = xy / n - x * y / (n * n);
  return {int(n),
          covariance / x_variance,
          (y - x) / n,
          std::sqrt(y_variance),
          std::sqrt(x_variance),
          std::sqrt(std::max(0.0, y_variance - covariance * covariance / x_variance)),
          east,
          north};
}

// A shift counts only if it explains most of the scatter: along a plane, every shift fits.
HeightFit best_fit(const Layer<float>& own, const GridGeometry& grid, const Layer<float>& wider) {
  const HeightFit in_place = fit_heights(own, grid, wider, 0, 0);
  HeightFit best = in_place;
  for (int north = -kMostShiftCells; north <= kMostShiftCells; ++north) {
    for (int east = -kMostShiftCells; east <= kMostShiftCells; ++east) {
      const HeightFit fit = fit_heights(own, grid, wider, east, north);
      if (fit.scatter_m < best.scatter_m && 2 * fit.count > in_place.count && fit.factor > 0)
        best = fit;
    }
  }
  const bool is_shifted = in_place.scatter_m > 0.01 * grid.cell_m &&
                          best.scatter_m < 0.6 * in_place.scatter_m &&
                          best.scatter_m < 0.3 * best.relief_m;
  return is_shifted && in_place.count > 0 ? best : in_place;
}

std::optional<GridGeometry> compared_grid(const Raster& own, const Raster& wider,
                                          const MapProjection& projection,
                                          const MapBounds& region) {
  const double cell_m = std::max(own.pixel_m(), wider.pixel_m());
  const double reach_m = cell_m * kComparedSide / 2;
  const MapBounds extent = own.bounds_in(projection);
  const MapPoint middle{(region.x_min_m + region.x_max_m) / 2,
                        (region.y_min_m + region.y_max_m) / 2};
  const double left = std::max(extent.x_min_m, middle.x_m - reach_m);
  const double top = std::min(extent.y_max_m, middle.y_m + reach_m);
  const double columns = (std::min(extent.x_max_m, middle.x_m + reach_m) - left) / cell_m;
  const double rows = (top - std::max(extent.y_min_m, middle.y_m - reach_m)) / cell_m;
  if (!(columns >= 1 && rows >= 1)) return std::nullopt;
  return GridGeometry{left, top, cell_m, int(columns), int(rows)};
}

std::string offset_text(double offset_m) {
  return fmt::format("its heights have an offset of {:+.0f} m", offset_m);
}

std::string difference_text(const HeightFit& fit, double cell_m) {
  std::string text;
  const auto add = [&](const std::string& part) { text += (text.empty() ? "" : ", and ") + part; };
  const bool has_relief = std::min(fit.relief_m, fit.wider_relief_m) > 0.02 &&
                          std::max(fit.relief_m, fit.wider_relief_m) > 20;
  if (has_relief && fit.scatter_m > 0.7 * fit.relief_m && fit.scatter_m > 50) {
    return "it shows other ground, so one of the two may be misplaced, turned or mirrored";
  }
  if (fit.east != 0 || fit.north != 0) {
    add(fmt::format("it is shifted by about {:.0f} m in x and {:.0f} m in y", fit.east * cell_m,
                    fit.north * cell_m));
  }
  if (has_relief && fit.scatter_m < 0.4 * fit.relief_m && (fit.factor < 0.8 || fit.factor > 1.25)) {
    const double digit = std::pow(10.0, std::floor(std::log10(std::abs(fit.factor) + 1e-9)) - 1);
    add(fmt::format("its heights differ by a factor of about {:g}",
                    std::round(fit.factor / digit) * digit));
  } else if (std::abs(fit.mean_difference_m) > std::max(kMostOffsetM, 2 * fit.scatter_m)) {
    add(offset_text(fit.mean_difference_m));
  }
  return text;
}

std::string disagreement_text(const ElevationRaster& wider, const std::string& difference) {
  return fmt::format(
      "it does not agree with {} where they overlap: {}. Slopes or shadows would be wrong. "
      "Mend the scale, offset or place of the file that is at fault.",
      in_quotes(std::filesystem::path(wider.raster.source().location).filename().string()),
      difference);
}

}  // namespace

std::optional<std::string> disagreement(const ElevationRaster& elevation,
                                        const ElevationRaster& wider,
                                        const MapProjection& projection, const MapBounds& region,
                                        const JobControl& control) {
  const std::optional<GridGeometry> grid =
      compared_grid(elevation.raster, wider.raster, projection, region);
  if (!grid || grid->cell_count() < kFewestComparedCells) return std::nullopt;
  const auto heights = [&](const Raster& raster, const GridGeometry& on) {
    return resample(raster, {projection, on, Blend::mean, 4}, control.quiet());
  };
  const HeightFit fit = best_fit(heights(elevation.raster, *grid), *grid,
                                 heights(wider.raster, with_margin(*grid, kMostShiftCells)));
  const std::string text = fit.count > 0 ? difference_text(fit, grid->cell_m) : "";
  if (text.empty()) return std::nullopt;
  return disagreement_text(wider, text);
}

std::optional<std::string> gross_offset(const ElevationRaster& elevation,
                                        const ElevationRaster& wider,
                                        const MapProjection& projection, const MapBounds& region,
                                        const JobControl& control) {
  constexpr int kSide = 8;
  constexpr double kSteepestGradient = 0.6;
  const Resampling how{projection, grid_for_view(region, kSide, 0), Blend::mean_of_known, 2};
  const Layer<float> own = resample(elevation.raster, how, control.quiet());
  const Layer<float> other = resample(wider.raster, how, control.quiet());
  double sum_m = 0;
  int count = 0;
  for (std::size_t cell = 0; cell < own.size(); ++cell) {
    if (std::isnan(own[cell] - other[cell])) continue;
    sum_m += own[cell] - other[cell];
    ++count;
  }
  const double pixel_m = std::max(elevation.raster.pixel_m(), wider.raster.pixel_m());
  if (std::abs(sum_m) <= count * (kMostOffsetM + kSteepestGradient * pixel_m)) return std::nullopt;
  return disagreement_text(wider, offset_text(sum_m / count));
}

}  // namespace sunward
