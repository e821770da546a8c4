#pragma once

#include <algorithm>
#include <variant>
#include <vector>

namespace sunward {

/// A point in the planning grid's projection.
struct MapPoint {
  double x_m = 0;
  double y_m = 0;
  bool operator==(const MapPoint&) const = default;
};

struct MapBounds {
  double x_min_m = 0;
  double y_min_m = 0;
  double x_max_m = 0;
  double y_max_m = 0;
  bool operator==(const MapBounds&) const = default;

  double longer_side_m() const { return std::max(x_max_m - x_min_m, y_max_m - y_min_m); }
};

/// Planetocentric, east positive.
struct LatLon {
  double lat_deg = 0;
  double lon_deg = 0;
  bool operator==(const LatLon&) const = default;
};

/// Kept in the form that the user wrote. It means the cell that holds it.
using Position = std::variant<MapPoint, LatLon>;

/// A polygon. It means the cells whose centres it holds.
using Area = std::vector<Position>;

}  // namespace sunward
