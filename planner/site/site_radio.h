#pragma once

#include "planner/radio/relays.h"
#include "planner/site/site_part.h"
#include "planner/site/site_sky.h"

// A mission's ways to Earth, from its keys and its orbit files to each cell's gaps.
namespace sunward {

struct RelayRecipe {
  std::vector<LinkPath> paths;    ///< Without their names.
  std::vector<DataSource> files;  ///< For each path.
  Minutes minutes;
  MapProjection projection;
  bool operator==(const RelayRecipe&) const = default;
};

/// Throws `InputError` if a lander stands outside the region, or on no ground.
RelayRecipe relay_recipe(const Mission& mission, const Terrain& terrain, const RunOptions& options);

Relays read_relays(const RelayRecipe& recipe, const RunOptions& options, const JobControl& control,
                   FileNotes& notes);

/// The ground as the radio meets it.
struct RadioGround {
  const Horizons& horizons;  ///< From the rover's antenna; in every azimuth if there are orbiters.
  const Layer<float>& elevation_m;
  const Surroundings* around;  ///< Needed only with landers.
  NearGrounds near;
};

EarthView link_view(const SkyRecipe& sky, const RadioGround& ground, const JobControl& control);

}  // namespace sunward
