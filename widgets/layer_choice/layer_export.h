#pragma once

#include <filesystem>
#include <memory>

#include <string>
#include <vector>
#include "widgets/layers/map_layer.h"

class QWidget;

namespace sunward {

struct Scene;

/// Writes the layer's values, in its own unit, as a GeoTIFF. Throws `InputError`, also for a layer
/// that has no values, such as the graticule.
void write_layer_geotiff(const MapLayer& layer, const MapProjection& projection,
                         const std::filesystem::path& file,
                         const std::vector<std::string>& warnings);

/// Asks for the file, and shows any failure.
void ask_to_export_layer(QWidget* parent, const Scene& scene,
                         std::shared_ptr<const MapLayer> layer);

}  // namespace sunward
