#include "planner/gis/terrain_needs.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "planner/core/user_folders.h"
#include "planner/mission/data_files.h"
#include "planner/site/site_ground.h"
#include "planner/site/survey.h"
#include "planner/terrain/data_names.h"

namespace sunward {
namespace {

// Beyond this, cells of several pixels keep the plan quick.
constexpr double kMostCellsOfOnePixel = 500 * 500;

void add_if_missing(const TerrainFile& file, const Mission& mission,
                    std::vector<TerrainFile>& missing) {
  if (is_installed(file.name, mission) ||
      std::ranges::count(missing, file.name, &TerrainFile::name))
    return;
  if (!file.is_wide()) add_if_missing(wide_terrain_file(file.map->projection), mission, missing);
  missing.push_back(file);
}

/// As much of the mission's elevation as can be told, whether or not it is there.
struct OwnElevation {
  MapProjection projection;
  bool is_fine = false;
};

OwnElevation own_elevation(const Mission& mission, const RunOptions& options,
                           std::vector<std::string>& warnings) {
  const SiteSpec& site = mission.site;
  const std::optional<TerrainFile> nasas = terrain_file_named(site.elevation);
  // A window no longer serves a region that has moved to its edge.
  const bool is_outgrown = nasas && nasas->pixel_m == nasas->map->pixel_m && !nasas->is_wide() &&
                           !surrounds(*nasas, site.bounds_m);
  if (is_network_name(site.elevation) || is_installed(site.elevation, mission)) {
    const TerrainExtent extent = terrain_extent(mission, options);
    return {extent.projection, extent.cell_m <= kCoarsestFinePixelM && !is_outgrown};
  }
  if (nasas) return {nasas->map->projection, !nasas->is_wide() && !is_outgrown};
  const PoleChoice pole = pole_choice(mission);
  if (pole.named || pole.implied) return {{pole.named ? *pole.named : *pole.implied}};
  for (const std::string& name : site.horizon_elevation) {
    if (const auto wider = terrain_file_named(name)) return {wider->map->projection};
  }
  warnings.emplace_back(
      "nothing in the mission says at which pole it lies, so the south is taken. If it is the "
      "north, set site.pole.");
  return {};
}

}  // namespace

bool is_installed(const std::string& name, const Mission& mission) {
  try {
    find_data_file(name, mission.file, "");
    return true;
  } catch (const MissingFileError&) {
    return false;
  }
}

std::vector<TerrainFile> missing_terrain(Mission mission) {
  std::vector<TerrainFile> missing;
  for (const DataFileName& data : data_file_names(mission)) {
    if (const auto file = terrain_file_named(*data.name)) add_if_missing(*file, mission, missing);
  }
  return missing;
}

TerrainNeeds terrain_needs(const Mission& mission, std::optional<double> pixel_m,
                           const RunOptions& options) {
  const SiteSpec& site = mission.site;
  TerrainNeeds needs{missing_terrain(mission)};
  const bool is_made_up = is_synthetic_name(site.elevation) ||
                          (site.open_sky && is_installed(site.elevation, mission) &&
                           !terrain_file_named(site.elevation));
  if (is_made_up && !pixel_m) return needs;

  const OwnElevation own = is_synthetic_name(site.elevation)
                               ? OwnElevation()
                               : own_elevation(mission, options, needs.warnings);
  const TerrainFile wide = wide_terrain_file(own.projection);
  const MapBounds& region = site.bounds_m;
  const double x_m = (region.x_min_m + region.x_max_m) / 2;
  const double y_m = (region.y_min_m + region.y_max_m) / 2;
  if (contains(wide.bounds_m, {x_m, y_m, x_m, y_m})) add_if_missing(wide, mission, needs.missing);
  if (own.is_fine && !pixel_m) return needs;

  const std::optional<TerrainFile> window = fine_window(own.projection, region, pixel_m);
  if (!window) {
    const std::string lack = fmt::format(
        "NASA has no map of {} that holds the region. Those of 20, 10 and 5 m reach "
        "304, 216 and 100 km from a pole, the last in the south only.",
        pixel_m ? fmt::format("{:g} m", *pixel_m) : "20 m or finer");
    const bool has_elevation = is_network_name(site.elevation) ||
                               is_installed(site.elevation, mission) ||
                               terrain_file_named(site.elevation);
    if (pixel_m || !has_elevation) throw InputError("", "site.bounds_m", lack);
    needs.warnings.push_back(lack);
    return needs;
  }
  if (Mission refined = on_window(mission, *window); refined != mission) {
    needs.refined = std::move(refined);
  }
  add_if_missing(*window, mission, needs.missing);
  if (const auto errors = error_file_of(*window)) add_if_missing(*errors, mission, needs.missing);
  return needs;
}

Mission on_window(Mission mission, const TerrainFile& window) {
  SiteSpec& site = mission.site;
  if (site.elevation == window.name) return mission;
  site.elevation = window.name;
  const double pixels_each_way =
      std::ceil(std::sqrt(pixels_in(site.bounds_m, window.pixel_m) / kMostCellsOfOnePixel));
  if (!site.cell_m && pixels_each_way > 1) site.cell_m = pixels_each_way * window.pixel_m;

  // A height error needs computed light.
  if (!site.illumination.index.empty()) return mission;
  if (site.height_error && !terrain_file_named(site.height_error->rms_raster)) return mission;
  if (!site.height_error) site.height_error.emplace();
  const std::optional<TerrainFile> errors = error_file_of(window);
  site.height_error->rms_raster = errors ? errors->name : "";
  return mission;
}

}  // namespace sunward
