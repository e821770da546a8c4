#pragma once

#include <string>
#include <utility>
#include <vector>

#include "planner/core/coordinates.h"

namespace sunward {

struct MapShape {
  enum class Kind { point, line, polygon };
  Kind kind = Kind::point;
  /// One part for a point or a line; a polygon's outline and then its holes.
  std::vector<std::vector<MapPoint>> parts;
  std::string label;                                            ///< Plain text; may be empty.
  std::vector<std::pair<std::string, std::string>> attributes;  ///< Of a line, as written.
  std::string layer;                                            ///< The same.
};

}  // namespace sunward
