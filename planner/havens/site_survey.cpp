#include "planner/havens/site_survey.h"

#include <algorithm>
#include <cmath>

#include "planner/havens/haven_search.h"
#include "planner/site/light_layers.h"
#include "planner/sky/illumination.h"

namespace sunward {
namespace {

constexpr double kSurveyStepS = 2 * kSecondsPerHour;
constexpr int kRimSurveySide = 80;
constexpr double kRimWidthInRadii = 0.2;

// Only the terrain, the dates, the rover and its margins count.
Mission survey_mission(const Mission& mission, const MapBounds& window, double cell_m,
                       double step_s) {
  Mission wide{.file = mission.file,
               .rover = mission.rover,
               .link = mission.link,
               .start = mission.start,
               .end_time = mission.end_time,
               .margins = mission.margins};
  wide.site = {.elevation = mission.site.elevation,
               .horizon_elevation = mission.site.horizon_elevation,
               .bounds_m = window,
               .cell_m = cell_m,
               .pole = mission.site.pole,
               .illumination = {.step_s = step_s,
                                .height_m = mission.site.illumination.height_m,
                                .between = Between::held},
               .true_sun_distance = false,  // The survey gives shares of the whole disk.
               .open_sky = mission.site.open_sky,
               .is_survey = true};
  return wide;
}

// Ground that is too steep counts as dark.
double light_around(const Terrain& terrain, const Layer<float>& light, CellIndex middle, int reach,
                    double max_slope_deg) {
  const GridGeometry& grid = terrain.grid;
  double sum = 0;
  for (int row = grid.row_of(middle) - reach; row <= grid.row_of(middle) + reach; ++row) {
    for (int column = grid.column_of(middle) - reach; column <= grid.column_of(middle) + reach;
         ++column) {
      if (!grid.holds(column, row) ||
          !(terrain.slope_deg[grid.index(column, row)] <= max_slope_deg))
        continue;
      sum += light[grid.index(column, row)];
    }
  }
  return sum;
}

}  // namespace

void survey_site(const Mission& mission, const MapBounds& window, double cell_m, Pipeline& pipeline,
                 const JobControl& control,
                 const std::function<void(const SiteSurvey&)>& on_partial) {
  Mission wide = survey_mission(mission, window, cell_m, kSurveyStepS);
  if (!wide.link) wide.link.emplace();
  const Site site = pipeline.site(wide, control);
  SiteSurvey survey{site.terrain->grid,
                    mean_irradiance_w_m2(site, wide.start.time, wide.end_time, control),
                    earth_visibility_percent(site, wide.start.time, wide.end_time, control)};
  for (float& light : survey.light_percent) light *= float(100 / kSolarConstantWM2);
  on_partial(survey);

  const Layer<std::uint8_t> is_lit = ever_sunlit(*site.horizons, control);
  for (std::size_t cell = 0; cell < is_lit.size(); ++cell) {
    survey.permanent_shadow.push_back(
        float(is_lit[cell] == 0 && !std::isnan(site.terrain->elevation_m[cell])));
  }
  on_partial(survey);

  for (const float charge_wh :
       find_havens(wide, usual_haven_rule(wide), pipeline, control).charge_wh) {
    survey.haven.push_back(float(std::isfinite(charge_wh)));
  }
  on_partial(survey);
}

MapPoint best_lit_rim(const Mission& mission, const TerrainExtent& extent, const NamedPlace& crater,
                      double reach_m, const RunOptions& options, const JobControl& control) {
  const MapPoint centre = extent.projection.to_map(crater.centre);
  const double radius_m = crater.diameter_m / 2;
  const double half_m = (1 + kRimWidthInRadii) * radius_m + reach_m;
  const MapBounds& limits = extent.bounds_m;
  const MapBounds window = {
      std::max(limits.x_min_m, centre.x_m - half_m), std::max(limits.y_min_m, centre.y_m - half_m),
      std::min(limits.x_max_m, centre.x_m + half_m), std::min(limits.y_max_m, centre.y_m + half_m)};
  const double side_m = window.longer_side_m();
  Mission wide = survey_mission(mission, window, std::max(extent.cell_m, side_m / kRimSurveySide),
                                kSecondsPerDay);
  wide.end_time = wide.start.time + 12 * kLunarDayS;
  const Site site = load_site(wide, options, control);
  const Layer<float> light = mean_irradiance_w_m2(site, wide.start.time, wide.end_time, control);
  const GridGeometry& grid = site.terrain->grid;
  MapPoint best = centre;
  double most = 0;
  for (CellIndex cell = 0; cell < grid.cell_count(); ++cell) {
    const MapPoint at = grid.centre(cell);
    if (std::abs(std::hypot(at.x_m - centre.x_m, at.y_m - centre.y_m) / radius_m - 1) >
        kRimWidthInRadii)
      continue;
    const double sum = light_around(*site.terrain, light, cell, int(reach_m / grid.cell_m),
                                    mission.rover.max_slope_deg);
    if (sum > std::exchange(most, std::max(most, sum))) best = at;
  }
  return best;
}

}  // namespace sunward
