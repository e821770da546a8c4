#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "planner/core/units.h"
#include "planner/sky/gaps.h"
#include "planner/sky/packed_maps.h"

namespace sunward {

/// A direction as seen from the middle of the planning region.
struct SkyDirection {
  double map_azimuth_deg = 0;  ///< Clockwise from the map's +y axis.
  double elevation_deg = 0;
};

/// The visible share of the Sun's disk in every cell. A sample holds until the next, and is either
/// the least of all that time or the light of its first moment.
struct Light {
  static constexpr std::uint16_t kWholeDisk = PackedMaps::kWhole;

  int cell_count = 0;
  std::vector<UnixTime> times;    ///< Ascending; the first is not after the mission's start.
  UnixTime until = 0;             ///< The last sample holds until then.
  PackedMaps visible;             ///< In units of `kWholeDisk`.
  std::vector<SkyDirection> sun;  ///< For each sample.
  std::vector<double>
      sun_distance_au;  ///< For each sample; the greatest, if it is the least light.
  /// Where the Sun stands as each sample ends. Empty unless they are the least light.
  std::vector<SkyDirection> sun_after;
  /// For each sample: the whole disk in W/m² as a ready-made map states it, or 0. May be empty.
  std::vector<double> stated_w_m2;
  /// For each sample of computed light: the share of the disk behind Earth, already taken off.
  std::vector<double> eclipsed;
  double horizon_raised_deg = 0;  ///< The margin on the skyline that it has.

  int sample_count() const { return int(times.size()); }
  bool is_least() const { return !sun_after.empty(); }
  UnixTime end_of(int sample) const {
    return sample + 1 < sample_count() ? times[sample + 1] : until;
  }
  double whole_disk_w_m2(int sample, bool at_true_distance) const {
    if (!stated_w_m2.empty() && stated_w_m2[sample] > 0) return stated_w_m2[sample];
    if (!at_true_distance) return kSolarConstantWM2;
    return kSolarIrradianceWM2 / (sun_distance_au[sample] * sun_distance_au[sample]);
  }
  int sample_at(UnixTime time) const {
    return std::max(0, int(std::upper_bound(times.begin(), times.end(), time) - times.begin()) - 1);
  }
  double fraction(CellIndex cell, int sample) const {
    return visible.at(cell, sample) / double(kWholeDisk);
  }
};

/// Where Earth stands high enough above the horizon, in each of the `Light`'s samples, and when
/// each cell has no way to it. Outages of the ground stations are not part of it.
struct EarthView {
  PackedMaps visible;               ///< 0 or whole.
  std::vector<SkyDirection> earth;  ///< For each sample.
  Layer<Gaps> gaps;

  bool is_visible(CellIndex cell, int sample) const { return visible.at(cell, sample) != 0; }
};

/// The gaps of a link that goes straight to Earth. The first sample has no beginning and the last
/// no end.
Layer<Gaps> gaps_in_view(const PackedMaps& visible, int cell_count,
                         const std::vector<UnixTime>& starts);

}  // namespace sunward
