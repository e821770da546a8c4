#pragma once

#include "planner/core/job_control.h"
#include "planner/terrain/raster.h"

// GDAL's warper would blend undeclared fill values into their neighbours, so pixels are cleaned
// first and resampled here.
namespace sunward {

enum class Blend {
  mean,                ///< Of bilinear samples across the cell; no data if any of them lacks it.
  mean_of_known,       ///< The same, but no data only if all of them lack it.
  least,               ///< Of the pixels that reach into the cell; no data if any of them lacks it.
  farthest_from_zero,  ///< Of the same pixels, likewise.
};

struct Resampling {
  MapProjection projection;
  GridGeometry grid;
  Blend blend = Blend::mean;
  /// Along each side of a cell. Pixels between the samples are not read; with 1, only the centre's
  /// is.
  int most_samples = 16;
};

/// Holds `window` with at most `longest_side` cells each way, none finer than `finest_cell_m`.
GridGeometry grid_for_view(const MapBounds& window, int longest_side, double finest_cell_m);

/// NaN where the raster has no data.
Layer<float> resample(const Raster& raster, const Resampling& how, const JobControl& control);

/// Changes only the cells of `values` that are NaN.
void fill_gaps(const Raster& raster, const Resampling& how, Layer<float>& values,
               const JobControl& control);

}  // namespace sunward
