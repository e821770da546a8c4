#pragma once

#include <functional>

#include "planner/gis/named_places.h"
#include "planner/pipeline.h"
#include "planner/site/survey.h"

// What a wide stretch of terrain offers, for choosing a region in it.
namespace sunward {

/// An estimate: coarse cells see more light than the ground in them does. A layer is empty until it
/// is known.
struct SiteSurvey {
  GridGeometry grid;
  Layer<float>
      light_percent;  ///< The mean share of the Sun's disk, from the start to the end time.
  Layer<float> earth_percent;     ///< The share of that time for which Earth is in view.
  Layer<float> permanent_shadow;  ///< 1 where no sunlight ever reaches the rover's panel.
  Layer<float> haven;             ///< 1 where the rover could hibernate by `usual_haven_rule`.
};

/// Of `window`, in cells of `cell_m`, for the mission's dates and rover. `on_partial` gets it each
/// time that it has grown. With the same `pipeline`, other dates reuse the horizons.
void survey_site(const Mission& mission, const MapBounds& window, double cell_m, Pipeline& pipeline,
                 const JobControl& control,
                 const std::function<void(const SiteSurvey&)>& on_partial);

/// The place on a crater's rim whose open ground within `reach_m` gets the most light in the year
/// after the mission's start. The crater's centre if the terrain holds none of the rim.
MapPoint best_lit_rim(const Mission& mission, const TerrainExtent& extent, const NamedPlace& crater,
                      double reach_m, const RunOptions& options, const JobControl& control);

}  // namespace sunward
