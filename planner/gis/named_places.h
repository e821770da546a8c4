#pragma once

#include <string_view>
#include <vector>

#include "planner/terrain/map_projection.h"

namespace sunward {

struct NamedPlace {
  std::string_view name;
  LatLon centre;  ///< To about a kilometre: for finding one's way, not for targeting.
  double diameter_m = 0;
  bool is_crater = true;
};

/// Craters and landmarks near both poles, by name.
const std::vector<NamedPlace>& named_places();

/// Those whose centres lie within `bounds`.
std::vector<NamedPlace> places_within(const MapProjection& projection, const MapBounds& bounds);

}  // namespace sunward
