#pragma once

#include <cstdint>
#include <filesystem>

#include "planner/site/site.h"

namespace sunward::test {

/// A small mission with a site of its own, made in memory and open to editing.
struct ToyMission {
  Mission mission;
  Terrain terrain;
  Light light;  ///< Its maps are `sunlight`.
  SiteRasters rasters;
  /// One map after another, in units of `Light::kWholeDisk`.
  std::vector<std::uint16_t> sunlight;
  std::vector<std::uint16_t> earth_in_view;

  /// A copy of the parts as they are now.
  Site site() const;

  MapPoint centre(int column, int row = 0) const;
  UnixTime hour(double hours) const { return mission.start.time + hours * kSecondsPerHour; }
  /// For the samples that begin in [from_hour, to_hour).
  void set_light(CellIndex cell, double from_hour, double to_hour, double fraction);
  void set_all_light(double fraction);

  /// Writes the elevation and the light maps, and returns the mission that reads them. It must not
  /// use the link or rasters.
  Mission written_to(const std::filesystem::path& folder) const;
};

/// Flat, dark and without faults, with round numbers: cells of 360 m take an hour and 200 W to
/// cross, waiting takes 100 W, hibernating none, and full Sun gives 500 W. The battery holds 100 to
/// 2,100 Wh and starts full, in the first cell. The last cell is a haven that needs only the
/// reserve.
ToyMission flat_mission(int columns, int rows, int hours, double light_step_s = 3600);

struct RandomOptions {
  int waypoints = 2;
  bool flickers = false;      ///< The light changes at random, more often than the table's step.
  bool short_faults = false;  ///< Faults are frequent and short.
  bool real_rover =
      false;  ///< Any of: the link, several faults, slope tables, fixed panels, heater.
  bool sleeps = false;
  /// Above 1: nodes so many cells apart, on so many times the cells each way, at that much more
  /// speed.
  int spacing = 1;
  /// Any of: faults by time, halts that are uncertain or need the link, tilt, a steady source, and
  /// the rule for blackouts.
  bool hazards = false;
};

/// Rough ground of about 6 × 5 cells under drifting shadows. The same for a seed on any platform.
ToyMission random_mission(std::uint64_t seed, const RandomOptions& options = {});

/// A toy on disk lies 81 km from the pole, where a metre of the map is this much ground.
inline constexpr double kToyGroundShare =
    1 / (1 + (36'720.0 * 36'720 + 71'820.0 * 71'820) / (4 * 1'737'400.0 * 1'737'400));

}  // namespace sunward::test
