#include "planner/site/site_memory.h"

#include "planner/sky/surroundings.h"

namespace sunward {

SampleTimes light_times(const Mission& mission) {
  return SampleTimes::covering(mission.start.time, last_time(mission),
                               mission.site.illumination.step_s);
}

int horizon_set_count(const Mission& mission) {
  const IlluminationSpec& light = mission.site.illumination;
  const bool has_suns = light.index.empty();
  const bool shares_suns =
      has_suns && mission.link.value_or(LinkSpec{}).antenna_height_m == light.height_m;
  return int(has_suns) + int(uses_earth(mission) && !shares_suns);
}

double site_bytes(const Mission& mission, const GridGeometry& grid, int sample_count) {
  constexpr double kTerrainBytesPerCell = 3 * sizeof(float);
  const double cells = grid.cell_count();
  const int horizon_sets = horizon_set_count(mission);
  return cells * kTerrainBytesPerCell + PackedMaps::bytes_for(cells, sample_count, 1) +
         (uses_earth(mission) ? PackedMaps::bytes_for(cells, sample_count, 0) : 0) +
         horizon_sets * Horizons::bytes_for(grid) +
         (horizon_sets > 0 ? surroundings_bytes(grid) : 0);
}

}  // namespace sunward
