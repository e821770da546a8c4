#include "planner/radio/line_of_sight.h"

#include "planner/core/parallel.h"

namespace sunward {
namespace {

/// A place among the centres of a ground's pixels.
struct PixelPlace {
  double column;
  double row;
};

class Ground {
 public:
  explicit Ground(const TerrainLevel& level) : grid_(level.grid), heights_(level.heights) {}

  PixelPlace place_of(MapPoint point) const {
    return {(point.x_m - grid_.x_min_m) / grid_.cell_m - 0.5,
            (grid_.y_max_m - point.y_m) / grid_.cell_m - 0.5};
  }

  double height_m(PixelPlace at) const {
    const int column = int(at.column);
    const int row = int(at.row);
    const float* const above = &heights_[grid_.index(column, row)];
    const float* const below = above + grid_.columns;
    const double across = at.column - column;
    const double upper = above[0] + across * (above[1] - above[0]);
    return upper + (at.row - row) * (below[0] + across * (below[1] - below[0]) - upper);
  }

 private:
  const GridGeometry& grid_;
  const Layer<float>& heights_;
};

// In reduced heights the Moon's curve takes d / 2R off the tangent of every elevation. Most ground
// that is hidden is hidden from near one end, so the search begins at both.
bool is_clear(const Ground& ground, PixelPlace eye, double eye_m, PixelPlace mast, double mast_m,
              double distance_m, double raised) {
  const double across = mast.column - eye.column;
  const double down = mast.row - eye.row;
  const int steps = int(std::ceil(std::max(std::abs(across), std::abs(down)) - 1e-9));
  const auto hides = [&](int step) {
    const double share = double(step) / steps;
    const double line_m =
        eye_m + share * (mast_m - eye_m) -
        share * distance_m * ((1 - share) * distance_m / (2 * kMoonRadiusM) + raised);
    return ground.height_m({eye.column + share * across, eye.row + share * down}) > line_m;
  };
  for (int step = 1; 2 * step <= steps; ++step) {
    if (hides(step) || hides(steps - step)) return false;
  }
  return true;
}

}  // namespace

Layer<std::uint8_t> cells_in_sight(const Relays::Lander& lander,
                                   std::span<const TerrainLevel> grounds, const GridGeometry& cells,
                                   double antenna_height_m, double raised_deg,
                                   const JobControl& control) {
  std::vector<MapPoint> offsets{{0, 0}};
  if (const double half_m = (cells.cell_m - grounds.front().grid.cell_m) / 2; half_m > kSamePlaceM)
    offsets.insert(offsets.end(),
                   {{-half_m, -half_m}, {-half_m, half_m}, {half_m, -half_m}, {half_m, half_m}});
  const double raised = std::tan(raised_deg * kRadiansPerDegree);
  const auto sees = [&](const TerrainLevel& level, MapPoint from) {
    const Ground ground(level);
    const PixelPlace eye = ground.place_of(from);
    const PixelPlace mast = ground.place_of(lander.at);
    const double distance_m =
        std::hypot(from.x_m - lander.at.x_m, from.y_m - lander.at.y_m) /
        map_scale({(from.x_m + lander.at.x_m) / 2, (from.y_m + lander.at.y_m) / 2});
    return distance_m <= lander.range_m &&
           is_clear(ground, eye, ground.height_m(eye) + antenna_height_m, mast,
                    ground.height_m(mast) + lander.height_m, distance_m, raised);
  };
  Layer<std::uint8_t> seen(cells.cell_count());
  parallel_for(0, cells.rows, [&](int row) {
    control.throw_if_cancelled();
    for (CellIndex cell = cells.index(0, row); cell < cells.index(0, row + 1); ++cell) {
      const MapPoint centre = cells.centre(cell);
      seen[cell] = std::ranges::all_of(grounds, [&](const TerrainLevel& level) {
        return std::ranges::all_of(offsets, [&](MapPoint offset) {
          return sees(level, {centre.x_m + offset.x_m, centre.y_m + offset.y_m});
        });
      });
    }
  });
  return seen;
}

}  // namespace sunward
