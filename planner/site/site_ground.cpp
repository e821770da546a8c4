#include "planner/site/site_ground.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>

#include "planner/core/disk_cache.h"
#include "planner/core/memory_budget.h"
#include "planner/core/sha256.h"
#include "planner/core/stepwise.h"
#include "planner/core/user_folders.h"
#include "planner/core/version.h"
#include "planner/sky/surroundings.h"
#include "planner/terrain/resample.h"
#include "planner/terrain/terrain_comparison.h"

namespace sunward {
namespace {

// Raise it whenever the same files would give other horizons.
constexpr int kHorizonMethod = 2;

void check_coverage(const ElevationRaster& elevation, const Terrain& terrain, FileNotes& notes) {
  const Raster& raster = elevation.raster;
  const auto missing = std::count_if(terrain.elevation_m.begin(), terrain.elevation_m.end(),
                                     [](float height_m) { return std::isnan(height_m); });
  if (missing == terrain.grid.cell_count()) {
    const std::vector<std::string> doubts = elevation.doubts();
    throw InputError(raster.source().location, "site.bounds_m",
                     fmt::format("the elevation has no data in the region, {}. It covers {}.{}",
                                 bounds_text(terrain.grid.bounds()),
                                 bounds_text(raster.bounds_in(terrain.projection)),
                                 doubts.empty() ? "" : " Its " + doubts.front()));
  }
  if (missing > 0) {
    notes.warnings.push_back(raster.source().warning(
        fmt::format("{} of the region's {} cells have no height. They are blocked.", missing,
                    terrain.grid.cell_count())));
  }
}

void check_cells(const Raster& raster, const GridGeometry& grid, FileNotes& notes) {
  if (grid.cell_m < 0.99 * raster.pixel_m()) {
    notes.warnings.push_back(raster.source().warning(
        fmt::format("its pixels of {:g} m are interpolated to cells of {:g} m, which adds no "
                    "detail: slopes and shadows of that size are missing.",
                    raster.pixel_m(), grid.cell_m)));
  }
}

/// What reading the surroundings showed. It is cached, since they are then not read again.
struct SurroundingsNotes {
  std::array<char, Sha256::kHexDigits> checksum{};
  std::array<char, 8000> doubts{};  ///< A line for each: the raster's index, then the sentence.

  std::string checksum_text() const { return {checksum.begin(), checksum.end()}; }
};

std::string doubts_about(const std::vector<ElevationRaster>& rasters, const HorizonRecipe& recipe,
                         const JobControl& control) {
  std::string lines;
  for (std::size_t i = 0; i < rasters.size(); ++i) {
    for (const std::string& doubt : rasters[i].doubts()) lines += fmt::format("{} {}\n", i, doubt);
    if (i == 0) continue;
    if (const auto doubt = disagreement(rasters[0], rasters[i], recipe.projection,
                                        recipe.grid.bounds(), control)) {
      lines += fmt::format("0 {}\n", *doubt);
    }
  }
  return lines;
}

void warn_of(const std::string& doubts, const HorizonRecipe& recipe, FileNotes& notes) {
  std::istringstream lines(doubts);
  std::size_t index = 0;
  for (std::string doubt; lines >> index >> std::ws && std::getline(lines, doubt);) {
    if (index < recipe.sources.size())
      notes.warnings.push_back(recipe.sources[index].warning(doubt));
  }
}

// Horizons are filed under the checksum of the heights that they came from. Reading those takes
// longer than reading the horizons, so the checksum is itself filed under the files' stamps.
class HorizonCache {
 public:
  HorizonCache(const HorizonRecipe& recipe, const FileWatch& watch, const JobControl& control)
      : recipe_(recipe), stamps_(watch.fingerprint()), control_(control) {}

  std::optional<SurroundingsNotes> known_notes() const {
    SurroundingsNotes notes;
    const bool is_known =
        !stamps_.empty() &&
        disk_.read(key(stamps_), {std::as_writable_bytes(std::span(&notes, 1))}, control_);
    return is_known ? std::optional(notes) : std::nullopt;
  }

