#include "planner/gis/nasa_terrain.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "planner/sky/surroundings.h"
#include "planner/terrain/geotiff.h"

namespace sunward {
namespace {

constexpr MapProjection kSouthPole{MapProjection::Pole::south};
constexpr MapProjection kNorthPole{MapProjection::Pole::north};

constexpr MapBounds around_pole(double reach_m) {
  return {-reach_m, -reach_m, reach_m, reach_m};
}

constexpr MapBounds kWideBounds = around_pole(457'440);
constexpr NasaMap kSouthWideMap{"75s", kSouthPole, kWideBounds, 240, 0, {kSouthImageName, 2}};
constexpr NasaMap kNorthWideMap{"60n", kNorthPole, around_pole(931'200),
                                120,   512,        {"LOLA_20mpp_NP/LDEM_60N_120MPP_ADJ.TIF", 2.8}};

// Finest first. The northern maps are taken to be laid out like their southern twins.
// clang-format off
constexpr std::array<NasaMap, 6> kFineMaps{{
    {"site01", kSouthPole, {-19'000, -20'000, -3'000, -4'000}, 5, 0,
     {"LOLA_5mpp/Site01/Site01_final_adj_5mpp_surf.tif", 4, 40'980'810},
     {"LOLA_5mpp/Site01/Site01_final_adj_5mpp_toterr.tif", 4}},
    {"87s", kSouthPole, around_pole(100'000), 5, 256,
     {"LOLA_5mpp/87S/ldem_87s_5mpp.tif", 2.2, 3'465'285'714}},
    {"83s", kSouthPole, around_pole(216'400), 10, 512,
     {"LOLA_20mpp/LDEM_83S_10MPP_ADJ.TIF", 2.1, 5'116'709'568},
     {"LOLA_20mpp/LDEM_83S_10MPP_ADJ_ERR.TIF", 3.2}},
    {"80s", kSouthPole, around_pole(304'000), 20, 512,
     {"LOLA_20mpp/LDEM_80S_20MPP_ADJ.TIF", 2.2, 2'696'082'051},
     {"LOLA_20mpp/LDEM_80S_20MPP_ADJ_ERR.TIF", 3.2}},
    {"83n", kNorthPole, around_pole(216'400), 10, 512,
     {"LOLA_20mpp_NP/LDEM_83N_10MPP_ADJ.TIF", 2.1}},
    {"80n", kNorthPole, around_pole(304'000), 20, 512,
     {"LOLA_20mpp_NP/LDEM_80N_20MPP_ADJ.TIF", 2.2}}}};
// clang-format on

constexpr const char* kRidgeName = "connecting_ridge_10m.tif";
constexpr std::string_view kErrorEnding = "_error.tif";

// The time of the light follows the region's pixels.
constexpr double kMostQuickPixels = 200 * 200;
constexpr double kMostWindowPixels = 100e6;

MapBounds common_part(const MapBounds& a, const MapBounds& b) {
  return {std::max(a.x_min_m, b.x_min_m), std::max(a.y_min_m, b.y_min_m),
          std::min(a.x_max_m, b.x_max_m), std::min(a.y_max_m, b.y_max_m)};
}

// As far as horizons are searched on the map's own pixels.
MapBounds with_surroundings(const MapBounds& region, const NasaMap& map) {
  const double margin_m = std::max(kLeastWindowMarginM, TerrainLevel::kMostSteps * map.pixel_m);
  return {region.x_min_m - margin_m, region.y_min_m - margin_m, region.x_max_m + margin_m,
          region.y_max_m + margin_m};
}

TerrainFile window_holding(const MapBounds& wanted, const NasaMap& map) {
  const MapBounds held = common_part(wanted, map.bounds_m);
  const int left = int(std::floor(held.x_min_m / 1000));
  const int right = int(std::ceil(held.x_max_m / 1000));
  const int bottom = int(std::floor(held.y_min_m / 1000));
  const int top = int(std::ceil(held.y_max_m / 1000));
  return {fmt::format("nasa_{}_{:g}m_x{}_{}_y{}_{}km.tif", map.name, map.pixel_m, left, right,
                      bottom, top),
          &map, common_part({1e3 * left, 1e3 * bottom, 1e3 * right, 1e3 * top}, map.bounds_m),
          map.pixel_m};
}

std::optional<TerrainFile> window_named(const std::string& name) {
  const std::size_t place = name.find("m_x");
  int left = 0, right = 0, bottom = 0, top = 0;
  if (place == std::string::npos ||
      std::sscanf(name.c_str() + place, "m_x%4d_%4d_y%4d_%4d", &left, &right, &bottom, &top) != 4 ||
      left >= right || bottom >= top) {
    return std::nullopt;
  }
  for (const NasaMap& map : kFineMaps) {
    TerrainFile window = window_holding({1e3 * left, 1e3 * bottom, 1e3 * right, 1e3 * top}, map);
    if (window.name == name && pixels_in(window.bounds_m, map.pixel_m) <= kMostWindowPixels)
      return window;
  }
  return std::nullopt;
}

}  // namespace

double TerrainFile::download_bytes() const {
  const MapBounds& all = map->bounds_m;
  const double pixel_bytes = raster().bytes_per_pixel;
  if (map->tile_pixels == 0) {
    return pixel_bytes *
           pixels_in({all.x_min_m, bounds_m.y_min_m, all.x_max_m, bounds_m.y_max_m}, map->pixel_m);
  }
  // Coarser pixels come from an overview, which has tiles of its own.
  const double tile_m = map->tile_pixels * pixel_m;
  const auto tiles = [tile_m](double from_m, double to_m) {
    return std::ceil(to_m / tile_m) - std::floor(from_m / tile_m);
  };
  return pixel_bytes * map->tile_pixels * map->tile_pixels *
         tiles(bounds_m.x_min_m - all.x_min_m, bounds_m.x_max_m - all.x_min_m) *
         tiles(all.y_max_m - bounds_m.y_max_m, all.y_max_m - bounds_m.y_min_m);
}

std::string TerrainFile::description() const {
  return fmt::format(
      "{} of {:.0f} × {:.0f} km at {:g} m, {} the {} pole",
      holds_errors ? "height errors" : "heights", (bounds_m.x_max_m - bounds_m.x_min_m) / 1000,
      (bounds_m.y_max_m - bounds_m.y_min_m) / 1000, pixel_m, is_wide() ? "around" : "near",
      map->projection == kSouthPole ? "south" : "north");
}

std::optional<TerrainFile> terrain_file_named(const std::string& name) {
  if (name == kSouthWideMapName) return wide_terrain_file(kSouthPole);
  if (name == kNorthWideMapName) return wide_terrain_file(kNorthPole);
  if (name == kRidgeName) return TerrainFile{name, kFineMaps.data(), kFineMaps[0].bounds_m, 10};
  if (!name.ends_with(kErrorEnding)) return window_named(name);
  const auto heights = window_named(name.substr(0, name.size() - kErrorEnding.size()) + ".tif");
  return heights ? error_file_of(*heights) : std::nullopt;
}

TerrainFile wide_terrain_file(const MapProjection& projection) {
  if (projection == kSouthPole) return {kSouthWideMapName, &kSouthWideMap, kWideBounds, 240};
  return {kNorthWideMapName, &kNorthWideMap, kWideBounds, 480};
}

std::optional<TerrainFile> fine_window(const MapProjection& projection, const MapBounds& region,
                                       std::optional<double> pixel_m) {
  // If none is quick and has all the ground around, the last is the widest.
  const NasaMap* chosen = nullptr;
  for (const NasaMap& map : kFineMaps) {
    if (map.projection != projection || pixel_m.value_or(map.pixel_m) != map.pixel_m ||
        !contains(map.bounds_m, region))
      continue;
    chosen = &map;
    const bool is_quick = pixel_m || pixels_in(region, map.pixel_m) <= kMostQuickPixels;
    if (is_quick && contains(map.bounds_m, with_surroundings(region, map))) break;
  }
  if (!chosen) return std::nullopt;
  TerrainFile window = window_holding(with_surroundings(region, *chosen), *chosen);
  if (const double pixels = pixels_in(window.bounds_m, window.pixel_m);
      pixels > kMostWindowPixels) {
    throw InputError(
        "", "site.bounds_m",
        fmt::format("at {:g} m the region and the ground around it have {:.0f} million "
                    "pixels, and a window may have {:.0f} million. Choose a smaller "
                    "region or coarser terrain.",
                    window.pixel_m, pixels / 1e6, kMostWindowPixels / 1e6));
  }
  return window;
}

bool surrounds(const TerrainFile& file, const MapBounds& region) {
  return contains(file.bounds_m, region) &&
         contains(file.bounds_m,
                  common_part(with_surroundings(region, *file.map), file.map->bounds_m));
}

std::optional<TerrainFile> error_file_of(const TerrainFile& heights) {
  // The error of a mean of pixels is not the mean of their errors.
  if (heights.map->errors.path.empty() || heights.pixel_m != heights.map->pixel_m)
    return std::nullopt;
  TerrainFile errors = heights;
  errors.name.replace(errors.name.rfind('.'), std::string::npos, kErrorEnding);
  errors.holds_errors = true;
  return errors;
}

bool contains(const MapBounds& outer, const MapBounds& inner) {
  return common_part(outer, inner) == inner;
}

double pixels_in(const MapBounds& bounds, double pixel_m) {
  return (bounds.x_max_m - bounds.x_min_m) / pixel_m * (bounds.y_max_m - bounds.y_min_m) / pixel_m;
}

void write_ldem_75s_geotiff(std::string_view image, const std::filesystem::path& file) {
  constexpr GridGeometry kGrid{-457'440, 457'440, 240, 3812, 3812};
  constexpr float kMetresPerUnit = 0.5;
  Layer<float> heights_m(kGrid.cell_count());
  if (image.size() != 2 * heights_m.size()) {
    throw InputError(file.string(), "",
                     fmt::format("the image has {} bytes, and LDEM_75S_240M has {}.", image.size(),
                                 2 * heights_m.size()));
  }
  for (std::size_t i = 0; i < heights_m.size(); ++i) {
    const auto low = std::uint8_t(image[2 * i]);
    const auto high = std::uint8_t(image[2 * i + 1]);
    heights_m[i] = kMetresPerUnit * float(std::int16_t(low | high << 8));
  }
  write_geotiff(file, MapProjection{}, kGrid, heights_m, {"NASA LRO LOLA LDEM_75S_240M", "m"});
}

}  // namespace sunward
