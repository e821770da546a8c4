#pragma once

#include "widgets/layers/map_layer.h"

// From a layer's description to its picture.
namespace sunward {

MapLayer drawn_layer(const LayerInfo& info, const LayerSource& source, const JobControl& control);

MapLayer user_layer(const Mission& mission, std::size_t index, const Terrain& terrain,
                    const RunOptions& options, const JobControl& control);

/// Its name, or else its file's.
QString title_of(const UserLayer& layer);

}  // namespace sunward
