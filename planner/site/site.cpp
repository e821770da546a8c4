#include "planner/site/site.h"

#include <algorithm>

#include "planner/core/memory_budget.h"
#include "planner/site/light_times.h"
#include "planner/site/ready_light.h"
#include "planner/site/site_ground.h"
#include "planner/site/site_horizons.h"
#include "planner/site/site_memory.h"
#include "planner/site/site_radio.h"
#include "planner/site/site_rasters.h"
#include "planner/site/terrain_draws.h"
#include "planner/terrain/footprints.h"

namespace sunward {

struct SiteSources {
  struct SunlightRecipe {
    std::shared_ptr<const Horizons> horizons;
    SampleTimes times;
    double horizon_raised_deg = 0;
    bool operator==(const SunlightRecipe&) const = default;
  };
  struct EarthRecipe {
    std::shared_ptr<const Horizons> horizons;
    SkyRecipe sky;
    bool operator==(const EarthRecipe&) const = default;
  };
  struct WorstRecipe {
    std::shared_ptr<const TerrainDraws> draws;
    double safety_factor = 1;
    SkyRecipe sky;
    bool operator==(const WorstRecipe&) const = default;
  };
  template <typename Recipe, typename Value>
  using Part = std::shared_ptr<const SitePart<Recipe, Value>>;

  Part<TerrainRecipe, Terrain> terrain;
  Part<HorizonRecipe, Horizons> sun_horizons;
  Part<HorizonRecipe, Horizons> earth_horizons;
  Part<SunlightRecipe, Light> sunlight;
  Part<ReadyLightRecipe, ReadyLight> ready_light;
  Part<RelayRecipe, Relays> relays;
  Part<HorizonRecipe, Surroundings> lander_ground;
  Part<EarthRecipe, EarthView> earth;
  Part<RasterRecipe, SiteRasters> rasters;
  Part<SunlightRecipe, Light> worst_sunlight;
  Part<EarthRecipe, EarthView> worst_earth;
  Part<HeightErrorRecipe, TerrainDraws> draws;
  Part<WorstRecipe, SiteVariant> worst_of_draws;
};

namespace {

constexpr const char* kSmallerSite =
    "a smaller site.bounds_m, a larger site.cell_m or site.illumination.step_s, or a shorter "
    "mission";

class SiteLoader {
 public:
  SiteLoader(const Mission& mission, const RunOptions& options, const JobControl& control,
             const Site* previous)
      : mission_(mission),
        options_(options),
        control_(control),
        old_(previous && previous->sources ? *previous->sources : SiteSources{}) {}

  Site load() {
    site_.true_sun_distance = mission_.site.true_sun_distance;
    load_terrain(true);
    // Files that are missing come to light before the long work.
    RasterRecipe rasters = raster_recipe(mission_, *site_.terrain, options_);
    if (mission_.site.height_error) open_height_error();
    if (mission_.link && !mission_.link->via.empty()) open_relays();
    if (computes_light()) {
      site_.horizons = horizons_from(mission_.site.illumination.height_m, new_.sun_horizons);
      site_.light = sunlight_under(0, &SiteSources::sunlight);
    } else {
      rasters.unknown_light = read_light();
    }
    if (uses_earth(mission_)) site_.earth = earth_under(0, &SiteSources::earth);
    find_worst_case();
    site_.rasters = obtain(new_.rasters, {old_.rasters}, rasters, [&](FileNotes& notes) {
      return read_site_rasters(rasters, options_, control_, notes);
    });
    site_.sources = std::make_shared<const SiteSources>(std::move(new_));
    return std::move(site_);
  }

  Site load_ground() {
    load_terrain(false);
    if (const std::optional<HeightError>& error = mission_.site.height_error) {
      open_height_error();
      site_.worst = site_.draws->worst(error->safety_factor, std::nullopt, control_);
    }
    const RasterRecipe rasters = raster_recipe(mission_, *site_.terrain, options_);
    site_.rasters = obtain(new_.rasters, {}, rasters, [&](FileNotes& notes) {
      return read_site_rasters(rasters, options_, control_, notes);
    });
    return std::move(site_);
  }

