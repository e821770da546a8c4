#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "planner/model/battery.h"
#include "planner/site/site.h"

namespace sunward {

/// A waypoint on the grid.
struct Science {
  std::string name;
  std::vector<CellIndex> cells;  ///< Any of them will do. In ascending order.
  double duration_s = 0;
  double energy_wh = 0;
  UnixTime earliest = 0;
  UnixTime latest = 0;  ///< Never after the mission's `end_time`.
  bool needs_sun = false;
  bool needs_earth = false;
  double value = 1;
  bool is_optional = false;
  bool is_via = false;  ///< It then takes no time, and is worth nothing.
  int index = 0;        ///< In the mission's `waypoints`.

  bool holds(CellIndex cell) const { return std::ranges::binary_search(cells, cell); }
  /// Of a value for each cell of the map.
  double least_of(const Layer<double>& values) const {
    double least = kInfinity;
    for (const CellIndex cell : cells) least = std::min(least, values[cell]);
    return least;
  }
};

using Itinerary = std::vector<Science>;

/// The waypoints that are not yet done, with the margin on power. Throws `InputError` if a waypoint
/// lies outside the region.
Itinerary itinerary_of(const Mission& mission, const Site& site);

/// One past the last waypoint that may come next after so many: the optional ones may be skipped.
int end_of_choice(const Itinerary& itinerary, int waypoints_done);

/// The cell that holds a position. Throws `InputError`, naming `key`, if there is none.
CellIndex cell_of(const Position& position, const Mission& mission, const Site& site,
                  const std::string& key);

}  // namespace sunward
