#include "app/dialogs/mission_draft.h"

#include <QDateTime>
#include <QTimeZone>
#include <cmath>
#include <span>

#include "app/dialogs/region_chooser.h"
#include "app/document/rover_presets.h"
#include "planner/core/memory_budget.h"
#include "planner/gis/terrain_needs.h"
#include "planner/table/plan_cost.h"

namespace sunward {
namespace {

constexpr double kFirstDurationS = 4 * kSecondsPerDay;
constexpr double kFewestRegionCells = 4;
// Its light takes about a minute.
constexpr double kMostPixelsUnasked = 2e6;

QString memory_text(double bytes) {
  if (bytes >= 1e9) return QString("%1 GB").arg(bytes / 1e9, 0, 'f', 1);
  return QString("%1 MB").arg(std::ceil(bytes / 1e6));
}

QString rough_duration_text(double duration_s) {
  if (duration_s < 90) return QString("%1 s").arg(std::ceil(duration_s));
  if (duration_s < 90 * 60) return QString("%1 min").arg(std::ceil(duration_s / 60));
  return QString("%1 h").arg(std::ceil(duration_s / kSecondsPerHour));
}

}  // namespace

Mission blank_mission() {
  const RoverPreset preset = rover_presets().front();
  const QDate new_year(QDate::currentDate().year() + 1, 1, 1);
  Mission mission{.name = "New mission",
                  .rover = preset.rover,
                  .faults = preset.faults,
                  .margins = preset.margins};
  mission.start.time = double(new_year.startOfDay(QTimeZone::utc()).toSecsSinceEpoch());
  mission.start.energy_wh = mission.rover.battery_wh;
  mission.end_time = mission.start.time + kFirstDurationS;
  return mission;
}

void start_at(Mission& draft, const Position& at) {
  for (LinkPath& path : draft.link ? std::span(draft.link->via) : std::span<LinkPath>()) {
    if (path.lander == draft.start.at) path.lander = at;
  }
  draft.start.at = at;
}

MapBounds region_on_grid(const MapBounds& wanted, const TerrainExtent& extent, double cell_m) {
  const auto whole = [&](double length_m) { return std::round(length_m / cell_m) * cell_m; };
  const double width_m =
      whole(std::max(wanted.x_max_m - wanted.x_min_m, kFewestRegionCells * cell_m));
  const double height_m =
      whole(std::max(wanted.y_max_m - wanted.y_min_m, kFewestRegionCells * cell_m));
  const MapBounds& raster = extent.bounds_m;
  const double left_m =
      raster.x_min_m + whole(centre_of(wanted).x_m - width_m / 2 - raster.x_min_m);
  const double top_m =
      raster.y_max_m + whole(centre_of(wanted).y_m + height_m / 2 - raster.y_max_m);
  return fitted_into({left_m, top_m - height_m, left_m + width_m, top_m}, raster);
}

MapPoint likely_start(const Mission& mission, const RunOptions& options,
                      const JobControl& control) {
  constexpr int kSide = 600;
  const Terrain terrain = terrain_window(mission, mission.site.bounds_m, kSide, options, control);
  const GridGeometry& grid = terrain.grid;
  MapPoint best = centre_of(mission.site.bounds_m);
  float highest_m = -INFINITY;
  for (int row = grid.rows / 5; row < grid.rows - grid.rows / 5; ++row) {
    for (int column = grid.columns / 5; column < grid.columns - grid.columns / 5; ++column) {
      const CellIndex cell = grid.index(column, row);
      const bool is_gentle = terrain.slope_deg[cell] < mission.rover.max_slope_deg / 2;
      if (!is_gentle || !(terrain.elevation_m[cell] > highest_m)) continue;
      highest_m = terrain.elevation_m[cell];
      best = grid.centre(cell);
    }
  }
  return best;
}

std::optional<TerrainFile> window_for(const Mission& mission, const MapProjection& projection,
                                      const TerrainDetail& detail) {
  const MapBounds& region = mission.site.bounds_m;
  if (!detail.is_fine) return std::nullopt;
  if (!detail.pixel_m && pixels_in(region, kCoarsestFinePixelM) > kMostPixelsUnasked)
    return std::nullopt;
  std::optional<TerrainFile> window = fine_window(projection, region, detail.pixel_m);
  if (!window && detail.pixel_m) {
    throw InputError("", "", "NASA has no map of that detail here. Choose a coarser one.");
  }
  return window;
}

CostNote cost_note(const Mission& mission, const std::optional<TerrainFile>& window,
                   const RunOptions& options) {
  // The wide map stands in for the window: the cost follows the grid, and not the heights.
  const auto on_cells = [&](double cell_m) {
    Mission like = on_window(mission, *window);
    like.site.elevation = mission.site.elevation;
    like.site.cell_m = cell_m;
    return estimate_light_cost(like, options);
  };
  LightCost light = window ? on_cells(window->pixel_m) : estimate_light_cost(mission, options);
  if (window) {
    light.grid = on_cells(on_window(mission, *window).site.cell_m.value_or(window->pixel_m)).grid;
  }
  const PlanCost plan = estimate_plan_cost(mission, light.grid);
  const double budget_bytes = memory_budget_bytes(options);
  QString text = QString(
                     "%1 × %2 cells of %3 m. The light takes about %4, once, and %5 of memory; "
                     "a plan about %6 and up to %7.")
                     .arg(light.grid.columns)
                     .arg(light.grid.rows)
                     .arg(light.grid.cell_m)
                     .arg(rough_duration_text(light.duration_s), memory_text(light.memory_bytes),
                          rough_duration_text(plan.duration_s), memory_text(plan.memory_bytes));
  // The plan's figure is an upper limit, so it only warns.
  const bool fits = light.memory_bytes <= budget_bytes;
  if (light.memory_bytes + plan.memory_bytes > budget_bytes) {
    text += QString(
                " That %1 past the memory budget of %2: choose a smaller region, less detail "
                "or fewer days.")
                .arg(fits ? "may be" : "is", memory_text(budget_bytes));
  }
  return {text, fits};
}

}  // namespace sunward
