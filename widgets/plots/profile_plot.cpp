#include "widgets/plots/profile_plot.h"

#include <algorithm>
#include <cmath>

namespace sunward {
namespace {

// Bilinear between the cells' centres.
double height_at(const Terrain& terrain, MapPoint point) {
  const GridGeometry& grid = terrain.grid;
  if (!grid.cell_at(point)) return std::nan("");
  const double x =
      std::clamp((point.x_m - grid.x_min_m) / grid.cell_m - 0.5, 0.0, grid.columns - 1.0);
  const double y = std::clamp((grid.y_max_m - point.y_m) / grid.cell_m - 0.5, 0.0, grid.rows - 1.0);
  const auto along_row = [&](double row) {
    return std::lerp(double(terrain.elevation_m[grid.index(int(x), int(row))]),
                     double(terrain.elevation_m[grid.index(int(std::ceil(x)), int(row))]),
                     x - std::floor(x));
  };
  return std::lerp(along_row(y), along_row(std::ceil(y)), y - std::floor(y));
}

QList<QPointF> heights_along(const Terrain& terrain, const std::vector<MapPoint>& line) {
  QList<QPointF> points;
  double start_m = 0;
  for (std::size_t i = 0; i + 1 < line.size(); ++i) {
    const MapPoint from = line[i];
    const MapPoint to = line[i + 1];
    const double length_m = ground_distance_m(from, to);
    const int pieces = int(std::clamp(2 * length_m / terrain.grid.cell_m, 1.0, 2000.0));
    for (int k = i == 0 ? 0 : 1; k <= pieces; ++k) {
      const double share = double(k) / pieces;
      const MapPoint point = {std::lerp(from.x_m, to.x_m, share),
                              std::lerp(from.y_m, to.y_m, share)};
      points.append({(start_m + share * length_m) / 1000, height_at(terrain, point)});
    }
    start_m += length_m;
  }
  return points;
}

}  // namespace

void ProfilePlot::set_profile(const Terrain& terrain, const std::vector<MapPoint>& line) {
  setAccessibleName("Height along the measured line");
  show_chart([points = heights_along(terrain, line)](const Theme& theme) {
    const std::vector<Series> series = {
        {{{}, Symbol::box, {with_alpha(theme.plan, 0.2)}}, Series::Shape::area, points},
        {{{}, Symbol::line, {theme.plan, 2}}, Series::Shape::line, points}};
    return ChartSpec{
        .x = {"Distance (km)", 0, std::max(1e-3, points.isEmpty() ? 0 : points.back().x())},
        .panels = {{axis_over("Height (m)", series), series}}};
  });
}

}  // namespace sunward