 private:
  // Takes over the first of `candidates` that still holds, or else makes the part.
  template <typename Recipe, typename Value>
  std::shared_ptr<const Value> obtain(
      SiteSources::Part<Recipe, Value>& part,
      std::initializer_list<SiteSources::Part<Recipe, Value>> candidates, const Recipe& recipe,
      const auto& make) {
    for (const auto& candidate : candidates) {
      if (!part && candidate && candidate->is_made_from(recipe)) part = candidate;
    }
    if (!part) {
      auto made = std::make_shared<SitePart<Recipe, Value>>(SitePart<Recipe, Value>{recipe});
      made->value.reset(new Value(make(made->notes)));
      part = std::move(made);
    }
    add_notes(part->notes);
    return part->value;
  }

  // Two sets of horizons say the same about their files.
  void add_notes(const FileNotes& notes) {
    for (const FileReading& reading : notes.readings) {
      const auto is_same = [&](const FileReading& other) { return other.key == reading.key; };
      if (std::none_of(site_.readings.begin(), site_.readings.end(), is_same)) {
        site_.readings.push_back(reading);
      }
    }
    for (const Problem& warning : notes.warnings) {
      if (std::count(site_.warnings.begin(), site_.warnings.end(), warning) == 0) {
        site_.warnings.push_back(warning);
      }
    }
  }

  bool computes_light() const { return mission_.site.illumination.index.empty(); }

  void require_room(const GridGeometry& grid, const GridGeometry& pixels, int sample_count) const {
    require_memory(site_bytes(mission_, grid, pixels, sample_count), options_,
                   "The site's ground and light", kSmallerSite);
  }
  void require_room(int sample_count) const {
    require_room(site_.terrain->grid, site_.terrain->finest_grid(), sample_count);
  }

  void load_terrain(bool is_for_light) {
    const TerrainRecipe recipe = terrain_recipe(mission_, options_);
    site_.terrain = obtain(new_.terrain, {old_.terrain}, recipe, [&](FileNotes& notes) {
      control_.report("Reading the terrain", 0);
      const ElevationRaster elevation(recipe.source, recipe.pole);
      const GridGeometry grid = planning_grid(elevation.raster, recipe.bounds, recipe.cell_m);
      const std::optional<GridGeometry> pixels =
          recipe.averages_pixels ? std::nullopt
                                 : finer_pixels(elevation.raster, elevation.projection, grid);
      require_room(grid, pixels.value_or(grid),
                   is_for_light && computes_light() ? light_times(mission_, grid).count() : 1);
      Terrain terrain = read_terrain(elevation, grid, pixels, control_, notes);
      require_agreement(elevation, recipe, grid.bounds(), control_, notes);
      return terrain;
    });
  }

  std::shared_ptr<const Horizons> horizons_from(double height_m,
                                                SiteSources::Part<HorizonRecipe, Horizons>& part) {
    const HorizonRecipe recipe = horizon_recipe(mission_, *site_.terrain, height_m, options_);
    return obtain(part, {new_.sun_horizons, old_.sun_horizons, old_.earth_horizons}, recipe,
                  [&](FileNotes& notes) {
                    return load_horizons(recipe, mission_, options_, control_, notes);
                  });
  }

  std::shared_ptr<const Light> sunlight_under(
      double horizon_raised_deg,
      SiteSources::Part<SiteSources::SunlightRecipe, Light> SiteSources::*part) {
    const SiteSources::SunlightRecipe recipe{
        site_.horizons, light_times(mission_, site_.terrain->grid), horizon_raised_deg};
    return obtain(new_.*part, {old_.*part}, recipe, [&](FileNotes& /*notes*/) {
      require_room(recipe.times.count());
      return sunlight(*recipe.horizons, recipe.times, control_, horizon_raised_deg);
    });
  }

  // Returns the cells whose light is unknown, or null.
  std::shared_ptr<const Layer<std::uint8_t>> read_light() {
    const ReadyLightRecipe recipe = ready_light_recipe(mission_, *site_.terrain, options_);
    const auto ready = obtain(new_.ready_light, {old_.ready_light}, recipe, [&](FileNotes& notes) {
      return read_ready_light(recipe, options_, control_, notes);
    });
    site_.light = {ready, &ready->light};
    if (ready->unknown.empty()) return nullptr;
    return {ready, &ready->unknown};
  }

