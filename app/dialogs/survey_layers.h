#pragma once

#include "planner/havens/site_survey.h"
#include "widgets/layers/map_layer.h"

namespace sunward {

/// A survey as layers of the map. One is null until the survey has it.
struct SurveyLayers {
  std::shared_ptr<const MapLayer> light;
  std::shared_ptr<const MapLayer> earth;
  std::shared_ptr<const MapLayer> permanent_shadow;
  std::shared_ptr<const MapLayer> havens;
  double cell_m = 0;
};

SurveyLayers layers_of(const SiteSurvey& survey);

}  // namespace sunward
