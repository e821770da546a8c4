#include "widgets/layer_choice/layer_export.h"

#include "planner/core/errors.h"
#include "planner/gis/exports.h"
#include "widgets/dialogs/save_dialog.h"
#include "widgets/scene/scene.h"

namespace sunward {

void write_layer_geotiff(const MapLayer& layer, const MapProjection& projection,
                         const std::filesystem::path& file,
                         const std::vector<std::string>& warnings) {
  const std::string title = layer.title.toStdString();
  if (layer.values.empty()) {
    throw InputError(file.string(), {},
                     "the layer \"" + title + "\" has no values in cells, so it is no GeoTIFF");
  }
  export_layer({projection, layer.grid, layer.values, layer.values}, layer.values, title,
               layer.unit.toStdString(), file, warnings);
}

void ask_to_export_layer(QWidget* parent, const Scene& scene,
                         std::shared_ptr<const MapLayer> layer) {
  const QString name = info_of(layer->kind).name;
  save_through_dialog(parent, "Export the layer", scene, (name.isEmpty() ? "layer" : name) + ".tif",
                      "GeoTIFF (*.tif)", OutputKind::layer,
                      [layer = std::move(layer), projection = scene.site.terrain->projection](
                          SaveTarget& target, const JobControl&) {
                        write_layer_geotiff(*layer, projection, target.file, target.warnings);
                      });
}

}  // namespace sunward
