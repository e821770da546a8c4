#pragma once

#include <cstdint>
#include <vector>

#include "planner/core/errors.h"
#include "planner/site/site.h"

// Where a mission's places fall on its site, in the worst case of its margins and height error.
namespace sunward {

enum class Blockage : std::uint8_t { open, too_steep, no_data, keep_out };

Layer<Blockage> blocked_cells(const Mission& mission, const Site& site);

/// Every cell that the area enters.
std::vector<CellIndex> cells_kept_out_by(const Area& area, const Terrain& terrain);

/// The haven's cells, blocked ones included.
std::vector<CellIndex> haven_cells(const Haven& haven, const Site& site);

/// The cells in which the waypoint's science may be done, in ascending order, blocked ones
/// included.
std::vector<CellIndex> waypoint_cells(const Waypoint& waypoint, const Site& site);

/// Where to mark a waypoint: at its position, or in the cell nearest the middle of all that will
/// do. Nothing for a raster that has not been read, or that has no such cell.
std::optional<MapPoint> waypoint_marker(const Waypoint& waypoint, const Site& site);

/// Errors: a start or waypoint outside the region, a blocked start, an area without a cell.
/// Warnings: a blocked waypoint, a haven that is wholly blocked or, if the site has light, can
/// never be safe.
std::vector<Problem> placement_problems(const Mission& mission, const Site& site);

/// The least charge with which the mission's rover, hibernating from `from`, stays at or above the
/// reserve and has `energy_wh` at `by`. Infinity where no charge is enough; NaN where blocked.
/// The site's light must reach `by`.
Layer<float> hibernation_charge_layer(const Mission& stated, const Site& stated_site, UnixTime from,
                                      UnixTime by, double energy_wh);

}  // namespace sunward
