#include "app/dialogs/survey_layers.h"

#include "widgets/layers/layer_images.h"
#include "widgets/theme/theme.h"

namespace sunward {
namespace {

std::shared_ptr<const MapLayer> share_layer(const GridGeometry& grid, const Layer<float>& percent,
                                            const QString& title, ColourMap map) {
  MapLayer layer = coloured_layer(grid, percent, {map, 0, 100}, "%");
  layer.kind = LayerKind::mean_irradiance;
  layer.title = title;
  smooth(layer);
  return std::make_shared<const MapLayer>(std::move(layer));
}

std::shared_ptr<const MapLayer> outline_layer(const GridGeometry& grid,
                                              const Layer<float>& is_inside, const QString& title,
                                              const QColor& ink, double tint) {
  if (is_inside.empty()) return nullptr;
  MapLayer layer{
      .kind = LayerKind::permanent_shadow, .title = title, .grid = grid, .values = is_inside};
  layer.describe = [title](float value) { return value == 1 ? title.toLower() : QString(); };
  layer.key = {{"No " + title.toLower(), Symbol::box, {Qt::transparent}}};
  outline_cells(layer, 1, ink, title, tint);
  return std::make_shared<const MapLayer>(std::move(layer));
}

}  // namespace

SurveyLayers layers_of(const SiteSurvey& survey) {
  return {share_layer(survey.grid, survey.light_percent, "Mean light", ColourMap::inferno),
          share_layer(survey.grid, survey.earth_percent, "Earth in view", ColourMap::cividis),
          outline_layer(survey.grid, survey.permanent_shadow, "Permanent shadow", QColor(0xb9a7ff),
                        kFaintTint),
          outline_layer(survey.grid, survey.haven, "Likely haven", QColor(0x19e68c), 0.55),
          survey.grid.cell_m};
}

}  // namespace sunward