  void remember(const std::string& checksum, const std::string& doubts) const {
    SurroundingsNotes notes;
    if (stamps_.empty() || doubts.size() >= notes.doubts.size()) return;
    std::ranges::copy(checksum, notes.checksum.begin());
    std::ranges::copy(doubts, notes.doubts.begin());
    disk_.write(key(stamps_), {std::as_bytes(std::span(&notes, 1))}, control_);
  }

  std::optional<Horizons> read(const std::string& checksum, double& reach_m) const {
    const std::size_t count = std::size_t(recipe_.grid.cell_count()) * Horizons::kAzimuths;
    Horizons horizons{recipe_.projection, recipe_.grid,
                      filled_stepwise<std::int16_t>(count, 0, control_)};
    const bool is_whole = disk_.read(horizons_key(checksum),
                                     {std::as_writable_bytes(std::span(&reach_m, 1)),
                                      std::as_writable_bytes(std::span(horizons.sines))},
                                     control_);
    return is_whole ? std::optional(std::move(horizons)) : std::nullopt;
  }

  void write(const std::string& checksum, double reach_m, const Horizons& horizons) const {
    disk_.write(horizons_key(checksum),
                {std::as_bytes(std::span(&reach_m, 1)), std::as_bytes(std::span(horizons.sines))},
                control_);
  }

 private:
  std::string key(const std::string& detail) const {
    const GridGeometry& grid = recipe_.grid;
    return fmt::format("{} {} {} {} {} {} {} {} {}", program_version(), kHorizonMethod,
                       int(recipe_.projection.pole), grid.x_min_m, grid.y_max_m, grid.cell_m,
                       grid.columns, grid.rows, detail);
  }
  std::string horizons_key(const std::string& checksum) const {
    return key(fmt::format("{} {}", recipe_.height_m, checksum));
  }

