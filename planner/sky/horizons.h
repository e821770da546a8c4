#pragma once

#include <cstdint>
#include <vector>

#include "planner/core/job_control.h"
#include "planner/terrain/grid_geometry.h"
#include "planner/terrain/map_projection.h"

namespace sunward {

struct NearGrounds;
struct Surroundings;

/// The skyline of every cell of a grid, from some height above the cell's centre. A cell over finer
/// pixels has the highest skyline of its footprint.
class Horizons {
 public:
  /// Evenly spaced, clockwise from the map's +y axis.
  static constexpr int kAzimuths = 720;
  /// The stored sine of 90°, which is also the horizon of a cell without data.
  static constexpr std::int16_t kZenith = 32767;

  static double bytes_for(const GridGeometry& cells) {
    return double(cells.cell_count()) * kAzimuths * sizeof(std::int16_t);
  }

  /// One value for each cell.
  const std::int16_t* sines_at(int azimuth) const {
    const std::size_t map = map_of_azimuth.empty() ? azimuth : map_of_azimuth[azimuth];
    return sines.data() + map * std::size_t(grid.cell_count());
  }
  double elevation_deg(CellIndex cell, int azimuth) const;

  MapProjection projection;
  GridGeometry grid;
  std::vector<std::int16_t> sines;  ///< Of the elevation angle; one azimuth after another.
  /// Empty if all were searched. Those that were not share a last map, which is all `kZenith`.
  std::vector<int> map_of_azimuth;
};

enum class HorizonKernel { tuned, plain };

/// `grid` lies within `surroundings.region`: a block of its cells, or larger ones.
Horizons search_horizons(const Surroundings& surroundings, const GridGeometry& grid,
                         double height_m, const JobControl& control,
                         HorizonKernel kernel = HorizonKernel::tuned);

/// The same in these azimuths only. Each of `near_grounds` stands in turn for the finest
/// level, and a cell gets the highest skyline that any of them gives it.
Horizons highest_horizons(const Surroundings& surroundings, const GridGeometry& grid,
                          const NearGrounds& near_grounds, const std::vector<int>& azimuths,
                          double height_m, const JobControl& control);

}  // namespace sunward
