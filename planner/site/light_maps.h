#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "planner/site/site.h"

namespace sunward {

/// One sample of the light that plans count on. NaN where it is unknown.
Layer<float> irradiance_w_m2(const Site& site, int sample);

/// Writes `maps/*.tif` in W/m² and then `times.csv`, each atomically, creating `folder` if
/// need be. Returns the index, which `site.illumination.index` reads back exactly.
std::filesystem::path write_light_maps(const Site& site, const std::filesystem::path& folder,
                                       const JobControl& control,
                                       const std::vector<std::string>& warnings = {});

}  // namespace sunward
