#include "planner/gis/terrain_install.h"

#include <fmt/core.h>
#include <gdal_priv.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <iterator>

#include "planner/core/atomic_file.h"
#include "planner/core/sha256.h"
#include "planner/core/user_folders.h"
#include "planner/terrain/geotiff.h"
#include "planner/terrain/terrain_comparison.h"

namespace sunward {
namespace {

/// The pixels of the source that make a file.
struct Cutout {
  PixelWindow pixels;
  int factor = 1;  ///< So many of them each way make one of the file's.
  GridGeometry grid;
};

// Keeps to the source's own pixels, since resampling would flatten slopes.
Cutout cutout_for(const TerrainFile& file, const Raster& raster) {
  const NasaMap& map = *file.map;
  std::array<double, 6> transform{};
  GDALGetGeoTransform(&raster.dataset(), transform.data());
  if (raster.is_warped_to(map.projection) || !raster.lattice_corner(map.projection) ||
      std::abs(transform[1] / map.pixel_m - 1) > 1e-9 || transform[5] > 0) {
    raster.source().refuse(fmt::format(
        "it is not on the grid of NASA's map, which has upright pixels of {:g} m in the polar "
        "stereographic projection of the {} pole.",
        map.pixel_m, map.projection.pole == MapProjection::Pole::south ? "south" : "north"));
  }
  const int factor = int(std::lround(file.pixel_m / map.pixel_m));
  const auto edge = [&](double distance_m, int count) {
    return int(std::clamp(std::round(distance_m / file.pixel_m), 0.0, std::floor(count / factor)));
  };
  const int left = edge(file.bounds_m.x_min_m - transform[0], raster.columns());
  const int top = edge(transform[3] - file.bounds_m.y_max_m, raster.rows());
  const int columns = edge(file.bounds_m.x_max_m - transform[0], raster.columns()) - left;
  const int rows = edge(transform[3] - file.bounds_m.y_min_m, raster.rows()) - top;
  return {{factor * left, factor * top, factor * columns, factor * rows},
          factor,
          {transform[0] + left * file.pixel_m, transform[3] - top * file.pixel_m, file.pixel_m,
           columns, rows}};
}

// Without the margin that only casts shadows.
MapBounds core_of(const MapBounds& bounds) {
  const double x_m = std::min(kLeastWindowMarginM, 0.49 * (bounds.x_max_m - bounds.x_min_m));
  const double y_m = std::min(kLeastWindowMarginM, 0.49 * (bounds.y_max_m - bounds.y_min_m));
  return {bounds.x_min_m + x_m, bounds.y_min_m + y_m, bounds.x_max_m - x_m, bounds.y_max_m - y_m};
}

void check_extent(const TerrainFile& file, const Raster& raster, const GridGeometry& grid,
                  std::vector<std::string>& warnings) {
  if (contains(with_margin(grid, 1).bounds(), file.bounds_m)) return;
  const std::string lack =
      fmt::format("it covers {}, and not all of {}",
                  bounds_text(raster.bounds_in(file.map->projection)), bounds_text(file.bounds_m));
  // What is averaged is kept under a fixed name, for every mission.
  if (file.pixel_m != file.map->pixel_m || !contains(grid.bounds(), core_of(file.bounds_m)))
    raster.source().refuse(lack + '.');
  warnings.push_back(fmt::format("{}: {}, so {} has less ground around the site than it should.",
                                 raster.source().location, lack, file.name));
}

GDALRasterBand* overview_by(int factor, GDALRasterBand& band) {
  for (int i = 0; i < band.GetOverviewCount(); ++i) {
    GDALRasterBand* overview = band.GetOverview(i);
    if (overview->GetXSize() * factor == band.GetXSize() &&
        overview->GetYSize() * factor == band.GetYSize())
      return overview;
  }
  return nullptr;
}

std::vector<ByteRange> blocks_under(const PixelWindow& window, GDALRasterBand& band) {
  int width = 0;
  int height = 0;
  band.GetBlockSize(&width, &height);
  std::vector<ByteRange> blocks;
  for (int y = window.row / height; y * height < window.row + window.rows; ++y) {
    for (int x = window.column / width; x * width < window.column + window.columns; ++x) {
      const auto number = [&](const char* item) -> std::int64_t {
        const char* text =
            band.GetMetadataItem(fmt::format("{}_{}_{}", item, x, y).c_str(), "TIFF");
        return text ? CPLAtoGIntBig(text) : 0;
      };
      const std::int64_t offset = number("BLOCK_OFFSET");
      const std::int64_t size = number("BLOCK_SIZE");
      if (offset > 0 && size > 0)
        blocks.push_back({offset, offset + std::min(size, INT64_MAX - offset)});
    }
  }
  return blocks;
}

Layer<float> read_cutout(const Raster& raster, const Cutout& cutout, ByteSource& source,
                         const JobControl& control) {
  const auto& [pixels, factor, grid] = cutout;
  GDALRasterBand& band = *raster.dataset().GetRasterBand(1);
  GDALRasterBand* overview = overview_by(factor, band);
  const std::vector<ByteRange> blocks =
      overview
          ? blocks_under({pixels.column / factor, pixels.row / factor, grid.columns, grid.rows},
                         *overview)
          : blocks_under(pixels, band);
  if (std::ranges::any_of(blocks, [&](ByteRange block) { return block.end > source.size(); })) {
    raster.source().refuse(fmt::format("it is cut short, at {} bytes.", source.size()));
  }
  source.prefetch(blocks);

  // Asked for the overview's size, GDAL reads the overview.
  const int side = overview ? 1 : factor;
  Layer<float> values(grid.cell_count());
  constexpr int kRowsAtOnce = 128;
  for (int top = 0; top < grid.rows; top += kRowsAtOnce) {
    control.throw_if_cancelled();
    const int rows = std::min(kRowsAtOnce, grid.rows - top);
    const std::vector<float> read =
        raster.read({pixels.column, pixels.row + top * factor, pixels.columns, rows * factor},
                    grid.columns * side, rows * side);
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < grid.columns; ++column) {
        double sum = 0;
        for (int i = 0; i < side * side; ++i) {
          sum += read[((row * side + i / side) * grid.columns + column) * side + i % side];
        }
        values[grid.index(column, top + row)] = float(sum / (side * side));
      }
    }
  }
  return values;
}

