#pragma once

#include "widgets/layers/ground.h"
#include "widgets/layers/map_layer.h"

// The ground in grey: under a fixed lamp, or under the real Sun with its shadows.
namespace sunward {

/// The greys of level ground.
inline constexpr int kLevelGrey = 158;
inline constexpr int kShadowGrey = 46;

/// From 0 to 255, as if lit from the upper left.
float lamp_grey(float rise_x, float rise_y);
MapImage lamp_lit(const GroundLevel& level);

/// The share of the Sun's disk seen from `height_m` above each point of the near level, and then of
/// its surroundings, if it has any.
std::vector<Layer<float>> sun_shares(const Ground& ground, const SkyDirection& sun,
                                     double height_m);

/// The surroundings, then the near level. At the centre of each planning cell the light is that of
/// `light`, so that the map never contradicts the plan; the ground only shapes it in between.
std::vector<MapImage> sunlit_ground(const Ground& ground, const GridGeometry& cells,
                                    const Light& light, int sample, double height_m);

}  // namespace sunward
