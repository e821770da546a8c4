#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "planner/core/units.h"
#include "planner/sky/packed_maps.h"

namespace sunward {

/// A direction as seen from the middle of the planning region.
struct SkyDirection {
  double map_azimuth_deg = 0;  ///< Clockwise from the map's +y axis.
  double elevation_deg = 0;
};

/// The visible share of the Sun's disk in every cell. A sample holds until the next.
struct Light {
  static constexpr std::uint16_t kWholeDisk = PackedMaps::kWhole;

  int cell_count = 0;
  std::vector<UnixTime> times;          ///< Ascending; the first is not after the mission's start.
  UnixTime until = 0;                   ///< The last sample holds until then.
  PackedMaps visible;                   ///< In units of `kWholeDisk`.
  std::vector<SkyDirection> sun;        ///< For each sample.
  std::vector<double> sun_distance_au;  ///< For each sample.
  /// For each sample of computed light: the share of the disk behind Earth, already taken off.
  std::vector<double> eclipsed;

  int sample_count() const { return int(times.size()); }
  int sample_at(UnixTime time) const {
    return std::max(0, int(std::upper_bound(times.begin(), times.end(), time) - times.begin()) - 1);
  }
  double fraction(CellIndex cell, int sample) const {
    return visible.at(cell, sample) / double(kWholeDisk);
  }
};

/// Where Earth stands high enough above the horizon, at the times of the `Light`'s samples.
/// Outages of the ground stations are not part of it.
struct EarthView {
  PackedMaps visible;               ///< 0 or whole.
  std::vector<SkyDirection> earth;  ///< For each sample.

  bool is_visible(CellIndex cell, int sample) const { return visible.at(cell, sample) != 0; }
};

}  // namespace sunward