void check_values(const TerrainFile& file, const GridGeometry& grid, const Layer<float>& values,
                  const DataSource& source) {
  constexpr float kMostHeightM = 12'000;
  const MapBounds core = core_of(file.bounds_m);
  bool has_core = false;
  float least = HUGE_VALF;
  float most = -HUGE_VALF;
  for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
    if (std::isnan(values[cell])) continue;
    least = std::min(least, values[cell]);
    most = std::max(most, values[cell]);
    const auto [x_m, y_m] = grid.centre(cell);
    has_core = has_core || contains(core, {x_m, y_m, x_m, y_m});
  }
  if (!has_core) source.refuse(fmt::format("it has no data for {}.", bounds_text(core)));
  const float largest = std::max(-least, most);
  if (largest > kMostHeightM || (file.holds_errors ? least < 0 : largest < kMostHeightM / 1000)) {
    source.refuse(fmt::format("its values run from {:g} to {:g}, and so are not {} in metres.",
                              least, most, file.holds_errors ? "errors" : "heights"));
  }
}

void check_against_wide_map(const TerrainFile& file, const std::filesystem::path& written,
                            const std::filesystem::path& mission_file, const DataSource& source,
                            const JobControl& control) {
  const MapProjection& projection = file.map->projection;
  const ElevationRaster own({.location = written});
  const ElevationRaster wide(
      {.location = find_data_file(wide_terrain_file(projection).name, mission_file, "")});
  if (const auto doubt = disagreement(own, wide, projection, file.bounds_m, control))
    source.refuse(*doubt);
}

/// Where a file is written and checked before it gets its name.
struct UncheckedFile {
  explicit UncheckedFile(const std::filesystem::path& target)
      : name(temporary_name_for(target).string() + ".tif") {
    remove();
  }
  UncheckedFile(const UncheckedFile&) = delete;
  UncheckedFile& operator=(const UncheckedFile&) = delete;
  ~UncheckedFile() { remove(); }

