#pragma once

#include <functional>

#include "widgets/layers/map_layer.h"
#include "widgets/scene/picture.h"

// Which layers a picture asks for, what each depends on, and how it is made.
namespace sunward {

/// All that a layer is made from: it is made again only when this changes.
struct LayerInputs {
  /// The terrain, light, table or trials. Weak, so that a hidden layer keeps no old table alive.
  std::weak_ptr<const void> source;
  std::vector<double> numbers;
  std::string text;
  /// What may change while the source stays, such as the rasters of keep-out areas.
  std::weak_ptr<const void> detail;

  bool has_source_of(const LayerInputs& other) const {
    return !source.owner_before(other.source) && !other.source.owner_before(source);
  }
  bool operator==(const LayerInputs& other) const {
    return has_source_of(other) && numbers == other.numbers && text == other.text &&
           !detail.owner_before(other.detail) && !other.detail.owner_before(detail);
  }
};

struct LayerRecipe {
  LayerKind kind = LayerKind::relief;
  std::string user_file;
  LayerInputs inputs;
  bool is_slow = false;  ///< It belongs on a worker thread.
  /// Owns all that it reads.
  std::function<MapLayer(const JobControl&)> make;
};

/// Bottom first.
std::vector<LayerRecipe> layer_recipes(const Picture& picture);

std::shared_ptr<const MapLayer> make_layer(const LayerRecipe& recipe, const JobControl& control);

/// The picture with every layer that its settings ask for, made on this thread. Throws what they
/// do.
Picture complete_layers(Picture picture, const JobControl& control);

/// The same, but it makes only those that `earlier` lacks or made from other inputs.
Picture with_layers_from(Picture picture, const Picture& earlier, const JobControl& control);

/// With the cursor moved, and the layers that follow it.
Picture picture_at(const Picture& picture, UnixTime time, const JobControl& control);

/// Null unless it is ready.
const MapLayer* layer_of(const Picture& picture, LayerKind kind);

/// From the settings, or from the mission for the user's own.
double opacity_of(const MapLayer& layer, const Picture& picture);

}  // namespace sunward
