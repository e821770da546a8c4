#pragma once

#include <optional>
#include <vector>

#include "planner/site/site_part.h"

namespace sunward {

struct KeepOutRaster {
  DataSource source;
  std::optional<double> below;
  std::optional<double> above;
  bool operator==(const KeepOutRaster&) const = default;
};

struct RasterRecipe {
  MapProjection projection;
  GridGeometry grid;
  std::vector<KeepOutRaster> keep_out;
  std::vector<DataSource> keep_out_files;
  std::map<std::string, DataSource> haven_files;
  std::map<RasterClass, DataSource> classes;
  std::optional<DataSource> speed;
  std::vector<std::optional<DataSource>> fault_rates;        ///< For each fault, or empty.
  std::shared_ptr<const Layer<std::uint8_t>> unknown_light;  ///< Null if all is known.
  bool operator==(const RasterRecipe&) const = default;
};

/// Without `unknown_light`.
RasterRecipe raster_recipe(const Mission& mission, const Terrain& terrain,
                           const RunOptions& options);

SiteRasters read_site_rasters(const RasterRecipe& recipe, const RunOptions& options,
                              const JobControl& control, FileNotes& notes);

}  // namespace sunward