  void remove() const {
    std::error_code ignored;
    std::filesystem::remove(name, ignored);
  }

  std::filesystem::path name;
};

bool is_name_taken(const std::filesystem::path& file) {
  return exists(symlink_status(file));
}

bool have_same_bytes(const std::filesystem::path& a, const std::filesystem::path& b) {
  std::ifstream first(a, std::ios::binary);
  std::ifstream second(b, std::ios::binary);
  using Bytes = std::istreambuf_iterator<char>;
  return is_regular_file(a) && std::equal(Bytes(first), Bytes(), Bytes(second), Bytes());
}

}  // namespace

std::vector<std::string> install_terrain(const TerrainFile& file, ByteSource& source,
                                         const std::filesystem::path& mission_file,
                                         const JobControl& control) {
  const DataSource origin{.location = source.address()};
  std::vector<std::string> warnings;
  if (const std::int64_t known = file.raster().file_bytes; known > 0 && known != source.size()) {
    warnings.push_back(
        fmt::format("{} has {} bytes, and NASA's had {}: it has been issued again, or changed.",
                    source.address(), source.size(), known));
  }
  GridGeometry grid;
  Layer<float> values;
  with_gdal_name(source, [&](const std::string& name) {
    const GdalScope scope(origin);
    const std::array<const char*, 2> drivers{"GTiff", nullptr};
    const std::array<const char*, 1> no_sidecars{nullptr};
    Dataset dataset(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER, drivers.data(), nullptr,
                                      no_sidecars.data()));
    if (!dataset) scope.fail("it is no GeoTIFF, or is cut short");
    const Raster raster(origin, std::move(dataset));
    const Cutout cutout = cutout_for(file, raster);
    grid = cutout.grid;
    check_extent(file, raster, grid, warnings);
    values = read_cutout(raster, cutout, source, control);
  });
  check_values(file, grid, values, origin);

  control.report("Checking " + file.name, 1);
  const std::filesystem::path target = user_data_folder() / file.name;
  std::filesystem::create_directories(target.parent_path());
  const UncheckedFile unchecked(target);
  const std::string product = std::filesystem::path(file.raster().path).stem();
  write_geotiff(unchecked.name, file.map->projection, grid, values,
                {"NASA LRO LOLA " + product, "m"});
  if (!file.is_wide() && !file.holds_errors)
    check_against_wide_map(file, unchecked.name, mission_file, origin, control);
  if (is_name_taken(target)) {
    throw InputError(target, "", "that name is taken. Remove what has it, to fetch the file anew.");
  }
  std::filesystem::rename(unchecked.name, target);
  return warnings;
}

std::vector<std::string> install_south_image(ByteSource& source, const std::string& sha256,
                                             const JobControl& control) {
  const DataSource origin{.location = source.address()};
  if (source.size() != kSouthImageBytes) {
    origin.refuse(fmt::format("it has {} bytes, not {}. Nothing was written.", source.size(),
                              kSouthImageBytes));
  }
  std::string image(kSouthImageBytes, '\0');
  source.prefetch({{0, kSouthImageBytes}});
  source.read(0, image);
  if (const std::string found = Sha256().add(image).finish(); found != sha256) {
    origin.refuse(
        fmt::format("its SHA-256 checksum is {}, not {}. Nothing was written.", found, sha256));
  }
  control.throw_if_cancelled();
  const std::filesystem::path target = user_data_folder() / kSouthWideMapName;
  std::filesystem::create_directories(target.parent_path());
  std::vector<std::string> warnings;
  if (is_name_taken(target)) {
    const UncheckedFile fresh(target);
    write_ldem_75s_geotiff(image, fresh.name);
    if (have_same_bytes(target, fresh.name)) return warnings;
    std::filesystem::path aside = target;
    for (int i = 1; is_name_taken(aside); ++i)
      aside.replace_filename(fmt::format("{}.old{}.tif", target.stem().string(), i));
    std::filesystem::rename(target, aside);
    warnings.push_back(
        fmt::format("another {} was there. It is kept as {}.", kSouthWideMapName, aside.string()));
  }
  write_ldem_75s_geotiff(image, target);
  return warnings;
}

}  // namespace sunward
