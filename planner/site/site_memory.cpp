#include "planner/site/site_memory.h"

#include "planner/sky/horizons.h"
#include "planner/sky/packed_maps.h"
#include "planner/sky/surroundings.h"

namespace sunward {

int horizon_set_count(const Mission& mission) {
  const IlluminationSpec& light = mission.site.illumination;
  const bool has_suns = light.index.empty();
  const bool shares_suns =
      has_suns && mission.link.value_or(LinkSpec{}).antenna_height_m == light.height_m;
  return int(has_suns) + int(uses_earth(mission) && !shares_suns);
}

double site_bytes(const Mission& mission, const GridGeometry& grid, const GridGeometry& pixels,
                  int sample_count) {
  constexpr double kTerrainBytesPerCell = 3 * sizeof(float) + sizeof(double);
  const double cells = grid.cell_count();
  const int horizon_sets = horizon_set_count(mission);
  const bool has_worst_case = mission.site.height_error || mission.margins.horizon_deg > 0;
  const double sky_bytes =
      PackedMaps::bytes_for(cells, sample_count, 1) +
      (uses_earth(mission) ? PackedMaps::bytes_for(cells, sample_count, 0) : 0);
  const double ways_out_bytes = pixels == grid ? 0 : cells * kDirections * sizeof(float);
  return pixels.cell_count() * kTerrainBytesPerCell + ways_out_bytes +
         (has_worst_case ? 2 : 1) * sky_bytes + horizon_sets * Horizons::bytes_for(grid) +
         (horizon_sets > 0 ? surroundings_bytes(pixels) : 0);
}

}  // namespace sunward