  const HorizonRecipe& recipe_;
  std::string stamps_;
  const JobControl& control_;
  DiskCache disk_{user_cache_folder() / "horizons"};
};

Horizons cached_or_searched(const HorizonRecipe& recipe,
                            const std::vector<ElevationRaster>& rasters, const HorizonCache* cache,
                            const JobControl& control, double& reach_m, std::string& doubts) {
  if (const auto known = cache ? cache->known_notes() : std::nullopt) {
    control.report("Reading horizons", 0);
    doubts = known->doubts.data();
    if (auto horizons = cache->read(known->checksum_text(), reach_m)) return std::move(*horizons);
  }
  const Surroundings around = read_surroundings(rasters, recipe.projection, recipe.grid, control);
  doubts = doubts_about(rasters, recipe, control);
  std::string checksum;
  if (cache) {
    checksum = around.checksum(control);
    cache->remember(checksum, doubts);
    if (auto horizons = cache->read(checksum, reach_m)) return std::move(*horizons);
  }
  reach_m = around.reach_m();
  Horizons horizons = search_horizons(around, recipe.grid, recipe.height_m, control);
  if (cache) cache->write(checksum, reach_m, horizons);
  return horizons;
}

}  // namespace

DataSource elevation_source(const Mission& mission, const RunOptions& options) {
  return find_source(mission.site.elevation, mission.file, "site.elevation", options);
}

PoleChoice pole_choice(const Mission& mission) {
  using enum MapProjection::Pole;
  std::vector<Position> places{mission.start.at};
  for (const Waypoint& waypoint : mission.waypoints) {
    if (waypoint.at) places.push_back(*waypoint.at);
    if (!waypoint.area.empty()) places.push_back(waypoint.area.front());
  }
  for (const Haven& haven : mission.havens) {
    if (haven.at) places.push_back(*haven.at);
    if (!haven.area.empty()) places.push_back(haven.area.front());
  }
  PoleChoice choice;
  if (!mission.site.pole.empty()) choice.named = mission.site.pole == "north" ? north : south;
  // Only a place that falls in the region speaks for its pole.
  const MapBounds& region = mission.site.bounds_m;
  for (const Position& place : places) {
    const auto* degrees = std::get_if<LatLon>(&place);
    if (!degrees || std::abs(degrees->lat_deg) < 30) continue;
    const MapProjection projection{degrees->lat_deg > 0 ? north : south};
    const MapPoint at = projection.to_map(place);
    if (at.x_m < region.x_min_m || at.x_m > region.x_max_m || at.y_m < region.y_min_m ||
        at.y_m > region.y_max_m)
      continue;
    choice.implied = projection.pole;
    break;
  }
  return choice;
}

std::vector<DataSource> elevation_sources(const Mission& mission, const RunOptions& options) {
  std::vector<DataSource> sources{elevation_source(mission, options)};
  for (const std::string& name : mission.site.horizon_elevation) {
    sources.push_back(find_source(name, mission.file,
                                  fmt::format("site.horizon_elevation[{}]", sources.size() - 1),
                                  options));
  }
  return sources;
}

std::vector<ElevationRaster> open_elevations(const std::vector<DataSource>& sources,
                                             const PoleChoice& pole) {
  std::vector<ElevationRaster> rasters;
  rasters.reserve(sources.size());
  for (const DataSource& source : sources) rasters.emplace_back(source, pole);
  return rasters;
}

Terrain read_terrain(const ElevationRaster& elevation, const GridGeometry& grid,
                     const JobControl& control, FileNotes& notes) {
  const Raster& raster = elevation.raster;
  const MapProjection projection = elevation.projection;
  raster.add_to(notes.watch);
  Terrain terrain = terrain_from_heights(
      projection, grid, resample(raster, {projection, with_margin(grid, 1)}, control), control);

  std::vector<std::string> facts = elevation.facts(projection);
  facts.push_back(fmt::format("Planning grid: {} × {} cells of {:g} m, {}.", grid.columns,
                              grid.rows, grid.cell_m, bounds_text(grid.bounds())));
  terrain.detail_m = std::max(middle_side_m(grid), raster.pixel_m());
  if (terrain.detail_m > kCoarsestTrueLightM) {
    facts.push_back(fmt::format(
        "Terrain coarser than {:g} m overstates the light: it lacks the small hills and hollows "
        "that cast many of the shadows.",
        kCoarsestTrueLightM));
  }
  notes.add_reading(raster.source(), std::move(facts));
  notes.warnings = elevation.warnings;
  for (const std::string& doubt : elevation.doubts())
    notes.warnings.push_back(raster.source().warning(doubt));
  check_coverage(elevation, terrain, notes);
  check_cells(raster, grid, notes);
  return terrain;
}

HorizonRecipe horizon_recipe(const Mission& mission, const Terrain& terrain, double height_m,
                             const RunOptions& options) {
  return {elevation_sources(mission, options), terrain.projection, terrain.grid, height_m};
}

void check_reach(const std::vector<DataSource>& sources, double reach_m, FileNotes& notes) {
  // A 7 km massif at this distance sinks below the level of a crater floor at −4.5 km.
  constexpr double kEnoughReachM = 200'000;
  if (reach_m >= kEnoughReachM) return;
  notes.warnings.push_back(
      {Severity::warning, sources.back().location, "site.horizon_elevation",
       fmt::format("on one side the terrain ends {:.0f} km from the region, but mountains up to "
                   "200 km away cast shadows. Those far shadows are missing, so the risk may be "
                   "too low. Add a wider raster to site.horizon_elevation, such as "
                   "south_pole_240m.tif from \"sunward fetch-terrain\".",
                   reach_m / 1000)});
}

Horizons load_horizons(const HorizonRecipe& recipe, const RunOptions& options,
                       const JobControl& control, FileNotes& notes) {
  require_memory(Horizons::bytes_for(recipe.grid) + surroundings_bytes(recipe.grid), options,
                 "The horizons", kSmallerRegion);
  const std::vector<ElevationRaster> rasters =
      open_elevations(recipe.sources, {recipe.projection.pole});
  for (const ElevationRaster& elevation : rasters) {
    elevation.raster.add_to(notes.watch);
    if (&elevation == &rasters.front()) continue;
    notes.add_reading(elevation.raster.source(), elevation.facts(recipe.projection));
    notes.warnings.insert(notes.warnings.end(), elevation.warnings.begin(),
                          elevation.warnings.end());
  }
  const HorizonCache cache(recipe, notes.watch, control);
  double reach_m = 0;
  std::string doubts;
  Horizons horizons = cached_or_searched(recipe, rasters, options.use_cache ? &cache : nullptr,
                                         control, reach_m, doubts);
  warn_of(doubts, recipe, notes);
  check_reach(recipe.sources, reach_m, notes);
  return horizons;
}

}  // namespace sunward
