#pragma once

#include <cstdint>
#include <vector>

#include "planner/site/site.h"

// What follows from a site's light. Layers hold NaN where the ground has no data. A function that
// takes `RunOptions` may have to search horizons first, so it belongs on a worker thread.
namespace sunward {

/// On a panel that tracks the Sun, between two times within the site's light.
Layer<float> mean_irradiance_w_m2(const Site& site, UnixTime from, UnixTime to,
                                  const JobControl& control = {});

/// The longest unbroken time between the two for which a cell is not lit.
Layer<float> longest_darkness_h(const Site& site, UnixTime from, UnixTime to,
                                const JobControl& control = {});

/// 1 where no part of the Sun's disk reaches the ground in the 18.6-year cycle, otherwise 0.
Layer<float> permanent_shadow(const Mission& mission, const Site& site, const RunOptions& options,
                              const JobControl& control);

/// The site with its `earth`: by the default link and with no worst case, if the mission does not
/// use one.
Site with_earth_view(const Mission& mission, const Site& site, const RunOptions& options,
                     const JobControl& control);

/// The percentage of the time between the two in which Earth is in view. Needs `site.earth`.
Layer<float> earth_visibility_percent(const Site& site, UnixTime from, UnixTime to,
                                      const JobControl& control = {});

/// The longest unbroken time for which a cell is neither lit nor sees Earth. Needs `site.earth`.
Layer<float> longest_shadow_without_earth_h(const Site& site, UnixTime from, UnixTime to,
                                            const JobControl& control = {});

/// The sky of one cell. Azimuths are clockwise from the map's +y axis.
struct CellSky {
  std::vector<SkyDirection> horizon;  ///< Evenly spaced from 0°. Empty if the cell has no data.
  std::vector<SkyDirection> sun;      ///< For each sample of the site's light.
  std::vector<SkyDirection> earth;    ///< For each sample of the site's light.
  double north_map_azimuth_deg = 0;   ///< Subtract it for azimuths from true north.
};

/// Instant if the site has `horizons`.
CellSky cell_sky(const Mission& mission, const Site& site, CellIndex cell,
                 const RunOptions& options, const JobControl& control);

}  // namespace sunward
