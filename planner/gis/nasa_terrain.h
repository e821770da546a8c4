#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "planner/site/wide_map.h"
#include "planner/terrain/map_projection.h"

// NASA's polar maps, and the files that Sunward makes from them.
namespace sunward {

/// The raw image from which the south's wide map is made. It is no GeoTIFF, and lies on another
/// server.
inline constexpr const char* kSouthImageName = "ldem_75s_240m.img";
inline constexpr std::int64_t kSouthImageBytes = 29'062'688;

inline constexpr double kCoarsestFinePixelM = 20;
/// A window holds at least this much ground around its region, where NASA's map does.
inline constexpr double kLeastWindowMarginM = 5000;

struct NasaRaster {
  std::string_view path;        ///< Below the server's data folder. Empty if there is no such file.
  double bytes_per_pixel = 0;   ///< On average, as compressed.
  std::int64_t file_bytes = 0;  ///< 0 if unknown.
};

struct NasaMap {
  std::string_view name;  ///< Within the names of its windows.
  MapProjection projection;
  MapBounds bounds_m;
  double pixel_m = 0;
  int tile_pixels = 0;  ///< Each way; 0 if it is stored in whole rows.
  NasaRaster heights;
  NasaRaster errors;
};

/// A local GeoTIFF and its recipe. The name alone gives the recipe, so a mission that names the
/// file can have it made again on any machine.
struct TerrainFile {
  std::string name;
  const NasaMap* map = nullptr;
  MapBounds bounds_m;
  double pixel_m = 0;  ///< A whole multiple of the map's.
  bool holds_errors = false;

  const NasaRaster& raster() const { return holds_errors ? map->errors : map->heights; }
  bool is_wide() const { return name == kSouthWideMapName || name == kNorthWideMapName; }
  /// Estimated, without asking the server.
  double download_bytes() const;
  /// Such as "heights of 14 × 12 km at 10 m, near the south pole".
  std::string description() const;
};

/// Nothing if `name` is none that Sunward gives.
std::optional<TerrainFile> terrain_file_named(const std::string& name);

/// For far shadows.
TerrainFile wide_terrain_file(const MapProjection& projection);

/// The region with the ground around it, from the map with these pixels; or else from the finest on
/// which the region stays quick to plan. Nothing if no such map holds the region. Throws
/// `InputError` if the window would be too large to keep.
std::optional<TerrainFile> fine_window(const MapProjection& projection, const MapBounds& region,
                                       std::optional<double> pixel_m = std::nullopt);

/// Whether the file holds the region, and as much around it as `fine_window` would.
bool surrounds(const TerrainFile& file, const MapBounds& region);

/// The RMS error of the file's heights, where NASA publishes it.
std::optional<TerrainFile> error_file_of(const TerrainFile& heights);

bool contains(const MapBounds& outer, const MapBounds& inner);
double pixels_in(const MapBounds& bounds, double pixel_m);

/// Turns the bytes of NASA's LDEM_75S_240M.IMG into a GeoTIFF, atomically. Throws `InputError`.
void write_ldem_75s_geotiff(std::string_view image, const std::filesystem::path& file);

}  // namespace sunward
