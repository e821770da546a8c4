#pragma once

#include <map>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/core/run_options.h"
#include "planner/mission/mission.h"
#include "planner/sky/light.h"
#include "planner/terrain/terrain.h"

namespace sunward {

class Horizons;
class TerrainDraws;
struct Relays;
struct SiteSources;

/// What a haven's `file` holds in the region.
struct HavenFile {
  std::vector<CellIndex> cells;
  std::vector<std::vector<MapPoint>> outlines;
};

/// A waypoint's `raster`, `least` and `most`.
using RasterClass = std::tuple<std::string, std::optional<double>, std::optional<double>>;

/// The mission's further rasters and vectors, on the planning grid. An empty layer means "none".
struct SiteRasters {
  /// Non-zero where a keep-out file forbids the cell, or a raster that the model needs has no
  /// data.
  Layer<std::uint8_t> forbidden;
  Layer<float> speed_factor;
  std::vector<Layer<float>> fault_rate_factor;   ///< One for each of the mission's faults, or none.
  std::map<std::string, HavenFile> haven_files;  ///< By the name that the mission gives each.
  std::map<RasterClass, std::vector<CellIndex>> class_cells;
};

/// How one data file was understood, for the user to confirm.
struct FileReading {
  std::string key;
  std::filesystem::path file;
  std::vector<std::string> facts;  ///< Units, scale, projection, extent, time span.
};

/// Ground and sky that differ from a site's own. A null part does not differ.
struct SiteVariant {
  std::shared_ptr<const Terrain> terrain;
  std::shared_ptr<const Light> light;
  std::shared_ptr<const EarthView> earth;
  bool operator==(const SiteVariant&) const = default;
};

/// All that the data files say about the planning region. Copies share their parts.
struct Site {
  std::shared_ptr<const Terrain> terrain;
  std::shared_ptr<const Light> light;
  std::shared_ptr<const SiteRasters> rasters;
  std::shared_ptr<const EarthView> earth;    ///< Null unless `uses_earth(mission)`.
  std::shared_ptr<const Horizons> horizons;  ///< The Sun's; null with ready-made light maps.
  std::vector<FileReading> readings;
  std::vector<Problem> warnings;
  std::shared_ptr<const SiteSources> sources;  ///< What each part was made from.
  /// What plans count on: the steepest and darkest that the height error and the margins allow.
  SiteVariant worst;
  std::shared_ptr<const TerrainDraws> draws;  ///< Null without `site.height_error`.
  bool true_sun_distance = true;
  std::shared_ptr<const Relays> relays;  ///< Null without `link.via`.

  double whole_disk_w_m2(int sample) const {
    return light->whole_disk_w_m2(sample, true_sun_distance);
  }
};

/// The site with the variant's parts, and no worst case beyond them.
Site with_variant(Site site, const SiteVariant& variant);
inline Site worst_case(const Site& site) {
  return with_variant(site, site.worst);
}

/// On coarser terrain, the hills and hollows that are missing leave far too much light.
inline constexpr double kCoarsestTrueLightM = 60;

/// Reads the ground and computes or reads its light, from the start until `last_time(mission)`.
/// Each part of `previous` that the mission and its files leave unchanged is shared, pointer and
/// all. Throws `InputError`, `LimitError` or `Cancelled`.
Site load_site(const Mission& mission, const RunOptions& options, const JobControl& control,
               const Site* previous = nullptr);

/// The same without light, Earth or horizons, for a question about the ground alone.
Site load_ground(const Mission& mission, const RunOptions& options, const JobControl& control);

}  // namespace sunward
