#include "planner/terrain/resample.h"

#include <algorithm>
#include <cmath>

#include "planner/core/parallel.h"
#include "planner/core/stepwise.h"

namespace sunward {
namespace {

// One block's work stays within a few milliseconds, so that a job stops promptly.
constexpr int kBlockSamplesEachWay = 192;
constexpr double kMostPixelsPerRead = 1 << 20;

struct Blender {
  double sum = 0;
  double weight = 0;
  float least = HUGE_VALF;
  float farthest = 0;
  bool lacks_data = false;

  void add(float value, double share) {
    if (share == 0) return;
    if (std::isnan(value)) {
      lacks_data = true;
      return;
    }
    sum += share * value;
    weight += share;
    least = std::min(least, value);
    if (std::abs(value) > std::abs(farthest)) farthest = value;
  }

  float result(Blend blend) const {
    if (weight == 0 || (lacks_data && blend != Blend::mean_of_known)) return NAN;
    if (blend == Blend::least) return least;
    return blend == Blend::farthest_from_zero ? farthest : float(sum / weight);
  }
};

// A position between two pixel centres. Rounding error must not draw in a neighbour.
struct Between {
  int first = 0;
  int second = 0;
  double share = 0;

  Between(double position, int count) {
    const double centred = std::clamp(position - 0.5, 0.0, count - 1.0);
    first = int(centred + 1e-6);
    second = std::min(first + 1, count - 1);
    share = centred - first < 1e-6 ? 0 : centred - first;
  }
};

struct Pixels {
  PixelWindow window;
  int columns = 0;
  int rows = 0;
  std::vector<float> values;

  void add_sample(double column, double row, bool is_bilinear, Blender& blender) const {
    const double x = (column - window.column) * (double(columns) / window.columns);
    const double y = (row - window.row) * (double(rows) / window.rows);
    const auto at = [&](int i, int j) { return values[std::size_t(j) * columns + i]; };
    if (!is_bilinear) {
      blender.add(at(std::min(int(x), columns - 1), std::min(int(y), rows - 1)), 1);
      return;
    }
    const Between across(x, columns);
    const Between down(y, rows);
    blender.add(at(across.first, down.first), (1 - across.share) * (1 - down.share));
    blender.add(at(across.second, down.first), across.share * (1 - down.share));
    blender.add(at(across.first, down.second), (1 - across.share) * down.share);
    blender.add(at(across.second, down.second), across.share * down.share);
  }
};

class Resampler {
 public:
  Resampler(const Raster& raster, const Resampling& how, Layer<float>& values)
      : raster_(raster),
        how_(how),
        values_(values),
        is_bilinear_(how.blend == Blend::mean || how.blend == Blend::mean_of_known) {
    const double ratio = std::min(how.grid.cell_m / raster.pixel_m(), 1e6);
    int wanted = std::max(1, int(std::ceil(ratio - 1e-6)));
    // A bilinear sample on the corner of four pixels is already their mean.
    if (is_bilinear_ && wanted % 2 == 0) wanted /= 2;
    samples_ = std::min(wanted, how.most_samples);
    if (samples_ < wanted) stride_ = std::max(1, int(ratio / (2 * samples_)));
    // A pixel that only reaches into the cell lies under a sample at the cell's edge.
    reaches_edges_ = !is_bilinear_ && how.most_samples > 1 && !are_cells_pixels();
    samples_ += int(reaches_edges_);
  }

  void run(const JobControl& control) {
    const PixelWindow cells = cells_near_raster();
    const int side = std::max(1, kBlockSamplesEachWay / (samples_ * std::min(stride_, 8)));
    for (int row = 0; row < cells.rows; row += side) {
      for (int column = 0; column < cells.columns; column += side) {
        fill({cells.column + column, cells.row + row, std::min(side, cells.columns - column),
              std::min(side, cells.rows - row)},
             control);
      }
      control.report("Reading rasters", double(row) / cells.rows);
    }
  }

 private:
  bool are_cells_pixels() const {
    const GridGeometry& grid = how_.grid;
    const std::optional<MapPoint> corner = raster_.lattice_corner(how_.projection);
    const auto is_whole = [&](double metres) {
      return std::abs(std::remainder(metres, grid.cell_m)) < kSamePlaceM;
    };
    return corner && grid.cell_m == raster_.pixel_m() && is_whole(corner->x_m - grid.x_min_m) &&
           is_whole(corner->y_m - grid.y_max_m);
  }

  /// How far across its cell a sample lies, from 0 to 1.
  double share_of(int sample) const {
    if (!reaches_edges_) return (sample + 0.5) * (1.0 / samples_);
    const double inset = std::min(0.01, 10 * kSamePlaceM / how_.grid.cell_m);
    return std::lerp(inset, 1 - inset, sample / (samples_ - 1.0));
  }

  PixelWindow cells_near_raster() const {
    const GridGeometry& grid = how_.grid;
    if (raster_.is_warped_to(how_.projection)) return {0, 0, grid.columns, grid.rows};
    const MapBounds bounds = raster_.bounds_in(how_.projection);
    const auto cells = [&](double metres, int count) {
      return int(std::clamp(metres / grid.cell_m, 0.0, double(count)));
    };
    const int column = cells(bounds.x_min_m - grid.x_min_m, grid.columns);
    const int row = cells(grid.y_max_m - bounds.y_max_m, grid.rows);
    return {column, row, cells(bounds.x_max_m - grid.x_min_m + grid.cell_m, grid.columns) - column,
            cells(grid.y_max_m - bounds.y_min_m + grid.cell_m, grid.rows) - row};
  }

