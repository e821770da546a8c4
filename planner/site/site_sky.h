#pragma once

#include <optional>
#include <span>

#include "planner/site/site.h"
#include "planner/sky/illumination.h"
#include "planner/sky/surroundings.h"

// A mission's Sun and Earth on ground other than its own.
namespace sunward {

/// What a mission asks of the sky.
struct SkyRecipe {
  SampleTimes times;
  double panel_height_m = 0;
  std::optional<double> antenna_height_m;  ///< Absent: nothing needs Earth.
  double earth_margin_deg = 0;
  double horizon_raised_deg = 0;
  std::shared_ptr<const Relays> relays;
  bool operator==(const SkyRecipe&) const = default;
};

/// Without the mission's margin on the horizon.
SkyRecipe sky_recipe(const Mission& mission, const Site& site);

/// The least light and the least view of Earth that any of the near grounds leaves. It has no
/// terrain.
SiteVariant darkest_sky(const Surroundings& around, const GridGeometry& grid,
                        const NearGrounds& near_grounds, const SkyRecipe& sky,
                        const JobControl& control);

/// The site on the heights of `elevation` in place of its own, in the same cells. Ready-made light
/// stays as it is. Throws `InputError` if the file does not cover the region.
SiteVariant on_other_elevation(const DataSource& elevation, const Mission& mission,
                               const Site& site, const RunOptions& options,
                               const JobControl& control, std::vector<Problem>& warnings);

}  // namespace sunward
