#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "planner/terrain/declared_values.h"
#include "planner/terrain/grid_geometry.h"
#include "planner/terrain/map_projection.h"
#include "planner/terrain/plateaus.h"

class GDALRasterBand;

namespace sunward {

class LunarCrs;

/// A raster on the Moon, open for reading. Belongs to one thread. Failures are `InputError`s.
class Raster {
 public:
  explicit Raster(const DataSource& source);
  Raster(const DataSource& source, Dataset dataset);
  Raster(Raster&& other) noexcept;
  ~Raster();

  const DataSource& source() const { return source_; }
  GDALDataset& dataset() const { return *dataset_; }
  int columns() const { return columns_; }
  int rows() const { return rows_; }
  /// Without an alpha band.
  int band_count() const;
  std::vector<std::string> files() const;
  /// Also watches for sidecars that do not exist yet.
  void add_to(FileWatch& watch) const;

  /// What the file and its label declare for the first band.
  const ValueRule& declared_rule() const { return declared_.rule; }
  /// For a raster in which a gap must not pass for 0.
  void require_marked_gaps() const;
  /// Makes a GeoTIFF that keeps what a label declares. `options` are gdal_translate's.
  std::string copy_command(const std::string& options) const;
  const ValueRule& rule() const { return rule_; }
  void set_rule(ValueRule rule);
  /// Row by row, NaN for no data. A smaller size takes evenly spaced pixels.
  std::vector<float> read(const PixelWindow& window, int columns, int rows) const;
  /// What reading heights has shown so far. Null unless the rule is for heights.
  const PlateauFinder* plateaus() const { return plateaus_.get(); }
  /// Grows whenever reading shows that earlier reads may have taken a fill for ground.
  int revision() const;
  /// A pixel's centre.
  std::optional<MapPoint> place_of(int column, int row, const MapProjection& projection) const;

  /// The nearer pole's; the south pole's for a raster of the whole Moon.
  MapProjection natural_projection() const;
  bool is_warped_to(const MapProjection& projection) const;
  /// The pixel's shorter side; its north-south side in a cylindrical projection.
  double pixel_m() const { return pixel_m_; }
  /// A corner of a pixel, if the pixels are squares along the map's axes.
  std::optional<MapPoint> lattice_corner(const MapProjection& projection) const;
  /// Holds the raster; one that runs from the pole to the equator only as far as 30° from the pole.
  MapBounds bounds_in(const MapProjection& projection) const;
  /// In place, from map metres to columns and rows counted from the raster's first corner.
  void to_pixels(const MapProjection& projection, std::span<double> x, std::span<double> y) const;

  /// Format, size, projection and extent, as sentences.
  std::vector<std::string> facts(const MapProjection& projection) const;

 private:
  std::array<double, 2> position_of(double column, double row) const;
  double measure_pixel_m() const;
  void read_band(GDALRasterBand& band, const PixelWindow& window, int columns, int rows,
                 double* into) const;
  std::vector<double> read_stored(const PixelWindow& window, int columns, int rows) const;
  PixelBlock read_block(const PixelWindow& window, int columns, int rows) const;
  bool is_declared_fill(double stored) const;
  float value_of(double stored) const;

  DataSource source_;
  Dataset dataset_;
  std::unique_ptr<LunarCrs> crs_;
  int columns_ = 0;
  int rows_ = 0;
  std::array<double, 6> to_crs_{};
  std::array<double, 6> to_pixel_{};
  double pixel_m_ = 0;
  DeclaredValues declared_;
  ValueRule rule_;
  std::unique_ptr<PlateauFinder> plateaus_;
  /// Overviews blend a fill that is not declared into the ground, and may be out of date.
  mutable bool shuns_overviews_ = false;
  bool has_overviews_ = false;
};

/// "x from … to … m, y from … to … m".
std::string bounds_text(const MapBounds& bounds);

}  // namespace sunward
