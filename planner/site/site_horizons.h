#pragma once

#include <vector>

#include "planner/site/site_part.h"
#include "planner/sky/horizons.h"

// A site's horizons, from its elevation files or from the cache.
namespace sunward {

struct HorizonRecipe {
  std::vector<DataSource> sources;
  MapProjection projection;
  GridGeometry grid;
  GridGeometry pixels;  ///< The same as `grid`, unless they are finer.
  double height_m = 0;
  bool has_open_sky = false;  ///< Horizons that were made so must not serve another mission.
  bool operator==(const HorizonRecipe&) const = default;
};

HorizonRecipe horizon_recipe(const Mission& mission, const Terrain& terrain, double height_m,
                             const RunOptions& options);

/// Throws `InputError` if the mission needs ground that lies farther than the recipe's.
Horizons load_horizons(const HorizonRecipe& recipe, const Mission& mission,
                       const RunOptions& options, const JobControl& control, FileNotes& notes);

}  // namespace sunward
