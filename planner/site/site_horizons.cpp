#include "planner/site/site_horizons.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "planner/core/disk_cache.h"
#include "planner/core/memory_budget.h"
#include "planner/core/sha256.h"
#include "planner/core/stepwise.h"
#include "planner/core/user_folders.h"
#include "planner/core/version.h"
#include "planner/site/site_ground.h"
#include "planner/site/wide_map.h"
#include "planner/sky/surroundings.h"

namespace sunward {
namespace {

// Raise it whenever the same files would give other horizons.
constexpr int kHorizonMethod = 3;

/// What reading the surroundings showed. It is cached, since they are then not read again.
struct SurroundingsNotes {
  std::array<char, Sha256::kHexDigits> checksum{};
  double reach_m = 0;
  std::array<char, 8000> doubts{};  ///< A line for each: the raster's index, then the sentence.

  std::string checksum_text() const { return {checksum.begin(), checksum.end()}; }
};

std::string doubts_about(const std::vector<ElevationRaster>& rasters) {
  std::string lines;
  for (std::size_t i = 0; i < rasters.size(); ++i) {
    for (const std::string& doubt : rasters[i].doubts()) lines += fmt::format("{} {}\n", i, doubt);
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

  void remember(const std::string& checksum, double reach_m, const std::string& doubts) const {
    SurroundingsNotes notes{.reach_m = reach_m};
    if (stamps_.empty() || doubts.size() >= notes.doubts.size()) return;
    std::ranges::copy(checksum, notes.checksum.begin());
    std::ranges::copy(doubts, notes.doubts.begin());
    disk_.write(key(stamps_), {std::as_bytes(std::span(&notes, 1))}, control_);
  }

  std::optional<Horizons> read(const std::string& checksum) const {
    const std::size_t count = std::size_t(recipe_.grid.cell_count()) * Horizons::kAzimuths;
    Horizons horizons{recipe_.projection, recipe_.grid,
                      filled_stepwise<std::int16_t>(count, 0, control_)};
    const bool is_whole = disk_.read(horizons_key(checksum),
                                     {std::as_writable_bytes(std::span(horizons.sines))}, control_);
    return is_whole ? std::optional(std::move(horizons)) : std::nullopt;
  }

  void write(const std::string& checksum, const Horizons& horizons) const {
    disk_.write(horizons_key(checksum), {std::as_bytes(std::span(horizons.sines))}, control_);
  }

 private:
  std::string key(const std::string& detail) const {
    const GridGeometry& grid = recipe_.grid;
    return fmt::format("{} {} {} {} {} {} {} {} {} {} {} {}", program_version(), kHorizonMethod,
                       int(recipe_.projection.pole), grid.x_min_m, grid.y_max_m, grid.cell_m,
                       grid.columns, grid.rows, recipe_.pixels.x_min_m, recipe_.pixels.y_max_m,
                       recipe_.pixels.cell_m, detail);
  }
  std::string horizons_key(const std::string& checksum) const {
    return key(fmt::format("{} {}", recipe_.height_m, checksum));
  }

  const HorizonRecipe& recipe_;
  std::string stamps_;
  const JobControl& control_;
  DiskCache disk_{user_cache_folder() / "horizons"};
};

Horizons cached_or_searched(const HorizonRecipe& recipe, const Mission& mission,
                            const std::vector<ElevationRaster>& rasters, const HorizonCache* cache,
                            const JobControl& control, std::string& doubts) {
  if (const auto known = cache ? cache->known_notes() : std::nullopt) {
    require_far_ground(mission, recipe.projection, known->reach_m);
    control.report("Reading horizons", 0);
    doubts = known->doubts.data();
    if (auto horizons = cache->read(known->checksum_text())) return std::move(*horizons);
  }
  const Surroundings around = read_surroundings(rasters, recipe.projection, recipe.pixels, control);
  const double reach_m = around.reach_m();
  require_far_ground(mission, recipe.projection, reach_m);
  doubts = doubts_about(rasters);
  std::string checksum;
  if (cache) {
    checksum = around.checksum(control);
    cache->remember(checksum, reach_m, doubts);
    if (auto horizons = cache->read(checksum)) return std::move(*horizons);
  }
  Horizons horizons = search_horizons(around, recipe.grid, recipe.height_m, control);
  if (cache) cache->write(checksum, horizons);
  return horizons;
}

}  // namespace

HorizonRecipe horizon_recipe(const Mission& mission, const Terrain& terrain, double height_m,
                             const RunOptions& options) {
  return {elevation_sources(mission, options),
          terrain.projection,
          terrain.grid,
          terrain.finest_grid(),
          height_m,
          mission.site.open_sky || mission.site.is_survey};
}

Horizons load_horizons(const HorizonRecipe& recipe, const Mission& mission,
                       const RunOptions& options, const JobControl& control, FileNotes& notes) {
  require_memory(Horizons::bytes_for(recipe.grid) + surroundings_bytes(recipe.pixels), options,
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
  std::string doubts;
  Horizons horizons = cached_or_searched(recipe, mission, rasters,
                                         options.use_cache ? &cache : nullptr, control, doubts);
  warn_of(doubts, recipe, notes);
  return horizons;
}

}  // namespace sunward