  std::shared_ptr<const EarthView> earth_under(
      double horizon_raised_deg,
      SiteSources::Part<SiteSources::EarthRecipe, EarthView> SiteSources::*part) {
    const LinkSpec link = mission_.link.value_or(LinkSpec{});
    const SiteSources::EarthRecipe recipe{
        horizons_from(link.antenna_height_m, new_.earth_horizons),
        {SampleTimes::of(*site_.light), 0, link.antenna_height_m, link.elevation_margin_deg,
         horizon_raised_deg, site_.relays}};
    const std::shared_ptr<const Surroundings> around = ground_for_landers();
    return obtain(new_.*part, {old_.*part}, recipe, [&](FileNotes& /*notes*/) {
      require_room(site_.light->sample_count());
      RadioGround ground{*recipe.horizons, site_.terrain->elevation_m, around.get()};
      if (around) ground.near.each = std::span(around->levels).first(1);
      return link_view(recipe.sky, ground, control_);
    });
  }

  // Kept, so that moving a lander reads nothing again.
  std::shared_ptr<const Surroundings> ground_for_landers() {
    if (!site_.relays || site_.relays->landers.empty()) return nullptr;
    const HorizonRecipe recipe = horizon_recipe(mission_, *site_.terrain, 0, options_);
    return obtain(new_.lander_ground, {old_.lander_ground}, recipe, [&](FileNotes& notes) {
      require_memory(surroundings_bytes(recipe.pixels), options_, "The ground around the lander",
                     kSmallerRegion);
      const std::vector<ElevationRaster> rasters =
          open_elevations(recipe.sources, {recipe.projection.pole});
      for (const ElevationRaster& elevation : rasters) elevation.raster.add_to(notes.watch);
      return read_surroundings(rasters, recipe.projection, recipe.pixels, control_);
    });
  }

  void open_relays() {
    const RelayRecipe recipe = relay_recipe(mission_, *site_.terrain, options_);
    site_.relays = obtain(new_.relays, {old_.relays}, recipe, [&](FileNotes& notes) {
      return read_relays(recipe, options_, control_, notes);
    });
  }

  void open_height_error() {
    const HeightErrorRecipe recipe =
        height_error_recipe(*mission_.site.height_error, mission_, *site_.terrain, options_);
    site_.draws = obtain(new_.draws, {old_.draws}, recipe, [&](FileNotes& notes) {
      return TerrainDraws(recipe, options_, control_, notes);
    });
  }

  void find_worst_case() {
    const double raised_deg = mission_.margins.horizon_deg;
    if (site_.draws) {
      SiteSources::WorstRecipe recipe{site_.draws, mission_.site.height_error->safety_factor,
                                      sky_recipe(mission_, site_)};
      recipe.sky.horizon_raised_deg = raised_deg;
      site_.worst =
          *obtain(new_.worst_of_draws, {old_.worst_of_draws}, recipe, [&](FileNotes& /*notes*/) {
            return site_.draws->worst(recipe.safety_factor, recipe.sky, control_);
          });
    } else if (raised_deg > 0) {
      if (computes_light()) {
        site_.worst.light = sunlight_under(raised_deg, &SiteSources::worst_sunlight);
      } else if (site_.light->horizon_raised_deg < raised_deg) {
        throw InputError(mission_.file.string(), "margins.horizon_deg",
                         "needs computed light, or maps that Sunward wrote with such a margin. "
                         "Those of site.illumination.index have no horizon to change. Remove one.");
      }
      if (site_.earth) site_.worst.earth = earth_under(raised_deg, &SiteSources::worst_earth);
    }
  }

  const Mission& mission_;
  const RunOptions& options_;
  const JobControl& control_;
  SiteSources old_;
  SiteSources new_;
  Site site_;
};

}  // namespace

Site with_variant(Site site, const SiteVariant& variant) {
  if (variant.terrain) site.terrain = variant.terrain;
  if (variant.light) site.light = variant.light;
  if (variant.earth) site.earth = variant.earth;
  site.worst = {};
  return site;
}

bool is_light_known(const Site& site, CellIndex cell) {
  if (!site.sources || !site.sources->ready_light) return true;
  const Layer<std::uint8_t>& unknown = site.sources->ready_light->value->unknown;
  return unknown.empty() || unknown[cell] == 0;
}

Site load_site(const Mission& mission, const RunOptions& options, const JobControl& control,
               const Site* previous) {
  try {
    return SiteLoader(mission, options, control, previous).load();
  } catch (const std::bad_alloc&) {
    throw LimitError(std::string("Memory ran out for the site's ground and light. Try ") +
                     kSmallerSite + ".");
  }
}

Site load_ground(const Mission& mission, const RunOptions& options, const JobControl& control) {
  return SiteLoader(mission, options, control, nullptr).load_ground();
}

}  // namespace sunward
