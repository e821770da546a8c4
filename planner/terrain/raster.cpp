#include "planner/terrain/raster.h"

#include <fmt/core.h>
#include <gdal_priv.h>

#include <algorithm>

#include "planner/core/text_file.h"
#include "planner/core/units.h"
#include "planner/terrain/advice.h"
#include "planner/terrain/data_names.h"
#include "planner/terrain/lunar_crs.h"
#include "planner/terrain/synthetic_terrain.h"

namespace sunward {
namespace {

// The Moon's heights run from −9,129 to 10,786 m.
constexpr double kLowestHeightM = -9500;
constexpr double kHighestHeightM = 11000;
constexpr double kImpossibleHeightM = 12000;

bool is_customary_fill(double stored) {
  return stored == 0 || stored == -9999 || stored == -99999 || stored == -999999 ||
         stored == 32767 || stored == 65535 || std::abs(stored) >= 2147483647.0;
}

Dataset open_synthetic(const DataSource& source) {
  const Terrain* terrain = synthetic_terrain(source.location);
  if (!terrain) {
    source.refuse(fmt::format("the only synthetic terrains are \"{}\" and \"{}\".",
                              kPracticeTerrain, kPracticeHorizon));
  }
  const GdalScope scope(source);
  const GridGeometry& grid = terrain->grid;
  Dataset dataset(GetGDALDriverManager()->GetDriverByName("MEM")->Create(
      "", grid.columns, grid.rows, 1, GDT_Float32, nullptr));
  std::array<double, 6> transform{grid.x_min_m, grid.cell_m, 0, grid.y_max_m, 0, -grid.cell_m};
  dataset->SetGeoTransform(transform.data());
  dataset->SetProjection(terrain->projection.wkt().c_str());
  GDALRasterBand& band = *dataset->GetRasterBand(1);
  band.SetUnitType("m");
  if (band.RasterIO(GF_Write, 0, 0, grid.columns, grid.rows,
                    const_cast<float*>(terrain->elevation_m.data()), grid.columns, grid.rows,
                    GDT_Float32, 0, 0) != CE_None) {
    scope.fail("it cannot be generated");
  }
  return dataset;
}

}  // namespace

Raster::Raster(const DataSource& source)
    : Raster(source, is_synthetic_name(source.location) ? open_synthetic(source)
                                                        : open_dataset(source, DataKind::raster)) {}

Raster::Raster(const DataSource& source, Dataset dataset)
    : source_(source),
      dataset_(std::move(dataset)),
      columns_(dataset_->GetRasterXSize()),
      rows_(dataset_->GetRasterYSize()) {
  const GdalScope scope(source_);
  if (dataset_->GetRasterCount() == 0) {
    const char* first =
        CSLFetchNameValue(dataset_->GetMetadata("SUBDATASETS"), "SUBDATASET_1_NAME");
    if (!first) source_.refuse("it holds no raster.");
    std::string name = first;
    std::erase(name, '"');
    source_.refuse(
        fmt::format("it holds several rasters. Take out the one that is meant: the first with {}.",
                    quoted_command(fmt::format("gdal_translate {} {}", shell_word(name),
                                               mended_name(source_, ".tif")))));
  }
  if (GDALDataTypeIsComplex(dataset_->GetRasterBand(1)->GetRasterDataType())) {
    source_.refuse("its values are complex numbers.");
  }
  const auto is_finite = [](double number) { return std::isfinite(number); };
  if (dataset_->GetGeoTransform(to_crs_.data()) != CE_None ||
      !std::all_of(to_crs_.begin(), to_crs_.end(), is_finite) ||
      !GDALInvGeoTransform(to_crs_.data(), to_pixel_.data())) {
    source_.refuse("it does not say where on the Moon it lies: it has no origin and pixel size.");
  }
  declared_ = declared_values(*dataset_, 1, source_);
  rule_ = declared_.rule;
  crs_ = std::make_unique<LunarCrs>(
      dataset_->GetSpatialRef(), source_, [&](const std::string& system) {
        const std::filesystem::path file = source_.location;
        // These keep their system in a file of its own, and gdal_edit.py leaves them as they are.
        if (EQUAL(dataset_->GetDriverName(), "AAIGrid") && file == dataset_->GetDescription()) {
          return fmt::format("gdalsrsinfo -o wkt1 --single-line {} > {}", system,
                             shell_word(std::filesystem::path(file).replace_extension(".prj")));
        }
        return copy_command("-a_srs " + system + ' ');
      });
  pixel_m_ = measure_pixel_m();
}

Raster::Raster(Raster&& other) noexcept = default;
Raster::~Raster() = default;

int Raster::band_count() const {
  const GdalScope scope(source_);
  const int count = dataset_->GetRasterCount();
  return count - int(count > 1 &&
                     dataset_->GetRasterBand(count)->GetColorInterpretation() == GCI_AlphaBand);
}

std::vector<std::string> Raster::files() const {
  return dataset_files(source_, *dataset_);
}

void Raster::add_to(FileWatch& watch) const {
  for (const std::string& file : files()) watch.add(file);
  watch.add(source_.location + ".aux.xml");
}

void Raster::require_marked_gaps() const {
  if (!declared_.member_with_lost_mask.empty()) {
    source_.refuse(fmt::format(
        "a VRT drops the mask of {}, so its missing pixels would read as values. Name that file "
        "itself, or make the VRT again with its mask or alpha band.",
        in_quotes(std::filesystem::path(declared_.member_with_lost_mask).filename().string())));
  }
  if (declared_.mosaic_with_gaps.empty()) return;
  const std::string mosaic = without_archive_prefix(declared_.mosaic_with_gaps);
  source_.refuse(fmt::format(
      "the mosaic {} has gaps and no no-data value, so they would read as 0. Give it one, with {}.",
      in_quotes(std::filesystem::path(mosaic).filename().string()),
      quoted_command("gdal_edit.py -a_nodata -32768 " + shell_word(mosaic))));
}

std::string Raster::copy_command(const std::string& options) const {
  const GdalScope scope(source_);
  const ValueRule& rule = declared_.rule;
  GDALRasterBand& band = *dataset_->GetRasterBand(1);
  const bool knows_scale = band.GetScale() == rule.scale && band.GetOffset() == rule.offset;
  const std::string scale = fmt::format("-a_scale {} -a_offset {} ", rule.scale, rule.offset);
  return fmt::format("gdal_translate {}{} {}", knows_scale ? options : scale + options,
                     shell_word(dataset_->GetDescription()), mended_name(source_, ".tif"));
}

void Raster::set_rule(ValueRule rule) {
  constexpr double kMostPixelsReadInFull = 64e6;
  rule_ = std::move(rule);
  if (!rule_.is_height) return;
  std::vector<float> fills_m;
  for (const double stored : {0, -1, -99, 999, -999, 9999, -9999}) {
    fills_m.push_back(float(stored * rule_.scale + rule_.offset));
  }
  plateaus_ = std::make_unique<PlateauFinder>(columns_, rows_, pixel_m_, std::move(fills_m),
                                              declared_.zeros_may_be_gaps);
  const GdalScope scope(source_);
  GDALRasterBand& band = *dataset_->GetRasterBand(rule_.band);
  has_overviews_ = EQUAL(dataset_->GetDriverName(), "VRT") || band.GetOverviewCount() > 0 ||
                   band.HasArbitraryOverviews();
  shuns_overviews_ =
      double(columns_) * rows_ <= kMostPixelsReadInFull && !is_network_name(source_.location);
}

int Raster::revision() const {
  if (!plateaus_) return 0;
  return int(has_overviews_ && shuns_overviews_) +
         int(std::ranges::count(plateaus_->found(), true, &Plateau::is_fill));
}

bool Raster::is_declared_fill(double stored) const {
  // Writers round the largest float differently, so every huge value is a fill.
  return !(std::abs(stored) < 1e30) || stored == rule_.no_data ||
         std::find(rule_.fills.begin(), rule_.fills.end(), stored) != rule_.fills.end();
}

float Raster::value_of(double stored) const {
  if (is_declared_fill(stored)) return NAN;
  const double value = stored * rule_.scale + rule_.offset;
  if (rule_.negative_is_no_data && value < 0) return NAN;
  if (rule_.least_allowed || rule_.most_allowed) {
    return float(value < rule_.least_allowed.value_or(value) ||
                 value > rule_.most_allowed.value_or(value));
  }
  if (!rule_.is_height) return float(value);

  const bool is_special_pixel = stored >= -32768 && stored <= -32764;  // As in PDS and ISIS.
  if (is_special_pixel) return NAN;
  if (value >= kLowestHeightM && value <= kHighestHeightM) return float(value);
  if (is_customary_fill(stored)) return NAN;
  if (std::abs(value) > kImpossibleHeightM) {
    source_.refuse(fmt::format(
        "the stored value {:g} would be a height of {:.0f} m, and the Moon's lie between -9,200 "
        "and 10,800 m. Its scale, offset, unit or no-data value is missing or wrong.",
        stored, value));
  }
  return float(value);
}

void Raster::read_band(GDALRasterBand& band, const PixelWindow& window, int columns, int rows,
                       double* into) const {
  const GdalScope scope(source_);
  const auto read = [&](int row, int row_count, double* values, int width, int height) {
    constexpr const char* kWhat = "its pixels cannot be read; it may be cut short or damaged";
    if (band.RasterIO(GF_Read, window.column, row, window.columns, row_count, values, width, height,
                      GDT_Float64, 0, 0) != CE_None) {
      scope.fail(kWhat);
    }
    scope.check(kWhat);
  };
  if (!has_overviews_ || !shuns_overviews_ || (columns == window.columns && rows == window.rows)) {
    return read(window.row, window.rows, into, columns, rows);
  }
  const auto picked = [](int index, int count, int of) {
    return int((index + 0.5) * of / count + 1e-10);
  };
  std::vector<double> line(window.columns);
  for (int row = 0; row < rows; ++row) {
    read(window.row + picked(row, rows, window.rows), 1, line.data(), window.columns, 1);
    for (int column = 0; column < columns; ++column)
      *into++ = line[picked(column, columns, window.columns)];
  }
}

std::vector<double> Raster::read_stored(const PixelWindow& window, int columns, int rows) const {
  GDALRasterBand& band = *dataset_->GetRasterBand(rule_.band);
  std::vector<double> stored(std::size_t(columns) * std::size_t(rows));
  read_band(band, window, columns, rows, stored.data());
  const auto apply = [&](GDALRasterBand& mask) {
    std::vector<double> is_valid(stored.size());
    read_band(mask, window, columns, rows, is_valid.data());
    for (std::size_t i = 0; i < stored.size(); ++i) {
      if (!(is_valid[i] > 0)) stored[i] = NAN;
    }
  };
  const int flags = band.GetMaskFlags();
  if (flags != GMF_ALL_VALID && flags != GMF_NODATA && (flags & GMF_ALPHA) == 0)
    apply(*band.GetMaskBand());
  // GDAL takes an alpha band for a mask only if it has integers and there is no other.
  if (band_count() < dataset_->GetRasterCount()) apply(*dataset_->GetRasterBand(band_count() + 1));
  return stored;
}

PixelBlock Raster::read_block(const PixelWindow& window, int columns, int rows) const {
  std::vector<double> stored = read_stored(window, columns, rows);
  const auto is_undeclared_fill = [&](double number) {
    const double value = number * rule_.scale + rule_.offset;
    return !is_declared_fill(number) && (value < kLowestHeightM || value > kHighestHeightM);
  };
  if (has_overviews_ && !shuns_overviews_ && std::ranges::any_of(stored, is_undeclared_fill)) {
    shuns_overviews_ = true;
    stored = read_stored(window, columns, rows);
  }
  PixelBlock block{window, columns, rows, std::vector<float>(stored.size())};
  for (std::size_t i = 0; i < stored.size(); ++i) block.values[i] = value_of(stored[i]);
  return block;
}

std::vector<float> Raster::read(const PixelWindow& window, int columns, int rows) const {
  const GdalScope scope(source_);
  PixelBlock block = read_block(window, columns, rows);
  if (plateaus_) {
    const int before = revision();
    plateaus_->clean(block, [this](const auto&... asked) { return read_block(asked...); });
    shuns_overviews_ |= revision() > before;
  }
  return std::move(block.values);
}

std::optional<MapPoint> Raster::place_of(int column, int row,
                                         const MapProjection& projection) const {
  const GdalScope scope(source_);
  const auto [x, y] = position_of(column + 0.5, row + 0.5);
  return crs_->to_map(projection, x, y);
}

std::array<double, 2> Raster::position_of(double column, double row) const {
  return {to_crs_[0] + column * to_crs_[1] + row * to_crs_[2],
          to_crs_[3] + column * to_crs_[4] + row * to_crs_[5]};
}

MapProjection Raster::natural_projection() const {
  if (const auto& planning = crs_->planning_projection()) return *planning;
  const auto [x, y] = position_of(columns_ / 2.0, rows_ / 2.0);
  const std::optional<LatLon> middle = crs_->to_lat_lon(x, y);
  return {middle && middle->lat_deg > 1 ? MapProjection::Pole::north : MapProjection::Pole::south};
}

bool Raster::is_warped_to(const MapProjection& projection) const {
  return crs_->planning_projection() != projection;
}

double Raster::measure_pixel_m() const {
  const double across = std::hypot(to_crs_[1], to_crs_[4]);
  const double down = std::hypot(to_crs_[2], to_crs_[5]);
  double pixel_m = std::min(across, down);
  if (!crs_->planning_projection()) {
    const MapProjection projection = natural_projection();
    const auto [x, y] = position_of(columns_ / 2.0, rows_ / 2.0);
    const double step = std::max(std::abs(to_crs_[4]), std::abs(to_crs_[5]));
    const auto from = crs_->to_map(projection, x, y - step / 2);
    const auto to = crs_->to_map(projection, x, y + step / 2);
    if (!from || !to) {
      source_.refuse(fmt::format("its middle, at {:g}, {:g}, is not on the Moon as {}.", x, y,
                                 crs_->description()));
    }
    const double stretch =
        1 + (from->x_m * to->x_m + from->y_m * to->y_m) / (4 * kMoonRadiusM * kMoonRadiusM);
    pixel_m = std::hypot(to->x_m - from->x_m, to->y_m - from->y_m) / stretch;
    const double last_digit = std::pow(10, std::floor(std::log10(pixel_m)) - 2);
    pixel_m = std::round(pixel_m / last_digit) * last_digit;
  }
  if (!(pixel_m >= 1e-3 && pixel_m <= 1e6)) {
    source_.refuse(fmt::format("its pixels would be {:g} m wide, which no map has.", pixel_m));
  }
  return pixel_m;
}

std::optional<MapPoint> Raster::lattice_corner(const MapProjection& projection) const {
  const auto is_step = [&](double along, double aside) {
    return std::abs(std::abs(along) / pixel_m_ - 1) < 1e-9 && std::abs(aside) < 1e-9 * pixel_m_;
  };
  const auto& t = to_crs_;
  const bool is_aligned =
      (is_step(t[1], t[4]) && is_step(t[5], t[2])) || (is_step(t[4], t[1]) && is_step(t[2], t[5]));
  if (is_warped_to(projection) || !is_aligned) return std::nullopt;
  return MapPoint{t[0], t[3]};
}

MapBounds Raster::bounds_in(const MapProjection& projection) const {
  constexpr double kEquatorM = 2 * kMoonRadiusM;
  const double polar_m = kEquatorM * std::tan(15 * kRadiansPerDegree);
  const bool is_warped = is_warped_to(projection);
  const int parts = is_warped ? 72 : 1;
  MapBounds bounds{HUGE_VAL, HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  double nearest_m = HUGE_VAL;
  double farthest_m = 0;
  for (int i = 0; i <= parts; ++i) {
    for (int j = 0; j <= parts; ++j) {
      const auto [x, y] = position_of(double(columns_) * i / parts, double(rows_) * j / parts);
      const std::optional<MapPoint> point = crs_->to_map(projection, x, y);
      if (!point) continue;
      nearest_m = std::min(nearest_m, std::hypot(point->x_m, point->y_m));
      farthest_m = std::max(farthest_m, std::hypot(point->x_m, point->y_m));
      bounds = {std::min(bounds.x_min_m, point->x_m), std::min(bounds.y_min_m, point->y_m),
                std::max(bounds.x_max_m, point->x_m), std::max(bounds.y_max_m, point->y_m)};
    }
  }
  if (!is_warped) return bounds;
  // The other pole lies at infinity.
  const double limit_m =
      nearest_m < polar_m && farthest_m > 0.99 * kEquatorM ? polar_m : 2 * kEquatorM;
  const auto within = [&](double metres) { return std::clamp(metres, -limit_m, limit_m); };
  return {within(bounds.x_min_m), within(bounds.y_min_m), within(bounds.x_max_m),
          within(bounds.y_max_m)};
}

void Raster::to_pixels(const MapProjection& projection, std::span<double> x,
                       std::span<double> y) const {
  crs_->from_map(projection, x, y);
  const double period = crs_->x_period();
  const double middle_x = position_of(columns_ / 2.0, rows_ / 2.0)[0];
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double dx =
        (period > 0 ? middle_x + std::remainder(x[i] - middle_x, period) : x[i]) - to_crs_[0];
    const double dy = y[i] - to_crs_[3];
    x[i] = dx * to_pixel_[1] + dy * to_pixel_[2];
    y[i] = dx * to_pixel_[4] + dy * to_pixel_[5];
  }
}

std::vector<std::string> Raster::facts(const MapProjection& projection) const {
  const GdalScope scope(source_);
  const bool is_north_up = to_crs_[1] > 0 && to_crs_[5] < 0 && to_crs_[2] == 0 && to_crs_[4] == 0;
  return {fmt::format("{}, {} × {} pixels of {:g} m, {}.",
                      is_synthetic_name(source_.location) ? "Synthetic terrain, not the real Moon"
                                                          : dataset_->GetDriverName(),
                      columns_, rows_, pixel_m_,
                      GDALGetDataTypeName(dataset_->GetRasterBand(1)->GetRasterDataType())),
          fmt::format("Projection: {}{}{}.", crs_->description(),
                      is_north_up ? "" : ", stored flipped or rotated",
                      !is_warped_to(projection) ? ""
                      : projection.pole == MapProjection::Pole::south
                          ? "; warped to south polar stereographic"
                          : "; warped to north polar stereographic"),
          fmt::format("Extent: {}.", bounds_text(bounds_in(projection)))};
}

std::string bounds_text(const MapBounds& bounds) {
  return fmt::format("x from {:.0f} to {:.0f} m, y from {:.0f} to {:.0f} m", bounds.x_min_m,
                     bounds.x_max_m, bounds.y_min_m, bounds.y_max_m);
}

}  // namespace sunward