  // Lists the block's gaps, and where their samples fall in the raster.
  void locate_samples(const PixelWindow& block) {
    const GridGeometry& grid = how_.grid;
    gaps_.clear();
    x_.clear();
    y_.clear();
    for (int row = block.row; row < block.row + block.rows; ++row) {
      for (int column = block.column; column < block.column + block.columns; ++column) {
        if (!std::isnan(values_[grid.index(column, row)])) continue;
        gaps_.push_back(grid.index(column, row));
        for (int j = 0; j < samples_; ++j) {
          for (int i = 0; i < samples_; ++i) {
            x_.push_back(grid.x_min_m + (column + share_of(i)) * grid.cell_m);
            y_.push_back(grid.y_max_m - (row + share_of(j)) * grid.cell_m);
          }
        }
      }
    }
    if (!gaps_.empty()) raster_.to_pixels(how_.projection, x_, y_);
  }

  bool is_inside(std::size_t sample) const {
    return x_[sample] >= 0 && x_[sample] <= raster_.columns() && y_[sample] >= 0 &&
           y_[sample] <= raster_.rows();
  }

  std::optional<PixelWindow> window_of_samples() const {
    double left = HUGE_VAL, right = 0, top = HUGE_VAL, bottom = 0;
    for (std::size_t i = 0; i < x_.size(); ++i) {
      if (!is_inside(i)) continue;
      left = std::min(left, x_[i]);
      right = std::max(right, x_[i]);
      top = std::min(top, y_[i]);
      bottom = std::max(bottom, y_[i]);
    }
    if (left > right) return std::nullopt;
    const int column = int(std::max(0.0, left - stride_));
    const int row = int(std::max(0.0, top - stride_));
    return PixelWindow{column, row,
                       int(std::min<double>(raster_.columns(), right + stride_ + 1)) - column,
                       int(std::min<double>(raster_.rows(), bottom + stride_ + 1)) - row};
  }

  void fill(const PixelWindow& block, const JobControl& control) {
    control.throw_if_cancelled();
    locate_samples(block);
    const std::optional<PixelWindow> window = window_of_samples();
    if (!window) return;
    Pixels pixels{*window, (window->columns - 1) / stride_ + 1, (window->rows - 1) / stride_ + 1};
    const auto is_too_large = [&] {
      return double(pixels.columns) * pixels.rows > kMostPixelsPerRead;
    };
    // Near a cylindrical raster's pole or seam, a few cells span its whole width.
    if (is_too_large() && std::max(block.columns, block.rows) > 1) {
      fill_halves(block, control);
      return;
    }
    while (is_too_large()) (pixels.columns > pixels.rows ? pixels.columns : pixels.rows) /= 2;
    pixels.values = raster_.read(*window, pixels.columns, pixels.rows);

    parallel_for(std::size_t(0), gaps_.size(), [&](std::size_t gap) {
      std::size_t sample = gap * samples_ * samples_;
      Blender blender;
      for (int i = 0; i < samples_ * samples_; ++i, ++sample) {
        if (is_inside(sample)) {
          pixels.add_sample(x_[sample], y_[sample], is_bilinear_, blender);
        } else {
          blender.lacks_data = true;
        }
      }
      values_[gaps_[gap]] = blender.result(how_.blend);
    });
  }

  void fill_halves(const PixelWindow& block, const JobControl& control) {
    const auto [column, row, columns, rows] = block;
    if (columns > rows) {
      fill({column, row, columns / 2, rows}, control);
      fill({column + columns / 2, row, columns - columns / 2, rows}, control);
    } else {
      fill({column, row, columns, rows / 2}, control);
      fill({column, row + rows / 2, columns, rows - rows / 2}, control);
    }
  }

  const Raster& raster_;
  const Resampling& how_;
  Layer<float>& values_;
  bool is_bilinear_;
  bool reaches_edges_ = false;
  int samples_ = 1;
  int stride_ = 1;
  std::vector<CellIndex> gaps_;
  std::vector<double> x_;
  std::vector<double> y_;
};

}  // namespace

GridGeometry grid_for_view(const MapBounds& window, int longest_side, double finest_cell_m) {
  const double width_m = window.x_max_m - window.x_min_m;
  const double height_m = window.y_max_m - window.y_min_m;
  if (!(width_m > 0 && height_m > 0 && std::isfinite(width_m + height_m) && longest_side > 0)) {
    throw InputError("", "", "the view must have a width and a height: " + bounds_text(window));
  }
  const double cell_m = std::max(finest_cell_m, std::max(width_m, height_m) / longest_side);
  const auto cells = [&](double length_m) {
    return std::max(1, int(std::ceil(length_m / cell_m - 1e-6)));
  };
  return {window.x_min_m, window.y_max_m, cell_m, cells(width_m), cells(height_m)};
}

Layer<float> resample(const Raster& raster, const Resampling& how, const JobControl& control) {
  Layer<float> values = filled_stepwise<float>(how.grid.cell_count(), NAN, control);
  fill_gaps(raster, how, values, control);
  return values;
}

void fill_gaps(const Raster& raster, const Resampling& how, Layer<float>& values,
               const JobControl& control) {
  const GdalScope scope(raster.source());
  std::vector<bool> was_gap(raster.plateaus() ? values.size() : 0);
  for (std::size_t cell = 0; cell < was_gap.size(); ++cell)
    was_gap[cell] = std::isnan(values[cell]);
  // A fill that comes to light on the way may already have passed for ground.
  for (;;) {
    const int revision = raster.revision();
    Resampler(raster, how, values).run(control);
    if (raster.revision() == revision) return;
    for (std::size_t cell = 0; cell < was_gap.size(); ++cell) {
      if (was_gap[cell]) values[cell] = NAN;
    }
  }
}

}  // namespace sunward
